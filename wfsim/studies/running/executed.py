"""A plan's figures once it has been executed, as often as the study asks."""

import math
from dataclasses import replace
from typing import Any

from wfsim.cloud.executing import execute
from wfsim.cloud.replication import Replications, execute_many
from wfsim.model.execution import Event, Execution
from wfsim.model.plan import Plan, finite_or_none, objective_of
from wfsim.model.platform import has_effects, is_random
from wfsim.studies.records import RunFigures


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
        miss_chance=float(bool(plan.unmet)),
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
        events = [event for event in middle.events if event.kind != "transfer"]
    if failures := executed.failures:
        reason = f"{len(failures)} of {replications} executions: {failures[0]}"
        return replace(figures, status="failed", reason=reason), events
    return _with_status(figures, plan), events


def _with_status(figures: RunFigures, plan: Plan) -> RunFigures:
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
    first = executed.first
    return execute(first.plan, first.platform, first.seed, replication) if replication else first
