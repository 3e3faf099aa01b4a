"""Places a task where it finishes first, idle gaps included, weighing a row of slots at a time.

It chooses as `placement.choose_slot` does, where each task takes one core. A *board* keeps enough
about each slot to rule out nearly all of its gaps without a look at them.
"""

from typing import Any, NamedTuple

import numpy as np

from wfsim.evaluation.instance import Arrays, Instance
from wfsim.evaluation.lanes import (
    LANES,
    Lanes,
    bits,
    gather,
    least,
    load,
    lowest_bit,
    spread,
    store,
    where,
)
from wfsim.evaluation.slots import Slots, earliest_start, last_finish, last_gap, usable_gap_before
from wfsim.evaluation.timeline import Timeline, occupy
from wfsim.support.arrays import Floats, Integers, Mask
from wfsim.support.compiled import expect_short_loops, helper

_ROUNDING = 1 + 1e-15  # a gap must never seem narrower than a task that fits in it


class Board(NamedTuple):
    """Each array over the slots is padded to whole rows, with slots that are never available."""

    kind: Integers
    vm: Integers
    zone: Integers
    available: Floats
    last_gap_end: Floats
    widest: Floats  # no gap is wider, of those that end...
    since: Floats  # ...after this time
    arrival: Floats  # [lane]
    repeats: Mask  # [row]: whether its slots and those of the row before are all alike
    is_used: Mask  # [row]
    has_instants: bool  # tasks of no length


def new_board(instance: Instance) -> Board:
    arrays, padding = instance.arrays, (0, -len(instance.slots) % LANES)
    vm = np.pad(arrays.slot_vm, padding, "edge")
    kind, zone, boot = instance.vm_type[vm], instance.vm_zone[vm], instance.boot[vm]
    stretch = np.cumsum(np.diff([kind, zone, boot], prepend=0).any(axis=0))  # of like slots
    repeats = np.append(False, stretch[:-LANES:LANES] == stretch[2 * LANES - 1 :: LANES])
    return Board(
        kind=kind,
        vm=vm,
        zone=zone,
        available=np.pad(arrays.slot_boot, padding, constant_values=np.inf),
        last_gap_end=np.full(len(vm), -np.inf),
        widest=np.full(len(vm), -np.inf),
        since=np.full(len(vm), -np.inf),
        arrival=np.zeros(LANES),
        repeats=repeats,
        is_used=np.zeros_like(repeats),
        has_instants=not arrays.runtime.all(),
    )


@helper
def wipe(arrays: Arrays, board: Board) -> None:
    """Goes with `timeline.clear`."""
    for slot in range(len(arrays.slot_boot)):
        board.last_gap_end[slot] = board.widest[slot] = board.since[slot] = -np.inf
        board.available[slot] = arrays.slot_boot[slot]
    for row in range(len(board.is_used)):
        board.is_used[row] = False


@helper
def place_earliest(arrays: Arrays, timeline: Timeline, board: Board, task: int) -> None:
    expect_short_loops()
    room: Any = timeline.room
    best_finish, best_slot, best_start, best_gap = np.inf, 0, 0.0, 0
    for row in range(len(board.is_used)):
        if board.repeats[row] and not board.is_used[row - 1]:
            continue  # a tie goes to the first slot, so the row before is as good
        first = row * LANES
        arrival = _data_arrivals(arrays, timeline, board, task, first)
        runtime = gather(arrays.runtime[task], load(board.kind, first))
        store(board.arrival, 0, arrival)

        appended = max(arrival, load(board.available, first)) + runtime
        soonest = least(appended)
        if soonest < best_finish:
            lane = lowest_bit(bits(appended == soonest))
            best_finish, best_slot = soonest, first + lane
            best_start = max(board.arrival[lane], board.available[best_slot])
            best_gap = last_gap(room, best_slot)

        at_once = arrival + runtime
        may_fit = (runtime <= load(board.widest, first)) | (at_once <= load(board.since, first))
        hopeful = bits(may_fit & (at_once <= min(load(board.last_gap_end, first), best_finish)))
        if board.has_instants:  # a task of no length fits between any two others
            hopeful |= bits((runtime == 0.0) & (at_once <= best_finish)) & _real_slots(
                arrays, first
            )
        while hopeful:
            lane = lowest_bit(hopeful)
            hopeful &= hopeful - 1
            slot, ready = first + lane, board.arrival[lane]
            seconds = arrays.runtime[task, board.kind[slot]]
            start, gap = _search_gaps(room, board, task, slot, ready, seconds)
            if (start + seconds, slot) <= (best_finish, best_slot):
                best_finish, best_slot, best_start, best_gap = start + seconds, slot, start, gap

    occupy(arrays, timeline, task, best_slot, best_start, best_gap)
    board.available[best_slot] = last_finish(room, best_slot)
    board.is_used[best_slot // LANES] = True
    if usable_gap_before(room, best_gap) == task:
        board.last_gap_end[best_slot] = max(board.last_gap_end[best_slot], best_start)
        board.widest[best_slot] = max(board.widest[best_slot], _width(room, task))


@helper
def _real_slots(arrays: Arrays, first: int) -> int:
    return (1 << min(LANES, len(arrays.slot_vm) - first)) - 1


@helper
def _data_arrivals(
    arrays: Arrays, timeline: Timeline, board: Board, task: int, first: int
) -> Lanes:
    expect_short_loops()
    latest = spread(0.0)
    for edge in range(arrays.first_edge[task], arrays.first_edge[task + 1]):
        parent = arrays.parent[edge]
        source, transfer = timeline.slot[parent], spread(arrays.mean_transfer[edge])
        if len(arrays.latency) > 1:
            here, there = arrays.slot_zone[source], load(board.zone, first)
            sending = spread(arrays.size[edge]) / gather(arrays.bandwidth[here], there)
            transfer = gather(arrays.latency[here], there) + arrays.delay[edge] + sending
        is_local = load(board.vm, first) == arrays.slot_vm[source]
        latest = max(latest, where(is_local, 0.0, transfer) + timeline.finish[parent])
    return latest


@helper
def _search_gaps(
    room: Slots, board: Board, task: int, slot: int, arrival: float, runtime: float
) -> tuple[float, int]:
    """As `earliest_start`, but it leaves on the board what it has seen."""
    if runtime == 0:
        return earliest_start(room, task, slot, arrival, runtime, np.inf)
    best, best_gap, widest = np.inf, last_gap(room, slot), 0.0
    gap = usable_gap_before(room, best_gap)
    while gap >= 0 and room.gap_end[gap] >= arrival + runtime:
        start = max(arrival, room.gap_start[gap])
        if start + runtime <= room.gap_end[gap]:
            best, best_gap = start, gap
        widest = max(widest, _width(room, gap))
        gap = usable_gap_before(room, gap)
    board.widest[slot] = widest
    board.since[slot] = room.gap_end[gap] if gap >= 0 else -np.inf
    return best, best_gap


@helper
def _width(room: Slots, gap: int) -> float:
    return room.gap_end[gap] * _ROUNDING - room.gap_start[gap]
