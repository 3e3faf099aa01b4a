"""BHEFT (Zheng and Sakellariou 2013)."""

import numpy as np

from wfsim.evaluation.ledger import (
    CLOSED,
    Ledger,
    added_to_lease,
    append,
    candidates,
    entry_of,
    new_ledger,
    preview,
    schedule_in_ledger,
    take,
)
from wfsim.evaluation.offer import Offer, offer_of, runtime_on
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.extremes import by_mean_rank
from wfsim.support.arrays import Floats, Integers
from wfsim.support.compiled import as_int, kernel


def bheft(context: Context) -> Found:
    """For a budget: each task gets a share of it, and the earliest finish that this affords.

    Zheng and Sakellariou 2013.
    """
    guide = context.setting.offered.guide
    offer, order = offer_of(guide), by_mean_rank(guide)
    mean_cost = (offer.runtime[:, offer.kind] * offer.tariff.price).mean(axis=1)[order]
    to_come, ledger = mean_cost[::-1].cumsum()[::-1].copy(), new_ledger(offer)
    _append_all(offer, ledger, order, mean_cost, to_come, context.objective.budget or np.inf)
    context.allowance.spend(1)
    return Found(schedule_in_ledger(ledger, order))


@kernel
def _append_all(
    offer: Offer, ledger: Ledger, order: Integers, mean_cost: Floats, to_come: Floats, left: float
) -> None:
    for turn in range(len(order)):
        task, spare, share = as_int(order[turn]), left - to_come[turn], mean_cost[turn]
        if spare >= 0 and to_come[turn] > 0:
            share += spare * mean_cost[turn] / to_come[turn]
        best, best_key, best_cost = 0, (np.inf, np.inf, np.inf), 0.0
        for candidate in range(candidates(offer, ledger)):
            entry = entry_of(offer, ledger, candidate, task)
            if entry == CLOSED:
                continue
            start, need = preview(offer, ledger, task, candidate, entry)
            finish = start + runtime_on(offer, task, entry)
            cost, _ = added_to_lease(offer, ledger, candidate, entry, need, finish)
            if cost <= share * (1 + 1e-9):
                key = (0.0, finish, cost)
            else:
                key = (1.0, finish, cost) if spare >= 0 else (1.0, cost, finish)
            if key < best_key:
                best, best_key, best_cost = candidate, key, cost
        append(offer, ledger, task, take(offer, ledger, best))
        left -= best_cost
