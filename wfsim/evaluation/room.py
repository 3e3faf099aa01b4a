"""Where and when a VM has room for a task: the one question that all compiled placing asks.

A task goes to a *slot*. Where each task takes one core, a slot is a core. Where VMs are *pooled*,
because tasks take several cores or compete for memory, a slot is a whole VM, and its core is 0.
Callers see to it that a task's VM is large enough for it.
"""

import numpy as np

from wfsim.evaluation import admissions, profile, slots
from wfsim.evaluation.demand import Demand
from wfsim.support.arrays import Integers
from wfsim.support.compiled import generic, helper

Room = slots.Slots | admissions.Admissions | profile.Profile


def room_to_append(demand: Demand | None, cores: Integers) -> Room:
    """For `book_last`, on VMs of at most these cores."""
    return slots.new_slots(cores) if demand is None else admissions.new_admissions(demand, cores)


def room_to_book(
    demand: Demand | None,
    cores: Integers,
    tasks: int,
    narrowest: float = np.inf,
    fills_gaps: bool = False,
    trials: int = 1,
) -> Room:
    """For `book` and `cancel`, of up to `trials` tasks in a row. No task is under `narrowest`."""
    if demand is None:
        return slots.new_slots(cores, tasks, narrowest, fills_gaps)
    return profile.new_profile(demand, len(cores), fills_gaps, trials)


@generic(slots.open_slot, admissions.open_slot, profile.open_slot)
def open_slot(room: Room, slot: int, time: float) -> None:
    """Make it empty, and free from this time."""
    raise NotImplementedError


@generic(slots.open_vm, admissions.open_vm, profile.open_vm)
def open_vm(room: Room, vm: int, like: int, cores: int, time: float) -> None:
    """The same for a VM of so many cores, which has the size of VM `like` in the demand."""
    raise NotImplementedError


@generic(slots.slot_of, admissions.slot_of, profile.slot_of)
def slot_of(room: Room, vm: int, core: int) -> int:
    raise NotImplementedError


@generic(slots.best_core, admissions.best_core, profile.best_core)
def best_core(room: Room, vm: int, arrival: float) -> int:
    """The one on which an appended task starts first, and of those the one that was idle least."""
    raise NotImplementedError


@generic(slots.busy_until, admissions.busy_until, profile.busy_until)
def busy_until(room: Room, slot: int) -> float:
    """When its last task ends, or 0 if it has none."""
    raise NotImplementedError


@generic(slots.free_from, admissions.free_from, profile.free_from)
def free_from(room: Room, task: int, slot: int, since: float) -> float:
    """Since when it has room to append the task. An earlier time may be given as `since`."""
    raise NotImplementedError


@helper
def room_from(room: Room, task: int, vm: int, arrival: float) -> float:
    """The same of a VM, for a task whose data comes at `arrival`."""
    return free_from(room, task, slot_of(room, vm, best_core(room, vm, arrival)), -np.inf)


@generic(slots.book_last, admissions.book_last)
def book_last(
    room: Room, task: int, slot: int, arrival: float, runtime: float
) -> tuple[float, int]:
    """Append a task for good. Gives its start, and the task that left it room, or NO_TASK."""
    raise NotImplementedError


@generic(slots.earliest_start, profile.earliest_start)
def earliest_start(
    room: Room, task: int, slot: int, arrival: float, runtime: float, latest: float
) -> tuple[float, int]:
    """AST, and the gap in which it lies. A gap that ends the task after `latest` may go unseen."""
    raise NotImplementedError


@generic(slots.book, profile.book)
def book(room: Room, task: int, slot: int, gap: int, start: float, finish: float) -> None:
    raise NotImplementedError


@generic(slots.cancel, profile.cancel)
def cancel(room: Room, task: int, slot: int, gap: int, finish: float) -> None:
    """Undo the latest `book`."""
    raise NotImplementedError


@generic(slots.task_before, profile.task_before)
def task_before(room: Room, task: int, slot: int, start: float) -> int:
    """The task that left a booked one its room, or NO_TASK."""
    raise NotImplementedError
