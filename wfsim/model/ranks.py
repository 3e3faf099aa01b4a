"""HEFT's upward rank (Topcuoglu, Hariri and Wu 2002).

It is the mean time from a task's start to the end of the workflow. Runtimes are averaged over the
cores, and routes over the pairs of different VMs.
"""

from statistics import fmean

from wfsim.model.platform import Platform, links_by_ends, route, vm_bandwidths, vm_latencies
from wfsim.model.workflow import Workflow, edge_ends, parents_first


def upward_ranks(workflow: Workflow, platform: Platform) -> list[float]:
    """`Instance.upward_rank` is the compiled path to the same numbers."""
    cores, has_transfers = [vm.cores for vm in platform.vms], len(platform.vms) > 1
    slowness = fmean([1 / vm.speed for vm in platform.vms], cores)
    latency, bandwidth = mean_route(platform)
    inputs: list[list[tuple[int, float]]] = [[] for _ in workflow.tasks]
    for edge, parent, child in zip(workflow.edges, *edge_ends(workflow), strict=True):
        seconds = edge.delay + latency + edge.size / bandwidth
        inputs[child].append((parent, seconds * has_transfers))
    ranks = [0.0] * len(inputs)
    for number in reversed(parents_first(workflow)):
        task = workflow.tasks[number]
        ranks[number] += fmean(task.costs, cores) if task.costs else task.runtime * slowness
        for parent, seconds in inputs[number]:
            ranks[parent] = max(ranks[parent], seconds + ranks[number])
    return ranks


def mean_route(platform: Platform) -> tuple[float, float]:
    """The mean latency and bandwidth between two VMs. Where all routes are alike, it is exact."""
    latencies, bandwidths = vm_latencies(platform), vm_bandwidths(platform)
    links = [ends for ends in links_by_ends(platform) if ends[0] != ends[1]]
    if not links and len(set(zip(latencies, bandwidths, strict=True))) == 1:
        return route(platform, 0, len(latencies) - 1)
    latency = sum(latencies) * (len(latencies) - 1)
    # A pair has the bandwidth of its slower VM, so each VM counts for each that is faster.
    bandwidth = 2 * sum(faster * b for faster, b in enumerate(sorted(bandwidths, reverse=True)))
    for source, target in links:
        own_latency, own_bandwidth = route(platform, source, target)
        latency += own_latency - latencies[source]
        bandwidth += own_bandwidth - min(bandwidths[source], bandwidths[target])
    pairs = len(latencies) * (len(latencies) - 1)
    return latency / pairs, bandwidth / pairs
