"""Makes a scheduler of any optimizer, and of a user's function."""

from collections.abc import Mapping
from typing import Any, Literal

from wfsim.evaluation.encodings import Encoding, EncodingName
from wfsim.evaluation.plans import schedule_in
from wfsim.model.plan import Plan
from wfsim.model.validity import check_placements
from wfsim.optimizers.driver import drive
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.lists.heuristics import heft
from wfsim.schedulers.mapping import check_cap, from_mapping
from wfsim.support.algorithm import Algorithm
from wfsim.support.allowance import metered
from wfsim.support.errors import WfsimError


def search_with(
    optimizer: Algorithm,
    parameters: Mapping[str, Any],
    context: Context,
    *,
    encoding: EncodingName = "mapping",
    start: Literal["random", "heft"] = "random",
) -> Found:
    problem = Encoding(context.scorer, encoding, context.setting.platform.max_vms)
    first = problem.encode(heft(context.scorer.model.guide)) if start == "heft" else None
    best = drive(optimizer, parameters, problem, context.allowance, context.rng, first)
    return Found(problem.decode(best), ceiling=context.scorer.ceiling)


def ask(scheduler: Algorithm, parameters: Mapping[str, Any], context: Context) -> Found:
    """A user's scheduler returns a plan, or each task's VM in the order that it prefers."""
    instance, allowance, claimed = context.instance, context.allowance, 0
    with scheduler.blame, metered() as counted:
        answer = scheduler.function(instance.workflow, instance.platform, context.rng, **parameters)
        if isinstance(answer, Plan):
            check_placements(instance.workflow, instance.platform, answer.tasks, answer.model)
            schedule = schedule_in(instance, answer.tasks)
            claimed, allowance.is_interrupted = answer.evaluations, answer.interrupted
        elif isinstance(answer, Mapping):
            schedule = from_mapping(instance, answer)
        else:
            found = type(answer).__name__
            raise WfsimError(f"it must return a Plan, or a dict of task ids to VMs, not {found}")
        check_cap(context.setting.platform, len(set(schedule.vm)))
    allowance.spent = max(claimed, counted[0])
    return Found(schedule)
