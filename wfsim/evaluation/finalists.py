"""The schedules from which real executions choose, when a search has had only an estimate."""

import math
from typing import NamedTuple

from wfsim.evaluation.schedule import Schedule

_STEP = 1.01  # usages that differ by less than this factor count as equal
_FEWER = 0.25  # outages, that make a schedule safer by a step
_LONG_SHOT = 1.05  # a schedule with this usage may still pass, if the estimate is too gloomy


class Finalist(NamedTuple):
    value: float  # of the objective
    usage: float  # of its limits, in the share of draws that was asked for; over 1, it misses
    outages: float  # that an execution can expect
    schedule: Schedule

    @property
    def may_pass(self) -> bool:
        return self.usage <= _LONG_SHOT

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

    def add(self, new: Finalist) -> None:
        over = (new.usage > 1 + 1e-9) + (not new.may_pass)
        steps = math.ceil(math.log(min(max(new.usage, 1e-9), 1.0), _STEP))
        cell = over or steps, new.outage_class
        if cell not in self._best or _standing(new) < _standing(self._best[cell]):
            self._best[cell] = new._replace(schedule=Schedule(*(a.copy() for a in new.schedule)))

    def ranked(self) -> list[Finalist]:
        return sorted(self._best.values(), key=_standing)


def _standing(finalist: Finalist) -> tuple[float, float, float]:
    return max(finalist.usage, _LONG_SHOT), finalist.value, finalist.usage
