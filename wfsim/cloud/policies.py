"""Online policies. Each yields (task, VM) pairs, and may leave tasks for later."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import Any

from wfsim.cloud.view import CloudView
from wfsim.support.algorithm import DISPATCHES, Algorithm

Pairs = Iterator[tuple[str, int]]
FIRST_COME = "online-fcfs"  # workflow engines serve ready jobs in turn, and do not plan


def fcfs(cloud: CloudView) -> Pairs:
    """The oldest ready task to the first idle VM."""
    for task, idle in _with_idle_vms(cloud):
        yield task, idle[0]


def fcfs_on(cloud: CloudView, vms: Collection[int]) -> Pairs:
    """The same on these VMs alone."""
    for task, idle in _with_idle_vms(cloud):
        if allowed := [vm for vm in idle if vm in vms]:
            yield task, allowed[0]


def round_robin(cloud: CloudView) -> Pairs:
    """Ready tasks dealt to the VMs in turn."""
    for task in _placeable(cloud):
        vms = cloud.vms_for(task)
        yield task, vms[cloud.assignments % len(vms)]


def mct(cloud: CloudView) -> Pairs:
    """Each ready task, oldest first, to its earliest estimated finish."""
    for task in _placeable(cloud):
        yield task, _soonest(cloud, task)


def min_min(cloud: CloudView) -> Pairs:
    """Among the ready tasks, the one that can finish first goes first."""
    return _by_earliest_finish(cloud, min)


def max_min(cloud: CloudView) -> Pairs:
    """Among the ready tasks, the one whose earliest finish is the latest goes first."""
    return _by_earliest_finish(cloud, max)


def data_aware(cloud: CloudView) -> Pairs:
    """The oldest ready task to the idle VM that holds most of its input."""
    for task, idle in _with_idle_vms(cloud):
        yield (
            task,
            min(idle, key=lambda vm: (cloud.bytes_to_move(task, vm), cloud.finish(task, vm))),
        )


def heft(cloud: CloudView) -> Pairs:
    """Ready tasks by falling upward rank, each to its earliest estimated finish."""
    for task in sorted(_placeable(cloud), key=cloud.rank, reverse=True):
        yield task, _soonest(cloud, task)


def _placeable(cloud: CloudView) -> list[str]:
    """The ready tasks, but for those whose only VMs that are large enough are down."""
    is_all_up = len(cloud.vms) == len(cloud.platform.vms)
    return cloud.ready if is_all_up else list(filter(cloud.vms_for, cloud.ready))


def _with_idle_vms(cloud: CloudView) -> Iterator[tuple[str, list[int]]]:
    """Each ready task that could start at once, and where. It may pass one that has no room."""
    too_large: set[tuple[int, float]] = set()
    for name in cloud.ready:
        task = cloud._task(name)
        if (task.cores, task.memory) in too_large:
            continue
        if idle := cloud.idle_vms_for(name):
            yield name, idle
        elif (task.cores == 1 and not task.memory) or not cloud.idle_vms:
            return
        else:
            too_large.add((task.cores, task.memory))


def _soonest(cloud: CloudView, task: str) -> int:
    return min(cloud.vms, key=partial(cloud.finish, task))


def _by_earliest_finish(cloud: CloudView, pick: Callable[..., Any]) -> Pairs:
    vms = cloud.vms
    finishes = {task: [cloud.finish(task, vm) for vm in vms] for task in _placeable(cloud)}
    while finishes:
        task = pick(finishes, key=lambda task: min(finishes[task]))
        row = finishes.pop(task)
        column = row.index(min(row))
        yield task, vms[column]
        for other, row in finishes.items():
            row[column] = cloud.finish(other, vms[column])


POLICIES = [
    Algorithm("policy", f"online-{name}", policy, deterministic=True, built_in=True, can=DISPATCHES)
    for policy in (fcfs, round_robin, mct, min_min, max_min, data_aware, heft)
    for name in [policy.__name__.replace("_", "-")]
]
