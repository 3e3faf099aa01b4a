"""The three leaders and the hunt, which every grey wolf optimizer shares."""

import numpy as np

from wfsim.support.arrays import Floats
from wfsim.support.compiled import kernel, prefer_wide_vectors
from wfsim.support.random import new_key, three_uniforms


class Leaders:
    """Alpha, beta and delta."""

    def __init__(self, wolves: Floats, values: Floats) -> None:
        best = np.argsort(values, kind="stable")[:3]
        self.positions, self.values = wolves[best], values[best]

    def update(self, wolves: Floats, values: Floats) -> None:
        _promote(self.positions, self.values, wolves, values)

    def hunt(
        self,
        wolves: Floats,
        a: float,
        rng: np.random.Generator,
        out: Floats,
        weights: tuple[float, float, float] = (1.0, 1.0, 1.0),
    ) -> None:
        _hunt(self.positions, wolves, a, weights, new_key(rng), out)


@kernel
def _promote(leaders: Floats, scores: Floats, wolves: Floats, values: Floats) -> None:
    """A displaced leader is dropped, not demoted: only so do the published tables come out."""
    for wolf in range(len(values)):
        for rank in range(3):
            if values[wolf] <= scores[rank]:
                if values[wolf] < scores[rank]:
                    scores[rank] = values[wolf]
                    for j in range(wolves.shape[1]):
                        leaders[rank, j] = wolves[wolf, j]
                break


@kernel
def _hunt(
    leaders: Floats,
    wolves: Floats,
    a: float,
    weights: tuple[float, float, float],
    key: int,
    out: Floats,
) -> None:
    """X_L = L - (2ar - a) |2rL - X| for each leader L, and then their weighted mean."""
    prefer_wide_vectors()
    count, dimensions = wolves.shape
    total = weights[0] + weights[1] + weights[2]
    w1, w2, w3 = weights[0] / total, weights[1] / total, weights[2] / total
    alpha, beta, delta = leaders[0], leaders[1], leaders[2]
    for wolf in range(count):
        for j in range(dimensions):
            x, draw = wolves[wolf, j], 2 * (wolf * dimensions + j)
            r1, r2, r3 = three_uniforms(key, draw)
            r4, r5, r6 = three_uniforms(key, draw + 1)
            x1 = alpha[j] - (2 * a * r1 - a) * abs(2 * r4 * alpha[j] - x)
            x2 = beta[j] - (2 * a * r2 - a) * abs(2 * r5 * beta[j] - x)
            x3 = delta[j] - (2 * a * r3 - a) * abs(2 * r6 * delta[j] - x)
            out[wolf, j] = w1 * x1 + w2 * x2 + w3 * x3
