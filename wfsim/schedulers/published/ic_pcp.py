"""IC-PCP (Abrishami, Naghibzadeh and Epema 2013)."""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.billing import billed
from wfsim.evaluation.decoding import order_by
from wfsim.evaluation.demand import fits
from wfsim.evaluation.ledger import (
    CLOSED,
    NUMBERED,
    Ledger,
    added_to_lease,
    candidates,
    entry_of,
    ledger_with_gaps,
    schedule_in_ledger,
    take,
)
from wfsim.evaluation.offer import Offer, offer_of, runtime_on, slot_count, transfer_between
from wfsim.evaluation.room import book, earliest_start, slot_of
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.extremes import slowest_alone
from wfsim.support.arrays import Floats, Integers, Mask
from wfsim.support.compiled import as_int, helper, kernel
from wfsim.support.errors import log

_SLACK = 1 + 1e-12
_NONE = -1


class _Paths(NamedTuple):
    """The last of `critical_parent` is that of an exit, which follows every task."""

    topological: Integers
    fastest: Floats
    is_placed: Mask
    earliest_finish: Floats  # or the actual one
    latest_finish: Floats
    critical_parent: Integers
    first_boot: float
    deadline: float


def ic_pcp(context: Context) -> Found:
    """For a deadline: each partial critical path goes whole to the cheapest VM that fits it.

    Abrishami, Naghibzadeh and Epema 2013.
    """
    guide = context.setting.offered.guide
    offer, tasks = offer_of(guide), guide.task_count
    ledger, deadline = ledger_with_gaps(offer), (context.objective.deadline or np.inf) * _SLACK
    paths = _Paths(
        guide.topological, guide.fastest_runtime, np.zeros(tasks, dtype=bool),
        np.zeros(tasks), np.zeros(tasks), np.zeros(tasks + 1, dtype=np.int64),
        float(offer.boot.min()), deadline,
    )  # fmt: skip
    context.allowance.spend(1)
    _update(offer, ledger, paths)
    to_process = [tasks]
    while to_process:
        backwards, task = [], to_process[-1]
        while (task := int(paths.critical_parent[task])) != _NONE:
            backwards.append(task)
        if not backwards:
            to_process.pop()
        elif _place(offer, ledger, paths, np.array(backwards[::-1])):
            _update(offer, ledger, paths)
            to_process += backwards
        else:
            log.info("ic-pcp fails, as no VM fits one of its paths; its plan is one slowest VM")
            return Found(slowest_alone(guide))
    times = ledger.start + ledger.finish
    if offer.demand:  # a pooled VM takes its tasks by their starts
        times = np.lexsort((ledger.finish, ledger.start)).argsort().astype(float)
    return Found(schedule_in_ledger(ledger, order_by(guide, -times)))


@kernel
def _update(offer: Offer, ledger: Ledger, paths: _Paths) -> None:
    """The earliest and latest finishes of the tasks that are not placed, and critical parents."""
    tasks = len(paths.fastest)
    paths.critical_parent[tasks], last_of_all = _NONE, -np.inf
    for turn in range(tasks):
        task, start, last = paths.topological[turn], paths.first_boot, -np.inf
        paths.critical_parent[task], paths.latest_finish[task] = _NONE, paths.deadline
        for edge in range(offer.first_edge[task], offer.first_edge[task + 1]):
            arrival = paths.earliest_finish[offer.parent[edge]] + offer.mean_transfer[edge]
            start = max(start, arrival)
            if arrival > last and not paths.is_placed[offer.parent[edge]]:
                paths.critical_parent[task], last = offer.parent[edge], arrival
        if not paths.is_placed[task]:
            finish = paths.earliest_finish[task] = start + paths.fastest[task]
            if finish > last_of_all and offer.first_child[task] == offer.first_child[task + 1]:
                paths.critical_parent[tasks], last_of_all = task, finish
    for turn in range(tasks - 1, -1, -1):
        task = paths.topological[turn]
        start = paths.latest_finish[task] - paths.fastest[task]
        if paths.is_placed[task]:
            start = ledger.start[task] * _SLACK
        for edge in range(offer.first_edge[task], offer.first_edge[task + 1]):
            latest, parent = start - offer.mean_transfer[edge], offer.parent[edge]
            paths.latest_finish[parent] = min(paths.latest_finish[parent], latest)


@kernel
def _place(offer: Offer, ledger: Ledger, paths: _Paths, path: Integers) -> bool:
    """Put the path on a leased VM where it uses paid time, else on a fresh one, else on any."""
    best, best_core, best_key, numbered = _NONE, 0, (np.inf, np.inf), ledger.vms[NUMBERED]
    for vm in range(candidates(offer, ledger)):
        entry = entry_of(offer, ledger, vm, path[0])
        for core in range(
            0 if entry == CLOSED else slot_count(offer, entry) if vm < numbered else 1
        ):
            if not _keeps_time(offer, ledger, paths, path, vm, entry, core):
                continue
            start, finish, choice = ledger.start[path[0]], ledger.finish[path[-1]], 1.0
            cost, _ = added_to_lease(offer, ledger, vm, entry, start, finish)
            if vm < numbered:
                leased = ledger.need[vm] - offer.boot[entry]
                paid_until = (leased + billed(offer.tariff, ledger.use[vm] - leased)) * _SLACK
                choice = 0.0 if cost == 0 or (start <= paid_until and finish >= leased) else 2.0
            if (choice, cost * (1 + 1e-9)) < best_key:
                best, best_core, best_key = vm, core, (choice, cost)
    if best == _NONE:
        return False
    vm = take(offer, ledger, best)
    _keeps_time(offer, ledger, paths, path, vm, ledger.entry[vm], best_core)
    slot = slot_of(ledger.room, vm, best_core)
    for task in path:
        start, runtime = ledger.start[task], runtime_on(offer, task, ledger.entry[vm])
        _, gap = earliest_start(ledger.room, task, slot, start, runtime, np.inf)
        book(ledger.room, task, slot, gap, start, ledger.finish[task])
        ledger.vm[task], ledger.core[task], paths.is_placed[task] = vm, best_core, True
        paths.earliest_finish[task] = ledger.finish[task]
    ledger.need[vm] = min(ledger.need[vm], ledger.start[path[0]])
    ledger.use[vm] = max(ledger.use[vm], ledger.finish[path[-1]])
    return True


@helper
def _keeps_time(
    offer: Offer, ledger: Ledger, paths: _Paths, path: Integers, vm: int, entry: int, core: int
) -> bool:
    """Whether each task meets its latest finish in the first idle gap that holds it.

    Leaves the times of the path.
    """
    start = offer.boot[entry]
    for step in range(len(path)):
        task, runtime = path[step], runtime_on(offer, path[step], entry)
        if not fits(offer.demand, task, entry):
            return False
        for edge in range(offer.first_edge[task], offer.first_edge[task + 1]):
            parent = as_int(offer.parent[edge])
            if paths.is_placed[parent]:
                arrival, sender = ledger.finish[parent], ledger.vm[parent]
                if sender != vm:
                    arrival += transfer_between(offer, edge, ledger.entry[sender], entry)
                start = max(start, arrival)
            elif not _is_among(parent, path, step):
                start = max(start, paths.earliest_finish[parent] + offer.mean_transfer[edge])
        if vm < ledger.vms[NUMBERED]:
            slot = slot_of(ledger.room, vm, core)
            start, _ = earliest_start(ledger.room, task, slot, start, runtime, np.inf)
        ledger.start[task], ledger.finish[task] = start, start + runtime
        start += runtime
        if start > paths.latest_finish[task]:
            return False
    return True


@helper
def _is_among(task: int, path: Integers, count: int) -> bool:
    while count and path[count - 1] != task:
        count -= 1
    return count > 0
