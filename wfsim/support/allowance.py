"""What a search may spend, and the record of what it has spent."""

import math
import signal
import threading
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
    *Work* counts the steps inside evaluations, for a search whose evaluations vary widely.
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
        self.work, self.most_work = 0, math.inf
        self.is_interrupted = False
        self.is_over = False  # set by a search that has nothing left to find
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
            return max(self.spent / self.evaluations, min(1.0, self.work / self.most_work))
        return min(1.0, self.seconds / (self.time_limit or math.inf))

    @property
    def exhausted(self) -> bool:
        """Nothing ends a search before its first evaluation."""
        if self.spent == self.evaluations or not self.spent:
            return self.spent > 0
        return self.is_cut_short or self.is_over or self.work >= self.most_work

    @property
    def is_cut_short(self) -> bool:
        """By the time limit or by a Ctrl-C."""
        is_late = self.time_limit is not None and self.seconds >= self.time_limit
        return is_late or self.is_interrupted

    def allow(self, wanted: int) -> int:
        return wanted if self.evaluations is None else min(wanted, self.evaluations - self.spent)

    def record(self, value: float, offset: int) -> None:
        """Note a value found `offset` evaluations after those that are already spent."""
        if value < self.best:
            self.best = value
            self.history.append((self.spent + offset, value))

    def spend(self, evaluations: int, work: int = 0) -> None:
        self.spent += evaluations
        self.work += work
        count_evaluations(evaluations)
        if self._on_progress:
            self._on_progress(self.share_spent)

    @contextmanager
    def using(self, share: float) -> Iterator[None]:
        """Keeps the rest of any time limit for what follows."""
        whole = self.time_limit
        self.time_limit = whole and whole * share
        try:
            yield
        finally:
            self.time_limit = whole

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """The first Ctrl-C exhausts the allowance; a second one interrupts as usual."""
        in_main_thread = threading.current_thread() is threading.main_thread()
        if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return

        def defer(*_: object) -> None:
            self.is_interrupted = True
            signal.signal(signal.SIGINT, signal.default_int_handler)

        signal.signal(signal.SIGINT, defer)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)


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
