"""Placement rules: which slot a task goes to."""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.demand import fits
from wfsim.evaluation.instance import Arrays
from wfsim.evaluation.room import earliest_start, free_from
from wfsim.evaluation.timeline import Timeline, data_arrival
from wfsim.support.arrays import Floats, Integers
from wfsim.support.compiled import as_int, helper

EARLIEST_FINISH, EARLIEST_START, SHORTEST_RUNTIME, FIRST_AVAILABLE = map(as_int, range(4))
UNPINNED = -1
NO_SURCHARGE = np.zeros((0, 0))


class SlotChoice(NamedTuple):
    slot: int
    start: float
    gap: int
    score: float
    runner_up: float  # the second best score


@helper
def choose_slot(
    arrays: Arrays, timeline: Timeline, task: int, slots: Integers, rule: int, surcharge: Floats
) -> SlotChoice:
    """The slot of lowest score; ties go to the earlier finish, then to the first slot.

    `surcharge[task, type]`, where given, is added to the score. Gaps are filled only where no
    score is under the finish. One of the slots must be large enough for the task.
    """
    # With one zone, data reaches all VMs at one time, except the VM that sends the last of it.
    last_arrival, last_sender, ready = 0.0, -1, 0.0
    for edge in range(arrays.first_edge[task], arrays.first_edge[task + 1]):
        parent = arrays.parent[edge]
        ready = max(ready, timeline.finish[parent])
        if timeline.finish[parent] + arrays.mean_transfer[edge] > last_arrival:
            last_arrival = timeline.finish[parent] + arrays.mean_transfer[edge]
            last_sender = arrays.slot_vm[timeline.slot[parent]]

    best_slot, best_start, best_gap = 0, 0.0, 0
    best_score = best_finish = runner_up = np.inf
    for index in range(len(slots)):
        slot = as_int(slots[index])
        if not fits(arrays.demand, task, slot):
            continue
        runtime = arrays.runtime[task, arrays.slot_type[slot]]
        arrival = last_arrival
        if len(arrays.latency) > 1 or arrays.slot_vm[slot] == last_sender:
            arrival = data_arrival(arrays, timeline, task, slot)
        start, gap = earliest_start(timeline.room, task, slot, arrival, runtime, best_score)
        score = finish = start + runtime
        if rule == EARLIEST_START:
            score = start
        elif rule == SHORTEST_RUNTIME:
            score = runtime
        elif rule == FIRST_AVAILABLE:
            score = finish = free_from(timeline.room, task, slot, ready)
        if len(surcharge):
            score += surcharge[task, arrays.slot_type[slot]]
        runner_up = min(runner_up, max(score, best_score))
        if score < best_score or (score == best_score and finish < best_finish):
            best_slot, best_start, best_gap = slot, start, gap
            best_score, best_finish = score, finish
    return SlotChoice(best_slot, best_start, best_gap, best_score, runner_up)
