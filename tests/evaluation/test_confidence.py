"""A confidence, judged by the SimPy cloud on draws that the search has not seen."""

import math
from dataclasses import replace

import pytest
from helpers import workflow

import wfsim
from wfsim import VM, Platform

# A task of 100 s costs 100, 110, 120 or 130, and takes 100, 80, 62.5 or 50 s.
SPEEDS = 1, 1.25, 1.6, 2
VMS = [VM(speed=speed, price=3600 * speed * (1 + n / 10)) for n, speed in enumerate(SPEEDS)]
TASK = workflow({"a": 100})


def chosen(platform, **settings):
    plan = wfsim.schedule(TASK, platform, objective="cost", evaluations=60, **settings)
    return platform.vms[plan.tasks[0].vm].speed


@pytest.mark.parametrize("scheduler", ["refine", "random"])
@pytest.mark.parametrize("contention", [False, True])
@pytest.mark.parametrize(("confidence", "speed"), [(None, 1), (0.4, 1), (0.7, 1.25), (0.95, 1.6)])
def test_the_cheapest_vm_that_is_safe_enough_is_taken(scheduler, contention, confidence, speed):
    # With factors from 0.5 to 1.5, the VMs meet 100 s in 50%, 75% and all of their executions.
    platform = Platform(VMS, noise="uniform", noise_cv=0.5 / math.sqrt(3), contention=contention)
    assert chosen(platform, scheduler=scheduler, deadline=100, confidence=confidence) == speed


def test_failures_count():
    # At speeds of 1, 1.25 and 1.6, the deadline is met in 70%, 75.5% and 83.8% of executions.
    platform = Platform(VMS, failure_probability=0.3)
    assert [chosen(platform, deadline=100, confidence=p) for p in (0.65, 0.8)] == [1, 1.6]


def test_a_spot_vm_is_avoided_only_when_it_is_lost_too_often():
    # It lasts through the task in exp(-0.1) = 90% of executions.
    platform = Platform([replace(VMS[0], mean_uptime=1000, recovery=None), VMS[3]])
    assert [chosen(platform, deadline=200, confidence=p) for p in (0.85, 0.95)] == [1, 2]


def test_a_budget_is_kept_with_the_same_confidence():
    # Costs vary by up to 10%, so of the VMs within a budget of 122 the third keeps it in 58%.
    platform = Platform(VMS, noise="uniform", noise_cv=0.1 / math.sqrt(3))
    plans = [
        wfsim.schedule(TASK, platform, budget=122, confidence=p, evaluations=60)
        for p in (None, 0.9)
    ]
    assert [plan.tasks[0].vm for plan in plans] == [2, 1]


@pytest.mark.parametrize("boot", [0, 20])
def test_a_workflow_meets_its_deadline_in_the_share_asked_for_and_not_far_more(boot):
    flow = wfsim.load_workflow("inspiral:24")
    vms = [VM(speed=speed, price=speed**2, boot=boot) for speed in (1, 1, 2, 2, 4, 4)]
    platform = Platform(vms, noise="lognormal", noise_cv=0.1)
    deadline = 1.5 * wfsim.schedule(flow, platform, "heft").makespan
    plan = wfsim.schedule(flow, platform, objective="cost", deadline=deadline, confidence=0.9)
    assert 0.01 < wfsim.replicate(plan, 600).miss_chance < 0.13


@pytest.mark.parametrize("runtime", [0, 1])
def test_clustering_keeps_the_confidence_under_a_cost_matrix(runtime):
    """On the cheap VM, one task is the whole job, so its noise is not averaged away."""
    costs = {"a": (100, 10), **dict.fromkeys("bcd", (0, 10))}
    tasks = [wfsim.Task(name, runtime, costs=row) for name, row in costs.items()]
    flow = wfsim.Workflow(tasks, [wfsim.Edge(*pair) for pair in ("ab", "bc", "cd")])
    vms = [wfsim.VM(price=36), wfsim.VM(price=360)]
    platform = wfsim.Platform(vms, noise="uniform", noise_cv=0.3)
    # The cheap VM takes 48 to 152 s, evenly, and so keeps 130 s in 79% of executions.
    terms = {"objective": "cost", "deadline": 130, "clustering": "vertical", "evaluations": 40}
    for confidence, vm in ((0.95, 1), (0.7, 0)):
        plan = wfsim.schedule(flow, platform, "random", confidence=confidence, **terms)
        assert {task.vm for task in plan.tasks} == {vm}
