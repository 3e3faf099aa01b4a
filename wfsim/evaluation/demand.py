"""The cores and memory of tasks and VMs, as arrays.

None stands for a workflow in which a free core is all that a task needs.
"""

from operator import attrgetter
from typing import NamedTuple

import numpy as np

from wfsim.model.demand import ROUNDING, memory_limit
from wfsim.model.platform import Platform
from wfsim.model.workflow import Workflow, largest_tasks, task_numbers
from wfsim.support.arrays import Floats, Integers, Mask
from wfsim.support.compiled import generic, helper

CORES, MEMORY = 0, 1


class Demand(NamedTuple):
    """The *peaks* are the largest tasks, by falling cores. VMs that hold them can run any task.

    A VM holds an unbroken run of peaks. So the fewest VMs that hold them all are found by taking,
    for the first peak that is left, the VM that reaches furthest.
    """

    need: Floats  # [task, resource]
    size: Floats  # [vm, resource]; no more memory than its tasks could ever fill
    peak: Integers  # the task of each
    host: Integers  # [peak]: the cheapest of the VMs that hold it and reach furthest...
    reach: Integers  # ...and the first peak after it that this VM does not hold


class SizeClasses(NamedTuple):
    """The tasks of a class fit the same VMs."""

    of_task: Integers
    fits: Mask  # [class, vm]


def needs_of(workflow: Workflow) -> Floats:
    tasks = workflow.tasks
    columns = (np.fromiter(map(attrgetter(name), tasks), float) for name in ("cores", "memory"))
    return np.column_stack(list(columns))


def demand_of(workflow: Workflow, platform: Platform, need: Floats) -> Demand:
    size = np.array([(vm.cores, memory_limit(vm)) for vm in platform.vms])
    fullest = np.sort(need[:, MEMORY])[::-1].cumsum() * ROUNDING
    most = fullest[np.minimum(size[:, CORES], len(need)).astype(int) - 1]
    size[:, MEMORY] = np.minimum(size[:, MEMORY], np.maximum(most, 1.0))
    peak = np.array([task_numbers(workflow)[task.id] for task in largest_tasks(workflow)])
    holds = _fit_table(need[peak], size)
    reach = np.searchsorted(need[peak, MEMORY], size[:, MEMORY], "right")
    ranked = np.lexsort((np.array([vm.price for vm in platform.vms]), -reach))
    host = ranked[holds[:, ranked].argmax(axis=1)]
    return Demand(need, size, peak, host, reach[host])


def fit_table(demand: Demand, tasks: Integers | slice = slice(None)) -> Mask:
    """[task, vm]: whether the VM is large enough."""
    return _fit_table(demand.need[tasks], demand.size)


def _fit_table(need: Floats, size: Floats) -> Mask:
    return (need[:, [CORES]] <= size[:, CORES]) & (need[:, [MEMORY]] <= size[:, MEMORY])


def size_classes(demand: Demand) -> SizeClasses:
    cores, memory = (
        np.searchsorted(np.unique(demand.size[:, column]), demand.need[:, column])
        for column in (CORES, MEMORY)
    )
    keys = cores * len(demand.size) + memory
    _, examples, number = np.unique(keys, return_index=True, return_inverse=True)
    return SizeClasses(number, fit_table(demand, examples))


@helper
def _always_fits(demand: None, task: int, vm: int) -> bool:
    return True


@helper
def _fits(demand: Demand, task: int, vm: int) -> bool:
    need, size = demand.need, demand.size
    return (need[task, CORES] <= size[vm, CORES]) & (need[task, MEMORY] <= size[vm, MEMORY])


@generic(_always_fits, _fits)
def fits(demand: Demand | None, task: int, vm: int) -> bool:
    """Whether the VM is large enough for the task."""
    raise NotImplementedError


@helper
def _one_core(demand: None, task: int) -> float:
    return 1.0


@helper
def _its_cores(demand: Demand, task: int) -> float:
    return demand.need[task, CORES]


@generic(_one_core, _its_cores)
def cores_of(demand: Demand | None, task: int) -> float:
    """How many the task holds."""
    raise NotImplementedError


@helper
def _always_as_large(demand: None, vm: int, other: int) -> bool:
    return True


@helper
def _is_as_large(demand: Demand, vm: int, other: int) -> bool:
    size = demand.size
    return (size[vm, CORES] >= size[other, CORES]) & (size[vm, MEMORY] >= size[other, MEMORY])


@generic(_always_as_large, _is_as_large)
def is_as_large(demand: Demand | None, vm: int, other: int) -> bool:
    """Whether it surely holds every task that the other does."""
    raise NotImplementedError


@helper
def _as_its_cores(demand: None, task: int, vm: int, cores: int) -> float:
    return float(cores)


@helper
def _side_by_side(demand: Demand, task: int, vm: int, cores: int) -> float:
    need, size = demand.need, demand.size
    return 1 / max(need[task, CORES] / cores, need[task, MEMORY] / size[vm, MEMORY])


@generic(_as_its_cores, _side_by_side)
def like_tasks_in(demand: Demand | None, task: int, vm: int, cores: int) -> float:
    """How many times a VM of so many cores is as large as the task."""
    raise NotImplementedError
