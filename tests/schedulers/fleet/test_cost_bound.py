from dataclasses import replace

import pytest
from catalogues import catalogue, every_plan, random_catalogue
from helpers import workflow

import wfsim
from wfsim import VM

BAG = workflow({f"t{n}": 100 for n in range(10)})


def bound(flow, platform, deadline=None):
    return wfsim.schedule(flow, platform, "heft", deadline=deadline).cost_bound


def test_the_work_must_fit_in_whole_intervals_before_the_deadline():
    # 1,000 s of work in 200 s takes speed 5: one of speed 3 and two of speed 1 are the cheapest.
    assert bound(BAG, catalogue((1, 1), (3, 2.5)), 200) == pytest.approx(4.5)


def test_a_boot_shortens_the_window_and_cores_widen_it():
    platform = wfsim.Platform([VM(cores=2, boot=100, price=1, count="any")], billing_interval=3600)
    assert bound(BAG, platform, 200) == pytest.approx(5)


def test_a_minimum_charge_counts_for_each_vm_that_is_needed():
    platform = catalogue((1, 3600), interval=0, minimum_charge=500)
    assert bound(BAG, platform, 100) == pytest.approx(5000)


def test_a_free_vm_takes_only_the_work_that_it_has_time_for():
    platform = wfsim.Platform([VM("own"), VM("rented", price=3600, count="any")])
    assert bound(BAG, platform, 300) == pytest.approx(700)


def test_a_path_must_buy_the_speed_that_its_deadline_needs():
    # Halving a task's time adds 100 to its cost, and 150 s needs that for one of the two.
    chain = workflow({"a": 100, "b": 100}, [("a", "b")])
    platform = catalogue((1, 3600), (2, 14400), interval=0)
    assert bound(chain, platform, 150) == pytest.approx(300, rel=1e-6)


def test_a_budget_under_the_bound_is_impossible():
    plan = wfsim.schedule(BAG, catalogue((1, 1)), budget=0.9, evaluations=20)
    assert plan.to_dict()["impossible"] == ["budget"]


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_is_under_brute_force_which_refine_matches_and_no_scheduler_beats(seed):
    flow, platform = random_catalogue(seed, most_tasks=4, most_vms=3, most_cores=2)
    plans = every_plan(flow, platform)
    makespans = sorted({makespan for makespan, _ in plans if makespan > 0}) or [1.0]
    for deadline in {makespans[0], makespans[len(makespans) // 8], makespans[-1]}:
        least = min(cost for makespan, cost in plans if makespan <= deadline * (1 + 1e-12))
        terms = {"objective": "cost", "deadline": deadline, "budget": 1e6}
        best = wfsim.schedule(flow, platform, evaluations=3000, **terms)
        assert best.cost_bound <= least * (1 + 1e-9)
        assert not best.unmet
        # It takes the core that is free first, where waiting for another could shorten a lease.
        is_single_core = all(vm.cores == 1 for vm in platform.vms)
        assert best.cost == pytest.approx(least) or (best.cost > least and not is_single_core)
        for name in ("heft", "pso", "ic-pcp", "prolis", "l-aco", "bheft"):
            plan = wfsim.schedule(flow, platform, name, evaluations=20, **terms)
            assert plan.unmet or plan.cost >= least * (1 - 1e-9)


def test_the_bound_holds_under_every_effect():
    for seed in range(60):
        flow, platform = random_catalogue(seed, "all")
        platform = replace(platform, transfer_price=0.0)
        plan = wfsim.schedule(
            flow, platform, objective="cost", deadline="factor:0.1", evaluations=60
        )
        assert plan.cost_bound <= plan.cost * (1 + 1e-9), seed
