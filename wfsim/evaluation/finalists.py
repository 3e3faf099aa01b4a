"""The schedules from which real executions choose, when a search has had only an estimate."""

import math
from typing import NamedTuple

from wfsim.evaluation.schedule import Schedule

_STEP = 1.01  # loads that differ by less than this factor count as equal
_LONG_SHOT = 1.05  # a schedule with this load may still pass, if the estimate is too gloomy


class Finalist(NamedTuple):
    value: float  # of the objective
    load: float  # the part of a limit that it takes in the share asked for; over 1, it misses
    hazard: float  # the outages that an execution can expect
    evaluation: int  # that found it
    schedule: Schedule

    def is_safer_than(self, other: "Finalist", steps: int) -> bool:
        return self.load * _STEP**steps < other.load or (1 + steps / 4) * self.hazard < other.hazard


class Finalists:
    """The best schedule at each load and hazard. Of those far over a limit, it is the least so."""

    def __init__(self) -> None:
        self._best: dict[tuple[float, float], Finalist] = {}

    def add(self, new: Finalist) -> None:
        load = (new.load > 1 + 1e-9) + (new.load > _LONG_SHOT)
        hazard = round(math.log2(new.hazard)) if new.hazard else -math.inf
        cell = load or math.ceil(math.log(min(max(new.load, 1e-9), 1.0), _STEP)), hazard
        if cell not in self._best or _standing(new) < _standing(self._best[cell]):
            self._best[cell] = new._replace(schedule=Schedule(*(a.copy() for a in new.schedule)))

    def ranked(self) -> list[Finalist]:
        return sorted(self._best.values(), key=_standing)


def _standing(finalist: Finalist) -> tuple[float, float, float]:
    return max(finalist.load, _LONG_SHOT), finalist.value, finalist.load
