import itertools
import math

import numpy as np
import pytest
from scipy import stats

from wfsim.studies.ranking import friedman
from wfsim.studies.ranksum import rank_sum
from wfsim.studies.statistics import Sample, Standing, duels, holm, runs_needed


def sample(values, deterministic=False):
    return Sample([Standing(0.0, 0.0, float(value)) for value in values], deterministic)


def centres(*values):
    return {name: Standing(0, 0, value) for name, value in zip("abcd", values, strict=False)}


def duel(first, second):
    return duels([first, second])[0, 1]


def test_five_runs_all_under_five_others_have_the_exact_p_value():
    found = duel(sample(range(5)), sample(range(5, 10)))
    assert (found.p, found.a12, found.outcome) == (pytest.approx(2 / 252), 1, 1)


def test_holms_correction_worked_by_hand():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_the_correction_covers_every_pair():
    found = duels([sample(range(start, start + 5)) for start in (0, 5, 10)])
    assert found[2, 0].p == pytest.approx(3 * 2 / 252)
    assert found[2, 0].outcome == -1


def test_the_effect_size_counts_a_tie_as_half():
    assert duel(sample([1, 2]), sample([2, 3])).a12 == 3.5 / 4


@pytest.mark.parametrize(
    ("first", "second", "basis", "outcome"),
    [
        (sample([3] * 30), sample([3] * 30), "identical", 0),
        (sample([0.1 + 0.2] * 30), sample([0.3] * 30), "identical", 0),
        (sample([1] * 30, True), sample([2] * 30, True), "deterministic", 1),
        (sample([1, 2, 3]), sample([4, 5, 6]), "too few runs", 0),
        (sample([1]), sample([2]), "too few runs", 0),
        (sample([1] * 5, True), sample(range(2, 7)), "too few runs", 0),
    ],
)
def test_where_no_test_applies_there_is_a_plain_statement_and_no_p_value(
    first, second, basis, outcome
):
    found = duel(first, second)
    assert (found.basis, found.outcome, found.p) == (basis, outcome, None)


def test_copies_of_a_deterministic_run_are_not_counted_as_evidence():
    found = duel(sample([1] * 10, True), sample([0, 0.5, *range(2, 10)]))
    assert found.p == pytest.approx(2 * (1 + 10 + 45) / 1024)


def test_a_cheap_run_that_breaks_its_constraint_loses_and_so_does_a_crash():
    assert duel(Sample([Standing(1.0, 0.1, 1.0)] * 9), sample(range(5, 14))).outcome == -1
    assert duel(Sample([Standing(1.0, math.inf, math.inf)] * 9), sample(range(9))).outcome == -1


def test_friedman_and_the_critical_difference_follow_demsar():
    ranking = friedman([centres(1, 2, 3, 4)] * 14)
    assert ranking.mean_ranks == {"a": 1, "b": 2, "c": 3, "d": 4}
    assert ranking.critical_difference == pytest.approx(1.25, abs=0.005)  # his own example
    three = friedman([centres(1, 2, 3)] * 5)
    assert three.p == pytest.approx(math.exp(-10 / 2))  # chi-squared 10, two degrees of freedom


def test_friedman_on_ties_or_few_cases_says_why_it_does_not_apply():
    assert friedman([centres(1, 1, 1)] * 9).why_untested == "all tie in every case"
    assert friedman([centres(1, 2, 3)] * 2).p is None


@pytest.mark.parametrize("seed", range(40))
def test_the_rank_sum_p_value_under_ties_is_that_of_enumeration(seed):
    rng = np.random.default_rng(seed)
    n, m, levels = rng.integers(1, 8), rng.integers(1, 8), rng.integers(2, 12)
    values = rng.integers(levels, size=n + m).tolist()
    ranks = stats.rankdata(values) - (n + m + 1) / 2
    sums = np.array([sum(chosen) for chosen in itertools.combinations(ranks, n)])
    assert rank_sum(values[:n], values[n:])[0] == pytest.approx(
        np.mean(abs(sums) >= abs(ranks[:n].sum()))
    )


@pytest.mark.parametrize("runs", [10, 30, 100, 1000])
def test_four_bad_runs_on_one_side_are_no_win_at_any_number_of_runs(runs):
    found = duel(sample([1] * runs), sample([1] * (runs - 4) + [2] * 4))
    assert found.p == pytest.approx(2 * math.comb(runs, 4) / math.comb(2 * runs, 4))
    assert found.outcome == 0


def test_fifty_runs_without_ties_have_scipys_exact_p_value():
    x, y = range(0, 100, 2), range(21, 121, 2)
    assert rank_sum(x, y)[0] == pytest.approx(stats.mannwhitneyu(x, y, method="exact").pvalue)


def test_hundreds_of_differing_runs_take_the_normal_approximation():
    x, y = np.random.default_rng(0).integers(40, size=(2, 400)).tolist()
    assert rank_sum(x, y)[0] == pytest.approx(stats.mannwhitneyu(x, y).pvalue)


def test_a_complete_separation_is_significant_among_24_algorithms():
    found = duels([sample(range(10 * n, 10 * n + 10)) for n in range(24)])[0, 1]
    assert (found.p, found.outcome) == (pytest.approx(276 * 2 / math.comb(20, 10)), 1)


@pytest.mark.parametrize(
    ("fixed", "needed"),
    [([False] * 2, 4), ([True, False], 6), ([True, False, False, False], 8), ([False] * 24, 8)],
)
def test_the_runs_needed_are_the_fewest_that_can_separate_a_pair(fixed, needed):
    def first_pair(runs):
        """Only the first algorithm is at its best; the others' runs overlap."""
        samples = [sample([-1] * runs if fixed[0] else range(-runs, 0), fixed[0])]
        samples += [sample(range(runs))] * (len(fixed) - 1)
        return duels(samples)[0, 1]

    assert runs_needed(fixed) == needed
    assert first_pair(needed).outcome == 1
    assert first_pair(needed - 1).basis == "too few runs"


def test_deterministic_algorithms_need_one_run():
    assert runs_needed([True, True]) == runs_needed([False]) == 1


def test_a_difference_under_the_tolerance_is_a_tie_however_significant():
    near = [sample(1000 + start + np.arange(10) / 100) for start in (0, 0.5, 2)]
    found = duels(near, 0.001)
    assert (found[0, 1].basis, found[0, 1].outcome, found[0, 2].outcome) == ("practical tie", 0, 1)
    assert duels(near, 0.0001)[0, 1].outcome == 1


def test_a_lead_under_the_tolerance_is_no_win_over_a_rival_with_the_better_mean():
    found = duels([sample([999.6] * 30), sample([1000] * 26 + [500] * 4)], 0.001)[0, 1]
    assert (found.basis, found.outcome) == ("practical tie", 0)


def test_equal_medians_are_no_tie_where_one_side_has_many_bad_runs():
    assert duels([sample([1] * 30), sample([1] * 18 + [2] * 12)], 0.001)[0, 1].outcome == 1
