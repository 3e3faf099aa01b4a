"""A lower bound on the makespan. docs/schedulers.md gives the argument."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wfsim.evaluation.demand import Demand
from wfsim.evaluation.demand_bounds import measures_of
from wfsim.evaluation.heap import heap_pop, heap_push
from wfsim.evaluation.instance import Arrays, Instance, longest_paths
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, helper, kernel

# Packing the ancestors of a join is the dear step, so larger workflows do it for fewer joins.
_JOIN_EFFORT = 800
_FEWEST_JOINS = 4
_LEVELS = 16
_SWEEP_STEPS = 2_000_000
_PREFIXES = 256
_MEASURE_STEPS, _FEWEST_HEADS = 50_000, 8  # of the sweep for each measure of width


class Bounds(NamedTuple):
    makespan: float
    head: Floats  # [task, type]: the earliest start on a VM of that type
    tail: Floats  # [task, type]: the least time from its finish there to the end


class _Joins(NamedTuple):
    least_transfer: Floats
    vms_of_type: Integers
    cores_of_type: Integers
    best_type: Integers  # on which each task can finish first...
    best_finish: Floats  # ...when that is...
    other_finish: Floats  # ...and when on any other type
    arrival: Floats
    heap: Integers


@lru_cache(maxsize=4)
def bounds_of(instance: Instance) -> Bounds:
    arrays = _possible(instance)
    head, tail = _heads(instance), _heads(instance.mirror)
    bound = float((head + arrays.runtime + tail).min(axis=1).max())
    for tasks in (instance.topological, *_widest_levels(instance)):
        bound = _set_bound(instance, tasks, head[tasks], tail[tasks], bound)
    if cap := instance.platform.max_vms:
        work = (arrays.runtime * instance.type_speed).min(axis=1).sum()
        strongest = (instance.type_speed[instance.vm_type] * instance.cores).max()
        bound = max(bound, float(work / (cap * strongest)))
    if instance.demand:
        bound = max(
            bound, _demand_bound(instance, instance.demand, head.min(axis=1), tail.min(axis=1))
        )
    if _has_whole_times(arrays):
        bound = float(np.ceil(bound * (1 - 1e-9)))
    return Bounds(bound, head, tail)


def _possible(instance: Instance) -> Arrays:
    return instance.arrays._replace(runtime=instance.possible_runtime)


def _demand_bound(instance: Instance, demand: Demand, head: Floats, tail: Floats) -> float:
    """The work between a head and a tail, with each task as wide as it is by some measure."""
    work = (instance.possible_runtime * instance.type_speed).min(axis=1)
    by_tail, thresholds, bound = np.argsort(-tail), np.unique(head), 0.0
    most = max(_FEWEST_HEADS, _MEASURE_STEPS // len(head))
    thresholds = thresholds[:: -(-len(thresholds) // most)].copy()
    for measure in measures_of(demand, work):
        pace = measure.vm * instance.type_speed[instance.vm_type]
        total = min(
            pace @ instance.most_of_each, pace.max() * (instance.platform.max_vms or np.inf)
        )
        tasks = by_tail[measure.task[by_tail] > 0]
        seconds = (work * measure.task)[tasks] / total
        bound = max(bound, _work_between(thresholds, head[tasks], seconds, tail[tasks]))
    return bound


def _heads(instance: Instance) -> Floats:
    arrays, order, tasks = _possible(instance), instance.topological, instance.task_count
    cores = np.zeros_like(instance.most_vms)
    np.maximum.at(cores, instance.vm_type, instance.cores)
    joins = _Joins(
        least_transfer=arrays.delay + arrays.latency.min() + arrays.size / arrays.bandwidth.max(),
        vms_of_type=instance.most_vms,
        cores_of_type=cores,
        best_type=np.zeros(tasks, dtype=INDEX),
        best_finish=np.zeros(tasks),
        other_finish=np.zeros(tasks),
        arrival=np.zeros(len(arrays.parent)),
        heap=np.zeros(tasks, dtype=INDEX),
    )
    head = np.zeros_like(arrays.runtime)
    parents = np.diff(arrays.first_edge)[order].astype(int)
    widest = np.argsort(-parents, kind="stable")[: max(_FEWEST_JOINS, _JOIN_EFFORT // tasks)]
    done = 0
    for turn in sorted(widest[parents[widest] > 1]):
        _raise_heads(arrays, joins, order[done : turn + 1], head)
        head[order[turn]] = np.maximum(head[order[turn]], _after_ancestors(instance, turn, head))
        done = turn
    _raise_heads(arrays, joins, order[done:], head)
    return head


def _after_ancestors(instance: Instance, turn: int, head: Floats) -> float:
    """How long the ancestors of the task at `turn` need."""
    arrays, join = instance.arrays, instance.topological[turn]
    runtime = instance.fastest_runtime.copy()
    runtime[join] = 0.0
    path = np.full(instance.task_count, -np.inf)
    path[join] = 0.0
    free = np.zeros(len(arrays.parent))
    so_far = instance.topological[: turn + 1]
    longest_paths(arrays.first_edge, arrays.parent, so_far, runtime, free, path)
    path[join] = -np.inf
    tail = (path - runtime)[:, None]
    bound = float(head[join].min())
    parents = arrays.parent[arrays.first_edge[join] : arrays.first_edge[join + 1]]
    for tasks in (np.flatnonzero(path >= 0), parents):
        bound = _set_bound(instance, tasks, head[tasks], tail[tasks], bound)
    return bound


@kernel
def _raise_heads(arrays: Arrays, joins: _Joins, tasks: Integers, head: Floats) -> None:
    """A parent either sends its data or takes a core of the task's own VM.

    Keeping a parent helps only if all those whose data would come later are kept too, so the
    best split is one of the prefixes in that order.
    """
    for turn in range(len(tasks)):
        task = tasks[turn]
        joins.best_finish[task] = joins.other_finish[task] = np.inf
        for kind in range(head.shape[1]):
            size = 0
            for edge in range(arrays.first_edge[task], arrays.first_edge[task + 1]):
                parent = arrays.parent[edge]
                is_this_vm = joins.best_type[parent] == kind and joins.vms_of_type[kind] == 1
                sent = joins.other_finish[parent] if is_this_vm else joins.best_finish[parent]
                joins.arrival[edge] = sent + joins.least_transfer[edge]
                heap_push(joins.heap, size, joins.arrival, as_int(edge))
                size += 1
            start = joins.arrival[joins.heap[0]] if size else 0.0
            first_head, kept_work, kept_done = np.inf, 0.0, 0.0
            while size:
                parent = arrays.parent[heap_pop(joins.heap, size, joins.arrival)]
                size -= 1
                first_head = min(first_head, head[parent, kind])
                kept_work += arrays.runtime[parent, kind]
                kept_done = max(kept_done, head[parent, kind] + arrays.runtime[parent, kind])
                kept_done = max(kept_done, first_head + kept_work / joins.cores_of_type[kind])
                if kept_done >= start:
                    break
                start = max(kept_done, joins.arrival[joins.heap[0]] if size else 0.0)
            head[task, kind] = max(head[task, kind], start)
            finish = head[task, kind] + arrays.runtime[task, kind]
            later = max(finish, joins.best_finish[task])
            joins.other_finish[task] = min(joins.other_finish[task], later)
            if finish < joins.best_finish[task]:
                joins.best_type[task], joins.best_finish[task] = kind, finish


def _widest_levels(instance: Instance) -> list[Integers]:
    """Sets of tasks that are equally many steps from an entry, which often run side by side."""
    depth = instance.mirror.path_to_exit(np.ones(instance.task_count)).astype(int)
    width = np.bincount(depth)
    widest = np.argsort(-width, kind="stable")[:_LEVELS]
    return [np.flatnonzero(depth == level) for level in widest if width[level] > 1]


def _has_whole_times(arrays: Arrays) -> bool:
    tables = arrays.runtime, arrays.mean_transfer
    return len(arrays.latency) == 1 and all(np.array_equal(t, np.rint(t)) for t in tables)


def _set_bound(
    instance: Instance, tasks: Integers, head: Floats, tail: Floats, known: float
) -> float:
    """A time that the set needs, if over `known`. `head` and `tail` are [member, type].

    A task's *work* is its least runtime x speed, so it takes at least work / speed on any type.
    """
    speed, slots = instance.type_speed, instance.most_cores
    work = (instance.possible_runtime[tasks] * speed).min(axis=1)

    first, last = head.min(axis=1), tail.min(axis=1)
    thresholds = np.unique(first)
    thresholds = thresholds[:: -(-len(thresholds) * len(tasks) // _SWEEP_STEPS)].copy()
    by_tail = np.argsort(-last)
    seconds = work[by_tail] / (speed * slots).sum()
    known = max(known, _work_between(thresholds, first[by_tail], seconds, last[by_tail]))

    by_work = np.argsort(-work, kind="stable")
    margins = np.minimum.accumulate(head[by_work]) + np.minimum.accumulate(tail[by_work])
    total = np.concatenate(([0.0], work[by_work].cumsum()))
    return _pack_largest(work[by_work], total, margins, speed, slots, known)


@kernel
def _work_between(thresholds: Floats, head: Floats, seconds: Floats, tail: Floats) -> float:
    """The most of h + (the work with head >= h and tail >= q) + q. Tails come falling."""
    bound = 0.0
    for index in range(len(thresholds)):
        elapsed = thresholds[index]
        for task in range(len(head)):
            if head[task] >= thresholds[index]:
                elapsed += seconds[task]
                bound = max(bound, elapsed + tail[task])
    return bound


@kernel
def _pack_largest(
    work: Floats, total: Floats, margins: Floats, speed: Floats, slots: Integers, bound: float
) -> float:
    """Raise the bound until the k largest tasks could fit, for each k. Work comes falling."""
    count = len(work)
    while count > 0:
        margin = margins[count - 1]
        # `enough` is sure to fit once it is finite; until then the step doubles.
        enough, step, trial = np.inf, max(bound, total[count] / speed[0]) * 1e-3, bound
        while step > 0 and enough - bound > 1e-12 * bound:
            if _may_fit(work, total, count, margin, speed, slots, trial):
                enough = trial
            else:
                bound = trial
            step *= 2
            trial = min(bound + step, (bound + enough) / 2)
        count -= 1 + count // _PREFIXES
    return bound


@helper
def _may_fit(
    work: Floats,
    total: Floats,
    count: int,
    margin: Floats,
    speed: Floats,
    slots: Integers,
    length: float,
) -> bool:
    """Whether the slots have room for `count` whole tasks, and for their work, in `length`."""
    slack = 1e-11 * total[count]  # rounding must never make a set that fits seem too large
    places, volume = 0, 0.0
    for kind in range(len(speed)):
        room = (length - margin[kind]) * speed[kind] + slack
        # A slot holds no more tasks than it does of the smallest ones...
        low, high = 0, count
        while low < high:
            middle = (low + high) // 2
            if total[count] - total[middle] <= room:
                high = middle
            else:
                low = middle + 1
        most = count - low
        # ...and no more work than as many of the largest that fit on their own.
        low, high = 0, count - most
        while low < high:
            middle = (low + high) // 2
            if work[middle] <= room:
                high = middle
            else:
                low = middle + 1
        places += most * slots[kind]
        volume += max(0.0, min(room, total[low + most] - total[low])) * slots[kind]
    return places >= count and volume + slack >= total[count]
