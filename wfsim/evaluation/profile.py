"""The room of pooled VMs on which a task may go before others. Each VM is one slot.

A VM's *profile* is a run of steps. Each says what is free from its time until the next step's. A
task of no length has a step of no length, so that no later task takes its room across that instant.
A gap is the step in which a task starts, counted from the VM's first.
"""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.demand import CORES, MEMORY, Demand
from wfsim.evaluation.slots import NO_TASK
from wfsim.support.arrays import Floats, Integers
from wfsim.support.compiled import as_index, as_int, helper

_TIME, _ENDED = 2, 3  # beside the two resources: when a step begins, and a task that ends then
_FIRST, _STOP, _LIMIT = range(3)
_ONE = as_index(1)


class Profile(NamedTuple):
    demand: Demand
    steps: Floats  # [step, column]
    place: Integers  # [vm, column]: where its steps are; they move when they outgrow it
    first_length: int  # of each place
    taken: Integers  # one number: the steps that all places take up
    split: Integers  # [task, end]: whether its start and its finish added a step
    fills_gaps: bool


def new_profile(demand: Demand, vms: int, fills_gaps: bool, trials: int = 1) -> Profile:
    """`trials` is the most tasks that are booked at one time only to be cancelled."""
    tasks = len(demand.need)
    length = 4 + 4 * tasks // vms
    # A task adds up to two steps, and places that double take up to four times their steps.
    steps = np.zeros((vms * length + 4 * (2 * tasks + vms * (2 * trials + 3)), 4))
    place, taken = np.zeros((vms, 3), np.uint64), np.zeros(1, np.uint64)
    return Profile(demand, steps, place, length, taken, np.zeros((tasks, 2), np.uint8), fills_gaps)


@helper
def open_slot(room: Profile, slot: int, time: float) -> None:
    open_vm(room, slot, slot, 1, time)


@helper
def open_vm(room: Profile, vm: int, like: int, cores: int, time: float) -> None:
    """Opening the first VM gives up the places of all."""
    if vm == 0:
        room.taken[0] = len(room.place) * room.first_length
    first, place = vm * room.first_length, room.place[vm]
    place[_FIRST], place[_STOP], place[_LIMIT] = first, first + 1, first + room.first_length
    step, size = room.steps[first], room.demand.size[like]
    step[CORES], step[MEMORY], step[_TIME], step[_ENDED] = size[CORES], size[MEMORY], time, NO_TASK


@helper
def slot_of(room: Profile, vm: int, core: int) -> int:
    return vm


@helper
def best_core(room: Profile, vm: int, arrival: float) -> int:
    return as_int(0)


@helper
def busy_until(room: Profile, slot: int) -> float:
    last = room.place[slot, _STOP] - _ONE
    return room.steps[last, _TIME] * (last > room.place[slot, _FIRST])


@helper
def free_from(room: Profile, task: int, slot: int, since: float) -> float:
    return max(since, room.steps[_free_for_good(room, task, slot, since), _TIME])


@helper
def earliest_start(
    room: Profile, task: int, slot: int, arrival: float, runtime: float, latest: float
) -> tuple[float, int]:
    steps, first, last = room.steps, room.place[slot, _FIRST], room.place[slot, _STOP] - _ONE
    if not room.fills_gaps:
        gap = _free_for_good(room, task, slot, arrival)
        return max(arrival, steps[gap, _TIME]), as_int(gap - first)
    cores, memory = room.demand.need[task, CORES], room.demand.need[task, MEMORY]
    gap = _step_at(room, slot, arrival)
    while True:
        while gap < last and _lacks(steps, gap, cores, memory):
            gap += _ONE
        start, step = max(arrival, steps[gap, _TIME]), gap + _ONE
        if start + runtime > latest:
            return np.inf, as_int(0)
        while step < last and steps[step, _TIME] < start + runtime:
            if _lacks(steps, step, cores, memory):
                break
            step += _ONE
        else:
            return start, as_int(gap - first)
        gap = step + _ONE


@helper
def book(room: Profile, task: int, slot: int, gap: int, start: float, finish: float) -> None:
    steps, place, need = room.steps, room.place[slot], room.demand.need[task]
    if place[_STOP] + as_index(2) > place[_LIMIT]:
        _move(room, slot)
    first = place[_FIRST] + as_index(gap)
    room.split[task, 0] = splits = steps[first, _TIME] < start
    if splits:
        first += _ONE
        _insert(room, slot, first, start, NO_TASK)
    stop = first + _ONE
    while stop < place[_STOP] and steps[stop, _TIME] < finish:
        stop += _ONE
    room.split[task, 1] = splits = stop == place[_STOP] or steps[stop, _TIME] > finish
    if splits:
        _insert(room, slot, stop, finish, task)
    for step in range(first, stop):
        steps[step, CORES] -= need[CORES]
        steps[step, MEMORY] -= need[MEMORY]


@helper
def cancel(room: Profile, task: int, slot: int, gap: int, finish: float) -> None:
    steps, need = room.steps, room.demand.need[task]
    first = step = room.place[slot, _FIRST] + as_index(gap) + room.split[task, 0]
    while step == first or steps[step, _TIME] < finish:
        steps[step, CORES] += need[CORES]
        steps[step, MEMORY] += need[MEMORY]
        step += _ONE
    if room.split[task, 1]:
        _remove(room, slot, step)
    if room.split[task, 0]:
        _remove(room, slot, first)


@helper
def task_before(room: Profile, task: int, slot: int, start: float) -> int:
    step = _step_at(room, slot, start)
    while room.steps[step, _ENDED] == task:  # one of no length
        step -= _ONE
    return as_int(room.steps[step, _ENDED])


@helper
def _lacks(steps: Floats, step: int, cores: float, memory: float) -> bool:
    return (steps[step, CORES] < cores) | (steps[step, MEMORY] < memory)


@helper
def _step_at(room: Profile, slot: int, time: float) -> int:
    """The last that begins by then, or else the first."""
    step = room.place[slot, _FIRST]
    count = room.place[slot, _STOP] - step
    while count > _ONE:
        half = count >> _ONE
        step += half * as_index(room.steps[step + half, _TIME] <= time)
        count -= half
    return as_index(step)


@helper
def _free_for_good(room: Profile, task: int, slot: int, since: float) -> int:
    """The first step from which all have room, but none before that of `since`."""
    steps, need = room.steps, room.demand.need[task]
    first, step = room.place[slot, _FIRST], room.place[slot, _STOP] - _ONE
    while step > first and steps[step, _TIME] > since:
        if _lacks(steps, step - _ONE, need[CORES], need[MEMORY]):
            break
        step -= _ONE
    return as_index(step)


@helper
def _insert(room: Profile, slot: int, step: int, time: float, ended: int) -> None:
    """Cut the step before this one in two."""
    steps, later = room.steps, room.place[slot, _STOP]
    room.place[slot, _STOP] += _ONE
    while later >= step:
        _copy(steps, later - _ONE, later)
        later -= _ONE
    steps[step, _TIME], steps[step, _ENDED] = time, ended


@helper
def _remove(room: Profile, slot: int, step: int) -> None:
    room.place[slot, _STOP] -= _ONE
    for later in range(step, room.place[slot, _STOP]):
        _copy(room.steps, later + _ONE, later)


@helper
def _move(room: Profile, slot: int) -> None:
    place, first = room.place[slot], room.taken[0]
    count = place[_STOP] - place[_FIRST]
    for step in range(count):
        _copy(room.steps, place[_FIRST] + step, first + step)
    room.taken[0] += as_index(2) * (place[_LIMIT] - place[_FIRST])
    place[_FIRST], place[_STOP], place[_LIMIT] = first, first + count, room.taken[0]


@helper
def _copy(steps: Floats, source: int, target: int) -> None:
    row = steps[source, CORES], steps[source, MEMORY], steps[source, _TIME], steps[source, _ENDED]
    steps[target, CORES], steps[target, MEMORY], steps[target, _TIME], steps[target, _ENDED] = row
