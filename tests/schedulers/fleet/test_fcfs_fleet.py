"""`fcfs-fleet`, held against `online-fcfs` in SimPy, with which its search shares no code."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from catalogues import random_catalogue
from demands import has_room, with_demands
from helpers import assert_executes_as_planned, random_case, reference

import wfsim
from wfsim import VM, Platform, Task, Workflow
from wfsim.evaluation.dispatching import DispatchTimer
from wfsim.evaluation.events.model import CloudModel
from wfsim.evaluation.instance import Instance


def untied(case, seed):
    """No two events of it fall at one instant, and every other case has cores and memory."""
    (flow, platform), rng = case, np.random.default_rng(seed)
    tasks = [replace(task, runtime=rng.uniform(1, 9), costs=()) for task in flow.tasks]
    case = Workflow(tasks, flow.edges), platform
    return with_demands(case, seed) if seed % 2 else case


def first_come(flow, vms, platform):
    fixed = [replace(vm, name=f"v{n}", count=1) for n, vm in enumerate(vms)]
    fleet = replace(platform, vms=fixed, max_vms=None)
    return wfsim.schedule(flow, fleet, "online-fcfs", model="cloud")


def test_the_compiled_dispatch_gives_the_figures_of_the_policy():
    for seed in range(90):
        flow, platform = untied(random_case(seed, most_tasks=30 if seed % 9 else 120), seed)
        vms = [replace(vm, boot=seed % 3 * (1 + n / 7)) for n, vm in enumerate(platform.vms)]
        interval = 0.37 * (seed % 5 == 0)
        platform = replace(platform, vms=vms, job_overhead=seed % 4, dispatch_interval=interval)
        timer = DispatchTimer(CloudModel(Instance(flow, platform)).guide)
        plan = wfsim.schedule(flow, platform, "online-fcfs", model="cloud")
        expected = pytest.approx((plan.makespan, plan.cost, plan.energy), rel=1e-9)
        assert timer.figures(np.arange(len(vms)), interval) == expected, seed


@pytest.mark.parametrize(
    ("terms", "fleet", "makespan", "cost"),
    [
        ({"objective": "cost"}, ["small"], 380, 380),
        ({"objective": "cost", "deadline": 200}, ["small"] * 2, 200, 400),
        ({"objective": "cost", "deadline": 199}, ["large"], 110, 550),
        ({"budget": 500}, ["small"] * 2, 200, 400),
    ],
)
def test_four_tasks_by_hand(terms, fleet, makespan, cost):
    """A small VM runs one task of 90 s at a time and the large one all four. Both boot for 20 s."""
    flow = Workflow([Task(f"t{n}", 90.0, cores=2, memory=4e9) for n in range(4)])
    small = VM("small", cores=4, memory=6e9, price=3600, count="any", boot=20)
    large = VM("large", cores=8, memory=16e9, price=5 * 3600, count="any", boot=20)
    plan = wfsim.schedule(flow, Platform([small, large], max_vms=2), "fcfs-fleet", **terms)
    assert [vm.type for vm in plan.platform.vms] == fleet
    assert (plan.makespan, plan.cost) == (makespan, cost)


@pytest.mark.parametrize("seed", range(16))
def test_it_finds_the_best_of_all_small_fleets(seed):
    flow, platform = untied(random_catalogue(seed, most_tasks=9, most_vms=3), seed)
    vms = [replace(vm, price=1 + vm.price) for vm in platform.vms]
    platform = replace(platform, vms=vms, links=(), max_vms=platform.max_vms or 3)
    fleets = [
        fleet
        for size in range(1, platform.max_vms + 1)
        for fleet in itertools.combinations_with_replacement(vms, size)
        if all(vm.count == "any" or fleet.count(vm) == 1 for vm in fleet)
        if all(any(has_room(vm, [task]) for vm in fleet) for task in flow.tasks)
    ]
    rivals = [first_come(flow, fleet, platform) for fleet in fleets]
    deadline, budget = np.median([(plan.makespan, plan.cost) for plan in rivals], axis=0) * 1.001
    cheap = wfsim.schedule(flow, platform, "fcfs-fleet", objective="cost", deadline=deadline)
    fast = wfsim.schedule(flow, platform, "fcfs-fleet", budget=budget)
    assert cheap.cost == pytest.approx(min(p.cost for p in rivals if p.makespan <= deadline))
    assert fast.makespan == pytest.approx(min(p.makespan for p in rivals if p.cost <= budget))
    assert cheap.unmet == fast.unmet == ()


@pytest.mark.parametrize("seed", range(24))
def test_its_plans_and_its_front_are_the_policys_under_every_effect(seed):
    flow, platform = untied(random_catalogue(seed, "all"), seed)
    platform = replace(platform, vms=[replace(vm, price=1 + vm.price) for vm in platform.vms])
    terms = {"objective": "cost", "deadline": "factor:0.3", "evaluations": 1 + 9 * seed}
    plan = wfsim.schedule(flow, platform, "fcfs-fleet", **terms)
    front = wfsim.front(flow, platform, "fcfs-fleet", evaluations=terms["evaluations"])
    assert max(plan.evaluations, front.evaluations) <= terms["evaluations"]
    for each, figures in [(plan, (plan.makespan, plan.cost)), (front.plans[-1], front.points[-1])]:
        alone = wfsim.schedule(flow, each.platform, "online-fcfs", model="cloud")
        assert (alone.makespan, alone.cost) == pytest.approx(figures[:2])
        assert len({task.vm for task in each.tasks}) == len(each.platform.vms)
        assert_executes_as_planned(each)


def test_on_fixed_vms_it_leaves_the_dear_one_idle_even_in_an_execution():
    flow = Workflow([Task(f"t{n}", 10.0) for n in range(4)])
    platform = Platform([VM("dear", price=9), VM("a", price=1), VM("b", price=1)])
    plan = wfsim.schedule(flow, platform, "fcfs-fleet", objective="cost", deadline=25)
    noisy = replace(platform, noise="uniform", noise_cv=0.3)
    assert {task.vm for task in wfsim.simulate(plan, platform=noisy).tasks} == {1, 2}


def test_a_front_that_is_out_of_time_rehearses_one_fleet():
    flow, platform = random_catalogue(3)
    front = wfsim.front(flow, platform, "fcfs-fleet", time_limit=1e-9)
    assert (len(front.points), front.evaluations) == (1, 1)


def test_it_refuses_what_it_cannot_weigh():
    flow, platform = Workflow([Task("a", 1.0)]), Platform([VM()], noise="gamma", noise_cv=0.1)
    for terms in ({"deadline": 5, "confidence": 0.9}, {"objective": lambda plan: plan.makespan}):
        with pytest.raises(wfsim.WfsimError, match="use refine for a confidence"):
            wfsim.schedule(flow, platform, "fcfs-fleet", **terms)


def recorded(shared, row):
    folder = shared / "data" / "pipelines"
    return wfsim.load_workflow(folder / row["trace"], dag=folder / row["dag"])


def test_first_come_replays_of_real_runs_are_within_8_percent(shared):
    errors, flows = [], {}
    for row in reference(shared, "replays"):
        flow = flows.get(row["trace"]) or flows.setdefault(row["trace"], recorded(shared, row))
        node = VM(cores=int(row["cores"]), memory=float(row["memory_gib"]) * 2**30)
        timer = DispatchTimer(Instance(flow, Platform([node])))
        makespan = timer.figures(np.zeros(int(row["nodes"]))).makespan
        assert makespan == pytest.approx(float(row["first_come"]), rel=1e-3)
        errors.append(abs(makespan / float(row["recorded"]) - 1))
    assert np.median(errors) <= 0.08


def test_refine_is_no_dearer_than_the_best_fleet_of_one_type(shared):
    catalogue = wfsim.load_platform(shared / "data" / "prices" / "ec2-6i.toml")
    for row in reference(shared, "fleets")[4:10:5]:
        terms = {"objective": "cost", "deadline": float(row["deadline"]), "evaluations": 1200}
        plan = wfsim.schedule(recorded(shared, row), catalogue, **terms)
        assert not plan.unmet and plan.cost <= float(row["one_type_cost"])
        assert_executes_as_planned(plan)
