"""The cost and energy of a schedule, and the one number that a search minimises."""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.billing import Tariff, charge_leases, tariff_of
from wfsim.evaluation.decoding import timeline_of
from wfsim.evaluation.demand import cores_of
from wfsim.evaluation.instance import Arrays, Instance, transfer_time
from wfsim.evaluation.schedule import Schedule
from wfsim.evaluation.timeline import Timeline, makespan
from wfsim.model.objective import Objective
from wfsim.support.compiled import as_int, helper, kernel


class Goal(NamedTuple):
    """An `Objective` in plain floats, for compiled code."""

    per_second: float
    per_money: float
    per_joule: float
    deadline: float = np.inf
    budget: float = np.inf


class Pricing(NamedTuple):
    """What scores the schedules of one instance. One that breaks a limit scores over `ceiling`."""

    goal: Goal
    ceiling: float
    tariff: Tariff


def goal_of(objective: Objective) -> Goal:
    """The makespan stands in for an objective that weighs none of the three figures."""
    weights = objective.weights if any(objective.weights) else (1.0, 0.0, 0.0)
    limits = (objective.deadline or np.inf, objective.budget or np.inf)
    return Goal(*map(float, (*weights, *limits)))


def pricing_of(instance: Instance, objective: Objective) -> Pricing | None:
    """None stands for the plain makespan, so that numba need not compile the rest for it."""
    if objective.is_makespan:
        return None
    arrays, tariff = instance.arrays, tariff_of(instance)
    slowest_transfers = arrays.delay + arrays.latency.max() + arrays.size / arrays.bandwidth.min()
    longest = arrays.runtime.max(axis=1).sum() + slowest_transfers.sum() + tariff.boot.max()
    billed = longest + tariff.interval + tariff.minimum_charge
    dearest = tariff.price.sum() * billed + tariff.byte_price * arrays.size.sum()
    hungriest = sum(vm.busy_power for vm in instance.platform.vms) * longest
    ceiling = float(2 * objective.value(longest, dearest, hungriest) + 1)
    return Pricing(goal_of(objective), ceiling, tariff)


@kernel
def cost_and_energy(arrays: Arrays, timeline: Timeline, tariff: Tariff) -> tuple[float, float]:
    need, use = tariff.first_need, tariff.last_use
    for vm in range(len(need)):
        need[vm], use[vm] = np.inf, 0.0
    cost = energy = 0.0
    for task in range(len(timeline.slot)):
        slot = as_int(timeline.slot[task])
        vm = arrays.slot_vm[slot]
        need[vm], use[vm] = min(need[vm], timeline.start[task]), max(use[vm], timeline.finish[task])
        power = tariff.core_power[vm] * cores_of(arrays.demand, task)
        energy += power * arrays.runtime[task, arrays.slot_type[slot]]
        for edge in range(arrays.first_edge[task], arrays.first_edge[task + 1]):
            parent = arrays.parent[edge]
            sender = arrays.slot_vm[timeline.slot[parent]]
            if sender != vm and arrays.size[edge] > 0:  # both ends are up while data moves
                sent = timeline.finish[parent]
                arrival = sent + transfer_time(arrays, edge, timeline.slot[parent], slot)
                need[vm], use[sender] = min(need[vm], sent), max(use[sender], arrival)
                cost += tariff.byte_price * arrays.size[edge]
    return charge_leases(tariff, cost, energy)


@helper
def excess_and_value(goal: Goal, length: float, cost: float, energy: float) -> tuple[float, float]:
    """The excess is how far these figures are over the limits, as shares of them."""
    excess = max(0.0, length / goal.deadline - 1) + max(0.0, cost / goal.budget - 1)
    value = goal.per_second * length + goal.per_money * cost + goal.per_joule * energy
    return excess if excess > 1e-12 else 0.0, value


@helper
def score_figures(pricing: Pricing, length: float, cost: float, energy: float) -> float:
    excess, value = excess_and_value(pricing.goal, length, cost, energy)
    return pricing.ceiling * (1 + excess) if excess else value


@helper
def score(arrays: Arrays, timeline: Timeline, pricing: Pricing | None) -> float:
    length = makespan(arrays, timeline)
    if pricing is None:
        return length
    cost, energy = cost_and_energy(arrays, timeline, pricing.tariff)
    return score_figures(pricing, length, cost, energy)


def score_of(instance: Instance, schedule: Schedule, pricing: Pricing | None = None) -> float:
    timeline = timeline_of(instance, schedule)
    return _score(instance.arrays, timeline, pricing) if pricing else float(timeline.finish.max())


@kernel
def _score(arrays: Arrays, timeline: Timeline, pricing: Pricing) -> float:
    return score(arrays, timeline, pricing)
