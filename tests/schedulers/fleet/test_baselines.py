from dataclasses import replace

import numpy as np
import pytest
from catalogues import catalogue, random_catalogue
from helpers import (
    assert_executes_as_planned,
    assert_valid,
    random_case,
    reference,
    spans,
    workflow,
)

import wfsim

NAMES = ["ic-pcp", "prolis", "l-aco", "bheft"]


def worked_example(as_bytes):
    """Of Abrishami, Naghibzadeh and Epema 2013. The types cost 5, 2 and 1 for 10 s."""
    times = [(2, 5, 8), (5, 12, 16), (3, 5, 9), (4, 6, 10), (3, 8, 11), (4, 8, 11), (5, 8, 11)]
    times += [(3, 6, 8), (5, 8, 14)]
    moves = [(1, 4, 1), (2, 5, 2), (2, 6, 2), (3, 6, 2), (4, 7, 1), (4, 8, 1), (5, 8, 4), (6, 9, 3)]
    edges = [(f"t{a}", f"t{b}", *((time, 0) if as_bytes else (0, time))) for a, b, time in moves]
    flow = workflow({f"t{n}": row for n, row in enumerate(times, 1)}, edges)
    return flow, catalogue((1, 5 * 360), (1, 2 * 360), (1, 360), interval=10)


def tasks_by_vm(plan):
    on = [sorted(t.id for t in plan.tasks if t.vm == vm) for vm in range(len(plan.platform.vms))]
    return sorted((ids, vm.type) for ids, vm in zip(on, plan.platform.vms, strict=True))


# Where bytes move, the VM of t3 is sending until 11, and begins a second interval.
@pytest.mark.parametrize(("as_bytes", "cost"), [(False, 14), (True, 15)])
def test_ic_pcp_gives_its_papers_worked_example(as_bytes, cost):
    plan = wfsim.schedule(*worked_example(as_bytes), "ic-pcp", objective="cost", deadline=30)
    assert tasks_by_vm(plan) == [
        (["t1", "t4", "t7"], "t2"),
        (["t2", "t6", "t9"], "t1"),
        (["t3"], "t2"),
        (["t5", "t8"], "t1"),
    ]
    times = [(0, 8), (0, 12), (0, 9), (8, 18), (14, 22), (12, 20), (18, 29), (22, 28), (20, 28)]
    assert [spans(plan)[f"t{n}"][1:] for n in range(1, 10)] == times
    assert plan.cost == pytest.approx(cost)


def test_ic_pcp_is_unmet_where_it_fails_though_a_plan_exists():
    # Its latest finishes count the transfer, which one VM would not need.
    flow, platform = workflow({"a": 10, "b": 10}, [("a", "b", 50)]), catalogue((1, 1), (2, 3))
    assert wfsim.schedule(flow, platform, "ic-pcp", deadline=15).unmet == ("deadline",)
    assert not wfsim.schedule(flow, platform, deadline=15, evaluations=50).unmet


def test_prolis_takes_the_cheapest_vm_that_meets_each_sub_deadline():
    # The ranks are 30, 10 and 5, so the sub-deadlines are 40, 60 and 60.
    flow = workflow({"a": 40, "b": 20, "c": 10}, [("a", "b")])
    plan = wfsim.schedule(flow, catalogue((1, 1), (2, 3)), "prolis", deadline=60)
    assert tasks_by_vm(plan) == [(["a", "b"], "t0"), (["c"], "t0")]


def test_prolis_upgrades_a_leased_vm_when_nothing_meets_a_sub_deadline():
    # With theta 1 the transfer is not ranked. The slow type does for a, and b is then stuck there.
    flow = workflow({"a": (12, 10), "b": (40, 10)}, [("a", "b", 100)])
    plan = wfsim.schedule(flow, catalogue((1, 1), (1, 3)), "prolis:theta=1", deadline=30)
    assert (tasks_by_vm(plan), plan.makespan) == ([(["a", "b"], "t1")], 20)


@pytest.mark.parametrize(("budget", "types"), [(200, "t0 t0"), (350, "t0 t1"), (400, "t1 t1")])
def test_bheft_buys_speed_as_its_allowances_permit(budget, types):
    # A task costs 100 on the slow type and 200 on the fast one. With 350, the first may spend 175.
    flow, platform = workflow({"a": 100, "b": 100}), catalogue((1, 3600), (2, 14400), interval=0)
    plan = wfsim.schedule(flow, platform, "bheft", budget=budget)
    assert [plan.platform.vms[spans(plan)[task][0]].type for task in "ab"] == types.split()


def test_l_aco_sends_its_ants_and_beats_prolis():
    flow, platform = wfsim.load_workflow("cybershake:30"), catalogue((1, 1), (2, 3), bandwidth=2e7)
    terms = {"objective": "cost", "deadline": "factor:0.1"}
    ants = wfsim.schedule(flow, platform, "l-aco", **terms)
    assert (ants.evaluations, ants.unmet, ants.history[-1][1]) == (
        1000,
        (),
        pytest.approx(ants.cost),
    )
    costs = [wfsim.schedule(flow, platform, "prolis", seed=n, **terms).cost for n in range(5)]
    assert ants.cost < np.mean(costs)
    assert wfsim.schedule(flow, platform, "l-aco", evaluations=33, **terms).evaluations == 33


@pytest.mark.parametrize("name", NAMES)
def test_a_baseline_gives_a_repeatable_plan_within_the_cap_that_executes_as_planned(name):
    terms = {"deadline": "factor:0.3", "budget": "factor:0.3", "evaluations": 25}
    for seed in range(30):
        case = random_catalogue(seed, ["none", "all"][seed % 2]) if seed % 3 else random_case(seed)
        plan = wfsim.schedule(*case, name, seed=seed, **terms)
        assert plan == wfsim.schedule(*case, name, seed=seed, **terms)
        assert len(plan.platform.vms) <= (case[1].max_vms or 99)
        assert_executes_as_planned(plan)
        if seed % 2 == 0:
            assert_valid(plan)


@pytest.mark.parametrize("name", NAMES)
def test_a_baseline_says_what_it_lacks(name):
    flow, platform = workflow({"a": 1}), catalogue((1, 1))
    need, other = ("budget", "deadline") if name == "bheft" else ("deadline", "budget")
    with pytest.raises(wfsim.WfsimError, match=f"{name} needs a {need}"):
        wfsim.schedule(flow, platform, name, **{other: 5})
    with pytest.raises(wfsim.WfsimError, match="weighs the prices of VMs"):
        wfsim.schedule(flow, replace(platform, vms=[wfsim.VM()]), name, deadline=5)


@pytest.mark.parametrize("name", ["ic-pcp", "prolis"])
def test_a_baseline_is_near_the_reference_code_and_meets_the_same_deadlines(shared, name):
    ratios, rows = [], reference(shared, "leasing")
    for flow_name in {row["workflow"] for row in rows if row["workflow"].endswith("_100")}:
        flow = wfsim.load_workflow(shared / "data" / "gallery" / f"{flow_name}.xml")
        for row in (row for row in rows if row["workflow"] == flow_name):
            platform = wfsim.load_platform(shared / "platforms" / f"{row['platform']}.toml")
            plan = wfsim.schedule(flow, platform, name, deadline=float(row["deadline"]))
            theirs = row[name.replace("-", "_")]
            assert bool(plan.unmet) == (not theirs)
            ratios += [plan.cost / float(theirs)] if theirs else []
    assert np.mean(ratios) == pytest.approx(1, abs=0.15)
