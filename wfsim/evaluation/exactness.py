"""Says where a fast timer gives the true figures. Elsewhere it can only guide a search."""

from typing import Literal

from wfsim.model.objective import Objective
from wfsim.model.platform import Platform, certain_effects, is_random

Timer = Literal["ledger", "timeline", "draws"]

# What each reproduces on a model's guide. An overhead only makes a task longer, and a boot time
# that all VMs share only shifts a schedule.
_REPRODUCES: dict[Timer, set[str]] = {
    "ledger": {"overheads", "boot", "unlike boots"},
    "timeline": {"overheads", "boot"},
    "draws": {"boot"},  # the vector path of a confidence
}


def is_exact(timer: Timer, platform: Platform, model: str) -> bool:
    return _effects(platform, model) <= _REPRODUCES[timer]


def needs_draws(objective: Objective, platform: Platform) -> bool:
    return bool(objective.confidence) and is_random(platform)


def has_mean_cost(objective: Objective, platform: Platform, model: str) -> bool:
    """Whether `refine` minimises the mean cost of executions in place of the planned one."""
    heeds_chance = model == "cloud" or bool(objective.confidence)
    return bool(objective.weights[1]) and heeds_chance and is_random(platform)


def figures_suffice(objective: Objective, platform: Platform) -> bool:
    """Whether a schedule's makespan, cost and energy are all that the objective asks about."""
    return objective.is_built_in and not (objective.imbalance or needs_draws(objective, platform))


def order_matters(platform: Platform, model: str) -> bool:
    """Whether the order of tasks on different cores can change a schedule's figures."""
    return bool(_effects(platform, model) & {"dispatcher", "shared storage", "per-file transfers"})


def _effects(platform: Platform, model: str) -> set[str]:
    if model == "ideal":
        return set()
    effects = set(certain_effects(platform))
    if len({vm.boot for vm in platform.vms}) > 1:
        effects.add("unlike boots")
    return effects | {"dispatcher"} if platform.dispatch_interval else effects
