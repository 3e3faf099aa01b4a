"""List heuristics: each joins a rule for the next task to a rule for its slot."""

import math
from bisect import bisect_right
from collections.abc import Callable

import numpy as np

from wfsim.evaluation.cover import completed
from wfsim.evaluation.decoding import earliest_finishes, order_by
from wfsim.evaluation.demand import fit_table, size_classes
from wfsim.evaluation.instance import Arrays, Instance
from wfsim.evaluation.placement import EARLIEST_START, FIRST_AVAILABLE, SHORTEST_RUNTIME, UNPINNED
from wfsim.evaluation.schedule import Schedule
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.lists.listing import (
    FIRST_READY,
    HIGHEST_SCORE,
    LOWEST_SCORE,
    MOST_TO_LOSE,
    list_schedule,
)
from wfsim.schedulers.setting import Setting
from wfsim.support.arrays import Floats, Integers
from wfsim.support.compiled import kernel

# Tasks x slots from which HEFT's own, faster loop repays the seconds that it takes to compile.
_WORTH_A_KERNEL = 2_000_000


def heft(instance: Instance) -> Schedule:
    """Highest upward rank first, to the earliest finish, idle gaps included.

    Topcuoglu, Hariri and Wu 2002.
    """
    if instance.demand or instance.task_count * len(instance.slots) < _WORTH_A_KERNEL:
        return list_schedule(instance, priority=instance.upward_rank, fills_gaps=True)
    return earliest_finishes(instance, order_by(instance, instance.upward_rank))


def cpop(instance: Instance) -> Schedule:
    """Longest path through a task first; the critical path stays on the slot that suits it best.

    Topcuoglu, Hariri and Wu 2002.
    """
    arrays = instance.arrays
    through = instance.upward_rank + instance.mirror.upward_rank - instance.mean_runtime
    path = _critical_path(instance)
    pin = np.full(instance.task_count, UNPINNED)
    seconds = arrays.runtime[path].sum(axis=0)[arrays.slot_type]
    pin[path] = seconds.argmin()
    if instance.demand:  # of the VMs that hold the most of the path; the rest of it is free
        holds = fit_table(instance.demand, np.array(path))
        vm = np.lexsort((seconds, -holds.sum(axis=0)))[0]
        pin[path] = np.where(holds[:, vm], vm, UNPINNED)
    return list_schedule(instance, priority=through, fills_gaps=True, pin=pin)


def peft(instance: Instance) -> Schedule:
    """HEFT that adds an optimistic cost of the tasks to come to each finish time.

    Arabnejad and Barbosa 2014.
    """
    table = np.zeros_like(instance.arrays.runtime)
    _fill_optimistic_costs(instance.arrays, instance.topological, table)
    rank = (table * instance.cores_of_type).sum(axis=1)
    return list_schedule(instance, priority=rank, fills_gaps=True, surcharge=table)


def lookahead_heft(instance: Instance) -> Schedule:
    """HEFT that puts each task where its children would finish first.

    Bittencourt, Sakellariou and Madeira 2010.
    """
    return list_schedule(instance, priority=instance.upward_rank, fills_gaps=True, looks_ahead=True)


def dls(instance: Instance) -> Schedule:
    """The task and slot of highest dynamic level: static level - start + the slot's advantage.

    Sih and Lee 1993.
    """
    arrays = instance.arrays
    median = np.median(arrays.runtime[:, instance.vm_type], axis=1)
    # -level = start - static level - (median - runtime) = finish - static level - median
    rebate = np.zeros_like(arrays.runtime) - (instance.path_to_exit(median) + median)[:, None]
    return list_schedule(instance, pick=LOWEST_SCORE, surcharge=rebate)


def etf(instance: Instance) -> Schedule:
    """The task and slot with the earliest start; ties go to the higher static level.

    Hwang, Chow, Anger and Lee 1989.
    """
    level = instance.path_to_exit(instance.mean_runtime)
    return list_schedule(instance, pick=LOWEST_SCORE, place=EARLIEST_START, priority=level)


def min_min(instance: Instance) -> Schedule:
    """The ready task that can finish first, to the slot where it does."""
    return list_schedule(instance, pick=LOWEST_SCORE)


def max_min(instance: Instance) -> Schedule:
    """The ready task whose earliest finish is the latest, to the slot of that finish."""
    return list_schedule(instance, pick=HIGHEST_SCORE)


def sufferage(instance: Instance) -> Schedule:
    """The ready task that would lose most on its second best slot, to its best."""
    return list_schedule(instance, pick=MOST_TO_LOSE)


def mct(instance: Instance) -> Schedule:
    """Tasks in the file's order, each to its minimum completion time."""
    return list_schedule(instance)


def met(instance: Instance) -> Schedule:
    """Tasks in the file's order, each to its minimum execution time."""
    return list_schedule(instance, place=SHORTEST_RUNTIME)


def olb(instance: Instance) -> Schedule:
    """Tasks in the file's order, each to the slot that is free first."""
    return list_schedule(instance, place=FIRST_AVAILABLE)


def round_robin(instance: Instance) -> Schedule:
    """Tasks in the file's order, dealt to the slots in turn."""
    pin = np.argsort(instance.topological) % len(instance.slots)
    if instance.demand:  # a VM that is too small loses its turn
        (size_class, holds), vm = size_classes(instance.demand), -1
        hosts = [np.flatnonzero(row).tolist() for row in holds]
        for task in instance.topological.tolist():
            able = hosts[size_class[task]]
            pin[task] = vm = able[bisect_right(able, vm) % len(able)]
    return list_schedule(instance, pin=pin)


def fcfs(instance: Instance) -> Schedule:
    """Tasks in the order in which they become ready, each to the slot that is free first."""
    return list_schedule(instance, pick=FIRST_READY, place=FIRST_AVAILABLE)


HEURISTICS: dict[str, Callable[[Instance], Schedule]] = {
    function.__name__.replace("_", "-"): function
    for function in (
        *(heft, cpop, peft, lookahead_heft, dls, etf, min_min, max_min, sufferage),
        *(mct, met, olb, round_robin, fcfs),
    )
}


def _critical_path(instance: Instance) -> list[int]:
    """One longest path by mean times, from its exit back to its entry."""
    arrays, from_entry = instance.arrays, instance.mirror.upward_rank
    exits = np.flatnonzero(np.diff(arrays.first_child) == 0)
    path = [int(exits[from_entry[exits].argmax()])]
    while arrays.first_edge[path[-1]] < arrays.first_edge[path[-1] + 1]:
        edges = slice(arrays.first_edge[path[-1]], arrays.first_edge[path[-1] + 1])
        arrivals = from_entry[arrays.parent[edges]] + arrays.mean_transfer[edges]
        path.append(int(arrays.parent[edges][arrivals.argmax()]))
    return path


@kernel
def _fill_optimistic_costs(arrays: Arrays, order: Integers, table: Floats) -> None:
    """OCT(t, p) = max over children c of min over w of OCT(c, w) + W(c, w) + transfer if w != p."""
    for turn in range(len(order) - 1, -1, -1):
        child = order[turn]
        best = math.inf
        for kind in range(table.shape[1]):
            best = min(best, table[child, kind] + arrays.runtime[child, kind])
        for edge in range(arrays.first_edge[child], arrays.first_edge[child + 1]):
            parent = arrays.parent[edge]
            for kind in range(table.shape[1]):
                staying = table[child, kind] + arrays.runtime[child, kind]
                cheapest = min(staying, best + arrays.mean_transfer[edge])
                table[parent, kind] = max(table[parent, kind], cheapest)


def as_scheduler(heuristic: Callable[[Instance], Schedule]) -> Callable[[Context], Found]:
    def schedule(context: Context) -> Found:
        found = Found(within_max_vms(heuristic, context.setting))
        context.allowance.spend(1)
        return found

    schedule.__doc__ = heuristic.__doc__
    return schedule


def within_max_vms(heuristic: Callable[[Instance], Schedule], setting: Setting) -> Schedule:
    """If it leases too many VMs, it starts again on those that it used most."""
    schedule, cap = heuristic(setting.instance), setting.platform.max_vms
    if not cap or np.count_nonzero(load := np.bincount(schedule.vm)) <= cap:
        return schedule
    most_used = np.argsort(-load, kind="stable").tolist()
    fleet = schedule.fleet[sorted(completed(setting.instance.demand, most_used, cap))]
    return heuristic(setting.on_fleet(tuple(fleet.tolist())).instance)._replace(fleet=fleet)
