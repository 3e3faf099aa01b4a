"""The state of one evaluation, and its agenda of things to do now or later.

An *item* is a task, or after the tasks a *move*: one parcel on its way to one end. A move to a VM
has the number of its first need there, and a write to the storage comes after all needs.
"""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.billing import Tariff
from wfsim.evaluation.demand import CORES, MEMORY
from wfsim.evaluation.events.flows import NONE
from wfsim.evaluation.events.tables import Cargo, Site
from wfsim.evaluation.heap import heap_push
from wfsim.support.arrays import INDEX, Floats, Integers, Mask
from wfsim.support.compiled import as_int, helper

GATHERING, FETCHING, DISPATCHED, RUNNING = range(4)  # the stages of a task
IDLE, WANTED, ASKED, LAGGING, MOVING, DONE = range(6)  # and of a move
DUE, TIMERS, QUEUED = range(3)
IN_TIME = -1.0  # a request that is made just early enough


class State(NamedTuple):
    request: Floats  # [vm]: when it is asked for
    stretch: Floats  # [task]: a factor on its runtime...
    attempts: Floats  # ...and one on its overhead and its turn at the dispatcher
    start: Floats
    finish: Floats
    vm: Integers
    priority: Floats  # at the dispatcher
    follower: Integers  # the next task on its slot
    waiting: Integers
    first_in_line: Integers  # [slot]: the first task that it has not admitted...
    last_in_line: Integers  # ...and its last task so far
    free: Floats  # [slot, resource]
    up_from: Floats  # [vm]
    host: Integers  # [vm]: scratch, all NONE between uses
    move: Integers  # [need]: NONE if the reader is on the writer's VM
    next_need: Integers  # of the same move
    is_awaited: Mask
    size: Floats  # [move]
    stage: Integers  # [item]
    urgency: Floats  # [item]: minus the time of its timer
    due: Integers  # a stack of items
    timers: Integers  # a heap of items
    queue: Integers  # a heap of tasks
    sizes: Integers  # of those three


def new_state(site: Site, cargo: Cargo) -> State:
    tasks, vms, needs = len(site.overhead), len(site.boot), len(cargo.reader)
    items = tasks + needs + len(cargo.size)
    return State(
        request=np.full(vms, IN_TIME),
        stretch=np.ones(tasks),
        attempts=np.ones(tasks),
        start=np.zeros(tasks),
        finish=np.zeros(tasks),
        vm=np.zeros(tasks, dtype=INDEX),
        priority=np.zeros(tasks),
        follower=np.zeros(tasks, dtype=np.int32),
        waiting=np.zeros(tasks, dtype=np.int32),
        first_in_line=np.zeros(len(site.slot_vm), dtype=np.int32),
        last_in_line=np.zeros(len(site.slot_vm), dtype=np.int32),
        free=site.slot_size.copy(),
        up_from=np.zeros(vms),
        host=np.full(vms, NONE, dtype=np.int32),
        move=np.zeros(needs, dtype=np.int32),
        next_need=np.zeros(needs, dtype=np.int32),
        is_awaited=np.zeros(needs, dtype=bool),
        size=np.zeros(items - tasks),
        stage=np.zeros(items, dtype=np.uint8),
        urgency=np.zeros(items),
        due=np.zeros(items, dtype=INDEX),
        timers=np.zeros(items, dtype=INDEX),
        queue=np.zeros(tasks, dtype=INDEX),
        sizes=np.zeros(3, dtype=np.int64),
    )


@helper
def do_now(state: State, item: int) -> None:
    state.due[state.sizes[DUE]] = item
    state.sizes[DUE] += 1


@helper
def do_at(state: State, item: int, time: float) -> None:
    state.urgency[item] = -time
    heap_push(state.timers, state.sizes[TIMERS], state.urgency, item)
    state.sizes[TIMERS] += 1


@helper
def one_less_to_wait_for(state: State, task: int) -> None:
    state.waiting[task] -= 1
    if state.waiting[task] == 0:
        do_now(state, task)


@helper
def admit(site: Site, state: State, slot: int) -> None:
    """Give room to the slot's tasks in their turn, while there is enough.

    An idle slot admits any task, whatever rounding has made of its free memory.
    """
    free, need, task = state.free[slot], site.need, as_int(state.first_in_line[slot])
    while task != NONE and need[task, CORES] <= free[CORES]:
        if need[task, MEMORY] > free[MEMORY] and free[CORES] < site.slot_size[slot, CORES]:
            break
        free[CORES] -= need[task, CORES]
        free[MEMORY] -= need[task, MEMORY]
        one_less_to_wait_for(state, task)
        task = as_int(state.follower[task])
    state.first_in_line[slot] = task


@helper
def usable_from(site: Site, state: State, tariff: Tariff, vm: int, now: float) -> float:
    """Start the VM's lease if this is its first need."""
    if tariff.first_need[vm] == np.inf:
        if state.request[vm] == IN_TIME:
            tariff.first_need[vm] = max(0.0, now - site.boot[vm])
            state.up_from[vm] = site.boot[vm]
        else:
            tariff.first_need[vm] = min(now, state.request[vm])
            state.up_from[vm] = tariff.first_need[vm] + site.boot[vm]
    return max(now, state.up_from[vm])


@helper
def reset(
    site: Site, cargo: Cargo, state: State, tariff: Tariff, order: Integers, slot_of: Integers
) -> None:
    for vm in range(len(site.boot)):
        tariff.first_need[vm], tariff.last_use[vm] = np.inf, 0.0
    for slot in range(len(site.slot_vm)):
        state.first_in_line[slot] = NONE
        state.free[slot, CORES] = site.slot_size[slot, CORES]
        state.free[slot, MEMORY] = site.slot_size[slot, MEMORY]
    for item in range(len(state.stage)):
        state.stage[item] = 0
    for turn in range(len(order)):
        task, slot = as_int(order[turn]), as_int(slot_of[order[turn]])
        state.vm[task], state.priority[task] = site.slot_vm[slot], -turn
        state.follower[task], state.waiting[task] = NONE, cargo.expected[task] + 1
        if state.first_in_line[slot] == NONE:
            state.first_in_line[slot] = task
            admit(site, state, slot)
        else:
            state.follower[state.last_in_line[slot]] = task
        state.last_in_line[slot] = task
    for parcel in range(len(cargo.size)):
        _group_needs(cargo, state, parcel)


@helper
def _group_needs(cargo: Cargo, state: State, parcel: int) -> None:
    """A parcel goes to a VM once, at the size that the first of its readers there declares."""
    writer, earliest = cargo.writer[parcel], state.host
    home = as_int(state.vm[writer]) if writer < len(state.vm) else NONE
    for need in range(cargo.first_need[parcel], cargo.first_need[parcel + 1]):
        vm, first = state.vm[cargo.reader[need]], earliest[state.vm[cargo.reader[need]]]
        state.is_awaited[need], state.next_need[need] = parcel < cargo.first_stored[0], NONE
        if vm == home:
            state.move[need] = NONE
        elif first == NONE:
            state.move[need] = earliest[vm] = need
            state.size[need] = cargo.wanted[need]
        else:
            move = state.move[need] = state.move[first]
            state.next_need[need], state.next_need[move] = state.next_need[move], need
            if state.priority[cargo.reader[need]] > state.priority[cargo.reader[first]]:
                earliest[vm], state.size[move] = need, cargo.wanted[need]
    for need in range(cargo.first_need[parcel], cargo.first_need[parcel + 1]):
        earliest[state.vm[cargo.reader[need]]] = NONE
