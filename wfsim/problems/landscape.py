"""A function over a box, as a problem for the driver: a benchmark, or the user's own."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from msgspec import Meta

from wfsim.problems.functions import ALIASES, FUNCTIONS, Benchmark
from wfsim.support import limits
from wfsim.support.algorithm import Blame
from wfsim.support.arrays import Floats
from wfsim.support.errors import WfsimError, located, unknown
from wfsim.support.spec import bind, parse_spec

_SHIFT_SEED = 1999


@dataclass
class Landscape:
    name: str
    low: Floats
    high: Floats
    formula: Callable[[Floats], Floats]
    minimiser: Floats | None = None
    noise: np.random.Generator | None = None
    is_own: bool = False  # the user's

    def __post_init__(self) -> None:
        is_finite = np.all(abs(np.concatenate((self.low, self.high))) <= limits.MAGNITUDE)
        if not (is_finite and np.all(self.low <= self.high)):
            raise WfsimError("the box needs finite bounds, each low one at or under its high one")

    @property
    def lower_bound(self) -> float | None:
        """The known minimum."""
        return None if self.minimiser is None else float(self.formula(self.minimiser[None])[0])

    def scores(self, positions: Floats) -> Floats:
        with np.errstate(all="ignore"):
            values = self.formula(positions)
        if np.isnan(values).any():
            position = positions[np.isnan(values).argmax()]
            raise WfsimError(f"{self.name} gave NaN at {np.array2string(position, threshold=8)}")
        return values if self.noise is None else values + self.noise.random(len(values))


def is_function(spec: str) -> bool:
    name = spec.partition(":")[0].strip().lower()
    return name in FUNCTIONS or name in ALIASES


def benchmark(spec: str, seed: int = 0) -> Landscape:
    """The function of a spec such as `F9:dimensions=10:shifted=true`. `seed` sets any noise."""
    name, options = parse_spec(spec)
    if not is_function(name):
        raise unknown("function or project file", name, [*ALIASES, *FUNCTIONS])
    function = FUNCTIONS[ALIASES.get(name.lower(), name.lower())]
    with located(spec):
        landscape = _landscape(spec, function, **bind(_landscape, options))
    if function.noisy:
        landscape.noise = np.random.default_rng([seed, 1])
    return landscape


def _landscape(
    name: str,
    function: Benchmark,
    *,
    dimensions: Annotated[int, Meta(ge=1, le=limits.DIMENSIONS)] | None = None,
    shifted: bool = False,
    low: float | None = None,
    high: float | None = None,
) -> Landscape:
    known = function.minimiser
    count = len(known) if isinstance(known, tuple) else dimensions or function.dimensions
    if not function.is_scalable and (shifted or dimensions not in (None, count)):
        raise WfsimError(f"this function has {count} dimensions and no shifted form")
    if count < function.fewest_dimensions:
        raise WfsimError(f"this function needs at least {function.fewest_dimensions} dimensions")
    lows = np.full(count, function.low if low is None else low, dtype=float)
    highs = np.full(count, function.high if high is None else high, dtype=float)
    best = known(np.arange(1.0, count + 1)) if callable(known) else np.full(count, known, float)
    # In a wider box, some functions go lower than their known minimum.
    widened = np.any(lows < function.low) or np.any(highs > function.high)
    holds = not (widened and (function.lower_outside or not function.is_scalable))
    if not shifted:
        inside = np.all((lows <= best) & (best <= highs))
        return Landscape(name, lows, highs, function.formula, best if holds and inside else None)

    width = highs - lows
    moved = lows + width * np.random.default_rng(_SHIFT_SEED).uniform(0.1, 0.9, count)

    def formula(x: Floats) -> Floats:
        z = x - moved + best
        return function.formula(lows + (z - lows) % width if function.lower_outside else z)

    return Landscape(name, lows, highs, formula, moved if holds else None)


def own_function(function: Callable[[Floats], Any], bounds: Any, vectorized: bool) -> Landscape:
    name = f"the function {getattr(function, '__name__', function)!r}"
    try:
        low, high = np.array(bounds, dtype=float).T
        if low.ndim != 1 or not low.size:
            raise ValueError
    except (TypeError, ValueError):
        raise WfsimError("give bounds=[(low, high), ...], a pair for each dimension") from None

    def formula(positions: Floats) -> Floats:
        copy = positions.copy()  # the function may change its argument
        with Blame(name, function):
            values = np.array(function(copy) if vectorized else list(map(function, copy)), float)
        if values.size != len(positions):
            raise WfsimError(f"{name} must give one number for each position")
        return values.reshape(-1)

    return Landscape(name, low.copy(), high.copy(), formula, is_own=True)
