"""MOHEFT (Durillo, Fard and Prodan 2012): HEFT that keeps several partial plans."""

import copy
from typing import Annotated

import msgspec
import numpy as np

from wfsim.schedulers.fronts.archive import MOST_PLANS
from wfsim.schedulers.fronts.crowding import best_first, rounded
from wfsim.schedulers.fronts.quest import Quest
from wfsim.schedulers.leasing.ledger import (
    CLOSED,
    NUMBERED,
    Ledger,
    append,
    candidates,
    entry_of,
    new_ledger,
    preview,
    take,
    totals,
)
from wfsim.schedulers.leasing.market import Market, bill, by_falling, runtime_on, transfer_between
from wfsim.support import limits
from wfsim.support.arrays import Floats
from wfsim.support.compiled import as_int, helper, kernel

Kept = Annotated[int, msgspec.Meta(ge=1, le=MOST_PLANS)]


def moheft(quest: Quest, k: Kept = 10) -> None:
    """HEFT that keeps the k best partial plans (Durillo, Fard and Prodan 2012)."""
    market, guide, kept = quest.market, quest.guide, quest.allowance.allow(k)
    ledgers, width = [new_ledger(market)], market.cap + len(market.by_speed)
    cells = kept * sum(array.size for array in ledgers[0])
    limits.check_limit(cells, limits.ARRAY_CELLS, "numbers in MOHEFT's partial plans")
    mean_runtime = market.runtime[:, market.kind].mean(axis=1)
    order = by_falling(guide, guide.path_to_exit(mean_runtime, market.mean_transfer))
    scores, sending = np.zeros((kept, width, 3)), np.zeros(market.cap)
    for task in order.tolist():
        if quest.interrupt.is_set():
            raise KeyboardInterrupt  # no plan is whole yet
        counts = [_score(market, one, task, sending, scores[n]) for n, one in enumerate(ledgers)]
        tried = scores[: len(ledgers), : max(counts), 0] < np.inf
        source, candidate = np.nonzero(tried & (np.arange(max(counts)) < np.c_[counts]))
        figures = rounded(scores[source, candidate][:, quest.metrics])
        unlike = np.sort(np.unique(figures, axis=0, return_index=True)[1])
        chosen = unlike[best_first(figures[unlike], kept)]
        ledgers = _branches(ledgers, source[chosen].tolist())
        figures_so_far = [
            _extend(market, ledger, task, choice)
            for ledger, choice in zip(ledgers, candidate[chosen].tolist(), strict=True)
        ]
    for ledger, whole in zip(ledgers, figures_so_far, strict=True):
        quest.settle(order, ledger, whole)


def _branches(ledgers: list[Ledger], sources: list[int]) -> list[Ledger]:
    """A ledger for each of `sources`; only one that is wanted twice is copied."""
    first = {source: place for place, source in enumerate(sources)}
    return [
        ledgers[source] if first[source] == place else copy.deepcopy(ledgers[source])
        for place, source in enumerate(sources)
    ]


@kernel
def _extend(
    market: Market, ledger: Ledger, task: int, candidate: int
) -> tuple[float, float, float]:
    append(market, ledger, task, take(market, ledger, candidate))
    return totals(market, ledger)


@kernel
def _score(market: Market, ledger: Ledger, task: int, sending: Floats, scores: Floats) -> int:
    """The figures so far with the task on each candidate; an infinite makespan if it is closed."""
    makespan, cost, energy = totals(market, ledger)
    for candidate in range(candidates(market, ledger)):
        entry, scores[candidate, 0] = entry_of(market, ledger, candidate), np.inf
        if entry != CLOSED:
            start, need = preview(market, ledger, task, candidate, entry)
            runtime = runtime_on(market, task, entry)
            own = _longer_lease(market, ledger, candidate, entry, need, start + runtime)
            sent = _sending(market, ledger, task, candidate, entry, sending)
            scores[candidate, 0] = max(makespan, start + runtime)
            scores[candidate, 1] = cost + own[0] + sent[0]
            scores[candidate, 2] = energy + own[1] + sent[1] + market.core_power[entry] * runtime
    return candidates(market, ledger)


@helper
def _sending(
    market: Market, ledger: Ledger, task: int, candidate: int, entry: int, until: Floats
) -> tuple[float, float]:
    """What the task's inputs cost and draw at their senders. `until` is all 0 between calls."""
    cost = energy = 0.0
    for edge in range(market.first_edge[task], market.first_edge[task + 1]):
        sender, sent = ledger.vm[market.parent[edge]], ledger.finish[market.parent[edge]]
        if sender != candidate and market.size[edge] > 0:
            moving = transfer_between(market, edge, ledger.entry[sender], entry)
            until[sender] = max(until[sender], max(sent, market.boot[entry]) + moving)
            cost += market.byte_price * market.size[edge]
    for edge in range(market.first_edge[task], market.first_edge[task + 1]):
        vm = as_int(ledger.vm[market.parent[edge]])
        more = _longer_lease(market, ledger, vm, ledger.entry[vm], np.inf, until[vm])
        cost, energy, until[vm] = cost + more[0], energy + more[1], 0.0
    return cost, energy


@helper
def _longer_lease(
    market: Market, ledger: Ledger, candidate: int, entry: int, need: float, use: float
) -> tuple[float, float]:
    """The cost and the idle energy that being needed from `need` until `use` adds."""
    cost, seconds = 0.0, market.boot[entry]
    if candidate < ledger.vms[NUMBERED]:
        first, last = ledger.need[candidate], ledger.use[candidate]
        cost, seconds = -bill(market, entry, first, last), first - last
        need, use = min(first, need), max(last, use)
    return cost + bill(market, entry, need, use), market.idle_power[entry] * (seconds + use - need)
