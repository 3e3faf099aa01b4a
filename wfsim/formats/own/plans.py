"""Saved plans: JSON that holds the workflow and the platform too, so it stands alone."""

import math
from dataclasses import dataclass, fields
from typing import Any

import msgspec

from wfsim.formats.text.document import parse_json
from wfsim.formats.text.files import PathLike, read_text
from wfsim.formats.text.outputs import write_text
from wfsim.formats.text.settings import check_version
from wfsim.model.clustering import check_jobs
from wfsim.model.demand import has_demands, needs_pooling, within_cores
from wfsim.model.fleet import lease
from wfsim.model.objective import Objective
from wfsim.model.plan import (
    MODELS,
    Lease,
    Placement,
    Plan,
    fleet_of,
    jobs_of,
    objective_of,
    policy_of,
)
from wfsim.model.platform import OVERHEADS, Platform, check_fit, is_catalogue, names_replacement
from wfsim.model.validity import check_placements, check_tasks_once
from wfsim.model.workflow import Workflow
from wfsim.support.errors import WfsimError, located, unknown, warn
from wfsim.support.numbers import check_amount

_FORMAT, _VERSION = "wfsim-plan", 3


@dataclass(frozen=True)
class PlanRecord:
    """The stored fields of a plan, apart from its workflow and platform."""

    tasks: tuple[Placement, ...]
    scheduler: str
    seed: int
    evaluations: int
    history: tuple[tuple[int, float], ...]
    lower_bound: float
    cost: float
    energy: float
    interrupted: bool
    critical_path: float
    serial_time: float
    objective: Objective
    # From version 2 on.
    model: str = "ideal"
    requests: tuple[float | None, ...] = ()
    cost_bound: float = 0.0
    own_value: float | None = None  # JSON has null for infinity, too
    fleet: tuple[int, ...] = ()
    leases: tuple[Lease, ...] = ()
    jobs: tuple[tuple[str, ...], ...] = ()
    write_time: float = 0.0
    least_cost: float = 0.0
    # From version 3 on.
    pooled: bool = False
    confidence_unmet: bool = False

    @classmethod
    def of(cls, plan: Plan) -> "PlanRecord":
        return cls(*(getattr(plan, _PLAN_NAMES[field.name]) for field in fields(cls)))

    def to_plan(self, workflow: Workflow, platform: Platform) -> Plan:
        """A catalogue gives way to the fleet that was leased from it."""
        workflow = within_cores(workflow, platform)
        if is_catalogue(platform):
            workflow, platform = lease(workflow, platform, self.fleet)
        values = {_PLAN_NAMES[field.name]: getattr(self, field.name) for field in fields(self)}
        if self.own_value is None and not self.objective.is_built_in:
            values["_own_value"] = math.inf
        return Plan(workflow=workflow, platform=platform, **values)


_PLAN_NAMES = {field.name.lstrip("_"): field.name for field in fields(Plan)}


@dataclass(frozen=True)
class _PlanFile:
    format: str
    version: int
    plan: PlanRecord
    platform: Platform
    workflow: Workflow


def to_json(value: Any) -> bytes:
    try:
        return msgspec.json.encode(value, enc_hook=_plain)
    except UnicodeEncodeError as error:
        raise WfsimError(f"the name {error.object!r} is not valid Unicode") from None


def _plain(value: Any) -> Any:
    """A user's code is never stored, and numpy's scalars become Python's."""
    return None if callable(value) else value.item()


def _version_needed(plan: Plan) -> int:
    """A plan that an earlier release would read and execute rightly keeps that one's version."""
    platform, objective = plan.platform, objective_of(plan)
    if has_demands(plan.workflow) or names_replacement(platform) or "confidence" in plan.unmet:
        return _VERSION
    is_new = (
        *(plan.model != "ideal", fleet_of(plan), jobs_of(plan), platform.transfers != "per-edge"),
        *(getattr(platform, name) for name in OVERHEADS),
        *(objective.imbalance, objective.confidence, not objective.is_built_in),
    )
    return 2 if any(is_new) else 1


def write_plan(plan: Plan, path: PathLike) -> None:
    if policy_of(plan):
        warn(f"{path}: an online policy is saved as the fixed plan that it gives in its model")
    document = _PlanFile(
        _FORMAT, _version_needed(plan), PlanRecord.of(plan), plan.platform, plan.workflow
    )
    write_text(path, to_json(document).decode() + "\n")


def read_plan(path: PathLike) -> Plan:
    with located(path):
        text = read_text(path)
        document = parse_json(text) if text.lstrip().startswith("{") else {}
        if document.get("format") != _FORMAT:
            raise WfsimError("this is not a saved plan; make one with `wfsim run --save-plan FILE`")
        check_version(document.get("version"), _VERSION)
        try:
            stored = msgspec.convert(document | {"platform": _mended(document)}, _PlanFile)
        except msgspec.ValidationError as error:
            raise WfsimError(f"the plan is damaged: {error}") from None
        check_fit(stored.workflow, stored.platform)
        _check(stored)
        return stored.plan.to_plan(stored.workflow, stored.platform)


def _mended(document: dict[str, Any]) -> Any:
    """Releases up to 1.1.0 stored some fields of a platform as they were given: 1 for True."""
    if not isinstance(platform := document.get("platform"), dict):
        return platform
    for vm in platform["vms"] if isinstance(platform.get("vms"), list) else ():
        if isinstance(vm, dict) and vm.get("count") == 1:
            vm["count"] = 1
    name = platform.get("name", Platform.name)
    return platform | {"contention": bool(platform.get("contention")), "name": str(name or "")}


def _check(stored: _PlanFile) -> None:
    record, vms = stored.plan, range(len(stored.platform.vms))
    if record.model not in MODELS:
        raise unknown("model", record.model, MODELS)
    if is_catalogue(stored.platform):
        raise WfsimError('the plan is damaged: its platform has count = "any" in place of its VMs')
    if len(record.requests) not in (0, len(vms)) or any(row.vm not in vms for row in record.leases):
        raise WfsimError("the plan is damaged: its requests or leases do not match its VMs")
    for time in record.requests:
        check_amount(time or 0.0, "the time of a request")
    if record.jobs:
        check_tasks_once(stored.workflow, [task for job in record.jobs for task in job])
    if needs_pooling(stored.workflow, stored.platform) and not record.pooled:
        raise WfsimError("the plan is damaged: its tasks have cores or memory that it ignores")
    check_placements(stored.workflow, stored.platform, record.tasks, record.model)
    check_jobs(record.jobs, record.tasks)
