"""Checks what is to be scheduled, and runs any algorithm on it to give a plan."""

from dataclasses import replace
from functools import lru_cache

from wfsim.algorithms.clustering import cluster
from wfsim.algorithms.kinds import scheduler_of
from wfsim.algorithms.registry import Choice
from wfsim.model.objective import Objective
from wfsim.model.plan import MODELS, Plan
from wfsim.model.platform import Platform, certain_effects, check_fit, is_catalogue
from wfsim.model.workflow import Workflow
from wfsim.schedulers.context import Context
from wfsim.schedulers.exact.solver import check_exact
from wfsim.schedulers.leasing.published.built_in import check_baseline
from wfsim.schedulers.setting import Setting
from wfsim.support.allowance import Allowance
from wfsim.support.errors import WfsimError, log, unknown
from wfsim.support.seeding import seeded_globals


def prepare(
    workflow: Workflow,
    platform: Platform,
    objective: Objective,
    model: str | None = None,
    clustering: str | None = None,
    spec_model: str | None = None,
) -> Setting:
    """The cloud model is the default only for what release 1.0.0 could not do.

    `spec_model` is a scheduler's own `model=`, which it plans in whatever `model` is.
    """
    check_fit(workflow, platform)
    check_objective(objective, platform)
    if model is None:
        model = "cloud" if is_catalogue(platform) or objective.confidence else "ideal"
    if model not in MODELS:
        raise unknown("model", str(model), MODELS)
    planned_in, effects = spec_model or model, certain_effects(platform)
    if planned_in == "ideal" and objective.confidence and effects:
        raise WfsimError(f"a confidence needs the cloud model, since the platform has {effects[0]}")
    objective = _without_factors(Setting(workflow, platform, objective, model))
    if objective.has_factor and planned_in != model and effects:
        log.info(
            f"a factor is timed in the {model} model for every scheduler, whatever its spec says; "
            f"give --model {planned_in} to time it in that"
        )
    setting = Setting(workflow, platform, objective, planned_in)
    return setting.in_jobs(cluster(workflow, platform, clustering))


def _without_factors(setting: Setting) -> Objective:
    """A factor is turned into a number once, so that every rival and clustering has the same."""
    objective = setting.objective
    limits = (
        (objective.deadline_factor, objective.deadline),
        (objective.budget_factor, objective.budget),
    )
    if all(factor is None or amount is not None for factor, amount in limits):
        return objective
    from wfsim.schedulers.leasing.extremes import with_factors_resolved

    return with_factors_resolved(setting)


def check_objective(objective: Objective, platform: Platform) -> None:
    """Refuse an objective for which every plan would score 0."""
    _, cost_weight, energy_weight = objective.weights
    has_prices = platform.transfer_price or any(vm.price for vm in platform.vms)
    has_budget = objective.budget or objective.budget_factor is not None
    if (cost_weight or has_budget) and not has_prices:
        raise WfsimError(
            f"platform {platform.name} has no prices, so no cost; set `price` on its VMs"
        )
    if energy_weight and not any(vm.busy_power for vm in platform.vms):
        raise WfsimError(f"platform {platform.name} draws no power; set `busy_power` on its VMs")
    if objective.imbalance and is_catalogue(platform):
        raise WfsimError("a fleet of one VM has no imbalance; that objective needs fixed VMs")


def setting_for(choice: Choice, setting: Setting) -> Setting:
    """The setting in the model that the spec names. Refuses what the algorithm cannot do."""
    if choice.model not in (None, setting.model_name):
        setting = _in_model(setting, choice.model)
    algorithm = choice.algorithm
    if algorithm.kind == "policy" and setting.leases:
        raise WfsimError(
            f"{algorithm.name} places tasks on VMs that exist, and cannot lease any; "
            'give each [[vm]] a number for its count in place of "any"'
        )
    if algorithm.built_in and algorithm.name == "exact":
        check_exact(setting)
    check_baseline(algorithm, setting)
    return setting


def plan_with(choice: Choice, setting: Setting, budget: Allowance, seed: int) -> Plan:
    context = Context(setting_for(choice, setting), budget, seed)
    with seeded_globals(
        seed, choice.algorithm.may_draw_globally or bool(context.objective.function)
    ):
        found = scheduler_of(choice)(context)
        plan = context.setting.plan(found.solution, found.fleet, found.proven_bound, found.fixed)
    history = budget.history
    if found.fleet is None:  # a score over the ceiling is a penalty, not a value
        history = [point for point in history if point[1] < context.scorer.ceiling]
    return replace(
        plan,
        scheduler=choice.label,
        seed=seed,
        evaluations=budget.spent,
        history=tuple(history),
        interrupted=found.interrupted,
    )


@lru_cache(maxsize=1)
def _in_model(setting: Setting, model: str) -> Setting:
    workflow = (setting.unclustered or setting).workflow
    own = prepare(workflow, setting.platform, setting.objective, setting.model_name, None, model)
    return own.in_jobs(setting.jobs)
