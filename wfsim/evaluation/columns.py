"""Reads the numbers of a workflow and of a platform into arrays."""

from operator import attrgetter
from typing import NamedTuple

import numpy as np

from wfsim.model.platform import Platform, links_by_ends, route, vm_bandwidths, vm_latencies
from wfsim.model.workflow import Workflow, edge_ends, parents_first
from wfsim.support import limits
from wfsim.support.arrays import INDEX, Floats, Integers


class Columns(NamedTuple):
    """Tasks and edges are numbered as in the workflow."""

    topological: Integers
    work: Floats  # each task's runtime, or its row of a cost matrix
    parent: Integers
    child: Integers
    delay: Floats
    size: Floats


def columns_of(workflow: Workflow) -> Columns:
    tasks, edges = workflow.tasks, workflow.edges
    work = np.array([task.costs or task.runtime for task in tasks], dtype=float)
    topological, parent, child = (
        np.fromiter(numbers, INDEX, len(numbers))
        for numbers in (parents_first(workflow), *edge_ends(workflow))
    )
    delay, size = (
        np.fromiter(map(attrgetter(name), edges), float, len(edges)) for name in ("delay", "size")
    )
    return Columns(topological, work, parent, child, delay, size)


def runtimes_of(columns: Columns, platform: Platform) -> tuple[Integers, Floats, Floats]:
    """Each VM's type, each type's typical speed, and each task's runtime on each type."""
    if columns.work.ndim == 2:
        totals = columns.work.sum(axis=0)
        speed = totals.max() / totals if totals.all() else np.ones(len(totals))
        return np.arange(len(totals), dtype=INDEX), speed, columns.work
    speed, vm_type = np.unique([float(vm.speed) for vm in platform.vms], return_inverse=True)
    limits.check_limit(len(columns.work) * len(speed), limits.ARRAY_CELLS, "tasks x VM speeds")
    return vm_type.astype(INDEX), speed, columns.work[:, None] / speed


def network_of(platform: Platform) -> tuple[Integers, Floats, Floats]:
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
