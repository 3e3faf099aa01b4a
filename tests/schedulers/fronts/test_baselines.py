"""MOHEFT against a plain reimplementation, and the parts of NSGA-II."""

import math
from dataclasses import replace

import numpy as np
import pytest
from front_helpers import METRICS, assert_same_front, catalogue, extensions, figures_of, tiny_case
from helpers import runtime

import wfsim
from wfsim.algorithms.planning import prepare
from wfsim.algorithms.terms import Terms
from wfsim.evaluation.offer import offer_of
from wfsim.model.front import hypervolumes
from wfsim.schedulers.context import Context
from wfsim.schedulers.fronts import nsga_ii
from wfsim.schedulers.fronts.crowding import best_first, crowding
from wfsim.schedulers.fronts.nsga_ii import breed
from wfsim.support.allowance import Allowance


def test_crowding_adds_the_gaps_between_neighbours_over_each_range():
    front = np.array([[0.0, 20], [1, 12], [4, 10], [10, 0]])
    assert crowding(front).tolist() == pytest.approx([math.inf, 0.4 + 0.5, 0.9 + 0.6, math.inf])


def test_whole_fronts_survive_first_and_then_the_least_crowded():
    figures = np.array([[9.0, 9], [2, 8], [0, 0], [3, 7.5], [8, 1], [1, 9]])
    assert best_first(figures, 4).tolist() == [2, 4, 5, 3]


def plain_moheft(flow, platform, order, of, kept):
    """Partial plans are scored from scratch, and sorted by comparing every pair."""
    plans = [((), {}, {})]
    for task in order:
        scored = {}
        for plan in plans:
            for longer in extensions(flow, platform, task, *plan):
                figures = dict(zip(METRICS, figures_of(flow, platform, *longer[:2]), strict=True))
                scored.setdefault(tuple(round(figures[name], 10) for name in of), longer)
        plans = []
        while scored and len(plans) < kept:
            level = [
                a for a in scored if not any(b != a and np.less_equal(b, a).all() for b in scored)
            ]
            apart = dict(zip(level, crowding(np.array(level)), strict=True))
            plans += [scored.pop(score) for score in sorted(level, key=lambda a: -apart[a])]
        plans = plans[:kept]
    return [figures_of(flow, platform, *plan[:2]) for plan in plans]


@pytest.mark.parametrize("is_leased", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_moheft_gives_the_front_of_a_plain_reimplementation(seed, is_leased):
    rng, count = np.random.default_rng(seed), 9
    pairs = [(a, b) for b in range(count) for a in range(b) if rng.random() < 0.3]
    edges = [wfsim.Edge(f"t{a}", f"t{b}", rng.uniform(0, 4)) for a, b in pairs]
    flow = wfsim.Workflow([wfsim.Task(f"t{n}", rng.uniform(1, 9)) for n in range(count)], edges)
    vms = [
        wfsim.VM(f"v{speed}", speed, price=900 * speed**1.5, idle_power=speed, busy_power=5)
        for speed in (1, 1.7, 3.1)
    ]
    vms = [replace(vm, count="any", boot=1.5) if is_leased else vm for vm in vms]
    platform = wfsim.Platform(vms, 1.0, transfer_price=1e8, max_vms=4 if is_leased else None)
    rank = {}
    for task in reversed(flow.tasks):
        onward = [edge.size + rank[edge.child] for edge in edges if edge.parent == task.id]
        rank[task.id] = np.mean([runtime(task, platform, vm) for vm in range(3)]) + max(
            [0, *onward]
        )
    order, of = sorted(flow.tasks, key=lambda task: -rank[task.id]), METRICS[: 2 + seed % 2]
    front = wfsim.front(flow, platform, "moheft:k=7", of=of)
    assert_same_front(front, plain_moheft(flow, platform, order, of, 7))


def family(flow, platform, size):
    setting = prepare(flow, platform, Terms(front=METRICS[:2]))
    population = nsga_ii._first_population(Context(setting, Allowance(), 0), size, 2 * size)
    return offer_of(setting.offered.guide), *population


@pytest.mark.parametrize("seed", range(6))
def test_children_keep_parents_first_and_fixed_vms_fixed(seed):
    flow, platform = tiny_case(seed, is_leased=seed % 3 > 0, most_tasks=14, most_vms=4)
    offer, genes, breeder = family(flow, platform, 10)
    fixed = [number for number, vm in enumerate(platform.vms) if vm.count == 1]
    child = np.repeat(np.arange(len(flow.tasks)), np.diff(offer.first_edge))
    for rows in [np.arange(20), np.arange(20)[::-1].copy()] * 15:
        breed(offer, genes, breeder, rows[:10], rows[10:])
        turn = genes.order.argsort(axis=1)
        assert (np.sort(genes.order) == np.arange(len(flow.tasks))).all()
        assert (turn[:, offer.parent] < turn[:, child]).all()
        assert (genes.entry[rows[10:], : len(fixed)] == fixed).all()
        assert not np.isin(genes.entry[rows[10:], len(fixed) :], fixed).any()


def test_two_children_swap_the_vms_before_a_cut_and_bring_their_types():
    offer, genes, breeder = family(wfsim.load_workflow("montage:200"), catalogue(), 2)
    tasks, wrong = genes.number.shape[1], []
    genes.number[:2], genes.entry[:2] = [[3], [7]], [[1], [5]]
    for _ in range(100):
        breed(offer, genes, breeder, np.array([0, 1]), np.array([2, 3]))
        cut = np.count_nonzero(genes.number[2] == 7)
        expected = np.where(np.arange(tasks) < cut, [[7], [3]], [[3], [7]])
        wrong.append(np.median((genes.number[2:] != expected).sum(axis=1)))
    assert 0.7 < np.mean(wrong) < 2.5  # each gene mutates one time in `tasks`


def test_nsga_ii_starts_from_the_fastest_and_the_cheapest_simple_plan():
    flow = wfsim.load_workflow("inspiral:30")
    fast, cheap = wfsim.front(flow, catalogue(), "nsga-ii", evaluations=2).points
    assert fast.makespan == pytest.approx(wfsim.schedule(flow, catalogue(), "heft").makespan, 0.02)
    work = sum(task.runtime for task in flow.tasks)
    bills = [vm.price * math.ceil(work / vm.speed / 3600) for vm in catalogue().vms]
    assert cheap.cost == pytest.approx(min(bills))


def test_nsga_ii_gains_more_by_breeding_than_by_a_larger_first_population():
    flow = wfsim.load_workflow("inspiral:30")
    bred, drawn = (
        wfsim.front(flow, catalogue(), f"nsga-ii:population={size}", evaluations=4000).points
        for size in (51, 4000)
    )
    first, second = hypervolumes([bred, drawn], METRICS[:2])
    assert first > second
