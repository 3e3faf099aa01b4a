"""What an optimizer is given.

Ours are generator functions. Each yields a batch of positions, one a row, and is sent their
values. The driver clips the batch to the box in place, and stops the generator at the budget.
"""

from collections.abc import Generator
from typing import Annotated

import numpy as np
from msgspec import Meta

from wfsim.support import limits
from wfsim.support.allowance import Allowance
from wfsim.support.arrays import Floats

Steps = Generator[Floats, Floats, None]
Population = Annotated[int, Meta(ge=4, le=limits.POPULATION)]


class Search:
    """The box from `low` to `high`, the seeded generator `rng`, and how far the search has come."""

    def __init__(
        self,
        low: Floats,
        high: Floats,
        rng: np.random.Generator,
        allowance: Allowance,
        start: Floats | None = None,
    ) -> None:
        self.low, self.high, self.rng = low.copy(), high.copy(), rng
        self._allowance, self._start = allowance, start

    @property
    def dimensions(self) -> int:
        return len(self.low)

    @property
    def bounds(self) -> list[tuple[float, float]]:
        """The box as a (low, high) pair for each dimension, as scipy takes it."""
        return list(zip(self.low.tolist(), self.high.tolist(), strict=True))

    @property
    def start(self) -> Floats | None:
        """The position that `start=heft` gives, which is the first to be evaluated."""
        return None if self._start is None else self._start.copy()

    @property
    def evaluations(self) -> int | None:
        """The whole budget, or None under a time limit alone."""
        return self._allowance.evaluations

    @property
    def progress(self) -> float:
        """The share of the budget that is spent, from 0 to 1: a paper's t / T."""
        return self._allowance.share_spent

    def uniform(self, count: int) -> Floats:
        """`count` random positions in the box."""
        self._check_room(count)
        positions = self.rng.random((count, self.dimensions))
        positions *= self.high - self.low
        positions += self.low
        return positions

    def _check_room(self, count: int) -> None:
        limits.check_limit(count * self.dimensions, limits.ARRAY_CELLS, "population x dimensions")
