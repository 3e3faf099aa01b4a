"""Small cases with cores and memory, worked by hand."""

import json
from dataclasses import replace

import pytest
from helpers import reference, spans

import wfsim
from wfsim import VM, Edge, Platform, Task, Workflow
from wfsim.model.plan import bottleneck_of

GB = 1e9
NODE = Platform([VM("node", cores=8, memory=32 * GB)])
UNLIKE = [VM("wide", cores=8, memory=8 * GB, price=1), VM("deep", cores=2, memory=64 * GB, price=1)]


def flow_of(*rows, edges=()):
    """A row is a runtime, cores and GB. The tasks are a, b, c and so on."""
    tasks = [
        Task(n, s, cores=c, memory=m * GB) for n, (s, c, m) in zip("abcdefgh", rows, strict=False)
    ]
    return Workflow(tasks, [Edge(*edge) for edge in edges])


def starts(result):
    return {task.id: task.start for task in result.tasks}


def test_a_vm_admits_tasks_in_their_order_and_a_waiting_task_keeps_its_room():
    flow = flow_of((10, 2, 0), (5, 6, 0), (3, 2, 0), (1, 8, 0), (2, 1, 0), edges=["ab"])
    plan = wfsim.evaluate(flow, NODE, dict.fromkeys("abcde", 0))
    assert (
        starts(plan) == starts(wfsim.simulate(plan)) == {"a": 0, "b": 10, "c": 10, "d": 15, "e": 16}
    )


def test_heft_fills_room_that_is_left_beside_and_before_other_tasks():
    flow = flow_of((10, 4, 0), (10, 8, 0), (6, 4, 0), (5, 4, 0), (4, 4, 0), edges=["ab"])
    assert starts(wfsim.schedule(flow, NODE, "heft")) == {"a": 0, "b": 10, "c": 0, "d": 20, "e": 6}


def test_utilisation_and_energy_count_every_core():
    platform = Platform([VM(cores=4, idle_power=10, busy_power=50)], job_overhead=2)
    plan = wfsim.schedule(flow_of((8, 3, 0)), platform, "heft", model="cloud")
    assert plan.utilisation == (0.6,)
    assert plan.energy == wfsim.simulate(plan).energy == 10 * 10 + 40 * 3 / 4 * 10


def test_a_task_with_too_many_cores_takes_all_of_a_largest_vm():
    platform = Platform([VM("small", 9, cores=2), VM("large", cores=4)])
    with pytest.warns(wfsim.WfsimWarning, match="more than 4 cores.*all of a largest VM: a, b"):
        plan = wfsim.schedule(flow_of((9, 16, 0), (9, 5, 0)), platform)
    assert sorted(spans(plan).values()) == [(1, 0, 9), (1, 9, 18)]


@pytest.mark.parametrize("spec", ["refine", "gwo", "online-heft"])
def test_cores_and_memory_that_cannot_matter_change_nothing(spec):
    flow, plain = (wfsim.load_workflow(f"montage:25{r}") for r in (":cores=8:memory=1GB", ""))
    with pytest.warns(wfsim.WfsimWarning):
        plan = wfsim.schedule(flow, None, spec, evaluations=200)
    assert plan.tasks == wfsim.schedule(plain, None, spec, evaluations=200).tasks
    roomy = Platform([VM(cores=4, memory=4 * GB)] * 2)
    plan = wfsim.schedule(
        wfsim.load_workflow("montage:25:memory=1GB"), roomy, spec, evaluations=200
    )
    assert plan.tasks == wfsim.schedule(plain, roomy, spec, evaluations=200).tasks


@pytest.mark.parametrize(
    ("rows", "cap", "message"),
    [
        ([(1, 1, 1), (1, 1, 65)], None, "task 'b' needs 65 GB of memory.*deep, has 64 GB"),
        ([(1, 4, 16)], None, "task 'a' needs 4 cores and 16 GB.*those cores, wide, has 8 GB"),
        ([(1, 4, 1), (1, 1, 16)], 1, "need 2 different VMs, such as wide, deep, and max_vms is 1"),
    ],
)
def test_what_no_vm_can_hold_is_refused(rows, cap, message):
    platform = Platform([replace(vm, count="any") for vm in UNLIKE], max_vms=cap)
    with pytest.raises(wfsim.WfsimError, match=message):
        wfsim.schedule(flow_of(*rows), platform)


def test_a_fleet_that_would_pass_the_limit_of_cores_is_refused():
    types = [VM("a", cores=60_000, memory=2 * GB), VM("b", memory=200 * GB)]
    with pytest.raises(wfsim.WfsimError, match="would pass the limit of 100,000 cores"):
        wfsim.schedule(
            flow_of((1, 2, 1), (1, 1, 9)), Platform([replace(vm, count="any") for vm in types])
        )


def test_a_users_choice_of_too_small_a_vm_is_refused():
    flow, platform = flow_of((1, 4, 1)), Platform(UNLIKE)
    message = "a needs 4 cores and 1 GB, and deep has 2 cores and 64 GB"
    with pytest.raises(wfsim.WfsimError, match=message):
        wfsim.evaluate(flow, platform, {"a": "deep"})
    for code in (lambda *_: {"a": 1}, wfsim.policy(lambda _: [("a", 1)])):
        with pytest.raises(wfsim.WfsimError, match=message):
            wfsim.schedule(flow, platform, code)


def test_a_plan_waits_for_memory_on_a_platform_with_less_and_is_refused_on_one_with_too_little():
    plan = wfsim.schedule(flow_of((5, 1, 10), (5, 1, 10)), NODE, "heft")
    less, too_little = (Platform([VM(cores=8, memory=size * GB)]) for size in (16, 8))
    assert (plan.makespan, wfsim.simulate(plan, platform=less).makespan) == (5, 10)
    with pytest.raises(wfsim.WfsimError, match=r"cannot run on platform: . needs 1 core and 10 GB"):
        wfsim.simulate(plan, platform=too_little)


def test_a_saved_plan_that_exceeds_its_vm_is_refused(tmp_path):
    path = tmp_path / "plan.json"
    wfsim.save_plan(wfsim.schedule(flow_of((5, 2, 10), (5, 2, 10)), NODE, "heft"), path)
    stored = json.loads(path.read_text())
    assert stored["version"] == 3
    stored["platform"]["vms"][0]["memory"] = 16 * GB
    path.write_text(json.dumps(stored))
    with pytest.raises(wfsim.WfsimError, match="starts before node has the memory for it"):
        wfsim.load_plan(path)


@pytest.mark.parametrize(
    ("row", "count", "bound"),
    [
        ((10, 4, 1), 8, 40),  # core-seconds
        ((10, 1, 16), 8, 40),  # memory-seconds
        ((10, 1, 20), 3, 30),  # one at a time, as 12 GB are of no use
    ],
)
def test_the_bound_counts_cores_and_memory(row, count, bound):
    assert wfsim.schedule(flow_of(*[row] * count), NODE, "heft").lower_bound == bound


def test_the_cost_bound_mixes_cores_and_memory():
    """The tasks hold 8 cores and 8 GB. Either alone costs 1, but a VM has only 12 of the 16."""
    types = [VM("c", cores=8, memory=4 * GB), VM("m", cores=4, memory=8 * GB)]
    platform = Platform([replace(vm, price=1, count="any") for vm in types])
    flow = flow_of(*[(3600, 3, 1), (3600, 1, 3)] * 2)
    plan = wfsim.schedule(flow, platform, "heft", objective="cost")
    assert plan.cost_bound == pytest.approx(16 / 12, rel=1e-4)


def test_a_cheap_type_is_no_answer_for_tasks_that_it_cannot_hold():
    types = [
        VM("nano", cores=2, memory=GB / 2, price=0.01),
        VM("big", cores=4, memory=64 * GB, price=1),
    ]
    platform = Platform([replace(vm, count="any") for vm in types])
    flow = flow_of((3600, 2, 30), (3600, 2, 30))
    plan = wfsim.schedule(flow, platform, objective="cost", deadline=3600, evaluations=300)
    assert ([vm.name for vm in plan.platform.vms], plan.cost) == (["big-0"], pytest.approx(1))
    assert plan.cost_bound == pytest.approx(1)


@pytest.mark.parametrize("spec", ["refine", "heft", "gwo", "ic-pcp", "prolis", "bheft"])
def test_a_cap_leaves_room_for_the_type_that_only_the_last_task_needs(spec):
    platform = Platform([replace(vm, count="any") for vm in UNLIKE], max_vms=2)
    flow = flow_of((9, 8, 1), (9, 8, 1), (9, 8, 1), (1, 1, 16))
    plan = wfsim.schedule(flow, platform, spec, deadline=27, budget=1, evaluations=200)
    assert ([vm.name for vm in plan.platform.vms], plan.makespan) == (["wide-0", "deep-0"], 27)


def test_a_job_holds_the_most_of_its_tasks_and_is_cut_where_no_vm_could_hold_it():
    flow = flow_of((1, 8, 1), (2, 1, 4), (4, 1, 16), (8, 2, 1))
    plan = wfsim.schedule(flow, Platform(UNLIKE), "heft", clustering="horizontal:size=4")
    assert plan.to_dict()["jobs"] == [["a", "b"], ["c", "d"]]
    assert plan.utilisation == (3 / 12, 1)


def test_first_come_dispatch_lets_a_small_task_pass_one_that_has_no_room():
    plan = wfsim.schedule(flow_of((10, 1, 20), (10, 1, 20), (3, 1, 5)), NODE, "online-fcfs")
    assert starts(plan) == {"a": 0, "b": 10, "c": 0}


def test_a_policy_sees_which_vms_can_hold_a_task_and_when():
    seen = []

    @wfsim.policy
    def watching(cloud):
        for task in cloud.ready:
            finishes = [cloud.finish(task, vm) for vm in cloud.vms]
            seen.append((cloud.vms_for(task), cloud.idle_vms_for(task), finishes))
            yield task, 0

    wfsim.schedule(flow_of((10, 4, 6), (5, 2, 4)), Platform(UNLIKE), watching)
    assert seen == [([0], [0], [10, float("inf")]), ([0, 1], [1], [15, 5])]


def test_a_run_fails_when_its_only_large_vm_is_gone():
    vms = [replace(UNLIKE[0], mean_uptime=0.01, recovery=None), UNLIKE[1]]
    plan = wfsim.schedule(flow_of((100, 4, 1)), Platform(vms), "online-mct")
    assert "too large for the VMs that are left" in wfsim.simulate(plan).failure


@pytest.mark.parametrize("scaled", [False, True])
def test_an_agent_may_place_a_task_only_where_it_fits(scaled):
    pytest.importorskip("gymnasium")
    env = wfsim.environment(flow_of((10, 4, 1), (5, 1, 16)), Platform(UNLIKE), scaled=scaled)
    observation, _ = env.reset()
    assert observation in env.observation_space
    assert observation["action_mask"].tolist() == [1, 0, 0, 1]
    assert observation["cores"].tolist() == ([0.5, 0.125] if scaled else [4, 1])
    assert env.step(1)[4]["invalid_action"]
    assert env.step(3)[4]["makespan"] == 10


@pytest.mark.parametrize(
    ("flow", "platform", "cause", "waiting"),
    [
        (flow_of((10, 5, 8), (10, 5, 8)), NODE, "cores", 10),
        (flow_of((10, 2, 20), (10, 2, 20)), NODE, "memory", 10),
        (flow_of((10, 1, 20), (10, 6, 0), (10, 1, 20)), NODE, "memory", 10),
        (flow_of((10, 6, 10), (10, 1, 30)), NODE, "memory", 10),
        (flow_of((10, 2, 20), (9, 8, 1)), NODE, "cores", 10),
        (flow_of((10, 1, 0), (10, 1, 0)), Platform.uniform(1), "cores", 10),
        (flow_of((1, 1, 0), (1, 1, 0)), Platform([VM()], job_overhead=50), "cores", 51),
        (flow_of((10, 1, 0), (10, 1, 0)), Platform([VM(boot=500)]), "critical path", 0),
        (flow_of((10, 5, 20), (10, 5, 20), edges=["ab"]), NODE, "critical path", 0),
        (flow_of((20, 1, 1), (10, 2, 20), (10, 2, 20)), NODE, "critical path", 0),
        (flow_of((1, 2, 1), (1, 2, 1)), replace(NODE, dispatch_interval=60), "dispatcher", 0),
    ],
)
def test_what_held_a_plan_back(flow, platform, cause, waiting):
    assert bottleneck_of(wfsim.schedule(flow, platform, "heft", model="cloud")) == (cause, waiting)


def test_the_summary_names_the_cause_and_each_vms_peak_memory(write, command):
    flow = write("task,runtime,cores,memory (GB)\na,10,2,20\nb,10,2,20\nc,5,1,3", "tasks.csv")
    arguments = "run", flow, "--platform", write('[[vm]]\ncores = 8\nmemory = "32 GB"')
    text = command(*arguments).stdout
    assert "held back by  memory, for which the last chain of tasks waits 50% of the time" in text
    assert text.split()[-5:] == ["8", "32", "GB", "23", "GB"]
    printed = json.loads(command(*arguments, "--json").stdout)
    assert (printed["held_back_by"], printed["vms"][0]["memory"]) == ("memory", 32 * GB)


def test_exact_proves_at_once_that_tasks_of_uneven_lengths_cannot_overlap():
    rows = [(1, 2, 8), (7.168929052718201, 2, 0.1), (15.4159636046, 1, 7.4), (9.58326558, 1, 4)]
    flow = flow_of(*rows, (17.152500187033095, 2, 4), edges=["eb"])
    plan = wfsim.schedule(flow, Platform([VM(cores=2, memory=8 * GB)]), "exact", evaluations=1)
    assert (plan.makespan, plan.optimal) == (
        pytest.approx(sum(t.runtime for t in flow.tasks)),
        True,
    )


def test_refine_reaches_95_percent_of_the_known_optima_and_exact_agrees(shared):
    reached = []
    for number, row in enumerate(reference(shared, "resources")):
        flow = wfsim.load_workflow(shared / "data" / "resources" / row["file"])
        vm, optimum = (
            VM(cores=int(row["cores"]), memory=GB * int(row["memory_gb"])),
            int(row["optimum"]),
        )
        platform = Platform([vm] * int(row["vms"]))
        plan = wfsim.schedule(flow, platform, evaluations=20_000)
        assert plan.lower_bound <= optimum <= plan.makespan
        reached.append(plan.makespan == optimum)
        if number < 4:
            plan = wfsim.schedule(flow, platform, "exact", evaluations=1)
            assert (plan.makespan, plan.optimal) == (optimum, True)
    assert sum(reached) >= 0.95 * len(reached)
