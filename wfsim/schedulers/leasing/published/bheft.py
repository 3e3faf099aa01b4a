"""BHEFT (Zheng and Sakellariou 2013)."""

import numpy as np

from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.leasing.drafts import draft_in, found_of
from wfsim.schedulers.leasing.ledger import (
    CLOSED,
    Ledger,
    added_cost,
    append,
    candidates,
    entry_of,
    new_ledger,
    preview,
    take,
)
from wfsim.schedulers.leasing.market import Market, by_falling, market_of, runtime_on
from wfsim.support.arrays import Floats, Integers
from wfsim.support.compiled import as_int, kernel


def share_budget(context: Context) -> Found:
    offer = context.setting.offer.guide
    market = market_of(offer)
    runtime = market.runtime[:, market.kind]
    order = by_falling(offer, offer.path_to_exit(runtime.mean(axis=1), market.mean_transfer))
    mean_cost = (runtime * market.price).mean(axis=1)[order]
    to_come, ledger = mean_cost[::-1].cumsum()[::-1].copy(), new_ledger(market)
    _append_all(market, ledger, order, mean_cost, to_come, context.objective.budget or np.inf)
    context.allowance.spend(1)
    return found_of(market, context.setting.platform, draft_in(ledger, order))


@kernel
def _append_all(
    market: Market, ledger: Ledger, order: Integers, mean_cost: Floats, to_come: Floats, left: float
) -> None:
    for turn in range(len(order)):
        task, spare, allowance = as_int(order[turn]), left - to_come[turn], mean_cost[turn]
        if spare >= 0 and to_come[turn] > 0:
            allowance += spare * mean_cost[turn] / to_come[turn]
        best, best_key, best_cost = 0, (np.inf, np.inf, np.inf), 0.0
        for candidate in range(candidates(market, ledger)):
            entry = entry_of(market, ledger, candidate)
            if entry == CLOSED:
                continue
            start, need = preview(market, ledger, task, candidate, entry)
            finish = start + runtime_on(market, task, entry)
            cost = added_cost(market, ledger, candidate, entry, need, finish)
            if cost <= allowance * (1 + 1e-9):
                key = (0.0, finish, cost)
            else:
                key = (1.0, finish, cost) if spare >= 0 else (1.0, cost, finish)
            if key < best_key:
                best, best_key, best_cost = candidate, key, cost
        append(market, ledger, task, take(market, ledger, best))
        left -= best_cost
