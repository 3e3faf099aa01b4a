"""A schedule under construction, on VMs that are leased as it goes: its times and its bills.

Tasks are appended, each to the core of its VM that suits it best. `exactness.py` says where the
figures are the true ones.
"""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.billing import bill, idle_energy
from wfsim.evaluation.demand import Demand, fits
from wfsim.evaluation.models import Figures
from wfsim.evaluation.offer import Offer, busy_energy, runtime_on, transfer_between
from wfsim.evaluation.room import (
    Room,
    best_core,
    book_last,
    open_vm,
    room_from,
    room_to_append,
    room_to_book,
    slot_of,
)
from wfsim.evaluation.schedule import Schedule, compacted
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, generic, helper, kernel, subroutine

CLOSED = -1  # the entry of a VM that was given back
SPARE_VMS = 8  # room for those
ANY_CORE = -1
NUMBERED, OPEN = 0, 1
_MAKESPAN, _BYTES, _CORE_ENERGY = 0, 1, 2


class Ledger(NamedTuple):
    vm: Integers  # [task], like the next four
    core: Integers
    start: Floats
    finish: Floats
    before: Integers  # the task that left it room
    entry: Integers  # [vm], like the next two
    need: Floats  # the first; infinite while it has no task
    use: Floats  # the last
    room: Room
    left: Integers  # [entry]: in stock
    vms: Integers  # how many are NUMBERED, and how many of those are OPEN
    sums: Floats


def new_ledger(offer: Offer) -> Ledger:
    tasks, vms = len(offer.runtime), offer.cap + SPARE_VMS
    return Ledger(
        vm=np.zeros(tasks, dtype=INDEX),
        core=np.zeros(tasks, dtype=INDEX),
        start=np.zeros(tasks),
        finish=np.zeros(tasks),
        before=np.zeros(tasks, dtype=np.int32),
        entry=np.zeros(vms, dtype=np.int64),
        need=np.zeros(vms),
        use=np.zeros(vms),
        room=room_to_append(offer.demand, np.full(vms, offer.cores.max())),
        left=offer.stock.copy(),
        vms=np.zeros(2, dtype=np.int64),
        sums=np.zeros(3),
    )


def ledger_with_gaps(offer: Offer) -> Ledger:
    """For a caller that books tasks in its room itself. Nothing can be appended to it."""
    ledger = new_ledger(offer)
    cores, tasks = np.full(len(ledger.entry), offer.cores.max()), len(ledger.vm)
    return ledger._replace(room=room_to_book(offer.demand, cores, tasks, 0.0, fills_gaps=True))


def schedule_in_ledger(ledger: Ledger, order: Integers) -> Schedule:
    return compacted(order, ledger.vm, ledger.core, ledger.entry)


def timed(
    offer: Offer, schedule: Schedule, keeps_cores: bool = True, ledger: Ledger | None = None
) -> tuple[Figures, Schedule]:
    """Its figures, and the schedule with any new cores. Each of its VMs must have a task."""
    figures = _enter(offer, ledger := ledger or new_ledger(offer), schedule, keeps_cores)
    return Figures(*figures), Schedule(
        schedule.order, schedule.vm, ledger.core.copy(), schedule.fleet
    )


@kernel
def _enter(
    offer: Offer, ledger: Ledger, schedule: Schedule, keeps_cores: bool
) -> tuple[float, float, float]:
    clear(offer, ledger)
    for entry in schedule.fleet:
        lease(offer, ledger, entry)
    for task in schedule.order:
        core = as_int(schedule.core[task]) if keeps_cores else ANY_CORE
        append_on(offer, ledger, as_int(task), as_int(schedule.vm[task]), core)
    return totals(offer, ledger)


@helper
def clear(offer: Offer, ledger: Ledger) -> None:
    for entry in range(len(ledger.left)):
        ledger.left[entry] = offer.stock[entry]
    ledger.vms[NUMBERED] = ledger.vms[OPEN] = 0
    ledger.sums[_MAKESPAN] = ledger.sums[_BYTES] = ledger.sums[_CORE_ENERGY] = 0.0


@helper
def can_lease(offer: Offer, ledger: Ledger, entry: int) -> bool:
    """Only if the VMs that the largest tasks lack can still be leased after it."""
    spare = spare_vms(offer, ledger) - 1
    return spare >= 0 and ledger.left[entry] > 0 and suffice(offer.demand, ledger, entry, spare)


@helper
def spare_vms(offer: Offer, ledger: Ledger) -> int:
    return min(offer.cap - ledger.vms[OPEN], len(ledger.entry) - ledger.vms[NUMBERED])


@helper
def _any_suffice(demand: None, ledger: Ledger, entry: int, spare: int) -> bool:
    return True


@subroutine
def _hold_peaks(demand: Demand, ledger: Ledger, entry: int, spare: int) -> bool:
    peak = 0
    while peak < len(demand.peak) and 0 <= spare < len(demand.peak) - peak:
        is_held = entry != CLOSED and fits(demand, demand.peak[peak], entry)
        for vm in range(ledger.vms[NUMBERED]):
            is_held |= ledger.entry[vm] != CLOSED and fits(
                demand, demand.peak[peak], ledger.entry[vm]
            )
        peak, spare = (peak + 1, spare) if is_held else (demand.reach[peak], spare - 1)
    return spare >= 0


@generic(_any_suffice, _hold_peaks)
def suffice(demand: Demand | None, ledger: Ledger, entry: int, spare: int) -> bool:
    """Whether the open VMs, one of `entry` and `spare` more can have one that holds each task."""
    raise NotImplementedError


@helper
def lease(offer: Offer, ledger: Ledger, entry: int) -> int:
    """Add a VM, and give its number."""
    vm = ledger.vms[NUMBERED]
    ledger.vms[NUMBERED] += 1
    ledger.entry[vm] = CLOSED
    retype(offer, ledger, vm, entry)
    return vm


@helper
def retype(offer: Offer, ledger: Ledger, vm: int, entry: int) -> None:
    """Make a VM an empty one of another entry, or CLOSED."""
    if ledger.entry[vm] != CLOSED:
        ledger.left[ledger.entry[vm]] += 1
        ledger.vms[OPEN] -= 1
    ledger.entry[vm], ledger.need[vm], ledger.use[vm] = entry, np.inf, 0.0
    if entry != CLOSED:
        ledger.left[entry] -= 1
        ledger.vms[OPEN] += 1
        open_vm(ledger.room, vm, entry, offer.cores[entry], offer.boot[entry])


@helper
def entry_of(offer: Offer, ledger: Ledger, candidate: int, task: int) -> int:
    """The *candidates* are the numbered VMs, then a fresh one of each entry, slowest first.

    One that cannot be had, or is too small for the task, is CLOSED. Some candidate never is.
    """
    if candidate < ledger.vms[NUMBERED]:
        entry = ledger.entry[candidate]
        return entry if fits(offer.demand, task, entry) else CLOSED
    entry = offer.by_speed[candidate - ledger.vms[NUMBERED]]
    return entry if fits(offer.demand, task, entry) and can_lease(offer, ledger, entry) else CLOSED


@helper
def candidates(offer: Offer, ledger: Ledger) -> int:
    return ledger.vms[NUMBERED] + len(offer.by_speed)


@helper
def take(offer: Offer, ledger: Ledger, candidate: int) -> int:
    """The candidate's VM, which is leased if it is a fresh one."""
    if candidate < ledger.vms[NUMBERED]:
        return candidate
    return lease(offer, ledger, offer.by_speed[candidate - ledger.vms[NUMBERED]])


@helper
def preview(
    offer: Offer, ledger: Ledger, task: int, candidate: int, entry: int
) -> tuple[float, float]:
    """When the task would start there, and when it would first need the VM."""
    arrival, need = inputs_on(offer, ledger, task, candidate, entry)
    if candidate < ledger.vms[NUMBERED]:
        arrival = max(arrival, room_from(ledger.room, task, candidate, arrival))
    return arrival, min(need, arrival)


@helper
def inputs_on(
    offer: Offer, ledger: Ledger, task: int, candidate: int, entry: int
) -> tuple[float, float]:
    """When the VM would be up with the task's data, and when the first of that is sent to it."""
    arrival, need = offer.boot[entry], np.inf
    for edge in range(offer.first_edge[task], offer.first_edge[task + 1]):
        sender, sent = ledger.vm[offer.parent[edge]], ledger.finish[offer.parent[edge]]
        if sender != candidate:
            if offer.size[edge] > 0:
                sent = max(sent, offer.boot[entry])
                need = min(need, sent)
            sent += transfer_between(offer, edge, ledger.entry[sender], entry)
        arrival = max(arrival, sent)
    return arrival, need


@helper
def added_to_lease(
    offer: Offer, ledger: Ledger, candidate: int, entry: int, need: float, use: float
) -> tuple[float, float]:
    """The cost and the idle energy that being needed from `need` until `use` adds."""
    tariff, cost, seconds = offer.tariff, 0.0, offer.boot[entry]
    if candidate < ledger.vms[NUMBERED]:
        first, last = ledger.need[candidate], ledger.use[candidate]
        cost, seconds = -bill(tariff, entry, first, last), first - last
        need, use = min(first, need), max(last, use)
    return cost + bill(tariff, entry, need, use), tariff.idle_power[entry] * (seconds + use - need)


@helper
def append(offer: Offer, ledger: Ledger, task: int, vm: int) -> None:
    append_on(offer, ledger, task, vm, as_int(ANY_CORE))


@helper
def append_on(offer: Offer, ledger: Ledger, task: int, vm: int, core: int) -> None:
    entry = ledger.entry[vm]
    arrival, need, moved, boot = 0.0, ledger.need[vm], 0.0, offer.boot[entry]
    for edge in range(offer.first_edge[task], offer.first_edge[task + 1]):
        sender, time = ledger.vm[offer.parent[edge]], ledger.finish[offer.parent[edge]]
        if sender != vm:
            transfer = transfer_between(offer, edge, ledger.entry[sender], entry)
            if offer.size[edge] > 0:  # both ends are up while data moves
                time = max(time, boot)
                need, moved = min(need, time), moved + offer.size[edge]
                ledger.use[sender] = max(ledger.use[sender], time + transfer)
            time += transfer
        arrival = max(arrival, time)
    if core == ANY_CORE:
        core = best_core(ledger.room, vm, arrival)
    slot, runtime = slot_of(ledger.room, vm, core), runtime_on(offer, task, entry)
    start, ledger.before[task] = book_last(ledger.room, task, slot, arrival, runtime)
    ledger.vm[task], ledger.core[task], ledger.start[task] = vm, core, start
    ledger.finish[task] = finish = start + runtime
    ledger.need[vm], ledger.use[vm] = min(need, start), max(ledger.use[vm], finish)
    ledger.sums[_MAKESPAN] = max(ledger.sums[_MAKESPAN], finish)
    ledger.sums[_BYTES] += moved
    ledger.sums[_CORE_ENERGY] += busy_energy(offer, task, entry)


@helper
def totals(offer: Offer, ledger: Ledger) -> tuple[float, float, float]:
    """The makespan, the cost and the energy so far."""
    cost, energy = offer.tariff.byte_price * ledger.sums[_BYTES], ledger.sums[_CORE_ENERGY]
    for vm in range(ledger.vms[NUMBERED]):
        entry, need, use = ledger.entry[vm], ledger.need[vm], ledger.use[vm]
        if need < np.inf:
            cost += bill(offer.tariff, entry, need, use)
            energy += idle_energy(offer.tariff, entry, need, use)
    return ledger.sums[_MAKESPAN], cost, energy
