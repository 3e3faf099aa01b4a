"""A workflow and the VMs on offer, as arrays.

An *entry* is a VM or a type of the platform. A fixed VM is an entry with one in stock.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wfsim.evaluation.billing import Tariff, tariff_of
from wfsim.evaluation.demand import CORES, MEMORY, Demand, cores_of, fit_table
from wfsim.evaluation.instance import Arrays, Instance
from wfsim.support import limits
from wfsim.support.arrays import INDEX, Floats, Integers, Mask
from wfsim.support.compiled import helper


class Offer(NamedTuple):
    """Edges are numbered by child, as in `Arrays`."""

    first_edge: Integers
    parent: Integers
    delay: Floats
    size: Floats
    mean_transfer: Floats
    first_child: Integers
    child: Integers
    child_edge: Integers  # the number of the edge to each of `child`
    runtime: Floats  # [task, kind]
    latency: Floats  # [zone, zone]
    bandwidth: Floats
    entry_in_zone: Integers
    kind: Integers  # [entry], like all down to `by_speed`
    zone: Integers
    cores: Integers
    stock: Integers  # 1 for a fixed VM, and `cap` but at least 2 for a type
    boot: Floats
    tariff: Tariff
    by_speed: Integers  # the entries, slowest first, and the cheaper first among equals
    cap: int  # on the VMs of a plan
    demand: Demand | None  # its VMs are the entries


_SHARED = set(Offer._fields) & set(Arrays._fields) - {"child"}


@lru_cache(maxsize=4)
def offer_of(guide: Instance) -> Offer:
    """`guide` has one VM for each entry: it is one of `setting.offered.guides`."""
    arrays, platform, tariff = guide.arrays, guide.platform, tariff_of(guide)
    is_type = np.array([vm.count == "any" for vm in platform.vms])
    cap = min(guide.task_count, platform.max_vms or limits.VMS)
    if is_type.any():  # the fleet must be within the limits of a platform
        spare_cores = limits.SLOTS - guide.cores[~is_type].sum()
        cap = min(cap, np.count_nonzero(~is_type) + spare_cores // guide.cores[is_type].max())
    else:
        cap = min(cap, len(is_type))
    work = arrays.runtime.sum(axis=0)[guide.vm_type]
    child_edge = np.argsort(arrays.parent, kind="stable").astype(INDEX)
    return Offer(
        **{name: getattr(arrays, name) for name in _SHARED},
        child=children_of_edges(guide)[child_edge],
        child_edge=child_edge,
        entry_in_zone=np.unique(guide.vm_zone, return_index=True)[1],
        kind=guide.vm_type,
        zone=guide.vm_zone,
        cores=np.minimum(guide.cores, guide.cores_held.sum()).astype(np.int64),
        stock=np.where(is_type, max(2, cap), 1).astype(np.int64),
        boot=guide.boot,
        tariff=tariff,
        by_speed=np.lexsort((tariff.price, memory_of_each(guide), guide.cores, -work)).astype(
            np.int64
        ),
        cap=int(cap),
    )


def children_of_edges(guide: Instance) -> Integers:
    return np.repeat(np.arange(guide.task_count, dtype=INDEX), np.diff(guide.arrays.first_edge))


def work_on_each(offer: Offer) -> Floats:
    """The core-seconds that all tasks take on each entry, with cores that memory leaves idle."""
    if not (demand := offer.demand):
        return offer.runtime.sum(axis=0)[offer.kind]
    held = (demand.need[:, None, :] * offer.runtime[:, :, None]).sum(axis=0)[offer.kind]
    return np.maximum(held[:, CORES], held[:, MEMORY] / demand.size[:, MEMORY] * offer.cores)


def outlay_of_each(offer: Offer, of_energy: bool) -> Floats:
    """What all the work would take on each entry, of energy or else of money."""
    power = offer.tariff.idle_power / offer.cores + offer.tariff.core_power
    return work_on_each(offer) * (power if of_energy else offer.tariff.price / offer.cores)


def memory_of_each(offered: Offer | Instance) -> Floats:
    """As far as it can matter, so 0 where VMs are not pooled."""
    return offered.demand.size[:, MEMORY] if offered.demand else np.zeros(len(offered.cores))


def holds_all(offer: Offer) -> Mask:
    """Whether each entry is large enough for every task."""
    if not offer.demand:
        return np.ones(len(offer.kind), dtype=bool)
    return fit_table(offer.demand, offer.demand.peak).min(axis=0)


def pace_of_each(offer: Offer) -> Floats:
    """How often in a second one VM of each entry could run all the tasks."""
    return offer.cores / np.maximum(work_on_each(offer), 1e-30)


@helper
def runtime_on(offer: Offer, task: int, entry: int) -> float:
    return offer.runtime[task, offer.kind[entry]]


@helper
def slot_count(offer: Offer, entry: int) -> int:
    return _slots_in(offer.demand, offer.cores[entry])


@helper
def _slots_in(demand: Demand | None, cores: int) -> int:
    return cores if demand is None else 1


@helper
def busy_energy(offer: Offer, task: int, entry: int) -> float:
    power = offer.tariff.core_power[entry] * cores_of(offer.demand, task)
    return power * runtime_on(offer, task, entry)


@helper
def transfer_between(offer: Offer, edge: int, source: int, target: int) -> float:
    """Seconds for an edge between two VMs, of these entries."""
    if len(offer.latency) == 1:
        return offer.mean_transfer[edge]
    here, there = offer.zone[source], offer.zone[target]
    moving = offer.size[edge] / offer.bandwidth[here, there]
    return offer.delay[edge] + offer.latency[here, there] + moving
