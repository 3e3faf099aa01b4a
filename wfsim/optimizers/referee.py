"""Scores what an optimizer proposes: it clips, counts, stops at the budget and keeps the best."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from wfsim.support.allowance import Allowance
from wfsim.support.arrays import Floats
from wfsim.support.compiled import kernel
from wfsim.support.errors import WfsimError


class Problem(Protocol):
    low: Floats
    high: Floats

    def scores(self, positions: Floats) -> Floats: ...


Watch = Callable[[Floats], None]


class Referee:
    def __init__(self, problem: Problem, allowance: Allowance, watch: Watch | None) -> None:
        self._problem, self.allowance, self._watch = problem, allowance, watch
        self.dimensions = len(problem.low)
        self.best: Floats | None = None

    def in_box(self, proposed: Any) -> Floats:
        """The proposal as a batch of positions. An array is clipped in place."""
        low, high = self._problem.low, self._problem.high
        batch = as_numbers(proposed)
        if batch.ndim != 2 or batch.shape[1] != len(low) or not len(batch):
            is_turned = batch.ndim == 2 and len(batch) == len(low) and batch.size
            hint = "; each position is a row, so transpose it" if is_turned else ""
            raise WfsimError(f"it proposed the shape {batch.shape}, not (count, {len(low)}){hint}")
        if not batch.flags.writeable:
            batch = batch.copy()
        if _clip(batch, low, high):
            raise WfsimError("it proposed a position with NaN in it")
        if batch is not proposed and isinstance(proposed, np.ndarray) and proposed.flags.writeable:
            proposed[...] = batch
        return batch

    def score(self, batch: Floats) -> Floats:
        """The values of as many rows as the budget allows."""
        allowance = self.allowance
        batch = batch[: allowance.allow(len(batch))]
        values = self._problem.scores(batch)
        winner = int(values.argmin())
        if self.best is None or values[winner] < allowance.best:
            self.best = batch[winner].copy()
            allowance.record(float(values[winner]), winner + 1)
        if self._watch:
            self._watch(batch)
        allowance.spend(len(batch))
        return values


def as_numbers(proposed: Any) -> Floats:
    try:
        return np.asarray(proposed, dtype=np.float64, order="C")
    except (TypeError, ValueError):
        raise WfsimError("it proposed something that is not an array of numbers") from None


@kernel
def _clip(batch: Floats, low: Floats, high: Floats) -> int:
    """Clip in place, and count the NaNs."""
    nans = 0
    for row in range(len(batch)):
        for j in range(len(low)):
            x = batch[row, j]
            nans += x != x
            batch[row, j] = min(max(x, low[j]), high[j])
    return nans
