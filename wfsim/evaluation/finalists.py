"""The schedules from which real executions choose, when a search has had only an estimate."""

import math
from typing import NamedTuple

from wfsim.evaluation.models import Figures
from wfsim.evaluation.schedule import Schedule

_STEP = 1.01  # usages that differ by less than this factor count as equal
_FEWER = 0.25  # outages, that make a schedule safer by a step
_WITHIN = 1 + 1e-9


class Estimate(NamedTuple):
    figures: Figures  # of the draw at the share asked for; with no confidence, as planned
    mean_cost: float  # what all draws cost, over the number that finish
    usage: float  # the largest part of a limit that `figures` take
    outages: float  # that an execution can expect
    may_pass: bool  # a test on the cloud, even if it is over its limits here


class Finalist(NamedTuple):
    value: float  # of the objective
    usage: float  # as in its estimate, like the next two
    outages: float
    may_pass: bool
    schedule: Schedule

    @property
    def outage_class(self) -> float:
        return round(math.log2(self.outages)) if self.outages else -math.inf

    def is_safer_than(self, other: "Finalist", steps: int) -> bool:
        has_fewer_outages = self.outages * (1 + _FEWER * steps) < other.outages
        return has_fewer_outages or self.usage * _STEP**steps < other.usage


class Finalists:
    """The best schedule at each usage and number of outages. Far over a limit, the least over."""

    def __init__(self) -> None:
        self._best: dict[tuple[float, float], Finalist] = {}

    def add(self, value: float, estimate: Estimate, schedule: Schedule) -> None:
        usage, is_within = estimate.usage, estimate.usage <= _WITHIN
        usage = min(usage, 1.0) if is_within else usage
        new = Finalist(value, usage, estimate.outages, is_within or estimate.may_pass, schedule)
        steps = math.ceil(math.log(max(usage, 1e-9), _STEP)) if is_within else 2 - new.may_pass
        cell = steps, new.outage_class
        if cell not in self._best or _standing(new) < _standing(self._best[cell]):
            self._best[cell] = new._replace(schedule=Schedule(*(a.copy() for a in schedule)))

    def ranked(self) -> list[Finalist]:
        return sorted(self._best.values(), key=_standing)


def _standing(finalist: Finalist) -> tuple[float, float, float]:
    return 0.0 if finalist.may_pass else finalist.usage, finalist.value, finalist.usage
