"""What makes one schedule better than another, and the penalised score that annealing follows."""

from typing import NamedTuple

from wfsim.evaluation.models import Figures
from wfsim.evaluation.schedule import Schedule
from wfsim.evaluation.scoring import Goal, excess_and_value
from wfsim.support.compiled import kernel

_ROUNDING = 1e-12


class Key(NamedTuple):
    """Schedules are compared by each in turn."""

    excess: float  # over the deadline and the budget, as shares of them
    value: float
    tie: float  # the cost, or where that is in the value, the makespan


class Evaluated(NamedTuple):
    key: Key
    figures: Figures
    schedule: Schedule


class Weights(NamedTuple):
    """What each figure adds to the score that annealing follows."""

    per_second: float = 0.0
    per_money: float = 0.0
    per_joule: float = 0.0
    deadline: float = 0.0
    per_second_late: float = 0.0
    budget: float = 0.0
    per_money_over: float = 0.0
    horizon: float = 0.0  # when a trial tries to end
    rate: float = 0.0  # about what a second of one VM is worth


def ranked(plans: list[Evaluated]) -> list[Evaluated]:
    return sorted(plans, key=lambda plan: plan.key)


@kernel
def key_of(goal: Goal, makespan: float, cost: float, energy: float) -> Key:
    excess, value = excess_and_value(goal, makespan, cost, energy)
    return Key(excess, value, makespan if goal.per_money else cost)


@kernel
def is_better(key: Key, other: Key) -> bool:
    """By more than rounding."""
    if abs(key.excess - other.excess) > _ROUNDING / 2:
        return key.excess < other.excess
    if abs(key.value - other.value) > _ROUNDING * min(abs(key.value), abs(other.value)):
        return key.value < other.value
    return key.tie < other.tie * (1 - _ROUNDING)


@kernel
def penalised(weights: Weights, makespan: float, cost: float, energy: float) -> float:
    score = weights.per_second * makespan + weights.per_money * cost + weights.per_joule * energy
    score += weights.per_second_late * max(0.0, makespan - weights.deadline)
    return score + weights.per_money_over * max(0.0, cost - weights.budget)
