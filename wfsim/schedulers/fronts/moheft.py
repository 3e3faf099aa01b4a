"""MOHEFT (Durillo, Fard and Prodan 2012): HEFT that keeps several partial plans."""

from typing import Annotated, Any

import msgspec
import numpy as np

from wfsim.evaluation.demand import Demand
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
    totals,
)
from wfsim.evaluation.offer import Offer, busy_energy, offer_of, runtime_on, transfer_between
from wfsim.schedulers.archive import MOST_PLANS, Archive, metrics_of, weigh
from wfsim.schedulers.context import Context
from wfsim.schedulers.extremes import by_mean_rank
from wfsim.schedulers.fronts.crowding import best_first, rounded
from wfsim.support import limits
from wfsim.support.arrays import Floats
from wfsim.support.compiled import as_int, helper, kernel

_Plans = Annotated[int, msgspec.Meta(ge=1, le=MOST_PLANS)]


def moheft(context: Context, archive: Archive, k: _Plans = 10) -> None:
    """HEFT that keeps the k best partial plans (Durillo, Fard and Prodan 2012)."""
    guide, kept = context.setting.offered.guide, context.allowance.allow(k)
    offer, metrics = offer_of(guide), metrics_of(archive)
    ledgers, width = [new_ledger(offer)], offer.cap + len(offer.by_speed)
    cells = kept * (4 * guide.task_count + offer.cap * (3 + int(offer.cores.max())))
    limits.check_limit(cells, limits.ARRAY_CELLS, "numbers in MOHEFT's partial plans")
    order = by_mean_rank(guide)
    scores, sending = np.zeros((kept, width, 3)), np.zeros(offer.cap)
    for task in order.tolist():
        if context.allowance.is_interrupted:
            raise KeyboardInterrupt  # no plan is whole yet
        counts = [_score(offer, one, task, sending, scores[n]) for n, one in enumerate(ledgers)]
        tried = scores[: len(ledgers), : max(counts), 0] < np.inf
        source, candidate = np.nonzero(tried & (np.arange(max(counts)) < np.c_[counts]))
        figures = rounded(scores[source, candidate][:, metrics])
        unlike = np.sort(np.unique(figures, axis=0, return_index=True)[1])
        chosen = unlike[best_first(figures[unlike], kept)]
        ledgers = _branches(ledgers, source[chosen].tolist())
        figures_so_far = [
            _extend(offer, ledger, task, choice)
            for ledger, choice in zip(ledgers, candidate[chosen].tolist(), strict=True)
        ]
    for ledger, whole in zip(ledgers, figures_so_far, strict=True):
        weigh(context, archive, schedule_in_ledger(ledger, order), whole)


def _branches(ledgers: list[Ledger], sources: list[int]) -> list[Ledger]:
    """A ledger for each of `sources`; only one that is wanted twice is copied."""
    first = {source: place for place, source in enumerate(sources)}
    return [
        ledgers[source] if first[source] == place else _copied(ledgers[source])
        for place, source in enumerate(sources)
    ]


def _copied(value: Any) -> Any:
    """Of arrays in named tuples. `copy.deepcopy` takes three times as long."""
    if isinstance(value, np.ndarray):
        return value.copy()
    if isinstance(value, Demand):  # which never changes
        return value
    return type(value)(*map(_copied, value)) if isinstance(value, tuple) else value


@kernel
def _extend(offer: Offer, ledger: Ledger, task: int, candidate: int) -> tuple[float, float, float]:
    append(offer, ledger, task, take(offer, ledger, candidate))
    return totals(offer, ledger)


@kernel
def _score(offer: Offer, ledger: Ledger, task: int, sending: Floats, scores: Floats) -> int:
    """The figures so far with the task on each candidate; an infinite makespan if it is closed."""
    makespan, cost, energy = totals(offer, ledger)
    for candidate in range(candidates(offer, ledger)):
        entry, scores[candidate, 0] = entry_of(offer, ledger, candidate, task), np.inf
        if entry != CLOSED:
            start, need = preview(offer, ledger, task, candidate, entry)
            runtime = runtime_on(offer, task, entry)
            own = added_to_lease(offer, ledger, candidate, entry, need, start + runtime)
            sent = _sending(offer, ledger, task, candidate, entry, sending)
            scores[candidate, 0] = max(makespan, start + runtime)
            scores[candidate, 1] = cost + own[0] + sent[0]
            scores[candidate, 2] = energy + own[1] + sent[1] + busy_energy(offer, task, entry)
    return candidates(offer, ledger)


@helper
def _sending(
    offer: Offer, ledger: Ledger, task: int, candidate: int, entry: int, until: Floats
) -> tuple[float, float]:
    """What the task's inputs cost and draw at their senders. `until` is all 0 between calls."""
    cost = energy = 0.0
    for edge in range(offer.first_edge[task], offer.first_edge[task + 1]):
        sender, sent = ledger.vm[offer.parent[edge]], ledger.finish[offer.parent[edge]]
        if sender != candidate and offer.size[edge] > 0:
            moving = transfer_between(offer, edge, ledger.entry[sender], entry)
            until[sender] = max(until[sender], max(sent, offer.boot[entry]) + moving)
            cost += offer.tariff.byte_price * offer.size[edge]
    for edge in range(offer.first_edge[task], offer.first_edge[task + 1]):
        vm = as_int(ledger.vm[offer.parent[edge]])
        more = added_to_lease(offer, ledger, vm, ledger.entry[vm], np.inf, until[vm])
        cost, energy, until[vm] = cost + more[0], energy + more[1], 0.0
    return cost, energy
