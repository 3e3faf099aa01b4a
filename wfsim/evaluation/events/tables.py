"""What the event-driven evaluator needs to know of a workflow and a platform, as arrays.

Parcels are numbered by writer: first those sent from VM to VM, then those kept in the storage. A
*need* is one reader of one parcel. The storage is numbered after the VMs, and has the last zone.
"""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.instance import Instance, offsets
from wfsim.model.parcels import GIVEN, Parcel
from wfsim.model.platform import links_by_ends, vm_bandwidths, vm_latencies
from wfsim.support.arrays import INDEX, Floats, Integers, Mask

_ONE_CORE = (1.0, 0.0)


class Cargo(NamedTuple):
    first_sent: Integers  # [task]: its parcels run up to the next task's first
    first_stored: Integers  # [task], and after the tasks the given files
    writer: Integers  # [parcel]
    size: Floats
    delay: Floats
    first_need: Integers
    parcel: Integers  # [need]
    reader: Integers
    wanted: Floats  # the size that this reader declares
    first_input: Integers  # [task]: its part of `inputs`
    inputs: Integers  # the needs of stored parcels, by reader
    expected: Integers  # [task]: how many sent parcels it reads


class Site(NamedTuple):
    runtime: Floats  # [task, type]
    overhead: Floats  # [task]
    slot_type: Integers
    slot_vm: Integers
    need: Floats  # [task, resource]
    slot_size: Floats  # [slot, resource]
    boot: Floats  # [vm]
    zone: Integers  # [end]
    latency: Floats  # [zone, zone]
    bandwidth: Floats
    is_link: Mask  # whether the route is a connection of its own
    width: Floats  # [end]: of its uplink, and of its downlink
    contention: bool
    dispatch_interval: float


def cargo_of(tasks: int, sent: list[Parcel], stored: list[Parcel]) -> Cargo:
    def writer_of(parcel: Parcel) -> int:
        return tasks if parcel.writer == GIVEN else parcel.writer

    parcels = sorted(sent, key=writer_of) + sorted(stored, key=writer_of)
    writer = np.array([writer_of(parcel) for parcel in parcels], dtype=INDEX)
    readers = np.array([len(parcel.readers) for parcel in parcels], dtype=int)
    reader = np.array([task for parcel in parcels for task in parcel.readers], dtype=INDEX)
    sent_needs = int(readers[: len(sent)].sum())
    parcel_of = np.repeat(np.arange(len(parcels), dtype=INDEX), readers)
    return Cargo(
        first_sent=offsets(writer[: len(sent)], tasks),
        first_stored=offsets(writer[len(sent) :], tasks + 1) + INDEX(len(sent)),
        writer=writer,
        size=np.array([parcel.size for parcel in parcels], dtype=float),
        delay=np.array([parcel.delay for parcel in parcels], dtype=float),
        first_need=offsets(parcel_of, len(parcels)),
        parcel=parcel_of,
        reader=reader,
        wanted=np.array([size for p in parcels for size in p.readers.values()], dtype=float),
        first_input=offsets(reader[sent_needs:], tasks),
        inputs=(np.argsort(reader[sent_needs:], kind="stable") + sent_needs).astype(INDEX),
        expected=np.bincount(reader[:sent_needs], minlength=tasks).astype(INDEX),
    )


def site_of(instance: Instance, overhead: Floats) -> Site:
    arrays, platform, zone = instance.arrays, instance.platform, instance.vm_zone
    demand = instance.demand
    storage, zones = platform.storage_bandwidth or np.inf, len(arrays.latency)
    latency, bandwidth = (np.pad(table, (0, 1)) for table in (arrays.latency, arrays.bandwidth))
    if platform.storage_bandwidth:  # word of a parent's end takes no time but its edge's delay
        latency[:] = 0.0
    latency[zone, zones] = latency[zones, zone] = vm_latencies(platform)
    bandwidth[zone, zones] = bandwidth[zones, zone] = np.minimum(vm_bandwidths(platform), storage)
    is_link = np.zeros(latency.shape, dtype=bool)
    for (source, target), link in links_by_ends(platform).items():
        is_link[zone[source], zone[target]] = link.bandwidth is not None
    return Site(
        runtime=arrays.runtime,
        overhead=overhead,
        slot_type=arrays.slot_type,
        slot_vm=arrays.slot_vm,
        need=demand.need if demand else np.tile(_ONE_CORE, (instance.task_count, 1)),
        slot_size=demand.size if demand else np.tile(_ONE_CORE, (len(instance.slots), 1)),
        boot=np.array([vm.boot for vm in platform.vms]),
        zone=np.append(zone, zones).astype(INDEX),
        latency=latency,
        bandwidth=bandwidth,
        is_link=is_link,
        width=np.array([*vm_bandwidths(platform), storage]),
        contention=bool(platform.contention),
        dispatch_interval=platform.dispatch_interval,
    )
