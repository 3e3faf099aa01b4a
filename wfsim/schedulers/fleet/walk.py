"""The state of the search for a fleet: the accepted schedule, and a trial change of it."""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.ledger import CLOSED, NUMBERED, SPARE_VMS, Ledger, clear, lease
from wfsim.evaluation.offer import Offer, transfer_between
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, helper
from wfsim.support.random import new_draws

REMOVED = -1  # the pin of a task that has given up its place
VMS, CRITICAL = range(2)  # of `counts`: the accepted schedule's VMs and critical tasks


class FleetWalk(NamedTuple):
    order: Integers  # accepted, like all down to `figures`
    turn: Integers
    vm: Integers
    entry: Integers
    start: Floats
    finish: Floats
    ready: Floats  # when a task's data from other VMs is there
    need: Floats  # when it first needs its VM
    held_by: Integers  # the task that it waited for, or -1
    critical: Integers
    figures: Floats  # its makespan, cost and energy in the ledger, and its penalised score
    trial_order: Integers
    pin: Integers  # a task's VM in the trial
    is_loose: Integers  # it keeps its place until its turn, and then goes where it is best off
    counts: Integers
    scratch: Integers  # [vm]
    draws: Integers
    order_matters: bool  # whether another order alone makes another schedule


def new_walk(offer: Offer, rng: np.random.Generator, order_matters: bool) -> FleetWalk:
    tasks, vms = len(offer.runtime), offer.cap + SPARE_VMS
    order, turn, vm, critical, trial_order = np.zeros((5, tasks), dtype=INDEX)
    start, finish, ready, need = np.zeros((4, tasks))
    held_by, pin, is_loose = np.zeros((3, tasks), dtype=np.int32)
    entry, scratch = np.zeros((2, vms), dtype=np.int64)
    return FleetWalk(
        order, turn, vm, entry, start, finish, ready, need, held_by, critical, np.zeros(4),
        trial_order, pin, is_loose, np.zeros(2, dtype=np.int64), scratch, new_draws(rng),
        order_matters,
    )  # fmt: skip


@helper
def begin_trial(offer: Offer, ledger: Ledger, walk: FleetWalk) -> None:
    """The accepted order, pins and VMs, with no task placed yet."""
    clear(offer, ledger)
    for vm in range(walk.counts[VMS]):
        lease(offer, ledger, walk.entry[vm])
    for task in range(len(walk.order)):
        walk.trial_order[task], walk.pin[task] = walk.order[task], walk.vm[task]
        walk.is_loose[task] = 0


@helper
def copy_used(ledger: Ledger, walk: FleetWalk, vm_of: Integers, entry: Integers) -> int:
    """Number the trial's VMs that have tasks from 0, and give their count."""
    count = 0
    for vm in range(ledger.vms[NUMBERED]):
        if ledger.entry[vm] != CLOSED and ledger.need[vm] < np.inf:
            walk.scratch[vm], entry[count] = count, ledger.entry[vm]
            count += 1
    for task in range(len(vm_of)):
        vm_of[task] = walk.scratch[ledger.vm[task]]
    return count


@helper
def has_changed(ledger: Ledger, walk: FleetWalk) -> bool:
    changes = ledger.vms[NUMBERED] != walk.counts[VMS]
    for vm in range(walk.counts[VMS]):
        changes |= ledger.entry[vm] != walk.entry[vm]
    for task in range(len(walk.order)):
        changes |= (ledger.vm[task] != walk.vm[task]) | (ledger.start[task] != walk.start[task])
        changes |= walk.order_matters & (walk.trial_order[task] != walk.order[task])
    return changes


@helper
def accept(offer: Offer, ledger: Ledger, walk: FleetWalk) -> None:
    walk.counts[VMS] = copy_used(ledger, walk, walk.vm, walk.entry)
    last = as_int(walk.trial_order[0])
    for turn in range(len(walk.order)):
        task = walk.order[turn] = walk.trial_order[turn]
        vm, start = walk.vm[task], ledger.start[task]
        ready, need, held_by = 0.0, start, as_int(ledger.before[task])
        for edge in range(offer.first_edge[task], offer.first_edge[task + 1]):
            parent = offer.parent[edge]
            time = ledger.finish[parent]
            if walk.vm[parent] != vm:
                need = min(need, time) if offer.size[edge] > 0 else need
                time += transfer_between(offer, edge, walk.entry[walk.vm[parent]], walk.entry[vm])
                ready = max(ready, time)
            held_by = as_int(parent) if time >= start else held_by
        walk.turn[task], walk.start[task], walk.finish[task] = turn, start, ledger.finish[task]
        walk.ready[task], walk.need[task], walk.held_by[task] = ready, need, held_by
        last = as_int(task) if ledger.finish[task] > ledger.finish[last] else last
    count = 0
    while last >= 0:
        walk.critical[count], last = last, as_int(walk.held_by[last])
        count += 1
    walk.counts[CRITICAL] = count
