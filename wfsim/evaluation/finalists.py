"""The schedules from which real executions choose, when a search has had only an estimate."""

import math
from typing import NamedTuple

from wfsim.evaluation.models import Figures
from wfsim.evaluation.schedule import Schedule
from wfsim.model.plan import TOLERANCE

_STEP = 1.01  # usages that differ by less than this factor count as equal
_Cell = tuple[int, float]


class Estimate(NamedTuple):
    figures: Figures  # of the draw at the share asked for; with no confidence, as planned
    mean_cost: float  # what all draws cost, over the number that finish
    usage: float  # the largest part of a limit that `figures` take
    outages: float  # that an execution can expect
    share: float  # of the draws, that keep the limits
    may_pass: bool  # a test on the cloud, even if it is over its limits here
    is_whole: bool  # whether it rests on the whole sample


class Finalist(NamedTuple):
    value: float  # of the objective
    usage: float  # as in its estimate, like the next three
    outages: float
    share: float
    may_pass: bool
    schedule: Schedule


class Finalists:
    """The best schedule at each usage and number of outages. Far over a limit, the least over."""

    def __init__(self) -> None:
        self._best: dict[_Cell, Finalist] = {}

    def add(self, value: float, estimate: Estimate, schedule: Schedule) -> None:
        new, cell = _with_cell(value, estimate, schedule)
        if self._is_best_in(cell, new):
            self._best[cell] = new._replace(schedule=Schedule(*(a.copy() for a in schedule)))

    def needs_whole_sample(self, value: float, estimate: Estimate, schedule: Schedule) -> bool:
        """Or else those that seem safe would be the luckiest of thousands, on a few draws."""
        new, cell = _with_cell(value, estimate, schedule)
        return new.may_pass and not estimate.is_whole and self._is_best_in(cell, new)

    def _is_best_in(self, cell: _Cell, new: Finalist) -> bool:
        return cell not in self._best or _standing(new) < _standing(self._best[cell])

    def ranked(self) -> list[Finalist]:
        return sorted(self._best.values(), key=_standing)


def _with_cell(value: float, estimate: Estimate, schedule: Schedule) -> tuple[Finalist, _Cell]:
    usage, outages = estimate.usage, estimate.outages
    if is_within := usage <= 1 + TOLERANCE:
        usage = min(usage, 1.0)
    new = Finalist(value, usage, outages, estimate.share, is_within or estimate.may_pass, schedule)
    steps = math.ceil(math.log(max(usage, 1e-9), _STEP)) if is_within else 2 - new.may_pass
    return new, (steps, round(math.log2(outages)) if outages else -math.inf)


def _standing(finalist: Finalist) -> tuple[float, float, float]:
    return 0.0 if finalist.may_pass else finalist.usage, finalist.value, finalist.usage
