"""The scores of a whole population under the `mapping` encoding.

Every mapping visits the tasks in the same order, so each takes one of the vector lanes. Sums are
taken in the same order as in `scoring.py`, so the scores agree to the last bit.
"""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.billing import charge_leases
from wfsim.evaluation.instance import Arrays, Instance
from wfsim.evaluation.lanes import LANES, WIDTH, Lanes, gather, load, spread, store, where
from wfsim.evaluation.scoring import Pricing, score_figures
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_index, helper, kernel, prefer_wide_vectors


class _Times(NamedTuple):
    slot: Integers  # [task, lane], like the next two
    vm: Integers
    finish: Floats
    available: Floats  # [slot, lane]
    arrival: Floats  # [lane]


class _Zones(NamedTuple):
    zone: Integers  # [task, lane]
    latency_varies: bool


def _new_times(instance: Instance) -> _Times:
    slot = np.zeros(instance.task_count * LANES, dtype=INDEX)
    return _Times(
        slot=slot,
        vm=slot if instance.cores.max() == 1 else slot.copy(),
        finish=np.zeros(len(slot)),
        available=np.zeros(len(instance.slots) * LANES),
        arrival=np.zeros(LANES),
    )


def _new_zones(instance: Instance) -> _Zones | None:
    """None stands for a network of one zone, so that numba need not compile the rest for it."""
    latency = instance.arrays.latency
    if len(latency) == 1:
        return None
    return _Zones(np.zeros(instance.task_count * LANES, dtype=INDEX), bool(np.ptp(latency)))


@helper
def _assign(arrays: Arrays, times: _Times, zones: _Zones | None, members: Floats) -> None:
    """Give each row of `members` a lane. Further lanes keep whatever slots they had."""
    slot, last_slot = times.slot, len(arrays.slot_vm) - 1
    for task in range(as_index(members.shape[1])):
        for lane in range(as_index(len(members))):
            slot[task * WIDTH + lane] = np.int32(min(members[lane, task], last_slot))
    if arrays.slot_vm[last_slot] < last_slot:
        for cell in range(len(slot)):
            times.vm[cell] = arrays.slot_vm[slot[cell]]
    if zones is not None:
        for cell in range(len(slot)):
            zones.zone[cell] = arrays.slot_zone[slot[cell]]


@helper
def _run(
    arrays: Arrays,
    order: Integers,
    times: _Times,
    zones: _Zones | None,
    starts: Floats | None,
    used: int,
) -> Lanes:
    """The makespans of the first `used` lanes. `starts[task, lane]` is filled in, if given."""
    slot, vm, finish, available, arrival = times
    for number in range(len(arrays.slot_boot)):
        store(available, number * LANES, arrays.slot_boot[number])
    for turn in range(len(order)):
        task = order[turn]
        here, latest = task * WIDTH, spread(0.0)
        for edge in range(arrays.first_edge[task], arrays.first_edge[task + 1]):
            there = arrays.parent[edge] * WIDTH
            is_local = load(vm, here) == load(vm, there)
            transfer = where(is_local, 0.0, _transfer_times(arrays, zones, edge, there, here))
            latest = max(latest, load(finish, there) + transfer)
        store(arrival, 0, latest)
        runtime = arrays.runtime[task]
        for lane in range(used):
            chosen = slot[here + lane]
            cell = chosen * WIDTH + lane
            start = max(arrival[lane], available[cell])
            finish[here + lane] = available[cell] = start + runtime[arrays.slot_type[chosen]]
            if starts is not None:
                starts[here + lane] = start

    latest = spread(0.0)
    for last in range(len(order)):
        if arrays.first_child[last] == arrays.first_child[last + 1]:
            latest = max(latest, load(finish, last * LANES))
    return latest


@helper
def _transfer_times(
    arrays: Arrays, zones: _Zones | None, edge: int, there: int, here: int
) -> Lanes:
    """Seconds for an edge between two different VMs. `there` and `here` are its ends' rows."""
    if zones is None:
        return spread(arrays.mean_transfer[edge])
    route = load(zones.zone, there) * np.uint32(len(arrays.latency)) + load(zones.zone, here)
    latency = spread(arrays.latency[0, 0])
    if zones.latency_varies:
        latency = gather(arrays.latency, route)
    sending = spread(arrays.size[edge]) / gather(arrays.bandwidth, route)
    return latency + arrays.delay[edge] + sending


class _Leases(NamedTuple):
    pricing: Pricing
    needed_from: Floats  # [task, lane]: its start, or when its first input leaves another VM
    needed_until: Floats  # [task, lane]: its finish, or when its last output reaches another VM
    first_need: Floats  # [lane, vm]
    last_use: Floats
    transfer_cost: Floats  # [lane]
    core_energy: Floats


class Population:
    def __init__(self, instance: Instance, pricing: Pricing | None) -> None:
        self._instance = instance
        self._times, self._zones = _new_times(instance), _new_zones(instance)
        self._leases = pricing and _Leases(
            pricing,
            *np.zeros((2, instance.task_count * LANES)),
            *np.zeros((2, LANES, len(instance.cores))),
            *np.zeros((2, LANES)),
        )

    def scores(self, positions: Floats) -> Floats:
        arrays, order = self._instance.arrays, self._instance.rank_order
        scores = np.empty(len(positions) + LANES)  # the last row of lanes may not be full
        _score(arrays, order, self._times, self._zones, self._leases, positions, scores)
        return scores[: len(positions)]


@kernel
def _score(
    arrays: Arrays,
    order: Integers,
    times: _Times,
    zones: _Zones | None,
    leases: _Leases | None,
    positions: Floats,
    scores: Floats,
) -> None:
    prefer_wide_vectors()
    for first in range(0, len(positions), LANES):
        members = positions[first : first + LANES]
        used = as_index(len(members))
        _assign(arrays, times, zones, members)
        if leases is None:
            store(scores, first, _run(arrays, order, times, zones, None, used))
        else:
            store(scores, first, _run(arrays, order, times, zones, leases.needed_from, used))
            _follow_data(arrays, times, zones, leases)
            _span_leases(times, leases, used)
            if leases.pricing.goal.per_joule:
                _add_core_energy(arrays, times, leases)
            for lane in range(len(members)):
                scores[first + lane] = _weigh_lane(leases, lane, scores[first + lane])


@helper
def _follow_data(arrays: Arrays, times: _Times, zones: _Zones | None, leases: _Leases) -> None:
    """Data that moves costs money, and keeps the VMs at both of its ends up."""
    for row in range(0, len(times.finish), LANES):
        store(leases.needed_until, row, load(times.finish, row))
    cost = spread(0.0)
    for task in range(len(arrays.runtime)):
        here = as_index(task) * WIDTH
        needed_from = load(leases.needed_from, here)
        for edge in range(arrays.first_edge[task], arrays.first_edge[task + 1]):
            if arrays.size[edge] > 0:
                there = arrays.parent[edge] * WIDTH
                is_local = load(times.vm, here) == load(times.vm, there)
                sent, until = load(times.finish, there), load(leases.needed_until, there)
                arrival = sent + _transfer_times(arrays, zones, edge, there, here)
                needed_from = where(is_local, needed_from, min(needed_from, sent))
                store(leases.needed_until, there, where(is_local, until, max(until, arrival)))
                price = leases.pricing.tariff.byte_price * arrays.size[edge]
                cost = where(is_local, cost, cost + price)
        store(leases.needed_from, here, needed_from)
    store(leases.transfer_cost, 0, cost)


@helper
def _span_leases(times: _Times, leases: _Leases, used: int) -> None:
    need, use = leases.first_need, leases.last_use
    for lane in range(used):
        for vm in range(need.shape[1]):
            need[lane, vm], use[lane, vm] = np.inf, 0.0
    for task in range(as_index(len(times.vm) // LANES)):
        for lane in range(used):
            cell = task * WIDTH + lane
            host = times.vm[cell]
            need[lane, host] = min(need[lane, host], leases.needed_from[cell])
            use[lane, host] = max(use[lane, host], leases.needed_until[cell])


@helper
def _add_core_energy(arrays: Arrays, times: _Times, leases: _Leases) -> None:
    energy = spread(0.0)
    for task in range(len(arrays.runtime)):
        kind = gather(arrays.slot_type, load(times.slot, task * LANES))
        power = gather(leases.pricing.tariff.core_power, load(times.vm, task * LANES))
        energy = energy + power * gather(arrays.runtime[task], kind)
    store(leases.core_energy, 0, energy)


@helper
def _weigh_lane(leases: _Leases, lane: int, makespan: float) -> float:
    tariff = leases.pricing.tariff
    for vm in range(len(tariff.bill)):
        tariff.first_need[vm] = leases.first_need[lane, vm]
        tariff.last_use[vm] = leases.last_use[lane, vm]
    cost, energy = charge_leases(tariff, leases.transfer_cost[lane], leases.core_energy[lane])
    return score_figures(leases.pricing, makespan, cost, energy)
