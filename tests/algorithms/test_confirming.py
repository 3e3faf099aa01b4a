"""Real executions decide a confidence and a mean cost, whatever the estimate says."""

import csv
import json
import math
import shlex
from dataclasses import replace

import numpy as np
import pytest
from helpers import workflow

import wfsim
from wfsim import VM, Platform
from wfsim.evaluation import outages

SAFE = VM("safe", price=3600)
SPOT = VM("spot", price=1200, mean_uptime=100, recovery="replace")
TASK = workflow({"a": 100})
RUN = "run", "w.dot", "--platform", "p.toml", "--deadline", 120
CHAIN = workflow(dict.fromkeys("abcd", 50), [(a, b, 1) for a, b in ("ab", "bc", "cd")])


def used(plan):
    return {plan.platform.vms[task.vm].name for task in plan.tasks}


def cheapest(flow, platform, scheduler="refine", **terms):
    return wfsim.schedule(flow, platform, scheduler, objective="cost", evaluations=200, **terms)


@pytest.mark.parametrize("scheduler", ["refine", "random"])
@pytest.mark.parametrize(("confidence", "vm"), [(0.5, "spot"), (0.7, "safe")])
def test_outages_use_up_retries(scheduler, confidence, vm):
    # Two attempts are both lost in (1 - 1 / e)^2 = 40% of executions.
    platform = Platform([replace(SPOT, price=100, recovery=1), SAFE], retries=1)
    assert used(cheapest(TASK, platform, scheduler, deadline=1e4, confidence=confidence)) == {vm}


@pytest.mark.parametrize("scheduler", ["refine", "random"])
def test_the_search_falls_back_when_its_estimate_sees_no_outage(scheduler, monkeypatch):
    monkeypatch.setattr(outages, "_apply", lambda *_: None)
    plan = cheapest(TASK, Platform([SPOT, SAFE]), scheduler, deadline=150, confidence=0.9)
    assert (used(plan), plan.unmet) == ({"safe"}, ())
    assert plan.history[-1][1] == plan.value == 100
    assert plan.evaluations <= 200


@pytest.mark.parametrize("terms", [{"model": "cloud"}, {"deadline": 1e5, "confidence": 0.9}])
@pytest.mark.parametrize(("uptime", "vm"), [(100, "spot"), (40, "safe")])
def test_refine_minimises_the_mean_cost_of_starting_over(uptime, vm, terms):
    # The spot VM costs a third of M (exp(100 / M) - 1), which is 57 or 149, and the safe one 100.
    platform = Platform([replace(SPOT, mean_uptime=uptime), SAFE], retries=500)
    assert used(cheapest(TASK, platform, **terms)) == {vm}


def test_the_ideal_model_and_the_optimizers_go_by_the_planned_cost():
    platform = Platform([replace(SPOT, mean_uptime=40), SAFE], retries=500)
    assert used(cheapest(TASK, platform)) == {"spot"}
    assert used(cheapest(TASK, platform, "random", model="cloud")) == {"spot"}


def test_the_mean_cost_counts_the_interval_that_noise_often_begins():
    # The slow VM needs a second interval in 46% of executions, and so costs 146 on average.
    vms = [VM("slow", price=3600), VM("fast", speed=2, price=1.2 * 3600)]
    platform = Platform(vms, billing_interval=101, noise="uniform", noise_cv=0.1)
    assert used(cheapest(TASK, platform, model="cloud")) == {"fast"}


def test_shared_storage_makes_a_spot_vm_pay_for_a_chain():
    # At half the price it costs 4 x 50 (exp(0.5) - 1) = 130 with it, and 50 (exp(2) - 1) without.
    platform = Platform([replace(SPOT, price=1800), SAFE], retries=500)
    plans = [
        cheapest(CHAIN, replace(platform, storage_bandwidth=rate), model="cloud")
        for rate in (1e9, None)
    ]
    assert used(plans[0]) == {"spot"}
    assert wfsim.replicate(plans[1], 300).to_dict()["mean_cost"] < 210


def test_the_shortest_plan_shuns_the_vms_that_would_be_lost():
    lost = [VM(f"lost{n}", 2, mean_uptime=50, recovery=None) for n in range(6)]
    platform = Platform([*lost, SAFE, replace(SAFE, name="too")])
    bag = workflow({f"t{n}": 50 for n in range(12)})
    plan = wfsim.schedule(bag, platform, deadline=400, confidence=0.9, evaluations=300)
    assert (used(plan), plan.makespan, plan.unmet) == ({"safe", "too"}, 300, ())


def test_a_share_that_no_plan_keeps_is_said_first(command, write):
    # A task of 100 s ends within 120 s in 1.2 / e = 44% of executions.
    write("digraph { a [runtime=100] }", "w.dot")
    write('[[vm]]\nprice = 1\nmean_uptime = 100\nrecovery = "replace"', "p.toml")
    run = *RUN, "--evaluations", 20, "--save-plan", "plan.json"
    first = command(*run, "--confidence", 0.9).stdout.splitlines()[0]
    assert first.split(maxsplit=1)[1].startswith("UNMET: no plan that was found keeps the 90.0%")
    assert wfsim.load_plan("plan.json").unmet == ("confidence",)
    for share, unmet in ((0.9, ["confidence"]), (0.3, [])):
        printed = json.loads(command(*run, "--confidence", share, "--json").stdout)
        assert (next(iter(printed)), printed["unmet"]) == ("confidence", unmet)
        kept = pytest.approx(1.2 / math.e, abs=0.05)
        assert printed["confidence"] == {"met": not unmet, "asked_for": share, "kept": kept}


def test_a_heuristic_that_falls_short_is_not_said_to_have_searched(command, write):
    write("digraph { a [runtime=100] }", "w.dot"), write("[[vm]]\nmean_uptime = 100", "p.toml")
    run = *RUN, "--confidence", 0.9, "--scheduler", "heft"
    assert command(*run).stdout.split()[:5] == ["confidence", "90.0%", "asked", "for;", "ONLY"]
    assert not json.loads(command(*run, "--json").stdout)["confidence"]["met"]


def test_a_vm_that_never_gets_through_its_boot_does_not_hold_up_the_search():
    platform = Platform([replace(SPOT, mean_uptime=1, boot=50)])
    assert cheapest(TASK, platform, deadline=1e9, confidence=0.9).unmet == ("confidence",)


def test_a_time_limit_that_leaves_no_execution_gives_the_best_by_the_estimate():
    plan = wfsim.schedule(
        TASK, Platform([SAFE, SPOT]), deadline=99, confidence=0.9, time_limit=1e-9
    )
    assert plan.unmet == ("deadline", "confidence")


def swept_case(seed):
    """Each seed has another mix of effects, of kinds of VM and of limits."""
    rng = np.random.default_rng([seed, 28])
    runtimes = {f"t{n}": float(rng.integers(20, 80)) for n in range(5)}
    pairs = [(a, b) for a in runtimes for b in runtimes if a < b and rng.random() < 0.35]
    flow = workflow(runtimes, [(a, b, 5) for a, b in pairs])
    recovery, count = ["replace", 20, "replace", None][seed % 4], [1, "any"][seed // 4 % 2]
    uptime = float(rng.choice([150, 600])) * (10 if recovery is None else 1)
    spot = replace(SPOT, mean_uptime=uptime, recovery=recovery, count=count, boot=5)
    effects = [
        {"noise": "lognormal", "noise_cv": 0.2},
        {"failure_probability": 0.15, "retries": 3},
        {"dispatch_interval": 10, "job_overhead": 2},
        {"billing_interval": 60},
        {"storage_bandwidth": 2, "contention": True},
    ]
    chosen = {k: v for effect in effects if rng.random() < 0.5 for k, v in effect.items()}
    vms = [spot, replace(spot, name="too"), replace(SAFE, count=count, boot=5)]
    work, factor = sum(runtimes.values()), rng.uniform(1.1, 1.9)
    limits = [{"objective": "cost", "deadline": factor * work}, {"budget": 0.7 * factor * work}]
    return flow, Platform(vms, bandwidth=1, **chosen), limits[seed % 3 == 0]


def sweep(seeds):
    """The share that was asked for, and that of 400 fresh executions, wherever it is promised."""
    for seed in seeds:
        flow, platform, terms = swept_case(seed)
        share, scheduler = [0.8, 0.9, 0.95][seed // 3 % 3], "pso" if seed % 5 == 0 else "refine"
        plan = wfsim.schedule(flow, platform, scheduler, confidence=share, evaluations=150, **terms)
        if "confidence" not in plan.unmet:
            yield share, 1 - wfsim.replicate(plan, 400, seed=seed + 1).miss_chance


def test_fresh_executions_keep_the_share_wherever_it_is_promised():
    promised = list(sweep(range(16)))
    assert len(promised) >= 10
    for share, kept in promised:
        assert kept >= share - 2 * math.sqrt(share * (1 - share) / 400)


@pytest.mark.parametrize(("row", "most_cost"), [(0, 0.08334), (1, 0.1401), (2, 2.85), (3, 0.0105)])
def test_the_plans_that_release_1_1_got_wrong(shared, command, monkeypatch, row, most_cost):
    monkeypatch.chdir(shared / "data" / "faults" / "results")
    with open("faults.csv") as file:
        rows = [each for each in csv.DictReader(file) if each["kind"] == "chance"]
    quicker = "--replications", 300
    printed = json.loads(command(*shlex.split(rows[row]["arguments"]), *quicker, "--json").stdout)
    assert printed["confidence"]["met"]
    assert printed["replications"]["mean_cost"] <= most_cost


def test_a_safe_plan_is_found_with_very_few_evaluations():
    flow = wfsim.load_workflow("montage:40")
    platform = Platform([replace(vm, count="any") for vm in (replace(SPOT, recovery=None), SAFE)])
    terms = {"objective": "cost", "deadline": 1e4, "confidence": 0.9}
    for evaluations in (1, 2, 5):
        plan = wfsim.schedule(flow, platform, evaluations=evaluations, **terms)
        assert (plan.unmet, plan.evaluations) == ((), evaluations)


@pytest.mark.parametrize(("platform", "met"), [("", False), ("failure_probability = 0.1\n", None)])
def test_a_confidence_that_nothing_has_tested_is_not_called_met(command, write, platform, met):
    write("digraph { a [runtime=200] }", "w.dot"), write(platform + "[[vm]]", "p.toml")
    options = "--confidence", 0.9, "--scheduler", "heft", "--replications", 0, "--json"
    assert json.loads(command(*RUN, *options).stdout)["confidence"]["met"] is met


def test_a_plan_that_passes_keeps_the_history_of_its_search():
    flow, platform = wfsim.load_workflow("cybershake:30"), Platform.uniform(5)
    platform, seen = replace(platform, noise="uniform", noise_cv=0.1), []
    plan = wfsim.schedule(flow, platform, deadline=1e5, confidence=0.9, evaluations=2000)
    for evaluations, value in plan.history:
        assert all(evaluations > before and value < worse for before, worse in seen)
        seen.append((evaluations, value))
    assert seen[-1][1] == plan.value
    assert seen[-1][0] < plan.evaluations
