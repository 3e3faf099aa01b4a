"""What the rest of a trial asks of each task and VM, worked out backwards from a horizon."""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.demand import like_tasks_in
from wfsim.evaluation.ledger import CLOSED, NUMBERED, Ledger
from wfsim.evaluation.offer import Offer, runtime_on
from wfsim.evaluation.room import (
    Room,
    best_core,
    book_last,
    open_vm,
    room_from,
    room_to_append,
    slot_of,
)
from wfsim.schedulers.fleet.walk import REMOVED, FleetWalk
from wfsim.support.arrays import Floats
from wfsim.support.compiled import as_int, helper

# Of the pinned tasks that a VM has yet to run: by when they must have room, how long they keep
# the VM from then, how soon they can be done with it, and when they first need it.
LIMIT, WORK, UNTIL, SINCE = range(4)


class Lookahead(NamedTuple):
    latest_start: Floats  # [task]
    due: Floats  # [task]: the latest finish that suits its children
    ahead: Floats  # [vm, figure]
    after: Floats  # [task, figure]: `ahead` of its VM once it has had its turn
    pull: Floats  # [vm]: what a task saves there on transfers; all 0 between tasks
    arrival: Floats  # [zone]: of a task's last input...
    sender: Floats  # ...and the VM that sends it
    room: Room  # with time running backwards, so its times are negative


class Trial(NamedTuple):
    """All that it takes to build a change of the accepted schedule in the ledger."""

    offer: Offer
    ledger: Ledger
    walk: FleetWalk
    lookahead: Lookahead


def new_lookahead(offer: Offer, ledger: Ledger) -> Lookahead:
    tasks, vms, zones = len(ledger.vm), len(ledger.entry), len(offer.latency)
    shapes: tuple[int | tuple[int, ...], ...]
    shapes = (tasks, tasks, (vms, 4), (tasks, 4), vms, zones, zones)
    room = room_to_append(offer.demand, np.full(vms, offer.cores.max()))
    return Lookahead._make([*(np.zeros(shape) for shape in shapes), room])


@helper
def look_ahead(trial: Trial, first: int, horizon: float, stretch: float) -> None:
    """For the turns from `first` on. A removed task is given `stretch` times its last runtime."""
    offer, ledger, walk, lookahead = trial
    ahead, room = lookahead.ahead, lookahead.room
    for vm in range(ledger.vms[NUMBERED]):
        nothing_ahead(lookahead, vm)
        if ledger.entry[vm] != CLOSED:
            open_vm(room, vm, ledger.entry[vm], offer.cores[ledger.entry[vm]], -np.inf)
    for turn in range(len(walk.order) - 1, first - 1, -1):
        task = as_int(walk.trial_order[turn])
        vm, due, sending = as_int(walk.pin[task]), horizon, 0.0
        for index in range(offer.first_child[task], offer.first_child[task + 1]):
            child, transfer = offer.child[index], 0.0
            if not _stays_with(walk, task, vm, child):
                transfer = offer.mean_transfer[offer.child_edge[index]]
            due, sending = (
                min(due, lookahead.latest_start[child] - transfer),
                max(sending, transfer),
            )
        lookahead.due[task] = due
        if vm == REMOVED:
            lookahead.latest_start[task] = due - stretch * (walk.finish[task] - walk.start[task])
            continue
        for figure in range(4):
            lookahead.after[task, figure] = ahead[vm, figure]
        entry = ledger.entry[vm]
        runtime = runtime_on(offer, task, entry)
        slot = slot_of(room, vm, best_core(room, vm, -np.inf))
        lookahead.latest_start[task] = -book_last(room, task, slot, -due, runtime)[0] - runtime
        ahead[vm, LIMIT] = -room_from(room, task, vm, -np.inf)
        at_once = like_tasks_in(offer.demand, task, entry, offer.cores[entry])
        share = runtime / at_once if at_once > 1 else runtime
        ahead[vm, WORK] = max(runtime + sending, ahead[vm, WORK] + share)
        ahead[vm, UNTIL] = max(ahead[vm, UNTIL], walk.ready[task] + ahead[vm, WORK])
        ahead[vm, SINCE] = min(ahead[vm, SINCE], walk.need[task])


@helper
def nothing_ahead(lookahead: Lookahead, vm: int) -> None:
    lookahead.ahead[vm, LIMIT] = lookahead.ahead[vm, SINCE] = np.inf
    lookahead.ahead[vm, WORK] = lookahead.ahead[vm, UNTIL] = 0.0


@helper
def _stays_with(walk: FleetWalk, task: int, vm: int, child: int) -> bool:
    """Whether a child will share the task's VM. One that is removed is taken to do as it did."""
    if walk.pin[child] == REMOVED:
        return walk.vm[child] == walk.vm[task]
    return walk.pin[child] == vm
