"""A schedule under construction on the slots of an instance: each task's EST, AST and EFT."""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.instance import Arrays, Instance, transfer_time
from wfsim.evaluation.room import (
    NO_TASK,
    Room,
    book,
    book_last,
    cancel,
    earliest_start,
    free_from,
    last_gap,
    new_room,
    open_slot,
    task_before,
)
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import helper


class Timeline(NamedTuple):
    slot: Integers
    start: Floats
    finish: Floats
    gap: Integers  # the one that each task went into
    room: Room


def new_timeline(instance: Instance, fills_gaps: bool) -> Timeline:
    arrays, tasks = instance.arrays, instance.task_count
    room = new_room(instance.cores, tasks, arrays.shortest_runtime, fills_gaps)
    room.gap_start[tasks:] = arrays.slot_boot
    finish = np.full(tasks, -np.inf)  # so that a parent not yet placed delays nothing
    return Timeline(np.zeros(tasks, INDEX), np.zeros(tasks), finish, np.zeros(tasks, INDEX), room)


@helper
def clear(arrays: Arrays, timeline: Timeline) -> None:
    for slot in range(len(arrays.slot_boot)):
        open_slot(timeline.room, slot, arrays.slot_boot[slot])


@helper
def makespan(arrays: Arrays, timeline: Timeline) -> float:
    room, latest = timeline.room, 0.0
    for slot in range(len(arrays.slot_boot)):
        is_used = task_before(room, last_gap(room, slot)) != NO_TASK
        latest = max(latest, free_from(room, slot) * is_used)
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
    book(timeline.room, task, gap, start, finish)


@helper
def place_on(arrays: Arrays, timeline: Timeline, task: int, slot: int) -> None:
    """As early as the task fits on this slot."""
    runtime = arrays.runtime[task, arrays.slot_type[slot]]
    arrival = data_arrival(arrays, timeline, task, slot)
    start, gap = earliest_start(timeline.room, slot, arrival, runtime)
    occupy(arrays, timeline, task, slot, start, gap)


@helper
def append(arrays: Arrays, timeline: Timeline, task: int, slot: int) -> None:
    """Put a task after all others on its slot, keeping no gaps: nothing can be filled or undone."""
    start = max(data_arrival(arrays, timeline, task, slot), free_from(timeline.room, slot))
    timeline.slot[task], timeline.start[task] = slot, start
    finish = timeline.finish[task] = start + arrays.runtime[task, arrays.slot_type[slot]]
    book_last(timeline.room, task, slot, finish)


@helper
def vacate(timeline: Timeline, task: int) -> None:
    """Undo the latest `occupy`."""
    cancel(timeline.room, task, timeline.gap[task])
    timeline.finish[task] = -np.inf
