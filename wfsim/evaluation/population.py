"""The scores of a whole population under the `mapping` encoding.

Sums are taken in the same order as in `scoring.py`, so the scores agree to the last bit.
"""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.abreast import Times, Zones, assign, new_times, new_zones, run, transfer_times
from wfsim.evaluation.billing import charge_leases
from wfsim.evaluation.instance import Arrays, Instance
from wfsim.evaluation.lanes import LANES, WIDTH, gather, load, spread, store, where
from wfsim.evaluation.scoring import Pricing, score_figures
from wfsim.support.arrays import Floats, Integers
from wfsim.support.compiled import as_index, helper, kernel, prefer_wide_vectors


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
        self._times, self._zones = new_times(instance), new_zones(instance)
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
    times: Times,
    zones: Zones | None,
    leases: _Leases | None,
    positions: Floats,
    scores: Floats,
) -> None:
    prefer_wide_vectors()
    for first in range(0, len(positions), LANES):
        members = positions[first : first + LANES]
        used = as_index(len(members))
        assign(arrays, times, zones, members)
        if leases is None:
            store(scores, first, run(arrays, order, times, zones, None, used))
        else:
            store(scores, first, run(arrays, order, times, zones, leases.needed_from, used))
            _follow_data(arrays, times, zones, leases)
            _span_leases(times, leases, used)
            if leases.pricing.goal.per_joule:
                _add_core_energy(arrays, times, leases)
            for lane in range(len(members)):
                scores[first + lane] = _weigh_lane(leases, lane, scores[first + lane])


@helper
def _follow_data(arrays: Arrays, times: Times, zones: Zones | None, leases: _Leases) -> None:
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
                arrival = sent + transfer_times(arrays, zones, edge, there, here)
                needed_from = where(is_local, needed_from, min(needed_from, sent))
                store(leases.needed_until, there, where(is_local, until, max(until, arrival)))
                price = leases.pricing.tariff.byte_price * arrays.size[edge]
                cost = where(is_local, cost, cost + price)
        store(leases.needed_from, here, needed_from)
    store(leases.transfer_cost, 0, cost)


@helper
def _span_leases(times: Times, leases: _Leases, used: int) -> None:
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
def _add_core_energy(arrays: Arrays, times: Times, leases: _Leases) -> None:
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
