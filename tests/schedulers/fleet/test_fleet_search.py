import json
import signal
import subprocess
import sys
from dataclasses import replace

import pytest
from catalogues import catalogue, every_plan, random_catalogue
from helpers import assert_executes_as_planned, reference, workflow

import wfsim
from wfsim import VM
from wfsim.schedulers import setting

BAG = workflow({f"t{n}": 100 for n in range(10)})
TYPES = catalogue((1, 1), (2, 2.2), (4, 5), bandwidth=2e7)
TERMS = [
    {"objective": "cost", "deadline": "factor:0.2"},
    {"objective": "makespan"},
    {"objective": "makespan", "budget": "factor:0.3"},
    {"objective": "energy", "deadline": "factor:0.1"},
    {"objective": "weighted:makespan=1:cost=1"},
    {"objective": "cost"},
    {"objective": lambda plan: plan.makespan * plan.cost},
]


def fleet(plan):
    return sorted(vm.type or vm.name for vm in plan.platform.vms)


@pytest.mark.parametrize("effects", ["boot", "all"])
@pytest.mark.parametrize("terms", TERMS)
def test_a_plan_is_repeatable_keeps_to_the_cap_and_the_budget_and_executes(terms, effects):
    for seed, evaluations in enumerate([1, 2, 3, 5, 17, 60, 150, 150]):
        flow, platform = random_catalogue(seed + 10 * TERMS.index(terms), effects)
        plan = wfsim.schedule(flow, platform, seed=seed, evaluations=evaluations, **terms)
        assert plan == wfsim.schedule(flow, platform, seed=seed, evaluations=evaluations, **terms)
        assert 1 <= plan.evaluations <= evaluations
        assert len(plan.platform.vms) <= (platform.max_vms or 99)
        assert_executes_as_planned(plan)
        if plan.history:
            assert plan.history[-1][1] == pytest.approx(plan.value)
            assert plan.history[-1][0] <= plan.evaluations


def test_a_mixed_fleet_is_found_and_the_search_stops_at_the_bound():
    plan = wfsim.schedule(BAG, catalogue((1, 1), (3, 2.5)), objective="cost", deadline=200)
    assert (fleet(plan), plan.cost) == (["t0", "t0", "t1"], pytest.approx(4.5))
    assert plan.evaluations < 1000


def test_a_free_fixed_vm_is_filled_before_any_is_leased():
    platform = wfsim.Platform([VM("own", cores=2), VM("rented", price=3600, count="any")])
    assert wfsim.schedule(BAG, platform, objective="cost", deadline=300).cost == pytest.approx(400)


@pytest.mark.parametrize("price", [0, 1])
def test_the_shortest_plan_leases_no_more_than_it_needs(price):
    flow = workflow({"long": 400, **{f"t{n}": 100 for n in range(8)}})
    plan = wfsim.schedule(flow, catalogue((1, price)), evaluations=2000)
    assert (plan.makespan, len(plan.platform.vms)) == (400, 3)


def test_an_impossible_deadline_gets_the_shortest_plan():
    plan = wfsim.schedule(BAG, TYPES, objective="cost", deadline=10, evaluations=300)
    assert (plan.makespan, plan.to_dict()["impossible"], plan.history) == (25, ["deadline"], ())


def test_energy_picks_the_thrifty_type_that_is_fast_enough():
    powers = {"slow": (1, 10), "middle": (2, 30), "fast": (4, 200)}
    vms = [
        VM(name, speed, busy_power=watts, count="any") for name, (speed, watts) in powers.items()
    ]
    plan = wfsim.schedule(
        BAG, wfsim.Platform(vms), objective="energy", deadline=50, evaluations=500
    )
    assert (fleet(plan), plan.energy) == (["middle"] * 10, 15_000)


@pytest.mark.parametrize("seed", range(15))
def test_the_makespan_under_a_budget_is_that_of_brute_force(seed):
    flow, platform = random_catalogue(seed + 100, most_tasks=4, most_vms=3, most_cores=2)
    plans = every_plan(flow, platform)
    budget = sorted(cost for _, cost in plans)[len(plans) // 5] or 1.0
    plan = wfsim.schedule(flow, platform, budget=budget, evaluations=3000)
    assert not plan.unmet
    assert plan.makespan == pytest.approx(min(m for m, c in plans if c <= budget * (1 + 1e-12)))


def test_under_contention_the_plan_meets_a_deadline_that_the_ideal_plan_misses():
    # Four slow VMs end at 130 if each transfer has a link to itself, and at 170 if three share one.
    flow = workflow({"a": 10, **dict.fromkeys("bcde", 100)}, [("a", child, 20) for child in "bcde"])
    platform = catalogue((1, 1), (2, 2.5), contention=True)
    terms = {"objective": "cost", "deadline": 140, "evaluations": 1000}
    plan, ideal = (wfsim.schedule(flow, platform, model=m, **terms) for m in ("cloud", "ideal"))
    assert wfsim.simulate(plan).makespan <= 140
    assert (fleet(ideal), wfsim.simulate(ideal).makespan) == (["t0"] * 4, pytest.approx(170))


def test_a_confidence_buys_the_slack_that_noise_needs():
    platform = replace(TYPES, noise="lognormal", noise_cv=0.1)
    terms = {"objective": "cost", "deadline": 250, "evaluations": 400}
    plain, sure = (wfsim.schedule(BAG, platform, confidence=c, **terms) for c in (None, 0.9))
    misses = [wfsim.replicate(plan, 150).miss_chance for plan in (plain, sure)]
    assert misses[1] <= 0.1 < 0.3 < misses[0]


def test_ctrl_c_gives_the_best_plan_so_far():
    def press(share):
        if share > 0.001 and not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    pressed, flow = [], wfsim.load_workflow("montage:50")
    terms = {"objective": "cost", "deadline": "factor:0.02", "evaluations": 10**6}
    plan = wfsim.schedule(flow, TYPES, progress=press, **terms)
    assert plan.interrupted and not plan.unmet and plan.evaluations < 5000


def test_the_search_builds_no_pool(monkeypatch):
    monkeypatch.setattr(setting, "pool_entries", lambda *_: pytest.fail("the pool was built"))
    plan = wfsim.schedule(BAG, TYPES, objective="cost", deadline="factor:0.1", evaluations=50)
    assert plan.history


@pytest.mark.parametrize("number", [0, 9, 16, 25, 36, 53, 62, 69])
def test_a_gallery_plan_passes_the_independent_checker_and_beats_every_peer(shared, number):
    row = reference(shared, "leasing")[number]
    files = [shared / "data" / "gallery" / f"{row['workflow']}.xml"]
    files.append(shared / "platforms" / f"{row['platform']}.toml")
    case = wfsim.load_workflow(files[0]), wfsim.load_platform(files[1])
    plan = wfsim.schedule(*case, objective="cost", deadline=float(row["deadline"]))
    assert not plan.unmet
    assert plan.cost_bound <= plan.cost <= float(row["best_peer"])
    checker = [sys.executable, "-B", shared / "check_lease.py", *files]
    subprocess.run(checker, input=json.dumps(plan.to_dict()), text=True, check=True)
