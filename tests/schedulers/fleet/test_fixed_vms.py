"""Fixed VMs are a catalogue with counts, and the same searches serve both."""

import math
import warnings
from dataclasses import replace

import pytest
from catalogues import every_plan
from helpers import assert_executes_as_planned, cloudy_case, random_case, workflow

import wfsim
from wfsim import VM, Platform

USELESS = VM("useless", 0.001, price=1000, busy_power=1e6, count="any")
KINDS = [(0.5, 0.041), (1, 0.1), (2, 0.246), (4, 0.606)]
TWELVE = Platform(
    [
        VM(f"s{speed}-{n}", speed, price=price, busy_power=price)
        for speed, price in KINDS
        for n in range(3)
    ],
    2e7,
    billing_interval=60,
)


def named(plan):
    return [(task.id, plan.platform.vms[task.vm].name, task.start) for task in plan.tasks]


def fault(shared, flow, platform, **options):
    folder = shared / "data" / "faults" / "results"
    with warnings.catch_warnings(action="ignore"):
        case = wfsim.load_workflow(folder / flow), wfsim.load_platform(folder / platform)
    return wfsim.schedule(*case, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"objective": "cost", "deadline": 70},
        {"objective": "energy", "deadline": 70},
        {"objective": "weighted:makespan=1:cost=2000"},
        {"budget": 0.02},
        {"objective": "cost", "deadline": 90, "clustering": "horizontal:size=2"},
    ],
)
@pytest.mark.parametrize("contention", [False, True])
def test_a_type_that_no_plan_can_use_changes_nothing(options, contention):
    flow, fixed = wfsim.load_workflow("montage:40"), replace(TWELVE, contention=contention)
    plain, wider = (
        wfsim.schedule(flow, platform, evaluations=1500, model="cloud", **options)
        for platform in (fixed, replace(fixed, vms=[USELESS, *fixed.vms]))
    )
    assert named(wider) == named(plain)
    assert wider.cost == pytest.approx(plain.cost)


@pytest.mark.parametrize("options", [{"objective": "cost", "deadline": 70}, {"budget": 0.02}])
def test_a_type_that_a_cheaper_one_matches_changes_nothing(options):
    flow = wfsim.load_workflow("montage:40")
    types = [VM(f"s{speed}", speed, price=price, count="any") for speed, price in KINDS]
    plain, wider = (
        wfsim.schedule(flow, replace(TWELVE, vms=vms), evaluations=1500, **options)
        for vms in (types, [VM("poor", 0.9, price=0.11, count="any"), *types])
    )
    assert named(wider) == named(plain)


@pytest.mark.parametrize(
    ("merit", "options"),
    [
        ({"speed": 1.5}, {"objective": "cost", "model": "ideal"}),
        ({"cores": 2}, {"objective": "cost", "model": "ideal"}),
        ({"boot": 0}, {"objective": "cost", "model": "cloud"}),
        ({"busy_power": 1}, {"objective": "energy", "model": "ideal"}),
    ],
)
def test_a_dearer_type_that_is_better_in_one_way_stays_on_offer(merit, options):
    cheap = VM("cheap", price=1, boot=50, busy_power=2, count="any")
    platform = Platform([cheap, replace(cheap, name="dear", price=1.1, **merit)])
    plan = wfsim.schedule(workflow({"a": 10, "b": 10}), platform, evaluations=300, **options)
    assert {vm.type for vm in plan.platform.vms} == {"dear"}


def test_a_dearer_type_stays_on_offer_where_it_is_faster_for_one_task():
    platform = Platform([VM("cheap", price=1, count="any"), VM("dear", price=2, count="any")])
    flow = wfsim.Workflow([wfsim.Task("a", 10, costs=(10, 1)), wfsim.Task("b", 10, costs=(10, 99))])
    plan = wfsim.schedule(flow, platform, objective="cost", evaluations=300)
    assert sorted(named(plan)) == [("a", "dear-0", 0), ("b", "cheap-0", 0)]


@pytest.mark.parametrize("seed", range(10))
def test_a_type_beside_fixed_vms_leaves_no_list_heuristic_on_those_cheaper(seed):
    flow = wfsim.load_workflow(f"cybershake:30:seed={seed}")
    wider = replace(TWELVE, vms=[VM("poor", price=0.5, count="any"), *TWELVE.vms])
    for name in ("heft", "min-min"):
        rival = wfsim.schedule(flow, TWELVE, name)
        options = {"objective": "cost", "deadline": rival.makespan, "evaluations": 600}
        plan = wfsim.schedule(flow, wider, **options)
        assert not plan.unmet
        assert plan.cost <= rival.cost * (1 + 1e-9)


def test_a_dear_type_stays_on_offer_where_the_deadline_needs_it():
    platform = Platform([VM("own", price=1), VM("dear", 10, price=1e6, count="any")])
    plan = wfsim.schedule(workflow({"a": 100, "b": 5}), platform, objective="cost", deadline=10)
    assert (named(plan), plan.unmet) == ([("a", "dear-0", 0), ("b", "own", 0)], ())


def test_max_vms_holds_though_the_only_type_is_useless():
    platform = replace(TWELVE, vms=[*TWELVE.vms, USELESS], max_vms=2)
    plan = wfsim.schedule(wfsim.load_workflow("montage:20"), platform, budget=1, evaluations=300)
    assert len(plan.platform.vms) == 2


@pytest.mark.parametrize("seed", range(20))
def test_the_cost_under_a_deadline_is_that_of_brute_force(seed):
    flow, platform = random_case(seed + 300, most_tasks=4, most_vms=3, most_cores=1)
    plans = every_plan(flow, platform)
    deadline = sorted(makespan for makespan, _ in plans)[len(plans) // 4] or 1.0
    plan = wfsim.schedule(flow, platform, objective="cost", deadline=deadline, evaluations=3000)
    assert not plan.unmet
    assert plan.cost == pytest.approx(min(c for m, c in plans if m <= deadline * (1 + 1e-12)))


@pytest.mark.parametrize("seed", range(20))
def test_no_list_heuristic_is_shorter_under_a_budget_that_it_keeps(seed):
    flow, platform = cloudy_case(seed)
    for name in ("heft", "cpop", "min-min"):
        rival = wfsim.schedule(flow, platform, name, model="cloud")
        budget = rival.cost or 1.0
        plan = wfsim.schedule(flow, platform, model="cloud", budget=budget, evaluations=400)
        assert not plan.unmet
        assert plan.makespan <= rival.makespan * (1 + 1e-9)
        assert_executes_as_planned(plan)


@pytest.mark.parametrize("name", ["ic-pcp", "prolis", "l-aco", "bheft"])
def test_a_published_algorithm_gets_the_fixed_vm_that_it_chose(name):
    # Only the last VM ends the task within 5 s, and it costs 4 x 9 = 36.
    vms = [
        VM("slow", 1, 2, price=3600),
        VM("middle", 2, price=4 * 3600),
        VM("fast", 5, price=9 * 3600),
    ]
    plan = wfsim.schedule(workflow({"a": 20}), Platform(vms), name, deadline=5, budget=40)
    assert (named(plan), plan.cost) == ([("a", "fast", 0)], pytest.approx(36))


def test_montage_on_twenty_fixed_vms_costs_and_takes_what_it_does_on_a_catalogue(shared):
    montage = "../../gallery/Montage_100.xml", "fixed20.toml"
    cheap = fault(shared, *montage, objective="cost", deadline=66)
    short = fault(shared, *montage, budget=0.04)
    assert (cheap.unmet, short.unmet) == ((), ())
    assert cheap.cost <= 0.041667
    assert short.makespan <= 106


def test_the_search_leases_a_vm_that_only_the_cloud_model_shows_the_need_for(shared):
    plan = fault(shared, "four.xml", "storage.toml", objective="cost", deadline=66)
    assert wfsim.simulate(plan).makespan <= 66


@pytest.mark.parametrize("options", [{"objective": "cost"}, {"budget": 9}, {"objective": "energy"}])
@pytest.mark.parametrize("contention", [False, True])
def test_far_more_vms_than_tasks_may_be_on_offer(options, contention):
    platform = Platform([VM(price=3600, busy_power=1)] * 50, contention=contention)
    flow = workflow({"a": 2, "b": 3})
    plan = wfsim.schedule(flow, platform, model="cloud", evaluations=200, **options)
    assert (plan.cost, plan.energy) == pytest.approx((5, 5))


def test_free_vms_stay_free_when_the_paid_one_is_out_of_reach():
    flow = workflow({"a": 10, "b": 10})
    platform = Platform([VM("own1"), VM("own2"), VM("paid", price=1)], billing_interval=3600)
    short, cheap = (
        wfsim.schedule(flow, platform, **o) for o in ({"budget": 0.5}, {"objective": "cost"})
    )
    assert (short.makespan, short.cost, short.history) == (10, 0, ((1, 10),))
    assert (cheap.cost, cheap.history, cheap.evaluations) == (0, ((1, 0),), 1)


def test_max_vms_holds_where_a_dear_vm_would_meet_the_deadline():
    vms = [VM("a", price=1), VM("b", price=1), VM("c", price=20), USELESS]
    flow, platform = workflow(dict.fromkeys("xyz", 100)), Platform(vms, max_vms=2)
    plan = wfsim.schedule(flow, platform, objective="cost", deadline=150, evaluations=300)
    assert (len(plan.platform.vms), plan.makespan, plan.unmet) == (2, 200, ("deadline",))


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_that_an_own_objective_rejects_never_replaces_one_that_it_accepts(seed):
    flow = wfsim.load_workflow("montage:20")
    limit = 1.2 * wfsim.schedule(flow, TWELVE, "heft").makespan

    def cost_in_time(plan):
        return plan.cost if plan.makespan <= limit else math.inf

    options = {"objective": cost_in_time, "budget": 1, "evaluations": 400, "seed": seed}
    assert wfsim.schedule(flow, TWELVE, **options).makespan <= limit


def test_one_evaluation_under_a_loose_budget_gives_hefts_plan():
    flow = wfsim.load_workflow("montage:20")
    plan, heft = (
        wfsim.schedule(flow, TWELVE, s, budget=9, evaluations=1) for s in ("refine", "heft")
    )
    assert named(plan) == named(heft)


def test_a_budget_that_cannot_bind_leaves_the_imbalance_low():
    flow = wfsim.load_workflow("montage:40")
    plan = wfsim.schedule(flow, TWELVE, objective="imbalance", budget=1000, evaluations=6000)
    free = wfsim.schedule(flow, TWELVE, objective="imbalance", evaluations=6000)
    assert plan.value < 2 * free.value
    assert not wfsim.schedule(
        flow, TWELVE, objective="imbalance", budget="factor:0", evaluations=1
    ).unmet
