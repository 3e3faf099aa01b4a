"""`pareto` against brute force and against the baselines."""

import itertools
import warnings
from dataclasses import replace

import numpy as np
import pytest
from front_helpers import (
    METRICS,
    assert_same_front,
    catalogue,
    every_outcome,
    mixed,
    tiny_case,
    two_speeds,
)
from helpers import cloudy_case, reference, workflow

import wfsim
from wfsim.algorithms.planning import prepare
from wfsim.algorithms.terms import Terms
from wfsim.model.front import hypervolumes
from wfsim.schedulers.fronts import enumeration, pareto
from wfsim.support.arrays import INDEX

CHOICES = [*itertools.combinations(METRICS, 2), METRICS]


@pytest.mark.parametrize("is_leased", [False, True])
@pytest.mark.parametrize("seed", range(10, 40))
def test_the_front_of_a_tiny_case_is_that_of_brute_force(seed, is_leased):
    flow, platform = tiny_case(seed, is_leased, most_tasks=5 - is_leased)
    outcomes = every_outcome(flow, platform)
    for of in CHOICES:
        front = wfsim.front(flow, platform, of=of)
        assert_same_front(front, outcomes)
        assert front.complete


@pytest.mark.parametrize("is_leased", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_annealing_alone_finds_a_tiny_front_on_single_cores(seed, is_leased, monkeypatch):
    monkeypatch.setattr(enumeration, "_MOST_TASKS", 0)
    flow, platform = tiny_case(seed, is_leased, most_tasks=4)
    platform = replace(platform, vms=[replace(vm, cores=1) for vm in platform.vms])
    front = wfsim.front(flow, platform, of=CHOICES[seed % 4], evaluations=10_000)
    assert_same_front(front, every_outcome(flow, platform))
    assert not front.complete


@pytest.mark.parametrize("seed", range(14))
def test_under_every_effect_a_tiny_front_is_that_of_every_order_on_every_core(seed):
    flow, platform = cloudy_case(seed, most_tasks=4, most_vms=2, most_cores=2)
    model = prepare(flow, platform, Terms(model="cloud")).model
    tasks, turn = range(len(flow.tasks)), {task.id: n for n, task in enumerate(flow.tasks)}
    outcomes = {
        model.figures(model.instance.schedule(*np.array([order, slots], dtype=INDEX)))
        for order in itertools.permutations(tasks)
        if all(order.index(turn[e.parent]) < order.index(turn[e.child]) for e in flow.edges)
        for slots in itertools.product(model.instance.slots, repeat=len(tasks))
    }
    front = wfsim.front(flow, platform, of=METRICS)
    assert_same_front(front, outcomes)
    assert front.complete


def test_two_tasks_on_two_types_have_the_front_worked_out_by_hand():
    front = wfsim.front(workflow({"a": 8, "b": 4}), two_speeds())
    # Both are fast; then the short task on a slow VM is as soon and cheaper; then both are slow.
    assert [point[:2] for point in front.points] == [(4, 12 + 4), (8, 8 + 4)]
    assert front.fleets == ({"slow": 1, "fast": 1}, {"slow": 2})


def test_a_complete_search_stops_before_its_time_limit():
    front = wfsim.front(workflow({"a": 8, "b": 4}), two_speeds(), time_limit=20)
    assert front.complete
    assert front.evaluations < 1000


@pytest.mark.parametrize(("platform", "of"), [(catalogue, METRICS[:2]), (mixed, METRICS)])
def test_it_has_a_greater_hypervolume_than_both_baselines(platform, of):
    flow = wfsim.load_workflow("inspiral:40")
    fronts = [
        wfsim.front(flow, platform(), name, of=of, evaluations=5000).points
        for name in ("pareto", "moheft:k=50", "nsga-ii")
    ]
    ours, *others = hypervolumes(fronts, of)
    assert ours > max(others)


def test_planning_for_contention_beats_executing_the_ideal_front():
    flow, platform = wfsim.load_workflow("cybershake:20"), replace(mixed(), contention=True)
    aware = wfsim.front(flow, platform, evaluations=3000)
    blind = wfsim.front(flow, platform, evaluations=3000, model="ideal")
    executed = [(run.makespan, run.cost, 0) for run in map(wfsim.simulate, blind.plans)]
    ours, theirs = hypervolumes([aware.points, executed], aware.of)
    assert ours > theirs


def test_the_default_budget_of_a_large_workflow_ends_with_its_work(monkeypatch):
    monkeypatch.setattr(pareto, "_DEFAULT_WORK", 200_000)
    flow = wfsim.load_workflow("montage:50")
    assert wfsim.front(flow, catalogue()).evaluations < 3000
    assert wfsim.front(flow, catalogue(), evaluations=3000).evaluations == 3000


def test_the_front_costs_less_than_the_best_peers_at_their_deadlines(shared):
    shares = []
    rows = [row for row in reference(shared, "leasing") if row["workflow"].endswith("_100")]
    for (name, offer), group in itertools.groupby(rows, lambda r: (r["workflow"], r["platform"])):
        with warnings.catch_warnings(action="ignore"):
            flow = wfsim.load_workflow(shared / "data" / "gallery" / f"{name}.xml")
        platform = wfsim.load_platform(shared / "platforms" / f"{offer}.toml")
        points = wfsim.front(flow, platform, evaluations=5000).points
        for row in group:
            cost = min(point.cost for point in points if point.makespan <= float(row["deadline"]))
            assert cost >= float(row["lower_bound"]) * (1 - 1e-6)
            shares.append(cost / float(row["best_peer"]))
    assert np.mean(shares) < 1
