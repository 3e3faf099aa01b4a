"""An algorithm with its parameters, and how each kind of algorithm finds a schedule."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

from wfsim.cloud.executing import rehearse
from wfsim.cloud.online import Policy
from wfsim.evaluation.encodings import Encoding, EncodingName
from wfsim.evaluation.plans import schedule_in
from wfsim.model.fleet import on_entries
from wfsim.model.plan import Plan
from wfsim.model.platform import without_chance, without_effects
from wfsim.model.validity import check_placements
from wfsim.optimizers.driver import drive
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.lists.heuristics import heft
from wfsim.schedulers.mapping import check_cap, from_mapping
from wfsim.schedulers.setting import Setting
from wfsim.support.algorithm import Algorithm
from wfsim.support.allowance import metered
from wfsim.support.errors import WfsimError


@dataclass(frozen=True)
class Choice:
    """An algorithm with a value for each parameter. `label` shows those that the user set."""

    algorithm: Algorithm
    label: str
    parameters: dict[str, Any]
    search: dict[str, Any]  # how an optimizer is applied to a workflow
    model: str | None = None  # in place of the run's or the study's

    def run(self, context: Context) -> Found:
        algorithm = self.algorithm
        if algorithm.kind == "optimizer":
            return search_with(algorithm, self.parameters, context, **self.search)
        if algorithm.kind == "policy":
            return _follow(self, context)
        if algorithm.built_in:
            return algorithm.function(context, **self.parameters)
        return _ask(algorithm, self.parameters, context)


def _follow(choice: Choice, context: Context) -> Found:
    setting, policy = context.setting, partial(choice.algorithm.function, **choice.parameters)
    fixed = rehearsed(setting, policy, choice.label, context.seed, bills=setting.leases)
    if not setting.leases:
        return Found(schedule_in(context.instance, fixed["tasks"]), fixed=fixed)
    fleet, whole = fixed["_fleet"], setting.unclustered or setting
    schedule = schedule_in(setting.on_fleet(fleet).instance, fixed["tasks"])
    fixed["_offered"] = on_entries(whole.workflow, setting.platform), setting.platform
    return Found(schedule._replace(fleet=np.array(fleet)), fixed=fixed)


def rehearsed(
    setting: Setting, policy: Policy, name: str, seed: int, bills: bool = False
) -> dict[str, Any]:
    """The fields of the plan that a policy gives in the setting's model.

    Its transfers start, and its VMs boot, only as it places tasks, so these times must stand.
    """
    is_ideal = setting.model_name == "ideal"
    platform = (without_effects if is_ideal else without_chance)(setting.platform)
    workflow, deadline = on_entries(setting.workflow, platform), setting.objective.deadline
    fixed = rehearse(workflow, platform, policy, name, seed, setting.pooled, bills, deadline)
    if not (is_ideal or setting.pooled):  # the dispatcher of a saved plan goes by this order
        fixed["tasks"] = tuple(sorted(fixed["tasks"], key=lambda task: task.start))
    return fixed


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
    scorer = context.scorer
    return Found(problem.decode(best), ceiling=scorer.ceiling, finalists=scorer.finalists.ranked())


def _ask(scheduler: Algorithm, parameters: Mapping[str, Any], context: Context) -> Found:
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
