"""A schedule under construction on the slots of an instance: each task's EST, AST and EFT."""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.instance import Arrays, Instance, transfer_time
from wfsim.evaluation.room import (
    Room,
    book,
    book_last,
    busy_until,
    cancel,
    earliest_start,
    open_slot,
    room_to_append,
    room_to_book,
)
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, helper


class Timeline(NamedTuple):
    slot: Integers
    start: Floats
    finish: Floats
    gap: Integers  # the one that each task went into
    room: Room


def new_timeline(instance: Instance, fills_gaps: bool, trials: int = 1) -> Timeline:
    """For `occupy` and `vacate`, of up to `trials` tasks in a row."""
    sizes = instance.cores, instance.task_count, instance.arrays.shortest_runtime
    return _with_room(instance, room_to_book(instance.demand, *sizes, fills_gaps, trials))


def timeline_to_append(instance: Instance) -> Timeline:
    return _with_room(instance, room_to_append(instance.demand, instance.cores))


def _with_room(instance: Instance, room: Room) -> Timeline:
    """It must be cleared before its first use."""
    tasks = instance.task_count
    finish = np.full(tasks, -np.inf)  # so that a parent not yet placed delays nothing
    return Timeline(np.zeros(tasks, INDEX), np.zeros(tasks), finish, np.zeros(tasks, INDEX), room)


@helper
def clear(arrays: Arrays, timeline: Timeline) -> None:
    for slot in range(len(arrays.slot_boot)):
        open_slot(timeline.room, slot, arrays.slot_boot[slot])


@helper
def makespan(arrays: Arrays, timeline: Timeline) -> float:
    latest = 0.0
    for slot in range(len(arrays.slot_boot)):
        latest = max(latest, busy_until(timeline.room, slot))
    return latest


@helper
def data_arrival(arrays: Arrays, timeline: Timeline, task: int, slot: int) -> float:
    """EST: when the task's last input reaches the slot."""
    arrival = 0.0
    for edge in range(arrays.first_edge[task], arrays.first_edge[task + 1]):
        parent = arrays.parent[edge]
        transfer = transfer_time(arrays, edge, timeline.slot[parent], slot)
        arrival = max(arrival, timeline.finish[parent] + transfer)
    return arrival


@helper
def occupy(
    arrays: Arrays, timeline: Timeline, task: int, slot: int, start: float, gap: int
) -> None:
    timeline.slot[task], timeline.start[task], timeline.gap[task] = slot, start, gap
    finish = timeline.finish[task] = start + arrays.runtime[task, arrays.slot_type[slot]]
    book(timeline.room, task, slot, gap, start, finish)


@helper
def place_on(arrays: Arrays, timeline: Timeline, task: int, slot: int) -> None:
    """As early as the task fits on this slot."""
    runtime = arrays.runtime[task, arrays.slot_type[slot]]
    arrival = data_arrival(arrays, timeline, task, slot)
    start, gap = earliest_start(timeline.room, task, slot, arrival, runtime, np.inf)
    occupy(arrays, timeline, task, slot, start, gap)


@helper
def append(arrays: Arrays, timeline: Timeline, task: int, slot: int) -> None:
    """Put a task after all others on its slot, keeping no gaps: nothing can be filled or undone."""
    arrival = data_arrival(arrays, timeline, task, slot)
    runtime = arrays.runtime[task, arrays.slot_type[slot]]
    start, _ = book_last(timeline.room, task, slot, arrival, runtime)
    timeline.slot[task], timeline.start[task], timeline.finish[task] = slot, start, start + runtime


@helper
def vacate(timeline: Timeline, task: int) -> None:
    """Undo the latest `occupy`."""
    slot, gap = as_int(timeline.slot[task]), as_int(timeline.gap[task])
    cancel(timeline.room, task, slot, gap, timeline.finish[task])
    timeline.finish[task] = -np.inf
