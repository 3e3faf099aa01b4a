"""What held a plan back: its critical path, cores or memory."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from wfsim.model.demand import memory_limit
from wfsim.model.parcels import bytes_handled
from wfsim.model.platform import Platform, ideal_transfer
from wfsim.model.workflow import Workflow, edge_ends, task_numbers
from wfsim.support.arrays import Floats, grouped

_NEGLIGIBLE = 0.1  # of the makespan
_ROUNDING = 1 + 1e-9


class Bottleneck(NamedTuple):
    cause: str  # cores, memory, critical path or dispatcher
    waiting: float = 0.0  # the seconds for which the last chain of tasks waits for room


class TimedTasks(NamedTuple):
    workflow: Workflow
    platform: Platform  # as the plan's model sees it
    tasks: Sequence[Any]  # the placements
    jobs: Sequence[tuple[str, ...]]
    sizes: Mapping[str, tuple[int, float]] | None  # the cores and memory of each, on pooled VMs


def find_bottleneck(plan: TimedTasks, makespan: float, critical_path: float) -> Bottleneck:
    """Waits are blamed on what the waiting tasks lack for longer, or else on what is fuller."""
    enough = (1 - _NEGLIGIBLE) * makespan
    if critical_path >= enough:
        return Bottleneck("critical path")
    if (len(plan.jobs or plan.tasks) - 1) * plan.platform.dispatch_interval >= enough:
        return Bottleneck("dispatcher")
    on_vm, before = grouped(plan.tasks, itemgetter(1)), _overheads(plan)
    sizes = plan.sizes or defaultdict(lambda: (1, 0.0))
    waiting, lacking, fullness = 0.0, np.zeros(2), np.zeros(2)
    for vm, waits in grouped(_waits(plan, on_vm), itemgetter(0)).items():
        times, held = _held_on(on_vm[vm], sizes, before)
        capacity = np.array([plan.platform.vms[vm].cores, memory_limit(plan.platform.vms[vm])])
        for _, since, until, name in waits:
            first, stop = np.searchsorted(times, [since, until], "right") - (1, 0)
            others = held[first:stop]
            seconds = np.diff([since, *times[first + 1 : stop], until]) * (others[:, 0] > 0)
            shares = (others + sizes[name]) / capacity
            waiting += float(seconds.sum())
            lacking, fullness = lacking + seconds @ (shares > 1), fullness + seconds @ shares
    if waiting < _NEGLIGIBLE * makespan:
        return Bottleneck("critical path")
    is_memory = (lacking[1], fullness[1]) > (lacking[0], fullness[0])
    return Bottleneck("memory" if is_memory else "cores", waiting)


def _overheads(plan: TimedTasks) -> dict[str, float]:
    """For how long each task, or the first of each job, holds its room before its start."""
    platform, tasks = plan.platform, plan.workflow.tasks
    if not (platform.job_overhead or platform.gb_overhead):
        return {}
    handled = dict(zip((task.id for task in tasks), bytes_handled(plan.workflow), strict=True))
    return {
        job[0]: platform.job_overhead
        + platform.gb_overhead * sum(map(handled.__getitem__, job)) / 1e9
        for job in plan.jobs or [(task.id,) for task in tasks]
    }


def _held_on(
    tasks: list[Any], sizes: Mapping[str, tuple[int, float]], before: Mapping[str, float]
) -> tuple[Floats, Floats]:
    """Times, and [time, resource]: what the tasks hold from each on."""
    starts = [task.start - before.get(task.id, 0.0) for task in tasks]
    times = np.array([-np.inf, *starts, *map(itemgetter(4), tasks)])
    taken = np.array([sizes[task.id] for task in tasks])
    by_time = np.argsort(times, kind="stable")
    return times[by_time], np.concatenate(([(0, 0)], taken, -taken))[by_time].cumsum(axis=0)


def _waits(
    plan: TimedTasks, on_vm: dict[int, list[Any]]
) -> Iterator[tuple[int, float, float, str]]:
    """Back from the last task through each one's latest parent: where, from, until and who.

    A wait begins when the data is there, and is over when a task on the same VM ends.
    """
    numbers, (parents, children) = task_numbers(plan.workflow), edge_ends(plan.workflow)
    by_child = np.argsort(children, kind="stable")
    first = np.append(0, np.bincount(np.array(children, int), minlength=len(numbers)).cumsum())
    placed = dict(zip(map(itemgetter(0), plan.tasks), plan.tasks, strict=True))
    finishes = {vm: sorted(map(itemgetter(4), tasks)) for vm, tasks in on_vm.items()}
    task: Any = max(plan.tasks, key=itemgetter(4))
    while task:
        number, arrival, latest = numbers[task.id], 0.0, None
        for index in by_child[first[number] : first[number + 1]].tolist():
            edge, parent = (
                plan.workflow.edges[index],
                placed[plan.workflow.tasks[parents[index]].id],
            )
            transfer = ideal_transfer(plan.platform, edge, parent.vm, task.vm)
            if parent.finish + transfer >= arrival:
                arrival, latest = parent.finish + transfer, parent
        ended = bisect_right(finishes[task.vm], task.start * _ROUNDING)
        ended -= task.finish <= task.start * _ROUNDING  # itself, if it takes no time
        if ended and (until := min(task.start, finishes[task.vm][ended - 1])) > arrival:
            yield task.vm, arrival, until, task.id
        task = latest
