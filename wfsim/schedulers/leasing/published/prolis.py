"""ProLiS (Wu, Ishikawa, Zhu, Xia and Wen 2017)."""

import numpy as np

from wfsim.evaluation.instance import Instance
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.leasing.drafts import Draft, draft_in, found_of
from wfsim.schedulers.leasing.ledger import (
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
    take,
)
from wfsim.schedulers.leasing.market import (
    Market,
    bill,
    by_falling,
    children_of_edges,
    market_of,
    runtime_on,
)
from wfsim.support.arrays import Floats, Integers
from wfsim.support.compiled import as_int, helper, kernel

_SLACK = 1 + 1e-12


def share_deadline(context: Context, theta: float) -> Found:
    lister = Lister(context.setting.offer.guide, theta, context.rng)
    rank = lister.draw_ranks()
    draft = lister.place(by_falling(lister.offer, rank), rank, context.objective.deadline or np.inf)
    context.allowance.spend(1)
    return found_of(lister.market, context.setting.platform, draft)


class Lister:
    def __init__(self, offer: Instance, theta: float, rng: np.random.Generator) -> None:
        self.offer, self.market, self._rng = offer, market_of(offer), rng
        self._ledger = new_ledger(self.market)
        transfer, after = self.market.mean_transfer, offer.fastest_runtime[children_of_edges(offer)]
        ratio = np.divide(after, transfer, out=np.zeros_like(after), where=transfer > 0)
        self._chance = 1 - theta**-ratio  # that an edge's transfer counts
        self._sending = np.zeros(offer.task_count)
        np.maximum.at(self._sending, self.market.parent, transfer)
        self._until = np.zeros_like(self._ledger.use)

    def draw_ranks(self) -> Floats:
        counts = self._rng.random(len(self._chance)) < self._chance
        return self.offer.path_to_exit(
            self.offer.fastest_runtime, self.market.mean_transfer * counts
        )

    def place(self, order: Integers, rank: Floats, deadline: float) -> Draft:
        """Sub-deadlines share out the time that is left after the first boot."""
        boot, highest = self.market.boot.min(), rank.max() or 1.0
        due = boot + (deadline - boot) * (highest - rank + self.offer.fastest_runtime) / highest
        _append_all(self.market, self._ledger, order, due * _SLACK, self._sending, self._until)
        return draft_in(self._ledger, order)


@kernel
def _append_all(
    market: Market, ledger: Ledger, order: Integers, due: Floats, sending: Floats, until: Floats
) -> None:
    """`until` is each VM's last finish, with that task's longest outgoing transfer."""
    clear(market, ledger)
    for turn in range(len(order)):
        task, numbered = as_int(order[turn]), ledger.vms[NUMBERED]
        cheapest, least, soonest, soonest_key = -1, np.inf, 0, (np.inf, np.inf)
        for candidate in range(candidates(market, ledger)):
            entry = entry_of(market, ledger, candidate)
            if entry == CLOSED:
                continue
            start = preview(market, ledger, task, candidate, entry)[0]
            finish = start + runtime_on(market, task, entry)
            cost = bill(market, entry, start, finish)
            if candidate < numbered:
                need, use = ledger.need[candidate], until[candidate]
                cost = bill(market, entry, need, max(use, finish + sending[task]))
                cost -= bill(market, entry, need, use)
            if finish <= due[task] and cost * (1 + 1e-9) < least:
                cheapest, least = candidate, cost
            key = (1.0 if candidate >= numbered and market.stock[entry] > 1 else 0.0, finish)
            if key < soonest_key:
                soonest, soonest_key = candidate, key
        vm = take(market, ledger, cheapest if cheapest >= 0 else soonest)
        if vm == numbered:
            until[vm] = 0.0
        finish = soonest_key[1]
        while cheapest < 0 and finish > due[task] and _upgrade(market, ledger, vm):
            until[vm] = _hasten(market, ledger, order[:turn], vm, sending)
            finish = preview(market, ledger, task, vm, ledger.entry[vm])[0]
            finish += runtime_on(market, task, ledger.entry[vm])
        append(market, ledger, task, vm)
        until[vm] = max(until[vm], ledger.finish[task] + sending[task])


@helper
def _upgrade(market: Market, ledger: Ledger, vm: int) -> bool:
    """Make a leased VM one of the next faster type, if there is one. A fixed VM stays as it is."""
    entry, need, is_faster = ledger.entry[vm], ledger.need[vm], False
    for place in range(len(market.by_speed) * (market.stock[entry] > 1)):
        other = market.by_speed[place]
        if is_faster and market.stock[other] > 1:
            retype(market, ledger, vm, other)
            ledger.need[vm] = need
            return True
        is_faster |= other == entry
    return False


@helper
def _hasten(market: Market, ledger: Ledger, placed: Integers, vm: int, sending: Floats) -> float:
    """The VM's tasks keep their starts, and take the times of its new type."""
    entry, until = ledger.entry[vm], 0.0
    for turn in range(len(placed)):
        task = as_int(placed[turn])
        if ledger.vm[task] == vm:
            finish = ledger.finish[task] = ledger.start[task] + runtime_on(market, task, entry)
            core = as_int(ledger.core[task]) % market.cores[entry]
            ledger.free[vm, core] = max(ledger.free[vm, core], finish)
            until = max(until, finish + sending[task])
    return until
