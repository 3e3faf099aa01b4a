"""Random numbers for compiled loops: SplitMix64 (Steele, Lea and Flood 2014) on a counter.

A draw depends on a key and an index alone, so a loop of draws runs in vector registers.
"""

from typing import Protocol

import numpy as np

from wfsim.support.arrays import Floats, Integers
from wfsim.support.compiled import as_int, helper

_STEP = np.uint64(0x9E3779B97F4A7C15)
_MIX_1 = np.uint64(0xBF58476D1CE4E5B9)
_MIX_2 = np.uint64(0x94D049BB133111EB)
_LOW_21 = np.uint64(2**21 - 1)


def new_key(rng: np.random.Generator) -> int:
    return int(rng.bit_generator.random_raw()) >> 1


@helper
def random_bits(key: int, index: int) -> np.uint64:
    z = np.uint64(key) + np.uint64(index) * _STEP
    z = (z ^ (z >> np.uint64(30))) * _MIX_1
    z = (z ^ (z >> np.uint64(27))) * _MIX_2
    return z ^ (z >> np.uint64(31))


@helper
def uniform(key: int, index: int) -> float:
    """A number in [0, 1)."""
    return float(np.int64(random_bits(key, index) >> np.uint64(11))) * 2.0**-53


@helper
def three_uniforms(key: int, index: int) -> tuple[float, float, float]:
    """Three numbers in [0, 1) of 21 bits each, for the price of one."""
    bits = random_bits(key, index)
    return (
        float(np.int32(bits & _LOW_21)) * 2.0**-21,
        float(np.int32((bits >> np.uint64(21)) & _LOW_21)) * 2.0**-21,
        float(np.int32(bits >> np.uint64(43))) * 2.0**-21,
    )


class Drawing(Protocol):
    """The state of a compiled search, which takes its random numbers one by one."""

    @property
    def draws(self) -> Integers:
        """The key, and how many numbers have been drawn."""


def new_draws(rng: np.random.Generator) -> Integers:
    return np.array([new_key(rng), 0])


@helper
def draw(state: Drawing) -> float:
    state.draws[1] += 1
    return uniform(state.draws[0], state.draws[1])


@helper
def below(state: Drawing, count: int) -> int:
    return int(draw(state) * count)


@helper
def coin(state: Drawing) -> bool:
    return draw(state) < 0.5


def odds_of(weights: dict[int, float]) -> Floats:
    """The chances of the outcomes from 0 on, added up, for `pick`."""
    total = np.cumsum([weights.get(outcome, 0.0) for outcome in range(max(weights) + 1)])
    return total / total[-1]


@helper
def pick(state: Drawing, odds: Floats) -> int:
    chance, outcome = draw(state), as_int(0)
    while odds[outcome] < chance:
        outcome += 1
    return outcome


def log_uniform(rng: np.random.Generator, first: float, last: float) -> float:
    return first * (last / first) ** rng.random()
