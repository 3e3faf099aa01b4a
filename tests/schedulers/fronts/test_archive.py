import numpy as np
import pytest
from front_helpers import METRICS, unbeaten

from wfsim.evaluation.schedule import Schedule
from wfsim.schedulers.archive import figures_in, new_archive, schedule_at, submit
from wfsim.support.arrays import INDEX


def filled(points, of, most=1000):
    """Each plan's `order` is its place among the points."""
    archive, zero = new_archive(1, list(map(METRICS.index, of)), most), np.zeros(1, dtype=INDEX)
    for number, point in enumerate(points):
        schedule = Schedule(zero + INDEX(number), zero, zero, np.zeros(1, dtype=np.int64))
        submit(archive, tuple(map(float, point)), schedule)
    return archive


@pytest.mark.parametrize("of", [METRICS, METRICS[:2], METRICS[1:], METRICS[::2]])
def test_it_keeps_the_unbeaten_points_each_with_its_own_plan(of):
    rng = np.random.default_rng(0)
    points = (rng.dirichlet([1, 1, 1], 600) * 30 + rng.random((600, 3)) * 4).round()
    archive = filled(points, of)
    kept = figures_in(archive)
    assert unbeaten(kept, of).tolist() == unbeaten(points, of).tolist()
    assert len(kept) == len(unbeaten(points, of))
    for member, figures in enumerate(kept):
        assert points[schedule_at(archive, member).order[0]].tolist() == figures.tolist()


def test_a_gain_by_rounding_alone_makes_no_new_point():
    archive = filled([(5, 0.1 + 0.2, 0), (9, 0.3, 0)], METRICS[:2])
    assert figures_in(archive)[:, 0].tolist() == [5]


def test_a_tie_goes_to_the_better_plan_on_the_third_metric():
    archive = filled([(9, 1, 1), (5, 1, 1), (7, 1, 1)], METRICS[1:])
    assert figures_in(archive).tolist() == [[5, 1, 1]]


def test_a_full_archive_keeps_both_ends_and_stays_spread_out():
    times = np.random.default_rng(0).permutation(np.geomspace(1, 100, 5000))
    kept = np.sort(figures_in(filled([(t, 1 / t, 0) for t in times], METRICS[:2], 50))[:, 0])
    assert 25 <= len(kept) <= 50
    assert (kept[0], kept[-1]) == (1, 100)
    assert (kept[1:] / kept[:-1]).max() < 1.5
