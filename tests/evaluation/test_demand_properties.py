"""Cores and memory on random cases: both engines, every scheduler, and the bounds."""

from dataclasses import replace

import numpy as np
import pytest
from catalogues import every_plan, random_catalogue
from demands import admitted, assert_within_vms, has_room, shortest, with_demands
from helpers import (
    ENCODINGS,
    OPTIMIZERS,
    POLICIES,
    SCHEDULERS,
    assert_executes_as_planned,
    assert_valid,
    cloudy_case,
    random_case,
    runtime,
    transfer,
)

import wfsim
from wfsim.model.plan import is_pooled

SLACK = 1 + 1e-9
HOLDING = ("task", "wait", "overhead", "failed", "preempted")


def assert_sound(plan):
    assert_within_vms(plan.workflow, plan.platform, plan.tasks)
    assert_executes_as_planned(plan)
    assert plan.lower_bound <= plan.makespan * SLACK


@pytest.mark.parametrize("spec", [*SCHEDULERS, *(f"gwo:encoding={e}" for e in ENCODINGS[1:])])
def test_no_scheduler_exceeds_a_vm_and_simpy_executes_its_plan(spec):
    for seed in range(5 if spec in OPTIMIZERS else 30):
        plan = wfsim.schedule(*with_demands(random_case(seed), seed), spec, evaluations=100)
        assert_valid(plan)
        assert_sound(plan)
        if plan.history:
            assert plan.history[-1][1] == pytest.approx(plan.makespan, rel=1e-9)


def test_a_task_starts_once_it_has_its_data_and_room_beside_the_earlier_ones():
    for seed in range(150):
        flow, platform = with_demands(random_case(seed), seed)
        plan = wfsim.schedule(flow, platform, "random:encoding=mapping-order", evaluations=1)
        tasks, done = {task.id: task for task in flow.tasks}, {}
        for name, vm, _, start, finish in plan.tasks if is_pooled(plan) else ():
            inputs = [edge for edge in flow.edges if edge.child == name]
            sent = [
                done[e.parent][1] + transfer(e, platform, done[e.parent][0], vm) for e in inputs
            ]
            earlier = [(tasks[other], end) for other, (host, end) in done.items() if host == vm]
            assert start == pytest.approx(
                max([admitted(platform.vms[vm], tasks[name], earlier), *sent])
            )
            assert finish == pytest.approx(start + runtime(tasks[name], platform, vm))
            done[name] = vm, finish


def test_the_engines_agree_under_every_effect():
    specs = ["heft", "random:encoding=mapping-order", "online-mct", "online-fcfs"]
    for seed in range(300):
        case = with_demands(cloudy_case(seed), seed)
        assert_sound(wfsim.schedule(*case, specs[seed % 4], model="cloud", evaluations=1))


@pytest.mark.parametrize("objective", ["makespan", "cost", "energy", "imbalance"])
@pytest.mark.parametrize("spec", ["refine", "pso"])
def test_what_a_search_minimised_is_what_the_cloud_gives(spec, objective):
    for seed in range(20):
        case = with_demands(cloudy_case(seed), seed)
        plan = wfsim.schedule(*case, spec, model="cloud", objective=objective, evaluations=150)
        assert_sound(plan)
        assert plan.history[-1][1] == pytest.approx(wfsim.simulate(plan).value, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("spec", ["heft", *POLICIES])
def test_no_execution_exceeds_a_vm_under_noise_failures_and_outages(spec):
    for seed in range(15):
        flow, platform = with_demands(cloudy_case(seed), seed)
        vms = [replace(vm, mean_uptime=30, recovery=2) for vm in platform.vms]
        chance = {"noise": "gamma", "noise_cv": 0.4, "failure_probability": 0.2, "retries": 200}
        plan = wfsim.schedule(flow, replace(platform, vms=vms, **chance), spec)
        execution = wfsim.simulate(plan, seed=seed)
        assert execution.failure is None
        assert_within_vms(flow, platform, [e for e in execution.events if e.kind in HOLDING])


def test_the_bound_is_never_over_the_optimum_which_refine_and_exact_reach():
    for seed in range(120):
        flow, platform = with_demands(random_case(seed, most_tasks=5, most_vms=2), seed)
        best, plan = shortest(flow, platform), wfsim.schedule(flow, platform, evaluations=2000)
        assert plan.lower_bound <= best * SLACK
        assert plan.makespan == pytest.approx(best)
        if seed % 3 == 0:
            plan = wfsim.schedule(flow, platform, "exact", evaluations=1)
            assert (plan.makespan, plan.optimal) == (pytest.approx(best), True)


@pytest.mark.parametrize(
    "spec", ["refine", "heft", "gwo", "ic-pcp", "prolis", "l-aco:ants=3:iterations=3", "bheft"]
)
def test_a_leased_fleet_holds_its_tasks_and_keeps_to_its_cap(spec):
    limits = {"deadline": "factor:0.3", "budget": "factor:0.5" if spec == "bheft" else None}
    for seed in range(40):
        flow, platform = with_demands(random_catalogue(seed, ["boot", "all"][seed % 2]), seed)
        plan = wfsim.schedule(flow, platform, spec, objective="cost", evaluations=150, **limits)
        assert_sound(plan)
        assert len(plan.platform.vms) <= (platform.max_vms or len(flow.tasks))


def test_no_plan_is_cheaper_or_shorter_than_the_bounds_on_a_catalogue():
    for seed in range(120):
        flow, platform = with_demands(random_catalogue(seed, most_tasks=4, most_vms=2), seed)
        plans = every_plan(flow, platform)
        fastest = min(plans)[0]
        deadline = max(fastest, 0.01) * [1, 1.3, 50][seed % 3]
        plan = wfsim.schedule(flow, platform, "heft", objective="cost", deadline=deadline)
        assert plan.lower_bound <= fastest * SLACK
        assert plan.cost_bound <= min(c for end, c in plans if end <= deadline * SLACK) * SLACK


@pytest.mark.parametrize("spec", ["pareto", "moheft", "nsga-ii:population=10"])
def test_every_plan_of_a_front_holds_its_tasks_and_has_its_figures(spec):
    for seed in range(20):
        flow, platform = with_demands(random_catalogue(seed, ["boot", "all"][seed % 2]), seed)
        front = wfsim.front(
            flow, platform, spec, of=("makespan", "cost", "energy"), evaluations=200
        )
        for member in {0, len(front.points) // 2, len(front.points) - 1}:
            assert_sound(plan := front.plans[member])
            assert (plan.makespan, plan.cost, plan.energy) == pytest.approx(front.points[member])


def test_a_front_that_is_said_to_be_complete_is():
    for seed in range(25):
        flow, platform = with_demands(random_catalogue(seed, most_tasks=3, most_vms=2), seed)
        front = wfsim.front(flow, platform)
        assert front.complete
        for makespan, cost in every_plan(flow, platform):
            assert any(
                p.makespan <= makespan * SLACK and p.cost <= cost * SLACK for p in front.points
            )


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_the_value_of_a_position_is_that_of_its_plan(encoding):
    for seed in range(100):
        fitness = wfsim.Fitness(*with_demands(random_case(seed), seed), encoding=encoding)
        for position in np.random.default_rng(seed).uniform(
            0, fitness.high, (3, len(fitness.high))
        ):
            assert fitness(position) == pytest.approx(fitness.plan(position).makespan, rel=1e-9)


@pytest.mark.parametrize("encoding", ENCODINGS[:2])
def test_an_encoding_offers_each_task_just_the_vms_that_hold_it(encoding):
    for seed in range(30):
        flow, platform = with_demands(random_case(seed), seed)
        fitness = wfsim.Fitness(flow, platform, encoding=encoding)
        plans = [fitness.plan(np.full(len(fitness.low), n + 0.5)) for n in range(len(platform.vms))]
        for task, high in (
            zip(flow.tasks, fitness.high, strict=False) if is_pooled(plans[0]) else ()
        ):
            hosts = [n for n, vm in enumerate(platform.vms) if has_room(vm, [task])]
            chosen = [next(t.vm for t in plan.tasks if t.id == task.id) for plan in plans]
            assert (high, chosen[: len(hosts)]) == (len(hosts), hosts)
