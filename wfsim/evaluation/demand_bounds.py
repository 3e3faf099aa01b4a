"""What the cores and memory of tasks add to the lower bounds."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wfsim.evaluation.demand import CORES, MEMORY, Demand
from wfsim.support.arrays import Floats

_THRESHOLDS = 6  # of each resource
_RATIOS = 2.0 ** np.linspace(-12, 12, 49)  # of the worth of memory to that of cores
_REFINEMENTS = 4


class Measure(NamedTuple):
    """The tasks that run on a VM at one time are together no wider than it."""

    task: Floats
    vm: Floats


def measures_of(demand: Demand, work: Floats) -> Iterator[Measure]:
    """Cores and memory, of all tasks and of the large ones, which only large VMs hold.

    Large tasks also count in whole units of the least of them, as a VM's remainder is of no use.
    """
    need, size = demand.need, demand.size
    yield from (Measure(need[:, column], size[:, column]) for column in (CORES, MEMORY))
    for column in (CORES, MEMORY):
        for least in _thresholds(need[:, column], work):
            is_large, is_able = need[:, column] >= least, size[:, column] >= least
            yield Measure(need[:, column] // least, size[:, column] // least)
            if not is_able.all():
                for other in (CORES, MEMORY):
                    yield Measure(need[:, other] * is_large, size[:, other] * is_able)


def dearest_measures(demand: Demand, work: Floats, price: Floats) -> list[Measure]:
    """Cores, memory, and the mix of both under which the work costs most on the best VMs.

    `price` is that of a unit of work on each VM. The mix solves the dual of the linear program that
    buys enough core-seconds and memory-seconds.
    """
    cores, memory = totals = work @ demand.need
    plain = [Measure(demand.need[:, column], demand.size[:, column]) for column in (CORES, MEMORY)]
    if not totals.all():
        return plain[:1]
    ratios = _RATIOS * cores / memory
    for _ in range(_REFINEMENTS):
        widths = plain[CORES].vm + np.outer(ratios, plain[MEMORY].vm)
        best = int(((cores + ratios * memory) * (price / widths).min(axis=1)).argmax())
        ratio, low, high = ratios[[best, max(0, best - 1), min(best + 1, len(ratios) - 1)]]
        ratios = np.linspace(low, high, len(ratios))
    return [*plain, Measure(demand.need @ (1.0, ratio), demand.size @ (1.0, ratio))]


def _thresholds(amounts: Floats, work: Floats) -> list[float]:
    """The distinct amounts, or those at even steps through the amounts times the work."""
    if len(distinct := np.unique(amounts[amounts > 0])) > _THRESHOLDS:
        falling = np.argsort(-amounts)
        done = (amounts * work)[falling].cumsum()
        steps = np.searchsorted(done, done[-1] * np.linspace(0, 1, _THRESHOLDS, endpoint=False))
        distinct = np.unique(amounts[falling[steps]])
    return distinct.tolist()
