"""What held a plan back: its critical path, cores or memory."""

from bisect import bisect_right
from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from wfsim.model.demand import memory_limit
from wfsim.model.plan import TOLERANCE, Placement, Plan, is_pooled, jobs_of, sizes_held
from wfsim.model.platform import route
from wfsim.model.workflow import edge_ends, task_numbers
from wfsim.support.arrays import grouped

_NEGLIGIBLE = 0.1  # of the makespan


class Bottleneck(NamedTuple):
    cause: str  # cores, memory, critical path or dispatcher
    waiting: float = 0.0  # the seconds for which the last chain of tasks waits for room


def bottleneck_of(plan: Plan) -> Bottleneck:
    """Waits are blamed on whichever of cores and memory the waiting tasks would overfill more."""
    enough = (1 - _NEGLIGIBLE) * plan.makespan
    if plan._critical_path >= enough:
        return Bottleneck("critical path")
    dispatches = len(jobs_of(plan) or plan.tasks) - 1
    if plan.model == "cloud" and dispatches * plan.platform.dispatch_interval >= enough:
        return Bottleneck("dispatcher")
    on_vm = grouped(plan.tasks, itemgetter(1))
    waits = list(_waits(plan, on_vm))
    seconds = sum(until - since for _, since, until, _ in waits)
    if seconds < _NEGLIGIBLE * plan.makespan:
        return Bottleneck("critical path")
    if not is_pooled(plan):
        return Bottleneck("cores", seconds)
    sizes, fullness = sizes_held(plan), np.zeros(2)
    for vm, own in grouped(reversed(waits), itemgetter(0)).items():
        times = np.array([wait[1:3] for wait in own])
        waited = np.append(0.0, np.diff(times).cumsum()).repeat(2)[1:-1]  # by each of the times
        overlaps = np.diff(np.interp([task[3:] for task in on_vm[vm]], times.ravel(), waited))
        machine, held = plan.platform.vms[vm], [sizes[task.id] for task in on_vm[vm]]
        wanted = (np.diff(times) * [sizes[wait[3]] for wait in own]).sum(axis=0)
        wanted += (overlaps * held).sum(axis=0)
        fullness += wanted / (machine.cores, memory_limit(machine))
    return Bottleneck("memory" if fullness[1] > fullness[0] else "cores", seconds)


def _waits(
    plan: Plan, on_vm: dict[int, list[Placement]]
) -> Iterator[tuple[int, float, float, str]]:
    """Back from the last task through each one's latest parent: where, from, until and who.

    A wait for room begins when the data is there, and is over when a task on the same VM ends.
    """
    numbers, (parents, children) = task_numbers(plan.workflow), edge_ends(plan.workflow)
    by_child = np.argsort(children, kind="stable")
    first = np.append(0, np.bincount(np.array(children, int), minlength=len(numbers)).cumsum())
    placed = dict(zip(map(itemgetter(0), plan.tasks), plan.tasks, strict=True))
    finishes = {vm: sorted(map(itemgetter(4), tasks)) for vm, tasks in on_vm.items()}
    task: Placement | None = max(plan.tasks, key=itemgetter(4))
    while task:
        number, arrival, latest = numbers[task.id], 0.0, None
        for index in by_child[first[number] : first[number + 1]].tolist():
            edge, parent = (
                plan.workflow.edges[index],
                placed[plan.workflow.tasks[parents[index]].id],
            )
            latency, bandwidth = route(plan.platform, parent.vm, task.vm)
            transfer = (edge.delay + latency + edge.size / bandwidth) * (parent.vm != task.vm)
            if parent.finish + transfer >= arrival:
                arrival, latest = parent.finish + transfer, parent
        ended = bisect_right(finishes[task.vm], task.start * (1 + TOLERANCE))
        ended -= task.finish <= task.start * (1 + TOLERANCE)  # itself, if it takes no time
        if ended and (until := min(task.start, finishes[task.vm][ended - 1])) > arrival:
            yield task.vm, arrival, until, task.id
        task = latest
