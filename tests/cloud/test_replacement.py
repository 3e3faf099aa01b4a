"""VMs that are taken back with their files, and replaced."""

import itertools
import math
import statistics
from dataclasses import replace

import numpy as np
import pytest
from catalogues import random_catalogue
from demands import assert_within_vms, with_demands
from helpers import POLICIES, cloudy_case, workflow
from losses import assert_billed_by_the_lease, assert_inputs_were_there

import wfsim
from wfsim import VM, Edge, File, Platform, Task, Workflow
from wfsim.cloud.chance import Seeds

SPOT = VM("spot", price=3600, mean_uptime=100, recovery="replace")
SAFE = VM("safe", price=3600)
CHAIN = workflow(dict.fromkeys("abc", 30), [("a", "b", 1), ("b", "c", 1)])
DIAMOND = workflow(
    {"a": 10, "b": 20, "c": 5, "d": 10},
    [("a", "b", 1), ("a", "c", 1), ("b", "d", 2), ("c", "d", 2)],
)


@pytest.fixture
def uptimes(monkeypatch):
    """Sets how long each VM lasts, and each that replaces it. After those, it lasts for ever."""

    def give(*by_vm):
        def drawn(_, vm, mean):
            return itertools.chain(by_vm[vm] if vm < len(by_vm) else (), itertools.repeat(1e9))

        monkeypatch.setattr(Seeds, "uptimes", drawn)

    return give


def executed(flow, platform, mapping):
    return wfsim.simulate(wfsim.evaluate(flow, platform, mapping, model="cloud"))


def story(done, *kinds):
    kinds = kinds or ("task", "preempted", "redone")
    found = [(e.start, e.finish, e.kind, e.name, e.vm) for e in done.events if e.kind in kinds]
    return [(name, kind, vm, start, end) for start, end, kind, name, vm in sorted(found)]


def assert_mean(values, expected):
    assert abs(statistics.fmean(values) - expected) < 3.5 * np.std(values) / math.sqrt(len(values))


@pytest.mark.parametrize("scheduler", ["heft", "online-fcfs"])
@pytest.mark.parametrize("count", [1, "any"])
@pytest.mark.parametrize(
    ("flow", "boot", "storage", "expected"),
    [
        (workflow({"a": 90}), 0, None, 100 * math.expm1(0.9)),
        (workflow({"a": 90}), 20, None, 100 * math.expm1(1.1)),  # it may be lost while it boots
        (CHAIN, 0, None, 100 * math.expm1(0.9)),
        (CHAIN, 0, 1e12, 3 * 100 * math.expm1(0.3)),
    ],
)
def test_work_that_starts_over_has_the_mean_time_of_the_closed_form(
    flow, boot, storage, expected, count, scheduler
):
    """Work of T seconds, between losses every M seconds on average, takes M (exp(T / M) - 1)."""
    vm = replace(SPOT, boot=boot, count=count)
    platform = Platform([vm], retries=1000, storage_bandwidth=storage)
    platform = replace(platform, max_vms=1) if count == "any" else platform
    done = wfsim.replicate(wfsim.schedule(flow, platform, scheduler, model="cloud"), 1200)
    assert_mean(done.makespans, expected)
    assert done.costs == pytest.approx(done.makespans)


def test_a_diamond_that_loses_a_finished_output_runs_its_writer_and_that_ones_parent_again(uptimes):
    uptimes([20])
    platform = Platform([replace(SPOT, boot=3), replace(SAFE, boot=3)], bandwidth=1)
    done = executed(DIAMOND, platform, {"a": 0, "c": 0, "b": 1, "d": 0})
    # At 20 s, b has its input. But d needs what c wrote, and c needs what a wrote.
    assert story(done) == [
        ("a", "task", 0, 3, 13),
        ("c", "task", 0, 13, 18),
        ("b", "task", 1, 14, 34),
        ("a", "redone", 0, 23, 33),
        ("c", "redone", 0, 33, 38),
        ("d", "task", 0, 38, 48),
    ]
    assert [row[2:] for row in story(done, "lease")] == [(0, 0, 20), (1, 10, 36), (0, 20, 48)]
    assert [row[3:] for row in story(done, "boot", "replaced") if row[2] == 0] == [
        (0, 3),
        (20, 20),
        (20, 23),
    ]
    assert (done.makespan, done.cost) == (48, 20 + 26 + 28)
    assert [task.finish for task in done.tasks] == [13, 18, 34, 48]
    assert (done.to_dict()["redone_tasks"], done.to_dict()["lost_attempts"]) == (2, 0)


def test_each_lease_is_billed_by_itself(uptimes):
    uptimes([20, 25])
    platform = Platform([replace(SPOT, busy_power=3, idle_power=1)], billing_interval=60)
    done = executed(workflow({"a": 30}), platform, {"a": 0})
    assert (done.makespan, done.cost, done.energy) == (75, 180, 225)


def test_a_lost_attempt_takes_a_retry_and_a_task_that_is_done_again_takes_none(uptimes):
    uptimes([40, 40])
    done = executed(CHAIN, Platform([SPOT], retries=2), dict.fromkeys("abc", 0))
    assert (done.makespan, done.failure) == (170, None)
    done = executed(CHAIN, Platform([SPOT], retries=1), dict.fromkeys("abc", 0))
    assert done.failure == "task b used up its 1 retries"


def test_an_input_is_sent_again_from_its_writers_vm_which_is_billed_until_then(uptimes):
    uptimes([10])
    flow = workflow({"a": 10, "b": 20}, [("a", "b", 4)])
    done = executed(flow, Platform([SPOT, SAFE], bandwidth=1), {"a": 1, "b": 0})
    assert story(done)[1:] == [("b", "preempted", 0, 14, 20), ("b", "task", 0, 24, 44)]
    assert done.cost == 24 + 10 + 24


@pytest.mark.parametrize("transfers", ["per-edge", "per-file"])
def test_a_file_comes_from_a_readers_copy_when_its_writers_is_gone(uptimes, transfers):
    uptimes([15], [10])
    data = (File("data", 2),)
    tasks = [Task("a", 10, outputs=data), Task("b", 20, inputs=data), Task("c", 1, inputs=data)]
    flow = Workflow(tasks, [Edge("a", "b", 2), Edge("a", "c", 2)])
    platform = Platform([SPOT, replace(SPOT, name="too"), SAFE], bandwidth=1, transfers=transfers)
    done = executed(flow, platform, {"a": 0, "b": 1, "c": 2})
    assert [(e.source, e.vm, e.start) for e in done.events if e.kind == "transfer"][-1] == (
        2,
        1,
        20,
    )
    assert (done.makespan, story(done, "redone")) == (42, [])


def test_a_transfer_that_loses_its_sender_waits_for_the_writer_to_run_again(uptimes):
    uptimes([12])
    flow = workflow({"a": 10, "b": 1}, [("a", "b", 4)])
    done = executed(flow, Platform([SPOT, SAFE], bandwidth=1), {"a": 0, "b": 1})
    assert story(done)[1:] == [("a", "redone", 0, 12, 22), ("b", "task", 1, 26, 27)]


@pytest.mark.parametrize(("lost_at", "makespan"), [(12, 12 + 10 + 4), (14.5, 14)])
def test_a_result_is_safe_once_it_is_in_the_storage(uptimes, lost_at, makespan):
    uptimes([lost_at])
    flow = Workflow([Task("a", 10, outputs=(File("result", 4),))], [])
    assert executed(flow, Platform([SPOT], storage_bandwidth=1), {"a": 0}).makespan == makespan


@pytest.mark.parametrize(("edge", "makespan"), [((0, 0), 25), ((1, 0), 35), ((0, 1), 35)])
def test_an_edge_with_no_size_and_no_delay_has_nothing_to_lose(uptimes, edge, makespan):
    uptimes([15])
    flow = workflow({"a": 10, "b": 10}, [("a", "b", *edge)])
    assert executed(flow, Platform([SPOT]), {"a": 0, "b": 0}).makespan == makespan


def test_a_policy_places_the_task_that_runs_again_before_it_sees_the_child(uptimes):
    uptimes([45])
    seen = []

    @wfsim.policy
    def spot_at_first(cloud):
        for task in cloud.ready:
            seen.append((cloud.now, task))
            yield task, int(cloud.now > 40)

    plan = wfsim.schedule(CHAIN, Platform([SPOT, SAFE]), spot_at_first)
    seen.clear()
    done = wfsim.simulate(plan)
    assert seen == [(0, "a"), (30, "b"), (45, "a"), (75, "b"), (105, "c")]
    assert done.cost == 45 + 90  # nothing asked for the replacement


def test_another_word_for_a_recovery_is_refused():
    with pytest.raises(wfsim.WfsimError, match="None or \"replace\", not 'renew'"):
        VM(recovery="renew")


def spot_case(seed):
    """Most VMs are replaced. Some have other outages or none."""
    rng = np.random.default_rng([seed, 28])
    case = cloudy_case(seed) if seed % 2 else random_catalogue(seed, "all")
    flow, platform = with_demands(case, seed) if seed % 3 == 0 else case
    outages = [{"mean_uptime": 40, "recovery": "replace"}] * 5 + [{}]
    outages += [{"mean_uptime": 40, "recovery": 2}, {"mean_uptime": 400, "recovery": None}]
    vms = [replace(vm, **outages[rng.integers(len(outages))]) for vm in platform.vms]
    return flow, replace(platform, vms=vms, retries=200, failure_probability=0.1 * (seed % 5 == 0))


@wfsim.agent
def any_action(observation):
    allowed = np.flatnonzero(observation["action_mask"])
    return allowed[int(observation["now"][0] * 1000) % len(allowed)]


@pytest.mark.parametrize("seed", range(60))
def test_no_task_runs_on_a_file_that_was_lost_and_every_lease_is_paid(seed):
    flow, platform = spot_case(seed)
    is_mortal = any(vm.mean_uptime and vm.recovery is None for vm in platform.vms)
    for scheduler in ("heft", "random", POLICIES[seed % len(POLICIES)], any_action):
        plan = wfsim.schedule(flow, platform, scheduler, model="cloud", evaluations=3)
        for draws in range(3):
            done = wfsim.simulate(plan, seed=draws)
            assert is_mortal or not done.failure
            assert done.failure or len(done.tasks) == len(flow.tasks)
            assert_within_vms(flow, done.platform, [e for e in done.events if e.core is not None])
            assert_inputs_were_there(flow, done.platform, done.events)
            assert_billed_by_the_lease(done.platform, done.platform.vms, done.events, done.cost)


@pytest.mark.parametrize("seed", range(30))
def test_a_vm_that_is_never_taken_back_changes_nothing(seed):
    flow, platform = spot_case(seed)
    lasting = [replace(vm, mean_uptime=1e15, recovery="replace") for vm in platform.vms]
    safe = [replace(vm, mean_uptime=None) for vm in platform.vms]
    for scheduler in ("heft", POLICIES[seed % len(POLICIES)]):
        plans = (wfsim.schedule(flow, replace(platform, vms=v), scheduler) for v in (lasting, safe))
        mine, plain = map(wfsim.simulate, plans)
        assert (mine.makespan, mine.cost) == pytest.approx((plain.makespan, plain.cost))


def test_a_stream_pays_for_each_replacement_and_every_workflow_ends():
    platform = Platform([replace(SPOT, count="any")], billing_interval=60, retries=100)
    done = wfsim.run_stream(wfsim.Stream([CHAIN], "poisson:rate=0.02/s:count=30"), platform)
    assert {"redone", "replaced"} <= {event.kind for event in done.events}
    assert not any(row.failure for row in done.workflows)
    assert_billed_by_the_lease(platform, done.vms, done.events, done.cost)
    assert sum(vm["bill"] for vm in done.to_dict()["vms"]) == pytest.approx(done.cost)


def test_a_task_that_must_run_again_on_a_vm_that_is_gone_fails_the_run(uptimes):
    uptimes([10], [12])
    flow = workflow({"a": 10, "b": 20}, [("a", "b", 1)])
    platform = Platform([SPOT, replace(SPOT, name="gone", recovery=None)], bandwidth=1)
    assert executed(flow, platform, {"a": 1, "b": 0}).failure.startswith("gone was lost")


def test_the_trace_and_the_chart_show_the_work_that_was_done_again(uptimes, tmp_path):
    uptimes([40])
    done = executed(CHAIN, Platform([SPOT]), dict.fromkeys("abc", 0))
    wfsim.save_trace(done, tmp_path / "trace.csv")
    rows = (tmp_path / "trace.csv").read_text().splitlines()
    assert {"redone,a,0,0,40,70,,,1", "replaced,,0,,40,40,,,1"} < {
        r.replace(".0", "") for r in rows
    }
    legend = wfsim.plot(done).legends[0]
    assert {"done again", "VM taken back"} < {text.get_text() for text in legend.texts}


def test_a_sweep_of_the_uptime_leaves_the_on_demand_vms_alone():
    study = {"workflows": [CHAIN], "platforms": [Platform([SPOT, SAFE])], "schedulers": ["heft"]}
    results = wfsim.compare(**study, cloud={"mean_uptime": [50, 200]}, runs=1, jobs=1, figures=0)
    assert [run["mean_uptime"] for run in results.runs()] == [50, 200]
    plan = results.plan(CHAIN.name, "heft", 0, mean_uptime=50)
    assert [vm.mean_uptime for vm in plan.platform.vms] == [50, None]


def test_a_copy_on_a_vm_that_is_gone_for_good_does_not_count(uptimes):
    uptimes([40], [25])  # b's VM is leased at 10 s
    data = (File("data", 2),)
    tasks = [Task("a", 10, outputs=data), Task("b", 5, inputs=data), Task("c", 1, inputs=data)]
    edges = [Edge("a", "b", 2), Edge("a", "c", 2), Edge("long", "c")]
    flow = Workflow([*tasks, Task("long", 45)], edges)
    homes = {"a": 0, "b": 1, "c": 2, "long": 2}

    @wfsim.policy
    def policy(cloud):
        return [(task, homes[task]) for task in cloud.ready]

    platform = Platform([SPOT, replace(SPOT, name="gone", recovery=None), SAFE], bandwidth=1)
    done = wfsim.simulate(wfsim.schedule(flow, platform, policy))
    assert (story(done, "redone"), done.makespan) == ([("a", "redone", 0, 40, 50)], 53)


@pytest.mark.parametrize("scheduler", ["online-fcfs", "online-data-aware"])
def test_a_ready_task_waits_again_when_the_last_copy_of_a_shared_file_goes(scheduler):
    flow = wfsim.load_workflow("sipht:30")
    uptime = sum(task.runtime for task in flow.tasks) / 3
    vms = [replace(SPOT, name=name, mean_uptime=uptime) for name in "abc"]
    plan = wfsim.schedule(flow, Platform(vms, 20e6, retries=100), scheduler)
    done = wfsim.simulate(plan, seed=13)
    assert not (done.failure or wfsim.replicate(plan, 40).failures)
    assert_inputs_were_there(flow, done.platform, done.events)
