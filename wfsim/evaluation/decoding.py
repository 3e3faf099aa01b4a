"""An order of tasks, with or without their slots, to a schedule."""

import numpy as np

from wfsim.evaluation.cover import completed
from wfsim.evaluation.demand import fit_table
from wfsim.evaluation.earliest import Board, new_board, place_earliest
from wfsim.evaluation.heap import heap_pop, heap_push
from wfsim.evaluation.instance import Arrays, Instance
from wfsim.evaluation.placement import choose_slot
from wfsim.evaluation.schedule import Schedule
from wfsim.evaluation.timeline import (
    Timeline,
    append,
    clear,
    new_timeline,
    occupy,
    timeline_to_append,
)
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, expect_short_loops, helper, kernel, prefer_wide_vectors

STEPS_A_CALL = 500  # between calls of a kernel, Python can see a Ctrl-C


def schedule_of(instance: Instance, timeline: Timeline, placed_in: Integers) -> Schedule:
    """The timeline's schedule, with the tasks that went into gaps put in their turn."""
    by_time = np.lexsort((timeline.finish[placed_in], timeline.start[placed_in]))
    return instance.schedule(placed_in[by_time], timeline.slot)


def timeline_of(instance: Instance, schedule: Schedule) -> Timeline:
    timeline = timeline_to_append(instance)
    _append_each(instance.arrays, timeline, schedule.order, instance.slots_of(schedule))
    return timeline


def earliest_finishes(instance: Instance, order: Integers) -> Schedule:
    """Each task in turn goes where it finishes first, idle gaps included."""
    timeline, board = new_timeline(instance, fills_gaps=True), new_board(instance)
    for done in range(0, len(order), STEPS_A_CALL):
        _place_each(instance.arrays, timeline, board, order[done : done + STEPS_A_CALL], done == 0)
    return schedule_of(instance, timeline, order)


def within_cap(instance: Instance, schedule: Schedule, cap: int) -> Schedule:
    """Once `cap` VMs are in use, the tasks of each further VM join one of those."""
    used, first_turn = np.unique(schedule.vm[schedule.order], return_index=True)
    used = used[np.argsort(first_turn)]
    if len(used) <= cap:
        return schedule
    kept, host = (
        np.array(completed(instance.demand, used.tolist(), cap)),
        np.zeros_like(instance.first_slot),
    )
    host[used] = kept[np.arange(len(used)) % len(kept)]
    host[kept] = kept
    vm = host[schedule.vm]
    if demand := instance.demand:  # a task that its new VM cannot hold joins the first that can
        holds = fit_table(demand)[:, kept]
        is_held = (holds & (vm[:, None] == kept)).any(axis=1)
        vm = np.where(is_held, vm, kept[holds.argmax(axis=1)]).astype(INDEX)
    return schedule._replace(vm=vm, core=(schedule.core % instance.slots_on[vm]).astype(INDEX))


def order_by(instance: Instance, priority: Floats) -> Integers:
    order, waiting, ready = np.zeros((3, instance.task_count), dtype=INDEX)
    arrays = instance.arrays
    priority_order(
        arrays.first_edge, arrays.first_child, arrays.child, priority, order, waiting, ready
    )
    return order


@kernel
def priority_order(
    first_edge: Integers,
    first_child: Integers,
    child: Integers,
    priority: Floats,
    order: Integers,
    waiting: Integers,
    ready: Integers,
) -> None:
    """Fill `order`: the ready task of highest priority goes next."""
    size = 0
    for task in range(len(order)):
        waiting[task] = first_edge[task + 1] - first_edge[task]
        if waiting[task] == 0:
            heap_push(ready, size, priority, task)
            size += 1
    for turn in range(len(order)):
        task = heap_pop(ready, size, priority)
        size -= 1
        order[turn] = task
        for edge in range(first_child[task], first_child[task + 1]):
            waiting[child[edge]] -= 1
            if waiting[child[edge]] == 0:
                heap_push(ready, size, priority, as_int(child[edge]))
                size += 1


@kernel
def _append_each(arrays: Arrays, timeline: Timeline, order: Integers, slot_of: Integers) -> None:
    clear(arrays, timeline)
    for turn in range(len(order)):
        append(arrays, timeline, as_int(order[turn]), as_int(slot_of[order[turn]]))


@kernel
def _place_each(
    arrays: Arrays, timeline: Timeline, board: Board, tasks: Integers, begins: bool
) -> None:
    prefer_wide_vectors()
    expect_short_loops()
    if begins:
        clear(arrays, timeline)
    for turn in range(len(tasks)):
        place_earliest(arrays, timeline, board, as_int(tasks[turn]))


@helper
def place_by_rule(
    arrays: Arrays, timeline: Timeline, task: int, slots: Integers, rule: int, surcharge: Floats
) -> None:
    choice = choose_slot(arrays, timeline, task, slots, rule, surcharge)
    occupy(arrays, timeline, task, choice.slot, choice.start, choice.gap)
