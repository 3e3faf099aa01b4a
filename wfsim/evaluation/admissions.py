"""The room of pooled VMs to which tasks are appended. Each VM is one slot.

A VM admits its tasks in their turn, each once it has room beside the earlier ones that have not
ended. Those *holders* stand in a ring, by their finishes.
"""

from typing import Any, NamedTuple

import numpy as np

from wfsim.evaluation.demand import CORES, MEMORY, Demand
from wfsim.evaluation.slots import NO_TASK
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_index, as_int, helper

_VM = np.dtype(
    [
        *((name, float) for name in ("cores", "memory")),  # that are not held
        ("admitted", float),  # when its last task was...
        ("after", np.int64),  # ...and the task that this one waited for
        *((name, np.uint64) for name in ("first", "stop")),  # of its holders, counting on for ever
        *((name, np.uint64) for name in ("ring", "mask")),  # where they are, and its length less 1
    ],
    align=True,
)
_ONE = as_index(1)


class Admissions(NamedTuple):
    demand: Demand
    vms: Any  # records of `_VM`
    finish: Floats  # [place in a ring]
    holder: Integers


def new_admissions(demand: Demand, cores: Integers) -> Admissions:
    """For VMs of at most these cores."""
    places = 2 ** np.ceil(np.log2(np.minimum(cores, len(demand.need)))).astype(np.int64)
    vms = np.zeros(len(cores), _VM)
    vms["ring"], vms["mask"] = places.cumsum() - places, places - 1
    return Admissions(demand, vms, np.zeros(places.sum()), np.zeros(places.sum(), INDEX))


@helper
def open_slot(room: Admissions, slot: int, time: float) -> None:
    open_vm(room, slot, slot, 1, time)


@helper
def open_vm(room: Admissions, number: int, like: int, cores: int, time: float) -> None:
    vm, size = room.vms[number], room.demand.size
    vm.cores, vm.memory = size[like, CORES], size[like, MEMORY]
    vm.admitted, vm.after, vm.first, vm.stop = time, NO_TASK, 0, 0


@helper
def slot_of(room: Admissions, vm: int, core: int) -> int:
    return vm


@helper
def best_core(room: Admissions, vm: int, arrival: float) -> int:
    return as_int(0)


@helper
def busy_until(room: Admissions, slot: int) -> float:
    vm = room.vms[slot]
    return room.finish[_place(vm, vm.stop - _ONE)] if vm.stop > vm.first else 0.0


@helper
def free_from(room: Admissions, task: int, slot: int, since: float) -> float:
    vm, need = room.vms[slot], room.demand.need
    cores, memory = vm.cores - need[task, CORES], vm.memory - need[task, MEMORY]
    time, turn = vm.admitted, vm.first
    while min(cores, memory) < 0 and turn < vm.stop:
        holder, time = room.holder[_place(vm, turn)], room.finish[_place(vm, turn)]
        cores, memory, turn = (
            cores + need[holder, CORES],
            memory + need[holder, MEMORY],
            turn + _ONE,
        )
    return time


@helper
def book_last(
    room: Admissions, task: int, slot: int, arrival: float, runtime: float
) -> tuple[float, int]:
    vm, need, finish, holder = room.vms[slot], room.demand.need, room.finish, room.holder
    cores, memory = vm.cores - need[task, CORES], vm.memory - need[task, MEMORY]
    time, after, first, stop = vm.admitted, vm.after, vm.first, vm.stop
    ring, mask = vm.ring, vm.mask  # read once, as any store might seem to change them
    while min(cores, memory) < 0 and first < stop:
        leaver, time = holder[ring + (first & mask)], finish[ring + (first & mask)]
        cores, memory = cores + need[leaver, CORES], memory + need[leaver, MEMORY]
        after, first = as_int(leaver), first + _ONE
    vm.cores, vm.memory, vm.admitted, vm.after = cores, memory, time, after
    vm.first, vm.stop = first, stop + _ONE
    start, here = max(arrival, time), ring + (stop & mask)
    while stop > first:
        stop -= _ONE
        before = ring + (stop & mask)
        if finish[before] <= start + runtime:
            break
        finish[here], holder[here], here = finish[before], holder[before], before
    finish[here], holder[here] = start + runtime, task
    return start, after


@helper
def _place(vm: Any, turn: int) -> int:
    return as_index(vm.ring + (turn & vm.mask))
