"""What holds for every algorithm that finds a front."""

import signal
from dataclasses import replace

import numpy as np
import pytest
from front_helpers import ALGORITHMS, METRICS, catalogue, mixed, tiny_case, two_speeds, unbeaten
from helpers import assert_executes_as_planned, cloudy_case, workflow

import wfsim
from wfsim.evaluation.events.model import CloudModel
from wfsim.support.allowance import metered

pytestmark = pytest.mark.parametrize("name", ALGORITHMS)


def assert_sound(front):
    assert len(unbeaten(front.points, front.of)) == len(front.points)
    for index in {0, front.knee, len(front.points) - 1, len(front.points) // 3}:
        plan = front.plans[index]
        assert (plan.makespan, plan.cost, plan.energy) == pytest.approx(front.points[index])
        assert len({task.vm for task in plan.tasks}) == sum(front.fleets[index].values())
        assert sum(front.fleets[index].values()) <= (front.platform.max_vms or np.inf)
        assert_executes_as_planned(plan)


@pytest.mark.parametrize("is_leased", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_plans_beat_no_other_and_execute_at_their_figures(name, seed, is_leased):
    flow, platform = tiny_case(seed, is_leased, most_tasks=14, most_vms=4)
    assert_sound(wfsim.front(flow, platform, name, of=METRICS[seed % 2 :], evaluations=500))


@pytest.mark.parametrize("is_leased", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_plans_execute_at_their_figures_under_every_effect(name, seed, is_leased):
    flow, platform = cloudy_case(seed)
    if is_leased:
        vms = [replace(vm, count=1 if n == 1 else "any") for n, vm in enumerate(platform.vms)]
        links = [link for link in platform.links if link.source != link.target]
        platform = replace(platform, vms=vms, links=links, max_vms=[None, 3][seed % 2])
    assert_sound(wfsim.front(flow, platform, name, of=METRICS, evaluations=150))


def test_a_seed_and_a_budget_give_one_front(name):
    flow = wfsim.load_workflow("montage:30")
    first, again, other = (
        wfsim.front(flow, mixed(), name, of=METRICS, seed=seed, evaluations=1500).points
        for seed in (1, 1, 2)
    )
    assert first == again
    assert (first == other) == (name == "moheft")


@pytest.mark.parametrize("contention", [False, True])
def test_the_evaluations_of_a_timed_run_give_its_front_again(name, contention):
    flow, platform = wfsim.load_workflow("montage:30"), replace(catalogue(), contention=contention)
    timed = wfsim.front(flow, platform, name, time_limit=0.15)
    assert wfsim.front(flow, platform, name, evaluations=timed.evaluations).points == timed.points


@pytest.mark.parametrize("contention", [False, True])
@pytest.mark.parametrize("evaluations", [1, 2, 3, 7, 51, 700])
def test_a_search_spends_its_budget_and_no_more(name, evaluations, contention):
    flow, platform = wfsim.load_workflow("montage:20"), replace(mixed(), contention=contention)
    with metered() as meter:
        front = wfsim.front(flow, platform, name, evaluations=evaluations)
    assert front.evaluations == meter[0] == front.plans[0].evaluations
    assert front.evaluations == (min(evaluations, 10) if name == "moheft" else evaluations)
    assert 1 <= len(front.points) <= evaluations


def test_the_cloud_model_is_never_asked_without_an_evaluation(name, monkeypatch):
    asked, figures = [], CloudModel.figures
    monkeypatch.setattr(CloudModel, "figures", lambda *given: asked.append(1) or figures(*given))
    flow, platform = wfsim.load_workflow("montage:20"), replace(catalogue(), contention=True)
    spent = wfsim.front(flow, platform, name, evaluations=900).evaluations
    assert 0 < len(asked) <= spent
    assert len(asked) == spent or name == "pareto"  # which spends the rest on its guides


def test_a_workflow_of_no_work_has_one_plan(name):
    flow = workflow({f"t{n}": 0 for n in range(10)}, [("t0", "t1")])
    front = wfsim.front(flow, two_speeds(), name, of=METRICS, evaluations=600)
    assert front.points == ((0, 0, 0),)


def test_ctrl_c_gives_the_front_so_far_once_a_plan_is_whole(name):
    def press(share):
        if not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    pressed, flow = [], wfsim.load_workflow("montage:20")
    front = wfsim.front(flow, mixed(), name, evaluations=100_000, progress=press)
    assert front.interrupted
    assert front.evaluations <= 50
    assert front.plans[0].interrupted
