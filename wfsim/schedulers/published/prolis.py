"""ProLiS (Wu, Ishikawa, Zhu, Xia and Wen 2017)."""

from typing import Annotated

import msgspec
import numpy as np

from wfsim.evaluation.billing import bill
from wfsim.evaluation.demand import is_as_large
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.ledger import (
    CLOSED,
    NUMBERED,
    Ledger,
    append,
    candidates,
    clear,
    entry_of,
    new_ledger,
    preview,
    retype,
    schedule_in_ledger,
    take,
    timed,
)
from wfsim.evaluation.models import Figures
from wfsim.evaluation.offer import Offer, children_of_edges, offer_of, runtime_on
from wfsim.evaluation.room import book_last, slot_of
from wfsim.evaluation.schedule import Schedule
from wfsim.schedulers.context import Context, Found
from wfsim.support.arrays import Floats, Integers
from wfsim.support.compiled import as_int, helper, kernel

Theta = Annotated[float, msgspec.Meta(ge=1, le=1e6)]
_SLACK = 1 + 1e-12


def prolis(context: Context, *, theta: Theta = 1.5) -> Found:
    """For a deadline: each task gets a share of it, and the cheapest VM that keeps to that.

    Wu, Ishikawa, Zhu, Xia and Wen 2017.
    """
    lister = Lister(context.setting.offered.guide, theta, context.rng)
    rank = lister.draw_ranks()
    _, schedule = lister.place(
        lister.guide.by_falling(rank), rank, context.objective.deadline or np.inf
    )
    context.allowance.spend(1)
    return Found(schedule)


class Lister:
    def __init__(self, guide: Instance, theta: float, rng: np.random.Generator) -> None:
        self.guide, self.offer, self._rng = guide, offer_of(guide), rng
        self._ledger = new_ledger(self.offer)
        transfer, after = self.offer.mean_transfer, guide.fastest_runtime[children_of_edges(guide)]
        ratio = np.divide(after, transfer, out=np.zeros_like(after), where=transfer > 0)
        self._chance = 1 - theta**-ratio  # that an edge's transfer counts
        self._sending = np.zeros(guide.task_count)
        np.maximum.at(self._sending, self.offer.parent, transfer)
        self._until = np.zeros_like(self._ledger.use)

    def draw_ranks(self) -> Floats:
        counts = self._rng.random(len(self._chance)) < self._chance
        return self.guide.path_to_exit(
            self.guide.fastest_runtime, self.offer.mean_transfer * counts
        )

    def place(self, order: Integers, rank: Floats, deadline: float) -> tuple[Figures, Schedule]:
        """Sub-deadlines share out the time that is left after the first boot."""
        boot, highest = self.offer.boot.min(), rank.max() or 1.0
        due = boot + (deadline - boot) * (highest - rank + self.guide.fastest_runtime) / highest
        _append_all(self.offer, self._ledger, order, due * _SLACK, self._sending, self._until)
        # An upgrade leaves only estimates in the ledger.
        return timed(self.offer, schedule_in_ledger(self._ledger, order), False, self._ledger)


@kernel
def _append_all(
    offer: Offer, ledger: Ledger, order: Integers, due: Floats, sending: Floats, until: Floats
) -> None:
    """`until` is each VM's last finish, with that task's longest outgoing transfer."""
    clear(offer, ledger)
    for turn in range(len(order)):
        task, numbered = as_int(order[turn]), ledger.vms[NUMBERED]
        cheapest, least, soonest, soonest_key = -1, np.inf, 0, (np.inf, np.inf)
        for candidate in range(candidates(offer, ledger)):
            entry = entry_of(offer, ledger, candidate, task)
            if entry == CLOSED:
                continue
            start = preview(offer, ledger, task, candidate, entry)[0]
            finish = start + runtime_on(offer, task, entry)
            cost = bill(offer.tariff, entry, start, finish)
            if candidate < numbered:
                need, use = ledger.need[candidate], until[candidate]
                cost = bill(offer.tariff, entry, need, max(use, finish + sending[task]))
                cost -= bill(offer.tariff, entry, need, use)
            if finish <= due[task] and cost * (1 + 1e-9) < least:
                cheapest, least = candidate, cost
            key = (1.0 if candidate >= numbered and offer.stock[entry] > 1 else 0.0, finish)
            if key < soonest_key:
                soonest, soonest_key = candidate, key
        vm = take(offer, ledger, cheapest if cheapest >= 0 else soonest)
        if vm == numbered:
            until[vm] = 0.0
        finish = soonest_key[1]
        while cheapest < 0 and finish > due[task] and _upgrade(offer, ledger, vm):
            until[vm] = _hasten(offer, ledger, order[:turn], vm, sending)
            finish = preview(offer, ledger, task, vm, ledger.entry[vm])[0]
            finish += runtime_on(offer, task, ledger.entry[vm])
        append(offer, ledger, task, vm)
        until[vm] = max(until[vm], ledger.finish[task] + sending[task])


@helper
def _upgrade(offer: Offer, ledger: Ledger, vm: int) -> bool:
    """Make a leased VM one of the next faster type that is as large. A fixed VM stays as it is."""
    entry, need, is_faster = ledger.entry[vm], ledger.need[vm], False
    for place in range(len(offer.by_speed) * (offer.stock[entry] > 1)):
        other = offer.by_speed[place]
        if is_faster and offer.stock[other] > 1 and is_as_large(offer.demand, other, entry):
            retype(offer, ledger, vm, other)
            ledger.need[vm] = need
            return True
        is_faster |= other == entry
    return False


@helper
def _hasten(offer: Offer, ledger: Ledger, placed: Integers, vm: int, sending: Floats) -> float:
    """The VM's tasks keep their starts, and take the times of its new type."""
    entry, until = ledger.entry[vm], 0.0
    for turn in range(len(placed)):
        task = as_int(placed[turn])
        if ledger.vm[task] == vm:
            finish = ledger.finish[task] = ledger.start[task] + runtime_on(offer, task, entry)
            slot = slot_of(ledger.room, vm, as_int(ledger.core[task]) % offer.cores[entry])
            book_last(ledger.room, task, slot, finish, 0.0)
            until = max(until, finish + sending[task])
    return until
