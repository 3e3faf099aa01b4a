"""The figures of a run: of its plan, of its executions, and of what its search spent."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from wfsim.algorithms.terms import Terms
from wfsim.cloud.billing import billed_seconds
from wfsim.cloud.executing import execute
from wfsim.cloud.replication import Replications, execute_many
from wfsim.model.demand import can_hold, within_cores
from wfsim.model.execution import Event, Execution
from wfsim.model.fleet import on_entries
from wfsim.model.plan import Plan, finite_or_none, objective_of
from wfsim.model.platform import has_effects, is_random
from wfsim.model.workflow import Workflow, largest_tasks
from wfsim.studies.records import RunFigures
from wfsim.studies.study import Case
from wfsim.support.allowance import Allowance

# A search looks at the clock between batches, so an honest one ends a little late.
_LATE_SHARE, _LATE_SECONDS = 0.25, 0.5


def with_plan(figures: RunFigures, plan: Plan, cheapest: float) -> RunFigures:
    """`cheapest` is what `cost_of_slowest_vm` gives for the case."""
    objective = objective_of(plan)
    return replace(
        figures,
        model=plan.model,
        imbalance=plan.imbalance,
        leased_vms=len({task.vm for task in plan.tasks}),
        normalised_cost=figures.cost / cheapest if cheapest and figures.cost is not None else None,
        deadline=objective.deadline,
        budget=objective.budget,
    )


def with_search(
    figures: RunFigures, history: Sequence[tuple[int, float]], terms: Terms
) -> RunFigures:
    """Adds when the search last improved, and marks a run that overspent."""
    figures = replace(figures, last_improvement=history[-1][0] if history else None)
    allowed, excess = Allowance(terms.evaluations, terms.time_limit), ""
    if allowed.evaluations and figures.evaluations > allowed.evaluations:
        excess = f"it spent {figures.evaluations:,} evaluations of {allowed.evaluations:,}"
    elif (
        terms.time_limit and figures.seconds > terms.time_limit * (1 + _LATE_SHARE) + _LATE_SECONDS
    ):
        excess = f"it took {figures.seconds:.3g} s of {terms.time_limit:g} s"
    return replace(figures, status="over-budget", reason=excess) if excess else figures


def cost_of_slowest_vm(case: Case) -> float:
    """The bill for running every task in turn on the slowest VM; the cheaper of equally slow.

    That VM is one of those that hold the most of the largest tasks. It is the same in every
    model and under every clustering, so it can scale the costs of all.
    """
    workflow, platform = case.subject, case.platform
    if not (platform and isinstance(workflow, Workflow)):
        return 0.0
    if workflow.tasks[0].costs:
        workflow = on_entries(workflow, platform)
        seconds = list(map(math.fsum, zip(*(task.costs for task in workflow.tasks), strict=True)))
    else:
        work = math.fsum(task.runtime for task in workflow.tasks)
        seconds = [work / vm.speed for vm in platform.vms]
    largest = largest_tasks(within_cores(workflow, platform))
    used, vm = max(
        zip(seconds, platform.vms, strict=True),
        key=lambda pair: (sum(can_hold(pair[1], t) for t in largest), pair[0], -pair[1].price),
    )
    return vm.price * billed_seconds(platform, vm.boot + used) / 3600


def executed_figures(plan: Plan, replications: int) -> tuple[RunFigures, list[Event]]:
    """Also the events of the median execution, where they can differ from the plan."""
    figures = RunFigures(
        value=finite_or_none(plan.value),
        makespan=plan.makespan,
        planned_makespan=plan.makespan,
        lower_bound=plan.lower_bound,
        speedup=finite_or_none(plan.speedup),
        slr=finite_or_none(plan.slr),
        utilisation=sum(plan.utilisation) / len(plan.platform.vms),
        cost=plan.cost,
        energy=plan.energy,
        p95_makespan=plan.makespan,
        miss_chance=float(bool(objective_of(plan).unmet(plan.makespan, plan.cost))),
        evaluations=plan.evaluations,
    )
    if not replications:
        return _with_status(figures, plan), []
    executed = execute_many(plan, plan.platform, plan.seed, replications)
    means = executed.to_dict()
    figures = replace(
        figures,
        value=_mean_value(executed, means),
        makespan=means["mean_makespan"],
        cost=means["mean_cost"],
        energy=means["mean_energy"],
        p95_makespan=means["p95"],
        miss_chance=executed.miss_chance,
    )
    events = []
    if has_effects(plan.platform):  # the median, since a lucky first one would flatter the plan
        middle = _again(executed, executed.makespans.index(executed.percentile(50)))
        if middle.platform == plan.platform:  # a record holds the plan's fleet alone
            events = [event for event in middle.events if event.kind != "transfer"]
    if failures := executed.failures:
        reason = f"{len(failures)} of {replications} executions: {failures[0]}"
        return replace(figures, status="failed", reason=reason), events
    return _with_status(figures, plan), events


def _with_status(figures: RunFigures, plan: Plan) -> RunFigures:
    if "confidence" in plan.unmet:
        return replace(figures, status="unmet", reason="it found no plan that keeps the share")
    if not objective_of(plan).excess_misses(figures.miss_chance):
        return figures
    reason = f"{figures.miss_chance:.0%} of executions break a constraint"
    if plan.unmet:
        reason = f"the plan breaks the {' and the '.join(plan.unmet)}"
    return replace(figures, status="unmet", reason=reason)


def _mean_value(executed: Replications, means: dict[str, Any]) -> float | None:
    """Over the executions that finished."""
    objective = objective_of(executed.first.plan)
    if means["mean_makespan"] is None:
        return None
    if objective.is_built_in and not objective.imbalance:
        return objective.value(means["mean_makespan"], means["mean_cost"], means["mean_energy"])
    finished = [n for n, makespan in enumerate(executed.makespans) if math.isfinite(makespan)]
    differing = finished if is_random(executed.first.platform) else finished[:1]
    return finite_or_none(sum(_again(executed, n).value for n in differing) / len(differing))


def _again(executed: Replications, replication: int) -> Execution:
    first, plan = executed.first, executed.first.plan
    return execute(plan, plan.platform, first.seed, replication) if replication else first
