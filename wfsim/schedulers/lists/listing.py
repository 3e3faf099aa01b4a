"""The compiled core of every list heuristic: pick a ready task, place it, repeat."""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.decoding import STEPS_A_CALL, schedule_of
from wfsim.evaluation.demand import fits
from wfsim.evaluation.heap import heap_pop, heap_push
from wfsim.evaluation.instance import Arrays, Instance
from wfsim.evaluation.placement import (
    EARLIEST_FINISH,
    NO_SURCHARGE,
    UNPINNED,
    SlotChoice,
    choose_slot,
)
from wfsim.evaluation.schedule import Schedule
from wfsim.evaluation.timeline import Timeline, clear, new_timeline, occupy, vacate
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, helper, kernel, subroutine

# Which ready task goes next. The last three weigh every ready task's best slot at every step.
BY_PRIORITY, FIRST_READY, LOWEST_SCORE, HIGHEST_SCORE, MOST_TO_LOSE = range(5)

_Span = tuple[int, int]


class _Rules(NamedTuple):
    pick: int
    place: int
    looks_ahead: bool
    priority: Floats
    surcharge: Floats
    pin: Integers
    slots: Integers


class _Queue(NamedTuple):
    order: Integers
    waiting: Integers  # parents not yet placed
    ready: Integers
    trials: Integers  # the children that a look ahead has placed


def list_schedule(
    instance: Instance,
    *,
    pick: int = BY_PRIORITY,
    place: int = EARLIEST_FINISH,
    priority: Floats | None = None,
    fills_gaps: bool = False,
    looks_ahead: bool = False,
    surcharge: Floats = NO_SURCHARGE,
    pin: Integers | None = None,
    slots: Integers | None = None,
) -> Schedule:
    """Ties between tasks go to the higher `priority`, then to the first in the file."""
    arrays, tasks = instance.arrays, instance.task_count
    rules = _Rules(
        pick=pick,
        place=int(place),
        looks_ahead=looks_ahead,
        priority=np.zeros(tasks) if priority is None else priority.astype(float),
        surcharge=surcharge,
        pin=np.full(tasks, UNPINNED, np.int32) if pin is None else pin.astype(np.int32),
        slots=instance.slots if slots is None else slots,
    )
    queue = _Queue(*np.zeros((4, tasks), dtype=INDEX))
    queue.waiting[:] = np.diff(arrays.first_edge)
    entries = np.flatnonzero(queue.waiting == 0)
    size = len(entries)
    queue.ready[:size] = entries[np.argsort(-rules.priority[entries], kind="stable")]  # a heap
    timeline = new_timeline(
        instance, fills_gaps, 1 + looks_ahead * int(np.diff(arrays.first_child).max())
    )
    for done in range(0, tasks, STEPS_A_CALL):
        turns = done, min(done + STEPS_A_CALL, tasks)
        size = _place_next(arrays, timeline, rules, queue, size, turns)
    return schedule_of(instance, timeline, queue.order)


@kernel
def _place_next(
    arrays: Arrays, timeline: Timeline, rules: _Rules, queue: _Queue, size: int, turns: _Span
) -> int:
    """`size` is how many tasks are ready before these turns; the result, how many are after."""
    priority = rules.priority
    if turns[0] == 0:
        clear(arrays, timeline)
    for turn in range(*turns):
        if rules.pick <= FIRST_READY:
            task = as_int(heap_pop(queue.ready, size, priority))
        else:
            index = _most_urgent(arrays, timeline, rules, queue.ready, size)
            task = as_int(queue.ready[index])
            queue.ready[index] = queue.ready[size - 1]
        size -= 1

        first, stop_slot = 0, len(rules.slots)
        if rules.pin[task] != UNPINNED:
            first, stop_slot = rules.pin[task], rules.pin[task] + 1
        elif rules.looks_ahead:
            first = _best_for_children(arrays, timeline, rules, task, queue.trials)
            stop_slot = first + 1
        _place(arrays, timeline, rules, task, rules.slots[first:stop_slot])
        queue.order[turn] = task

        for edge in range(arrays.first_child[task], arrays.first_child[task + 1]):
            child = as_int(arrays.child[edge])
            if rules.pick == FIRST_READY:
                priority[child] = min(priority[child], -timeline.finish[task])
            queue.waiting[child] -= 1
            if queue.waiting[child] == 0:
                heap_push(queue.ready, size, priority, child)
                size += 1
    return size


@subroutine
def _choose(
    arrays: Arrays, timeline: Timeline, rules: _Rules, task: int, slots: Integers
) -> SlotChoice:
    return choose_slot(arrays, timeline, task, slots, rules.place, rules.surcharge)


@helper
def _place(arrays: Arrays, timeline: Timeline, rules: _Rules, task: int, slots: Integers) -> float:
    choice = _choose(arrays, timeline, rules, task, slots)
    occupy(arrays, timeline, task, choice.slot, choice.start, choice.gap)
    return timeline.finish[task]


@helper
def _most_urgent(
    arrays: Arrays, timeline: Timeline, rules: _Rules, ready: Integers, size: int
) -> int:
    best, best_key = 0, (-np.inf, -np.inf, 0)
    for index in range(size):
        task = as_int(ready[index])
        choice = _choose(arrays, timeline, rules, task, rules.slots)
        urgency = choice.runner_up - choice.score
        if rules.pick != MOST_TO_LOSE:
            urgency = choice.score if rules.pick == HIGHEST_SCORE else -choice.score
        key = (urgency, rules.priority[task], -task)
        if key > best_key:
            best, best_key = index, key
    return best


@subroutine
def _best_for_children(
    arrays: Arrays, timeline: Timeline, rules: _Rules, task: int, trials: Integers
) -> int:
    """Try each slot, place the children after it, and keep the slot where they end first."""
    count = 0
    for edge in range(arrays.first_child[task], arrays.first_child[task + 1]):
        heap_push(trials, count, rules.priority, as_int(arrays.child[edge]))
        count += 1
    for size in range(count, 0, -1):  # heap sort, leaving the first child at the back
        trials[size - 1] = heap_pop(trials, size, rules.priority)

    best, best_key = 0, (np.inf, np.inf)
    for index in range(len(rules.slots)):
        if not fits(arrays.demand, task, as_int(rules.slots[index])):
            continue
        finish = last = _place(arrays, timeline, rules, task, rules.slots[index : index + 1])
        for trial in range(count - 1, -1, -1):
            last = max(last, _place(arrays, timeline, rules, as_int(trials[trial]), rules.slots))
        for trial in range(count):
            vacate(timeline, as_int(trials[trial]))
        vacate(timeline, task)
        if (last, finish) < best_key:
            best, best_key = index, (last, finish)
    return best
