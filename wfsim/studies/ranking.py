"""Algorithms ranked over many cases, as Demšar 2006 recommends."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wfsim.studies.statistics import ALPHA, Standing

_FEWEST_CASES = 5  # under that, the chi-squared form of Friedman's test is not to be trusted


@dataclass(frozen=True)
class Ranking:
    mean_ranks: dict[str, float]
    cases: int
    critical_difference: float  # Nemenyi's
    p: float | None  # Friedman's
    why_untested: str = ""


def friedman(centres: Sequence[Mapping[str, Standing]]) -> Ranking:
    """`centres[case][algorithm]`, for at least one case and two algorithms."""
    from scipy import stats

    labels = list(centres[0])
    rows = [[case[label] for label in labels] for case in centres]
    ranks = np.array([stats.rankdata([sorted(row).index(c) for c in row]) for row in rows])
    cases, k = ranks.shape
    q = stats.studentized_range.ppf(1 - ALPHA, k, np.inf) / math.sqrt(2)
    means = dict(zip(labels, ranks.mean(axis=0).tolist(), strict=True))
    ranking = Ranking(means, cases, q * math.sqrt(k * (k + 1) / (6 * cases)), None)
    if np.ptp(ranks) == 0:
        return replace(ranking, why_untested="all tie in every case")
    if k < 3 or cases < _FEWEST_CASES:
        return replace(ranking, why_untested=f"it needs 3 algorithms and {_FEWEST_CASES} cases")
    return replace(ranking, p=float(stats.friedmanchisquare(*ranks.T).pvalue))
