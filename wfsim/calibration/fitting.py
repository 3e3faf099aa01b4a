"""Fits the three overheads to a few makespans. docs/reality.md gives the method in words.

A few records cannot tell the overheads apart, and the one best fit follows their noise. So this
tries every *mix* of the three, scales each until it is right on average, and takes their mean,
weighted by how well each then fits. Overheads are held as powers of two on a fixed lattice, so that
a `Replay` has met most of them before.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wfsim.calibration.records import Overheads, Run
from wfsim.calibration.replay import Replay
from wfsim.support.arrays import Floats

Observed = Sequence[tuple[Replay, float]]  # each with its recorded makespan

_OFF = -math.inf
_SHARES = (_OFF, -2.0, -1.0, 0.0)  # none, a quarter, half or all of what would suffice alone
_SCATTER = 0.1  # about how much the makespans of repeated executions differ
_BELIEF = 4  # how many records that guess is worth
_FINE = 1 / 8  # the lattice's step for the last scaling
_FARTHEST = 32  # doublings or halvings
_PLAUSIBLE = 0.2  # of the best mix's weight


class Fit(NamedTuple):
    """`least` and `most` span the mixes that fit about as well as the best one."""

    overheads: Overheads
    least: Overheads
    most: Overheads


def fit(observed: Observed) -> Fit:
    if _misses(observed, np.full(3, _OFF)).mean() >= 0:  # overheads can only add time
        return Fit(Overheads(), Overheads(), Overheads())
    alone = np.array([_alone(observed, key) for key in range(3)])
    if _hides_dispatcher([replay.run for replay, _ in observed]):
        alone[Overheads._fields.index("dispatch_interval")] = _OFF
    choices = [_SHARES if power > _OFF else (_OFF,) for power in alone]
    mixes = [alone + shares for shares in itertools.product(*choices) if max(shares) == 0]
    powers, misses = zip(*(_scaled(observed, mix) for mix in mixes), strict=True)
    values, weights = np.exp2(powers), _weights(np.array(misses))
    with np.errstate(divide="ignore"):
        mean = np.log2(np.average(values, axis=0, weights=weights))
    best = np.exp2(_scaled(observed, np.round(mean / _FINE) * _FINE, _FINE)[0])
    plausible = np.vstack((values[weights >= _PLAUSIBLE], best))
    return Fit(*map(_rounded, (best, plausible.min(axis=0), plausible.max(axis=0))))


def _hides_dispatcher(runs: Sequence[Run]) -> bool:
    """Runs on one size of cluster cannot show it, and a guess would cap every larger fleet."""
    cores = {sum(vm.cores for vm in run.machines.vms) for run in runs}
    return len(cores) == 1 and all(run.is_pipeline for run in runs)


def _misses(observed: Observed, powers: Floats) -> Floats:
    """The logarithm of simulated over recorded, for each record."""
    overheads = Overheads(*np.exp2(powers).tolist())
    ratios = [replay.makespan(overheads) / recorded for replay, recorded in observed]
    return np.log(np.maximum(ratios, 1e-300))


def _alone(observed: Observed, key: int) -> float:
    """The power at which one overhead explains the records; off if it has no hold on them."""
    powers, misses = _scaled(observed, np.where(np.arange(3) == key, 0.0, _OFF))
    return float(round(powers[key])) if key == 0 or misses.mean() > -1e-9 else _OFF


def _scaled(observed: Observed, mix: Floats, step: float = 1.0) -> tuple[Floats, Floats]:
    """The multiple of a mix that is neither too slow nor too fast on average, and its misses."""
    misses = _misses(observed, mix)
    step = -step if misses.mean() > 0 else step
    for _ in range(_FARTHEST):
        further = _misses(observed, mix + step)
        if (further.mean() > 0) != (misses.mean() > 0):
            share = misses.mean() / (misses.mean() - further.mean())
            return mix + share * step, misses + share * (further - misses)
        mix, misses = mix + step, further
    return mix, misses


def _weights(misses: Floats) -> Floats:
    """Each mix's likelihood beside the best one's, where the scatter is only roughly known.

    That is Student's t, so records that no mix explains do not make one of them look certain.
    """
    spread = _BELIEF * _SCATTER**2 + (misses**2).sum(axis=1)
    return (spread.min() / spread) ** ((_BELIEF + misses.shape[1] - 1) / 2)


def _rounded(values: Floats) -> Overheads:
    return Overheads(*(float(f"{value:.3g}") for value in values))
