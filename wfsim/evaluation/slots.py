"""The room of VMs on which each task takes one core, so that a slot is a core.

An idle gap is known by the task that follows it. Each slot has a last, endless gap, which is
numbered as if it were task n + slot. Two chains run back in time from it: one through every task,
and one through only those that had a usable gap, which is far shorter.
"""

from typing import NamedTuple

import numpy as np

from wfsim.support.arrays import Floats, Integers
from wfsim.support.compiled import as_int, helper

NO_TASK = -1
_EVERY_TASK, _USABLE_GAPS = 0, 1


class Slots(NamedTuple):
    first_slot: Integers  # [vm], like the next
    cores: Integers
    gap_start: Floats  # [gap]
    gap_end: Floats  # [task]
    earlier: Integers  # [chain, gap]; NO_TASK ends a chain
    narrowest: float  # of a usable gap
    fills_gaps: bool


def new_slots(
    cores: Integers, tasks: int = 0, narrowest: float = np.inf, fills_gaps: bool = False
) -> Slots:
    """For VMs of at most these cores. Without `tasks` it keeps no gaps, and can only append."""
    cores, gaps = cores.astype(np.int64), tasks + cores.sum()
    times = np.zeros(gaps), np.zeros(tasks)
    earlier = np.full((2, gaps), NO_TASK, dtype=np.int32)
    return Slots(cores.cumsum() - cores, cores, *times, earlier, narrowest, fills_gaps)


@helper
def slot_of(room: Slots, vm: int, core: int) -> int:
    return room.first_slot[vm] + core


@helper
def last_gap(room: Slots, slot: int) -> int:
    return len(room.gap_end) + slot


@helper
def open_slot(room: Slots, slot: int, time: float) -> None:
    gap = np.uint64(last_gap(room, slot))
    room.gap_start[gap] = time
    room.earlier[_EVERY_TASK, gap] = room.earlier[_USABLE_GAPS, gap] = NO_TASK


@helper
def open_vm(room: Slots, vm: int, like: int, cores: int, time: float) -> None:
    room.cores[vm] = cores
    for core in range(cores):
        open_slot(room, slot_of(room, vm, core), time)


@helper
def last_finish(room: Slots, slot: int) -> float:
    """Or when it was opened."""
    return room.gap_start[np.uint64(last_gap(room, slot))]


@helper
def busy_until(room: Slots, slot: int) -> float:
    return last_finish(room, slot) * (room.earlier[_EVERY_TASK, last_gap(room, slot)] != NO_TASK)


@helper
def free_from(room: Slots, task: int, slot: int, since: float) -> float:
    return room.gap_start[np.uint64(last_gap(room, slot))]


@helper
def best_core(room: Slots, vm: int, arrival: float) -> int:
    best, first = 0, slot_of(room, vm, as_int(0))
    for core in range(1, room.cores[vm]):
        free, other = last_finish(room, first + core), last_finish(room, first + best)
        if other < free <= arrival or (free < other and other > arrival):
            best = core
    return best


@helper
def book_last(
    room: Slots, task: int, slot: int, arrival: float, runtime: float
) -> tuple[float, int]:
    gap = np.uint64(last_gap(room, slot))
    start, before = max(arrival, room.gap_start[gap]), room.earlier[_EVERY_TASK, gap]
    room.gap_start[gap], room.earlier[_EVERY_TASK, gap] = start + runtime, task
    return start, as_int(before)


@helper
def earliest_start(
    room: Slots, task: int, slot: int, arrival: float, runtime: float, latest: float
) -> tuple[float, int]:
    best_gap = last_gap(room, slot)
    best = max(arrival, room.gap_start[best_gap])
    if room.fills_gaps:
        # A task of no length fits between any two others.
        chain = _EVERY_TASK if runtime == 0 else _USABLE_GAPS
        gap = room.earlier[chain, best_gap]
        while gap >= 0 and room.gap_end[gap] >= arrival + runtime:
            start = max(arrival, room.gap_start[gap])
            if start + runtime <= room.gap_end[gap]:
                best, best_gap = start, gap
            gap = room.earlier[chain, gap]
    return best, best_gap


@helper
def book(room: Slots, task: int, slot: int, gap: int, start: float, finish: float) -> None:
    room.gap_start[task], room.gap_end[task] = room.gap_start[gap], start
    room.gap_start[gap] = finish
    room.earlier[_EVERY_TASK, task] = room.earlier[_EVERY_TASK, gap]
    room.earlier[_EVERY_TASK, gap] = task
    if room.gap_start[task] + room.narrowest <= start:
        room.earlier[_USABLE_GAPS, task] = room.earlier[_USABLE_GAPS, gap]
        room.earlier[_USABLE_GAPS, gap] = task


@helper
def cancel(room: Slots, task: int, slot: int, gap: int, finish: float) -> None:
    room.gap_start[gap] = room.gap_start[task]
    for chain in range(2):
        if room.earlier[chain, gap] == task:
            room.earlier[chain, gap] = room.earlier[chain, task]


@helper
def task_before(room: Slots, task: int, slot: int, start: float) -> int:
    return as_int(room.earlier[_EVERY_TASK, task])


@helper
def usable_gap_before(room: Slots, gap: int) -> int:
    return as_int(room.earlier[_USABLE_GAPS, gap])
