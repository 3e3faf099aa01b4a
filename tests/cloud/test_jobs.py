"""Plans and executions of clustered workflows."""

import csv
import json
from dataclasses import replace

import pytest
from helpers import (
    SCHEDULERS,
    assert_executes_as_planned,
    assert_no_overlap,
    assert_valid,
    brute_force,
    cloudy_case,
    random_case,
    spans,
    workflow,
)

import wfsim
from wfsim import VM, Platform, WfsimError
from wfsim.model.plan import jobs_of

SPECS = ["horizontal:size=2", "balanced:jobs=2", "vertical", "vertical+balanced:size=3"]
FORK = workflow({"a": 1, "b": 2, "c": 3, "d": 4}, ["ab", "ac", "ad"])
MONTAGE = wfsim.load_workflow("montage:20")


def plan_of(flow, platform, spec, scheduler="heft", **options):
    return wfsim.schedule(flow, platform, scheduler, clustering=spec, evaluations=60, **options)


def durations(execution):
    return {task.id: task.finish - task.start for task in execution.tasks}


def test_a_job_pays_its_overhead_once_and_its_tasks_keep_their_own_times():
    plan = plan_of(FORK, Platform([VM()], job_overhead=10), "horizontal:size=3", model="cloud")
    expected = {"a": (0, 10, 11), "b": (0, 21, 23), "c": (0, 23, 26), "d": (0, 26, 30)}
    execution = wfsim.simulate(plan)
    assert spans(plan) == spans(execution) == expected
    overheads = [(e.name, e.start) for e in execution.events if e.kind == "overhead"]
    assert overheads == [("a", 0), ("b+2", 11)]
    assert plan.workflow is FORK
    assert plan.to_dict()["jobs"] == [["a"], ["b", "c", "d"]]


@pytest.mark.parametrize("scheduler", SCHEDULERS)
def test_every_scheduler_keeps_a_job_together_in_a_valid_plan(scheduler):
    for seed, spec in enumerate(SPECS):
        plan = plan_of(*random_case(seed), spec, scheduler)
        assert_valid(plan)
        assert_executes_as_planned(plan)
        placed = spans(plan)
        for job in jobs_of(plan):
            assert len({placed[name][0] for name in job}) == 1
            assert [placed[name][1] for name in job[1:]] == [placed[name][2] for name in job[:-1]]


@pytest.mark.parametrize("scheduler", ["heft", "refine", "online-mct"])
def test_both_engines_agree_on_jobs_under_every_effect(scheduler):
    for seed in range(40):
        plan = plan_of(*cloudy_case(seed), SPECS[seed % 4], scheduler, model="cloud")
        assert_executes_as_planned(plan)
        assert plan.lower_bound <= plan.makespan * (1 + 1e-9)


def test_the_model_in_a_spec_keeps_the_jobs():
    platform = Platform([VM()], job_overhead=10)
    plan = wfsim.schedule(FORK, platform, "heft:model=cloud", clustering="horizontal:size=3")
    assert (plan.makespan, len(plan.tasks)) == (30, 4)


def test_a_plan_is_not_called_optimal_where_single_tasks_would_beat_it():
    plan = plan_of(FORK, Platform.uniform(3), "horizontal:size=3")
    assert (plan.makespan, plan.lower_bound, plan.slr, plan.optimal) == (10, 5, 2, False)
    for seed in range(25):
        flow, platform = random_case(seed, most_tasks=5, most_vms=2, most_cores=1)
        plan = plan_of(flow, platform, SPECS[seed % 4], "refine")
        assert plan.lower_bound <= brute_force(flow, platform) + 1e-9


def test_the_exact_solver_schedules_jobs():
    pytest.importorskip("ortools")
    plan = wfsim.schedule(FORK, Platform.uniform(3), "exact", clustering="horizontal:size=2")
    assert (plan.makespan, plan.optimal) == (6, False)  # 5 s without jobs


def test_jobs_are_leased_from_a_catalogue_with_a_cost_matrix():
    flow = workflow({"a": (4, 1), "b": (6, 2), "c": (8, 3)}, ["ab", "ac"])
    types = [VM("slow", price=3600, count="any"), VM("fast", price=36000, count="any")]
    catalogue = Platform(types, job_overhead=1)
    plan = plan_of(flow, catalogue, "horizontal:size=2", "refine")
    assert spans(plan) == {"a": (0, 1, 2), "b": (0, 3, 5), "c": (0, 5, 8)}
    assert plan.cost == pytest.approx(80)
    assert_executes_as_planned(plan)


def test_an_objective_of_ones_own_sees_the_tasks():
    def end_of_c(plan):
        return next(task.finish for task in plan.tasks if task.id == "c")

    for scheduler in ("gwo", "online-fcfs"):
        plan = plan_of(
            FORK, Platform.uniform(2), "horizontal:size=3", scheduler, objective=end_of_c
        )
        assert plan.value == wfsim.simulate(plan).value == 6


def test_each_task_meets_the_same_noise_under_every_clustering():
    platform = replace(Platform.uniform(3), noise="lognormal", noise_cv=0.5)
    alone = durations(wfsim.simulate(plan_of(MONTAGE, platform, None), seed=3))
    assert alone != pytest.approx({task.id: task.runtime for task in MONTAGE.tasks}, rel=0.1)
    for spec in SPECS:
        for scheduler in ("heft", "online-mct"):
            execution = wfsim.simulate(plan_of(MONTAGE, platform, spec, scheduler), seed=3)
            assert durations(execution) == pytest.approx(alone)


def test_a_job_stops_at_its_first_task_to_fail_and_is_retried_whole():
    flow = workflow({"a": 10, "b": 10, "c": 10})
    platform = Platform([VM(cores=3)], failure_probability=0.3, retries=99, job_overhead=1)
    plans = [plan_of(flow, platform, spec) for spec in (None, "horizontal:size=3")]
    late_failures = 0
    for seed in range(30):
        alone, together = (wfsim.simulate(plan, seed=seed).events for plan in plans)
        # Alone, each task's first attempt starts at 1 s, and shows that task's draw.
        firsts = sorted(
            (e.name, e.finish - 1) for e in alone if e.kind == "failed" and e.start == 1
        )
        lost = [e for e in together if e.kind == "failed"]
        assert bool(lost) == bool(firsts)
        if lost:
            name, seconds = firsts[0]
            assert lost[0].finish - 1 == pytest.approx(10 * "abc".index(name) + seconds)
            late_failures += name != "a"
        again = lost[-1].finish + 1 if lost else 1
        starts = [event.start for event in together if event.kind == "task"]
        assert starts == pytest.approx([again, again + 10, again + 20])
    assert late_failures > 5


def test_jobs_survive_outages():
    platform = Platform([VM(mean_uptime=60, recovery=5)] * 3, retries=999, job_overhead=1)
    for scheduler in ("heft", "online-mct"):
        execution = wfsim.simulate(plan_of(MONTAGE, platform, "balanced", scheduler))
        assert any(event.kind == "preempted" for event in execution.events)
        assert durations(execution) == pytest.approx({t.id: t.runtime for t in MONTAGE.tasks})
        assert_no_overlap(execution.tasks, 1e-9)


def test_a_confidence_counts_on_a_job_failing_more_often_than_a_task():
    """The job of ten tasks passes at once in 0.95 ** 10 = 60% of executions."""
    flow = workflow({f"t{n}": 10 for n in range(10)})
    types = [VM("slow", 1, price=1, count="any"), VM("fast", 4, price=40, count="any")]
    catalogue = Platform(types, failure_probability=0.05)
    terms = {"objective": "cost", "deadline": 101}
    for confidence, speed in ((0.5, 1), (0.9, 4)):
        plan = plan_of(flow, catalogue, "horizontal:size=10", "pso", confidence=confidence, **terms)
        assert [vm.speed for vm in plan.platform.vms] == [speed]
        assert wfsim.replicate(plan, 200).miss_chance < 1 - confidence


def test_a_saved_plan_keeps_its_jobs(tmp_path):
    platform = replace(Platform.uniform(3), job_overhead=5, failure_probability=0.1)
    plan = plan_of(MONTAGE, platform, "vertical+balanced", model="cloud")
    wfsim.save_plan(plan, path := tmp_path / "plan.json")
    assert wfsim.simulate(wfsim.load_plan(path)).events == wfsim.simulate(plan).events


@pytest.mark.parametrize(
    ("jobs", "cause"),
    [("a bd c", "not run in one go"), ("a dcb", "not run in one go"), ("a bcd ", "no tasks")],
)
def test_a_saved_plan_whose_jobs_were_changed_is_refused(tmp_path, jobs, cause):
    wfsim.save_plan(plan_of(FORK, None, "horizontal:size=3"), path := tmp_path / "plan.json")
    saved = json.loads(path.read_text())
    saved["plan"]["jobs"] = [list(job) for job in jobs.split(" ")]
    path.write_text(json.dumps(saved))
    with pytest.raises(WfsimError, match=cause):
        wfsim.load_plan(path)


def test_the_command_reports_the_original_tasks(command, write, tmp_path):
    platform = write("job_overhead = 5\n[[vm]]\ncount = 2\n", "slow.toml")
    options = ["--platform", platform, "--scheduler", "heft", "--clustering", "horizontal:jobs=1"]
    printed = command("run", "montage:20", *options, "--trace", "t.csv", "--gantt", "g.svg").stdout
    assert "20 tasks in 9 jobs" in printed
    with (tmp_path / "t.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert {row["name"] for row in rows if row["kind"] == "task"} == {t.id for t in MONTAGE.tasks}
    assert sum(row["kind"] == "overhead" for row in rows) == 9
