"""Checks what is to be scheduled, and runs any algorithm on it to give a plan or a front."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from wfsim.algorithms.abilities import check_able
from wfsim.algorithms.choice import Choice
from wfsim.algorithms.clustering import cluster
from wfsim.algorithms.confirming import FOR_THE_SEARCH, confirmed, needs_executions
from wfsim.algorithms.terms import Terms
from wfsim.evaluation.cover import lacking
from wfsim.evaluation.offer import offer_of
from wfsim.evaluation.schedule import Schedule
from wfsim.model.demand import fitted, needs_pooling
from wfsim.model.front import Front, LazyPlans, Point, columns
from wfsim.model.objective import Objective, parse_objective
from wfsim.model.plan import Plan
from wfsim.model.platform import Platform, certain_effects, check_fit, is_catalogue
from wfsim.model.vm import type_name
from wfsim.model.workflow import Workflow
from wfsim.schedulers.context import Context
from wfsim.schedulers.setting import Setting
from wfsim.support import limits
from wfsim.support.allowance import Allowance
from wfsim.support.errors import WfsimError, few, log
from wfsim.support.seeding import seeded_globals


def prepare(
    workflow: Workflow, platform: Platform, terms: Terms, spec_model: str | None = None
) -> Setting:
    """The cloud model is the default only for what release 1.0.0 could not do.

    `spec_model` is a scheduler's own `model=`, which it plans in whatever the terms say.
    """
    objective, effects = terms.objective, certain_effects(platform)
    check_fit(workflow, platform)
    workflow = fitted(workflow, platform)
    for each in (objective, *map(parse_objective, terms.front)):
        check_objective(each, platform)
    is_cloudy = is_catalogue(platform) or objective.confidence or (terms.front and effects)
    model = terms.model or ("cloud" if is_cloudy else "ideal")
    planned_in = spec_model or model
    if planned_in == "ideal" and objective.confidence and effects:
        raise WfsimError(f"a confidence needs the cloud model, since the platform has {effects[0]}")
    setting = Setting(workflow, platform, objective, model, needs_pooling(workflow, platform))
    objective = _without_factors(_checked_for_cap(setting))
    if objective.has_factor and planned_in != model and effects:
        log.info(
            f"a factor is timed in the {model} model for every scheduler, whatever its spec says; "
            f"give --model {planned_in} to time it in that"
        )
    setting = replace(setting, objective=objective, model_name=planned_in)
    return _checked_for_cap(setting.in_jobs(cluster(workflow, platform, terms.clustering)))


def _checked_for_cap(setting: Setting) -> Setting:
    """Refuses a setting in which no fleet that is allowed has a VM for each task."""
    if not (setting.leases and setting.pooled):
        return setting
    platform, offer = setting.platform, offer_of(setting.offered.guide)
    if len(fewest := [platform.vms[entry].name for entry in lacking(offer.demand, [])]) > offer.cap:
        limit = f"max_vms is {platform.max_vms}"
        if offer.cap != platform.max_vms:
            limit = f"so many of the largest type would pass the limit of {limits.SLOTS:,} cores"
        raise WfsimError(
            f"{setting.workflow.name}: its largest {'jobs' if setting.jobs else 'tasks'} need "
            f"{len(fewest)} different VMs, such as {few(fewest)}, and {limit}"
        )
    return setting


def _without_factors(setting: Setting) -> Objective:
    """A factor is turned into a number once, so that every rival and clustering has the same."""
    objective = setting.objective
    limits = (
        (objective.deadline_factor, objective.deadline),
        (objective.budget_factor, objective.budget),
    )
    if all(factor is None or amount is not None for factor, amount in limits):
        return objective
    from wfsim.schedulers.extremes import with_factors_resolved

    return with_factors_resolved(setting)


def check_objective(objective: Objective, platform: Platform) -> None:
    """Refuse an objective for which every plan would score 0."""
    has_prices = platform.transfer_price or any(vm.price for vm in platform.vms)
    if objective.counts_money and not has_prices:
        raise WfsimError(
            f"platform {platform.name} has no prices, so no cost; set `price` on its VMs"
        )
    if objective.weights[2] and not any(vm.busy_power for vm in platform.vms):
        raise WfsimError(f"platform {platform.name} draws no power; set `busy_power` on its VMs")
    if objective.imbalance and is_catalogue(platform):
        raise WfsimError("a fleet of one VM has no imbalance; that objective needs fixed VMs")


def setting_for(choice: Choice, setting: Setting) -> Setting:
    """The setting in the model that the spec names. Refuses what the algorithm cannot do."""
    if choice.model not in (None, setting.model_name):
        setting = _in_model(setting, choice.model)
    check_able(choice.algorithm, setting)
    return setting


@lru_cache(maxsize=1)
def _in_model(setting: Setting, model: str) -> Setting:
    workflow = (setting.unclustered or setting).workflow
    terms = Terms(objective=setting.objective, model=setting.model_name)
    return prepare(workflow, setting.platform, terms, model).in_jobs(setting.jobs)


def plan_with(choice: Choice, setting: Setting, allowance: Allowance, seed: int) -> Plan:
    context = Context(setting_for(choice, setting), allowance, seed)
    with seeded_globals(
        seed, choice.algorithm.may_draw_globally or bool(setting.objective.function)
    ):
        is_confirmed = needs_executions(context.setting, choice.algorithm)
        with allowance.using(FOR_THE_SEARCH if is_confirmed else 1.0):
            found = choice.run(context)
        if is_confirmed and found.finalists:
            plan = confirmed(found, context)
        else:
            plan = context.setting.plan(found.schedule, found.proven_bound, found.fixed)
    history = [point for point in allowance.history if point[1] < found.ceiling]
    if found.finalists:
        history = _ending_in(plan, history, allowance.spent)
    return replace(plan, history=tuple(history), **_origin(choice, context))


def _ending_in(plan: Plan, history: list[tuple[int, float]], spent: int) -> list[tuple[int, float]]:
    """Under chance the plan may be a fallback, and what seemed better than it does not count."""
    found_at = next((at for at, value in history if math.isclose(value, plan.value)), spent)
    worse = [(at, value) for at, value in history if at < found_at and value > plan.value]
    return [] if plan.unmet or plan.value == math.inf else [*worse, (found_at, plan.value)]


def front_with(
    choice: Choice, setting: Setting, of: Sequence[str], allowance: Allowance, seed: int
) -> Front:
    from wfsim.schedulers.archive import figures_in, new_archive, schedule_at  # a plan needs none

    context = Context(setting := setting_for(choice, setting), allowance, seed)
    archive = new_archive(len(setting.workflow.tasks), list(map(Point._fields.index, of)))
    with allowance.interruptible():
        # By their figures, the fields of any plans that the search has timed itself.
        fixed = choice.algorithm.function(context, archive, **choice.parameters) or {}
    figures, origin = figures_in(archive).tolist(), _origin(choice, context)
    members = np.lexsort(columns(figures, of).T[::-1]).tolist()
    schedules = [schedule_at(archive, member) for member in members]
    timed = [fixed.get(tuple(figures[member])) for member in members]
    types = [type_name(vm) for vm in setting.platform.vms]
    return Front(
        workflow=setting.workflow,
        platform=setting.platform,
        of=tuple(of),
        plans=LazyPlans(
            [partial(_plan, setting, origin, *each) for each in zip(schedules, timed, strict=True)]
        ),
        points=tuple(Point(*figures[member]) for member in members),
        fleets=tuple(dict(Counter(types[e] for e in sorted(s.fleet.tolist()))) for s in schedules),
        model=setting.model_name,
        complete=allowance.is_over,
        **origin,
    )


def _origin(choice: Choice, context: Context) -> dict[str, Any]:
    spent = {
        "evaluations": context.allowance.spent,
        "interrupted": context.allowance.is_interrupted,
    }
    return {"scheduler": choice.label, "seed": context.seed} | spent


def _plan(
    setting: Setting, origin: dict[str, Any], schedule: Schedule, fixed: Mapping[str, Any] | None
) -> Plan:
    return replace(setting.plan(schedule, fixed=fixed), **origin)
