"""What a search may spend, and the record of what it has spent."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from wfsim.support.compiled import clock
from wfsim.support.numbers import check_amount, check_count

DEFAULT_EVALUATIONS = 30_000

Progress = Callable[[float], None]

_meter: ContextVar[list[int] | None] = ContextVar("meter", default=None)


class Allowance:
    """Counts evaluations and keeps the best value after each improvement.

    With both limits, the search is paced by evaluations and the time limit only cuts it short.
    """

    def __init__(
        self,
        evaluations: int | None = None,
        time_limit: float | None = None,
        on_progress: Progress | None = None,
    ) -> None:
        if evaluations is not None:
            check_count(evaluations, "evaluations")
        if time_limit is not None:
            check_amount(time_limit, "the time limit", positive=True)
        self.is_default = evaluations is None and time_limit is None
        self.evaluations = DEFAULT_EVALUATIONS if self.is_default else evaluations
        self.time_limit = time_limit
        self.spent = 0
        self.best = math.inf
        self.history: list[tuple[int, float]] = []
        self._on_progress = on_progress
        self._started = clock()

    @property
    def seconds(self) -> float:
        return clock() - self._started

    @property
    def share_spent(self) -> float:
        if self.evaluations is not None:
            return self.spent / self.evaluations
        return min(1.0, self.seconds / (self.time_limit or math.inf))

    @property
    def exhausted(self) -> bool:
        if self.spent == self.evaluations:
            return True
        return self.time_limit is not None and self.spent > 0 and self.seconds >= self.time_limit

    def allow(self, wanted: int) -> int:
        return wanted if self.evaluations is None else min(wanted, self.evaluations - self.spent)

    def record(self, value: float, offset: int) -> None:
        """Note a value found `offset` evaluations after those that are already spent."""
        if value < self.best:
            self.best = value
            self.history.append((self.spent + offset, value))

    def spend(self, evaluations: int) -> None:
        self.spent += evaluations
        count_evaluations(evaluations)
        if self._on_progress:
            self._on_progress(self.share_spent)


def current_meter() -> list[int] | None:
    return _meter.get()


def count_evaluations(count: int, otherwise: list[int] | None = None) -> None:
    """Tell any `metered` block around the caller. A new thread is in none, so it may name one."""
    if meter := _meter.get() or otherwise:
        meter[0] += count


@contextmanager
def metered() -> Iterator[list[int]]:
    """Counts, in its one item, every evaluation made inside, by whatever search or `Fitness`."""
    token = _meter.set(meter := [0])
    try:
        yield meter
    finally:
        _meter.reset(token)
        count_evaluations(meter[0])
