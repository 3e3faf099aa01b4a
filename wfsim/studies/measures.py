"""The figures of a run that follow from its plan and its terms."""

import math
from collections.abc import Sequence
from dataclasses import replace

from wfsim.algorithms.terms import Terms
from wfsim.cloud.billing import billed_seconds
from wfsim.model.fleet import cost_columns, with_columns
from wfsim.model.plan import Plan, objective_of
from wfsim.model.workflow import Workflow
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

    It is the same in every model and under every clustering, so it can scale the costs of all.
    """
    workflow, platform = case.subject, case.platform
    if not (platform and isinstance(workflow, Workflow)):
        return 0.0
    if workflow.tasks[0].costs:
        workflow = with_columns(workflow, cost_columns(workflow, platform))
        seconds = list(map(math.fsum, zip(*(task.costs for task in workflow.tasks), strict=True)))
    else:
        work = math.fsum(task.runtime for task in workflow.tasks)
        seconds = [work / vm.speed for vm in platform.vms]
    pairs = zip(seconds, platform.vms, strict=True)
    used, vm = max(pairs, key=lambda pair: (pair[0], -pair[1].price))
    return vm.price * billed_seconds(platform, vm.boot + used) / 3600
