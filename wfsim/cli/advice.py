"""What `run` adds for a recorded pipeline: its engine's fleet, and what smaller requests save."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import wfsim
from wfsim.algorithms.fcfs_fleet import FCFS_FLEET
from wfsim.calibration.records import SCHEDULER
from wfsim.cli.summaries import fleet_counts, fleet_text, verdict
from wfsim.cli.terminal import print_facts, print_table, print_wrapped, progress
from wfsim.cloud.billing import billed_seconds
from wfsim.cloud.claims import Claims
from wfsim.model.plan import Plan, jobs_of, leases_of, objective_of
from wfsim.model.platform import Platform, is_catalogue
from wfsim.model.recording import Footprint, ProcessUse, Recording, process_uses, right_sized
from wfsim.model.workflow import Workflow
from wfsim.reports.text import number
from wfsim.support.errors import log
from wfsim.support.numbers import bytes_text

_MOST_PROCESSES = 8


@dataclass(frozen=True)
class Advice:
    plan: Plan
    first_come: Plan | None
    at_measured_needs: Plan | None
    oversized: list[ProcessUse]
    recorded: float | None  # the makespan

    def to_dict(self) -> dict[str, Any]:
        return {
            "recorded_makespan": self.recorded,
            "first_come": self.first_come and _summary(self.first_come),
            "at_measured_needs": self.at_measured_needs and _summary(self.at_measured_needs),
            "oversized": [
                {"process": use.name, "tasks": use.tasks}
                | {"requested": use.requested._asdict(), "measured": use.measured._asdict()}
                for use in self.oversized
            ],
        }

    def print(self) -> None:
        if self.first_come:
            print()
            print_wrapped(
                "An engine follows no plan, and starts whatever is ready and fits. It also spends "
                "time between tasks, so leave a margin, or see `wfsim calibrate`."
            )
            facts = {"the plan": _outcome(self.plan)} if self.plan is not self.first_come else {}
            facts["first come"] = _outcome(self.first_come)
            if (kept := _cost_if_kept(self.first_come)) > 1.01 * self.first_come.cost:
                facts[""] = f"or {number(kept, 4)} if no VM is given back before the end"
            if self.at_measured_needs:
                facts["at measured needs"] = _outcome(self.at_measured_needs)
            if self.recorded:
                facts["the recorded run"] = f"{number(self.recorded, 4)} s"
            print()
            print_facts(facts)
        if self.oversized:
            print()
            _print_oversized(self.oversized)


def advice_on(
    plan: Plan, workflow: Workflow, recording: Recording, platform: Platform, effort: dict[str, Any]
) -> Advice:
    """`effort` limits each further search."""
    uses, first_come, leaner = process_uses(workflow, recording), None, None
    if not plan.interrupted and (search := _first_come_search(plan, platform, effort)):
        first_come = search(workflow)
        if (lowered := right_sized(workflow, uses)).tasks != workflow.tasks:
            leaner = search(lowered)
    oversized = [use for use in uses if use.is_oversized]
    return Advice(plan, first_come, leaner, oversized, recording.makespan)


def _first_come_search(
    plan: Plan, platform: Platform, effort: dict[str, Any]
) -> Callable[[Workflow], Plan] | None:
    """Under the plan's own limits and model, but task by task, as an engine runs them."""
    objective = objective_of(plan)
    if not objective.is_built_in or objective.imbalance:
        log.info("no fleet for first-come dispatch is given, since it cannot follow this objective")
        return None
    scheduler = FCFS_FLEET.name if is_catalogue(platform) or objective.counts_money else SCHEDULER
    terms: dict[str, Any] = {"objective": objective.name, "model": plan.model}
    terms |= {"deadline": objective.deadline, "budget": objective.budget}

    def search(workflow: Workflow) -> Plan:
        if (
            plan.scheduler == scheduler
            and not jobs_of(plan)
            and workflow.tasks == plan.workflow.tasks
        ):
            return plan
        with progress("first come") as update:
            return wfsim.schedule(workflow, platform, scheduler, progress=update, **effort, **terms)

    return search


def _summary(plan: Plan) -> dict[str, Any]:
    figures = {"makespan": plan.makespan, "cost": plan.cost, "cost_if_kept": _cost_if_kept(plan)}
    return {"fleet": fleet_counts(plan), **figures, "unmet": list(plan.unmet)}


def _cost_if_kept(plan: Plan) -> float:
    """With each VM in use rented from the start to the end, in place of its own lease."""
    platform, used = plan.platform, {task.vm for task in plan.tasks}
    hourly = sum(platform.vms[vm].price for vm in used)
    leases = leases_of(plan)
    transfers = plan.cost - sum(lease.bill for lease in leases) if leases else 0.0
    return max(plan.cost, transfers + hourly * billed_seconds(platform, plan.makespan) / 3600)


def _outcome(plan: Plan) -> str:
    objective, claims = objective_of(plan), Claims(plan, None)
    limits = [name for name in ("deadline", "budget") if getattr(objective, name) is not None]
    verdicts = (verdict(claims, name).removesuffix(" by the plan") for name in limits)
    return "; ".join([fleet_text(plan), *map("{} {}".format, limits, verdicts)])


def _print_oversized(uses: list[ProcessUse]) -> None:
    rows = [
        [use.name.rpartition(":")[2], f"{use.tasks:,}", *_cells(use.requested, use.measured)]
        for use in uses[:_MOST_PROCESSES]
    ]
    print("These processes ask for at least twice the most that they used.\n")
    print_table(["process", "tasks", "cores", "used", "memory", "used"], rows)
    if len(uses) > _MOST_PROCESSES:
        print(f"and {len(uses) - _MOST_PROCESSES:,} more; --json has them all")


def _cells(requested: Footprint, measured: Footprint) -> list[str]:
    sizes = [bytes_text(m, requested.memory) if m else "-" for _, m in (requested, measured)]
    return [str(requested.cores or "-"), str(measured.cores or "-"), *sizes]
