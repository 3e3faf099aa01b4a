"""A lower bound on the cost of any plan that meets a deadline. docs/leasing.md argues it."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wfsim.evaluation.billing import Tariff, paid_seconds
from wfsim.evaluation.bounds import bounds_of
from wfsim.evaluation.demand import SizeClasses, size_classes
from wfsim.evaluation.demand_bounds import Measure, dearest_measures
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.offer import Offer, children_of_edges, offer_of
from wfsim.support.arrays import Floats, Integers, Mask

_SLACK = 1 + 2e-9  # a plan may be over its deadline by rounding
_HALVINGS = 40
_PRICE_DIGITS = 1e6
_THRESHOLDS = 48  # heads, and as many tails, that bound the windows
_MOST_CELLS = 1_000_000  # windows x entries
_WHOLE_WINDOWS = 4  # in which whole intervals are counted
_MOST_BRANCHES = 1500
_SHORTFALL = 1 - 1e-8  # a lease may be over its intervals by rounding


class _Item(NamedTuple):
    """A paid interval of one entry."""

    price: float
    work: float
    stock: float


class _Windows(NamedTuple):
    """When each task can run, in a plan that takes no longer than `span`."""

    fits: Mask  # [task, kind]: whether it can be there
    head: Floats
    tail: Floats
    span: float


@lru_cache(maxsize=8)
def cost_bound(guide: Instance, deadline: float | None) -> float:
    """`guide` is `setting.offered.guide`. A deadline that no plan can meet is left out."""
    offer, bounds = offer_of(guide), bounds_of(guide)
    span = (deadline or np.inf) * _SLACK - offer.boot.min()
    fits = bounds.head + offer.runtime + bounds.tail <= span
    classes = SizeClasses(np.zeros(len(fits), int), np.ones((1, len(offer.kind)), bool))
    classes = size_classes(offer.demand) if offer.demand else classes
    fits &= _least_of_able(offer, classes, np.ones(len(offer.kind))) < np.inf
    if not fits.any(axis=1).all():
        return cost_bound(guide, None)
    if not offer.tariff.price.any():
        return 0.0
    head, tail = (np.where(fits, times, np.inf).min(axis=1) for times in bounds[1:])
    speed, rate = guide.type_speed, offer.tariff.price * _overcharge(offer, span)
    work = np.where(fits, offer.runtime * speed, np.inf).min(axis=1)
    measures = [Measure(np.ones(len(work)), offer.cores.astype(float))]
    if offer.demand:
        measures = dearest_measures(offer.demand, work, rate / speed[offer.kind])
    windows, bound = _Windows(fits, head, tail, span), 0.0
    for measure in measures:
        covering = _cover_bound(offer, classes, measure, speed, windows)
        bound = max(bound, covering, _chain_bound(guide, offer, classes, measure, windows))
    return _rounded_up(offer.tariff, bound)


def _least_of_able(offer: Offer, classes: SizeClasses, values: Floats) -> Floats:
    """[task, kind]: of the values of the entries that can hold the task; else infinity."""
    table = np.full((offer.runtime.shape[1], len(classes.fits)), np.inf)
    np.minimum.at(table, offer.kind, np.where(classes.fits, values, np.inf).T)
    return table.T[classes.of_task]


def _chain_bound(
    guide: Instance, offer: Offer, classes: SizeClasses, measure: Measure, windows: _Windows
) -> float:
    """Each task pays for its own time, and the tasks of a path must share the time that there is.

    For any price of time on a path, the cheapest choices at that price, less the worth of the time
    allowed, cost no more than the best choices that keep to it (Lagrangian relaxation).
    """
    (fits, head, tail, span), runtime = windows, offer.runtime
    rate = _least_of_able(
        offer, classes, offer.tariff.price / measure.vm * _overcharge(offer, span)
    )
    rate = np.where(rate < np.inf, rate, 0.0) * measure.task[:, None]
    outlay, tasks = np.where(fits, runtime * rate, np.inf), np.arange(len(runtime))
    if span == np.inf:
        return float(outlay.min(axis=1).sum())
    chain, last = _chains(guide, offer, head, tail)
    allowed = np.where(chain == tasks, span - head, 0.0) - np.bincount(
        chain, tail * last, len(tasks)
    )
    best, low, high = np.zeros(len(tasks)), np.full(len(tasks), -25.0), np.full(len(tasks), 25.0)
    for halving in range(_HALVINGS):
        middle = (low + high) / 2
        worth = rate.max() * np.exp(middle / 2) * (halving > 0)
        priced = outlay + worth[chain, None] * runtime
        choice = priced.argmin(axis=1)
        over = np.bincount(chain, runtime[tasks, choice], len(tasks)) - allowed
        best = np.maximum(
            best, np.bincount(chain, outlay[tasks, choice], len(tasks)) + worth * over
        )
        if halving:
            low, high = np.where(over > 0, middle, low), np.where(over > 0, high, middle)
        elif np.all(over <= 0):
            break
    return float(best.sum())


def _chains(guide: Instance, offer: Offer, head: Floats, tail: Floats) -> tuple[Integers, Floats]:
    """Cut the workflow into long paths: the first task of each task's, and whether it is last."""
    parent, child, runtime = offer.parent, children_of_edges(guide), guide.fastest_runtime
    length = (head + runtime)[parent] + (runtime + tail)[child]
    by_length = np.argsort(-length, kind="stable")
    before, last = [-1] * len(head), [1.0] * len(head)
    for source, target in zip(parent[by_length].tolist(), child[by_length].tolist(), strict=True):
        if last[source] and before[target] < 0:
            before[target], last[source] = source, 0.0
    chain = list(range(len(head)))
    for task in guide.topological.tolist():
        if before[task] >= 0:
            chain[task] = chain[before[task]]
    return np.array(chain), np.array(last)


def _rounded_up(tariff: Tariff, bound: float) -> float:
    """With billing by intervals, all bills are multiples of one step."""
    hourly = tariff.price * 3600 * _PRICE_DIGITS
    is_whole = np.allclose(hourly, np.rint(hourly), rtol=1e-12, atol=0)
    if not (tariff.interval and is_whole) or tariff.minimum_charge % tariff.interval:
        return bound
    step = math.gcd(*map(round, hourly.tolist())) / _PRICE_DIGITS * tariff.interval / 3600
    return step * math.ceil(bound / step * (1 - 1e-8))


def _overcharge(offer: Offer, window: float | Floats) -> Floats:
    """[..., entry]: the fewest seconds paid for each second of work on a VM within the window."""
    longest = np.clip(np.asarray(window)[..., None], 1e-30, 1e30)
    tariff, lease = offer.tariff, longest + offer.boot
    at_end = paid_seconds(tariff, lease) / longest
    if not tariff.interval:
        return at_end
    whole = np.floor(lease / tariff.interval) * tariff.interval
    at_whole = np.maximum(whole, tariff.minimum_charge) / np.maximum(whole - offer.boot, 1e-30)
    return np.where(whole > offer.boot, np.minimum(at_whole, at_end), at_end)


def _cover_bound(
    offer: Offer, classes: SizeClasses, measure: Measure, speed: Floats, windows: _Windows
) -> float:
    """The least that must be leased to do the work that falls in a window of time.

    `speed` is any figure for each kind's pace.
    """
    (fits, head, tail, span), tariff = windows, offer.tariff
    work = np.where(fits, offer.runtime * speed, np.inf).min(axis=1) * measure.task
    most = min(_THRESHOLDS, max(2, math.isqrt(_MOST_CELLS // len(offer.kind))))
    heads, tails = _thresholds(head, work, most), _thresholds(tail, work, most)
    inside = np.zeros((len(heads), len(tails)))
    cells = (np.searchsorted(heads, head, "right") - 1, np.searchsorted(tails, tail, "right") - 1)
    np.add.at(inside, cells, work)
    inside = inside[::-1, ::-1].cumsum(axis=0).cumsum(axis=1)[::-1, ::-1].ravel() * _SHORTFALL
    window = np.clip(span - np.add.outer(heads, tails).ravel(), 1e-30, 1e30)

    pace = speed[offer.kind] * measure.vm / _overcharge(offer, window)  # work a paid second
    capacity = speed[offer.kind] * measure.vm * offer.stock * window[:, None]
    by_value = np.argsort(tariff.price / pace, axis=1)
    rate, held = (np.take_along_axis(x, by_value, 1) for x in (tariff.price / pace, capacity))
    earlier = np.pad(held.cumsum(axis=1)[:, :-1], ((0, 0), (1, 0)))
    fractional = (rate * np.clip(inside[:, None] - earlier, 0, held)).sum(axis=1)

    # Some VM must be able to run the task that is dearest to run alone.
    alone = paid_seconds(tariff, offer.runtime[:, offer.kind] + offer.boot) * tariff.price
    alone = np.where(fits[:, offer.kind] & classes.fits[classes.of_task], alone, np.inf)
    able = np.flatnonzero(alone[alone.min(axis=1).argmax()] < np.inf)
    bound = max(fractional.max(), alone.min(axis=1).max())
    if tariff.interval and tariff.minimum_charge % tariff.interval == 0:
        for cell in np.argsort(-fractional)[:_WHOLE_WINDOWS]:
            each = pace[cell] * tariff.interval
            columns = (tariff.price * tariff.interval, each, np.ceil(capacity[cell] / each))
            items = list(map(_Item, *(column.tolist() for column in columns)))
            bound = max(bound, _least_cover(items, able.tolist(), float(inside[cell])))
    return float(bound)


def _thresholds(times: Floats, work: Floats, most: int) -> Floats:
    """All the distinct times, or those at even steps through the work."""
    if len(distinct := np.unique(times)) <= most:
        return distinct
    by_time = np.argsort(times)
    done = work[by_time].cumsum()
    steps = np.searchsorted(done, done[-1] * np.linspace(0, 1, most, endpoint=False) ** 2)
    return np.unique(times[by_time[steps]])


def _least_cover(items: list[_Item], able: list[int], work: float) -> float:
    """The cheapest items that do the work, one of them `able`; 0 if that is too long to find."""
    ranked = sorted(items, key=lambda item: item.price / item.work)
    best, branches = math.inf, 0

    def branch(level: int, left: float, spent: float) -> None:
        nonlocal best, branches
        if left <= 0:
            best = min(best, spent)
        elif level < len(ranked):
            item, rest = ranked[level], ranked[min(level + 1, len(ranked) - 1)]
            most = int(min(item.stock, math.ceil(left / item.work)))
            for count in range(most, -1 if level + 1 < len(ranked) else most - 1, -1):
                branches += 1
                remains, paid = left - count * item.work, spent + count * item.price
                is_hopeless = paid + remains * rest.price / rest.work >= best * (1 - 1e-12)
                if branches > _MOST_BRANCHES or (remains > 0 and is_hopeless):
                    break
                branch(level + 1, remains, paid)

    if len(items) > 100:
        return 0.0
    for first in sorted((items[entry] for entry in able), key=ranked.index):
        branch(0, work - first.work, first.price)
    return best if branches <= _MOST_BRANCHES and best < math.inf else 0.0
