"""Timing a mapping that was made by hand."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from wfsim.algorithms.planning import prepare
from wfsim.algorithms.registry import Registry, Spec
from wfsim.model.plan import Plan
from wfsim.model.platform import Platform, default_platform
from wfsim.model.workflow import Workflow
from wfsim.schedulers.mapping import check_cap, fleet_named, from_mapping
from wfsim.schedulers.setting import Setting
from wfsim.support.allowance import count_evaluations
from wfsim.support.errors import WfsimError
from wfsim.support.expect import expect


def evaluate(
    workflow: Workflow,
    platform: Platform | None,
    mapping: Mapping[Any, int | str],
    *,
    objective: Spec = "makespan",
    deadline: float | str | None = None,
    budget: float | str | None = None,
    model: str | None = None,
) -> Plan:
    """The plan in which each task runs on the VM that `mapping` gives it, by number or by name.

    Tasks run in the mapping's order, as far as their edges allow, each as early as it can. On a
    catalogue, a VM is a type and a number, as 'large-0'. The rest is as in `wfsim.schedule`.
    """
    setting, fleet = setting_of(workflow, platform, objective, deadline, budget, model), None
    if not isinstance(mapping, Mapping):
        raise WfsimError(f"expected a dict of task ids to VMs, not {mapping!r:.60}")
    if setting.leases:
        fleet, mapping = fleet_named(setting.platform, mapping)
    instance = (setting.on_fleet(fleet) if fleet else setting).instance
    plan = setting.plan(from_mapping(instance, mapping), fleet)
    check_cap(setting.platform, len({task.vm for task in plan.tasks}))
    count_evaluations(1)
    return replace(plan, scheduler="by-hand", evaluations=1)


def setting_of(
    workflow: Workflow,
    platform: Platform | None,
    objective: Spec,
    deadline: float | str | None = None,
    budget: float | str | None = None,
    model: str | None = None,
) -> Setting:
    expect(workflow, Workflow, "wfsim.load_workflow")
    platform = default_platform(workflow) if platform is None else platform
    expect(platform, Platform, "wfsim.load_platform")
    return prepare(workflow, platform, Registry().objective(objective, deadline, budget), model)
