"""A workflow on a platform, as arrays.

A slot is one core of one VM, or a whole VM where they are pooled. Slots on which every task takes
the same time share a *type*, and VMs that the network treats alike share a *zone*, so the tables
stay small on large platforms.
"""

from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from wfsim.evaluation.demand import CORES, Demand, demand_of, needs_of, size_classes
from wfsim.evaluation.schedule import Schedule
from wfsim.model.demand import needs_pooling
from wfsim.model.platform import (
    Platform,
    check_fit,
    links_by_ends,
    route,
    vm_bandwidths,
    vm_latencies,
)
from wfsim.model.ranks import mean_route
from wfsim.model.workflow import Workflow, edge_ends, parents_first
from wfsim.support import limits
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import helper, kernel


class Columns(NamedTuple):
    """Tasks and edges are numbered as in the workflow."""

    topological: Integers
    work: Floats  # each task's runtime, or its row of a cost matrix
    parent: Integers
    child: Integers
    delay: Floats
    size: Floats
    need: Floats | None  # [task, resource], where VMs are pooled


def _columns_of(workflow: Workflow, pooled: bool) -> Columns:
    tasks, edges = workflow.tasks, workflow.edges
    work = np.array([task.costs or task.runtime for task in tasks], dtype=float)
    topological, parent, child = (
        np.fromiter(numbers, INDEX, len(numbers))
        for numbers in (parents_first(workflow), *edge_ends(workflow))
    )
    delay, size = (
        np.fromiter(map(attrgetter(name), edges), float, len(edges)) for name in ("delay", "size")
    )
    return Columns(
        topological, work, parent, child, delay, size, needs_of(workflow) if pooled else None
    )


def _runtimes_of(columns: Columns, platform: Platform) -> tuple[Integers, Floats, Floats]:
    """Each VM's type, each type's typical speed, and each task's runtime on each type."""
    if columns.work.ndim == 2:
        totals = columns.work.sum(axis=0)
        speed = totals.max() / totals if totals.all() else np.ones(len(totals))
        return np.arange(len(totals), dtype=INDEX), speed, columns.work
    speed, vm_type = np.unique([float(vm.speed) for vm in platform.vms], return_inverse=True)
    limits.check_limit(len(columns.work) * len(speed), limits.ARRAY_CELLS, "tasks x VM speeds")
    return vm_type.astype(INDEX), speed, columns.work[:, None] / speed


def _network_of(platform: Platform) -> tuple[Integers, Floats, Floats]:
    """Each VM's zone, and the latency and bandwidth from zone to zone."""
    linked = {vm for pair in links_by_ends(platform) for vm in pair}
    traits = [
        (latency, bandwidth, vm if vm in linked else -1)
        for vm, (latency, bandwidth) in enumerate(
            zip(vm_latencies(platform), vm_bandwidths(platform), strict=True)
        )
    ]
    zones = {trait: zone for zone, trait in enumerate(dict.fromkeys(traits))}
    vm_zone = np.array([zones[trait] for trait in traits], dtype=INDEX)
    own_latency, own_bandwidth, _ = np.array(list(zones), dtype=float).T
    latency = np.repeat(own_latency[:, None], len(zones), axis=1)
    bandwidth = np.minimum.outer(own_bandwidth, own_bandwidth)
    for source, target in links_by_ends(platform):
        pair = vm_zone[source], vm_zone[target]
        latency[pair], bandwidth[pair] = route(platform, source, target)
    return vm_zone, latency, bandwidth


class Arrays(NamedTuple):
    """Edges are numbered by child: those into task t are first_edge[t] to first_edge[t + 1]."""

    first_edge: Integers
    parent: Integers
    delay: Floats
    size: Floats
    mean_transfer: Floats  # between two different VMs; exact where there is one zone
    first_child: Integers
    child: Integers
    runtime: Floats  # [task, type]
    slot_type: Integers
    slot_vm: Integers
    slot_zone: Integers
    latency: Floats  # [zone, zone]
    bandwidth: Floats
    shortest_runtime: float  # above 0
    slot_boot: Floats  # before which no task starts there
    demand: Demand | None


class Slant(NamedTuple):
    """What brings an ideal instance nearer to the cloud, beside the VMs' boot times."""

    extra: Floats  # seconds on top of each task's runtime
    sizes: Floats | None  # in place of the edges' own


class Instance:
    """With `backward`, every edge is turned round: a schedule of that, mirrored, is one of this."""

    def __init__(
        self,
        workflow: Workflow,
        platform: Platform,
        backward: bool = False,
        slant: Slant | None = None,
        columns: Columns | None = None,
        fleet: Integers | None = None,
        pooled: bool | None = None,
    ) -> None:
        """`columns` are those of another instance of the workflow, to save reading them again.

        Where the VMs were leased, `fleet` has the catalogue's entry behind each, and whether
        they are `pooled` is settled by the whole catalogue.
        """
        check_fit(workflow, platform)
        self.workflow, self.platform = workflow, platform
        self.backward, self.slant = backward, slant
        if not columns:
            pooled = needs_pooling(workflow, platform) if pooled is None else pooled
            columns = _columns_of(workflow, pooled)
        self.columns, need = columns, columns.need
        self.demand = None if need is None else demand_of(workflow, platform, need)
        self.task_count = len(workflow.tasks)
        self.topological = columns.topological[:: -1 if backward else 1].copy()
        self.cores = np.array([vm.cores for vm in platform.vms])
        self.vm_type, self.type_speed, runtime = _runtimes_of(columns, platform)
        self.slots_on = np.ones_like(self.cores) if self.demand else self.cores  # each VM
        slot_vm = np.repeat(np.arange(len(platform.vms), dtype=INDEX), self.slots_on)
        self.first_slot = (self.slots_on.cumsum() - self.slots_on).astype(INDEX)
        self.fleet = np.arange(len(self.cores)) if fleet is None else fleet
        self.boot = np.array([vm.boot if slant else 0.0 for vm in platform.vms])
        self.slots = np.arange(len(slot_vm), dtype=INDEX)
        self.cores_of_type = np.bincount(self.vm_type, self.cores)
        # What a bound must allow for: a type to lease counts for as many VMs as a plan could use.
        self.most_of_each = most = np.array(
            [
                (platform.max_vms or self.task_count) if vm.count == "any" else 1
                for vm in platform.vms
            ]
        )
        self.most_vms = np.bincount(self.vm_type, most).astype(int)
        self.most_cores = np.bincount(self.vm_type, most * self.cores).astype(int)

        parent, child = columns.parent, columns.child
        self.vm_zone, latency, bandwidth = _network_of(platform)
        if backward:
            parent, child, latency, bandwidth = child, parent, latency.T.copy(), bandwidth.T.copy()
        by_child = np.argsort(child, kind="stable")
        delay, size = columns.delay[by_child], columns.size[by_child]
        if slant:
            runtime = runtime + slant.extra[:, None]
            size = size if slant.sizes is None else slant.sizes[by_child]
        mean_latency, mean_bandwidth = mean_route(platform)
        self.arrays = Arrays(
            first_edge=offsets(child, self.task_count),
            parent=parent[by_child],
            delay=delay,
            size=size,
            mean_transfer=delay + mean_latency + size / mean_bandwidth,
            first_child=offsets(parent, self.task_count),
            child=child[np.argsort(parent, kind="stable")],
            runtime=runtime,
            slot_type=self.vm_type[slot_vm],
            slot_vm=slot_vm,
            slot_zone=self.vm_zone[slot_vm],
            latency=latency,
            bandwidth=bandwidth,
            shortest_runtime=float(runtime.min(where=runtime > 0, initial=np.inf)),
            slot_boot=self.boot[slot_vm],
            demand=self.demand,
        )

    @cached_property
    def mirror(self) -> "Instance":
        shared = self.slant, self.columns, self.fleet
        mirror = Instance(self.workflow, self.platform, not self.backward, *shared)
        mirror.__dict__["mirror"] = self
        return mirror

    @cached_property
    def cores_held(self) -> Floats:
        """By each task."""
        return self.demand.need[:, CORES].copy() if self.demand else np.ones(self.task_count)

    @cached_property
    def mean_runtime(self) -> Floats:
        return (self.arrays.runtime * self.cores_of_type).sum(axis=1) / self.cores.sum()

    @cached_property
    def fastest_runtime(self) -> Floats:
        return self.possible_runtime.min(axis=1)

    @cached_property
    def possible_runtime(self) -> Floats:
        """`arrays.runtime`, but a type that is too small for a task is its slowest other one."""
        runtime = self.arrays.runtime
        if not self.demand or runtime.shape[1] == 1:
            return runtime
        number, holds = size_classes(self.demand)
        is_able = np.zeros((runtime.shape[1], len(holds)), dtype=bool)
        np.logical_or.at(is_able, self.vm_type, holds.T)
        is_able = is_able.T[number]
        return np.where(is_able, runtime, (runtime * is_able).max(axis=1, keepdims=True))

    @cached_property
    def upward_rank(self) -> Floats:
        """The compiled path to `upward_ranks`."""
        paid = len(self.platform.vms) > 1
        return self.path_to_exit(self.mean_runtime, self.arrays.mean_transfer * paid)

    @cached_property
    def rank_order(self) -> Integers:
        return self.by_falling(self.upward_rank)

    @cached_property
    def critical_path(self) -> float:
        return float(self.path_to_exit(self.fastest_runtime).max())

    @cached_property
    def serial_time(self) -> float:
        return float(self.arrays.runtime.sum(axis=0).min())

    def by_falling(self, rank: Floats) -> Integers:
        """The tasks, with equal ranks in topological order."""
        return self.topological[np.argsort(-rank[self.topological], kind="stable")]

    def schedule(self, order: Integers, slot: Integers) -> Schedule:
        vm = self.arrays.slot_vm.take(slot)
        return Schedule(order, vm, slot - self.first_slot.take(vm), self.fleet)

    def slots_of(self, schedule: Schedule) -> Integers:
        """Each task's slot, in a schedule on the VMs of this instance."""
        return self.first_slot.take(schedule.vm) + schedule.core

    def path_to_exit(self, task_time: Floats, edge_time: Floats | None = None) -> Floats:
        """The longest path from each task to an exit, the task included."""
        arrays = self.arrays
        length = np.zeros(self.task_count)
        edge_time = np.zeros(len(arrays.parent)) if edge_time is None else edge_time
        longest_paths(
            arrays.first_edge, arrays.parent, self.topological, task_time, edge_time, length
        )
        return length


@kernel
def longest_paths(
    first_edge: Integers,
    parent: Integers,
    order: Integers,
    task_time: Floats,
    edge_time: Floats,
    length: Floats,
) -> None:
    """`length` comes in as 0 where a path may end and as -inf elsewhere."""
    for turn in range(len(order) - 1, -1, -1):
        task = order[turn]
        length[task] += task_time[task]
        for edge in range(first_edge[task], first_edge[task + 1]):
            length[parent[edge]] = max(length[parent[edge]], edge_time[edge] + length[task])


@helper
def transfer_time(arrays: Arrays, edge: int, source: int, target: int) -> float:
    """Seconds for an edge between two slots."""
    is_local = arrays.slot_vm[source] == arrays.slot_vm[target]
    if len(arrays.latency) == 1:
        seconds = arrays.mean_transfer[edge]  # read first, so that the choice needs no branch
        return 0.0 if is_local else seconds
    if is_local:
        return 0.0
    route = arrays.slot_zone[source], arrays.slot_zone[target]
    return arrays.delay[edge] + arrays.latency[route] + arrays.size[edge] / arrays.bandwidth[route]


def offsets(owners: Integers, count: int) -> Integers:
    return np.concatenate(([0], np.bincount(owners, minlength=count).cumsum())).astype(INDEX)
