from dataclasses import replace
from itertools import combinations

import pytest

import wfsim
from wfsim import VM, Edge, Platform, Task, Workflow
from wfsim.model.plan import Placement
from wfsim.reports.figures.chart import Chart
from wfsim.reports.page.page import chart_data

CHAIN = Workflow([Task("a", 50), Task("b", 40)], [Edge("a", "b")], "chain")


def spans(result, kind):
    return [(event.start, event.finish) for event in Chart.of(result).events if event.kind == kind]


def legend_of(result):
    return {text.get_text() for text in wfsim.plot(result).legends[0].get_texts()}


def test_a_plan_for_the_cloud_shows_its_boots_and_overheads():
    platform = Platform([VM(boot=30)], job_overhead=5)
    plan = wfsim.schedule(CHAIN, platform, "heft", model="cloud")
    assert spans(plan, "boot") == [(0, 30)]
    assert spans(plan, "overhead") == [(30, 35), (85, 90)]
    assert spans(plan, "task") == [(35, 85), (90, 130)]
    assert {"boot", "overhead"} < legend_of(plan)


def test_a_plan_that_ignores_an_effect_says_so_in_its_title():
    plan = wfsim.schedule(CHAIN, Platform([VM(boot=30)]), "heft")
    assert Chart.of(plan).title == "chain, heft: makespan 90 s in the ideal model"


def test_only_leased_vms_are_shown_each_with_its_paid_time():
    vms = [VM("own", 0.1), VM("small", price=1, count="any"), VM("slow", 0.5, price=9, count="any")]
    plan = wfsim.schedule(CHAIN, Platform(vms, billing_interval=60), "heft")
    for result in (plan, wfsim.simulate(plan)):
        data = chart_data(Chart.of(result))
        assert (data["lanes"], data["notes"]) == (["small-0"], {0: "2 min paid"})
        assert spans(result, "paid") == [(90, 120)]
    assert "paid, unused" in legend_of(plan)


def test_an_hour_that_was_paid_for_does_not_squeeze_the_tasks():
    platform = Platform([VM(price=1, count="any")], billing_interval=3600)
    chart = Chart.of(wfsim.schedule(CHAIN, platform, "heft"))
    assert (chart.end, chart.lane_notes) == (90, {0: "1 h paid"})
    assert chart.extent < 2 * 90


def test_a_gantt_chart_of_an_execution_shows_what_befell_it(tmp_path):
    vms = [VM(boot=5, mean_uptime=60, recovery=5)] * 3
    platform = Platform(vms, 1e6, failure_probability=0.2, retries=99)
    plan = wfsim.schedule(wfsim.load_workflow("montage:30"), platform, "heft")
    legend = {text.get_text() for text in wfsim.plot(wfsim.simulate(plan)).legends[0].get_texts()}
    assert {
        "boot",
        "waiting for data",
        "failed attempt",
        "leased, idle",
        "outage",
        "critical path",
    } < legend
    failed = wfsim.simulate(plan, platform=replace(platform, failure_probability=1))
    assert "failed at" in wfsim.plot(failed, tmp_path / "g.png").axes[0].get_title("left")


def test_the_critical_path_passes_through_the_whole_of_a_job_that_was_waited_for():
    # c needs only a, but a's job ends with b.
    flow = Workflow([Task("a", 10), Task("b", 10), Task("c", 10)], [Edge("a", "c")])
    plan = wfsim.evaluate(flow, Platform.uniform(2), {"a": 0, "b": 0, "c": 1})
    times = [("a", 0, 0, 0, 10), ("b", 0, 0, 10, 20), ("c", 1, 0, 20, 30)]
    clustered = replace(plan, tasks=tuple(Placement(*t) for t in times), _jobs=(("a", "b"), ("c",)))
    assert Chart.of(clustered).critical == {"a", "b", "c"}


def upright_lines(figure):
    return [line.get_xdata()[0] for line in figure.axes[0].lines]


def test_a_chart_marks_the_deadline_and_the_bound_only_if_time_was_minimised():
    platform = Platform([VM(price=1), VM(speed=2, price=9)])
    cheap, quick = (
        wfsim.schedule(CHAIN, platform, objective=objective, deadline=120, evaluations=50)
        for objective in ("cost", "makespan")
    )
    assert upright_lines(figure := wfsim.plot(cheap)) == [120]
    assert figure.axes[0].get_xlim()[1] > 120
    assert upright_lines(wfsim.plot(quick)) == [45, 120]
    assert [mark[:2] for mark in chart_data(Chart.of(cheap))["marks"]] == [("deadline 120 s", 120)]


def test_a_far_deadline_is_named_and_does_not_squeeze_the_tasks():
    plan = wfsim.schedule(CHAIN, None, "heft", deadline=3600)
    assert "deadline 3600 s, off the chart" in legend_of(plan)
    assert wfsim.plot(plan).axes[0].get_xlim()[1] < 100


def test_a_task_is_as_tall_as_its_cores_over_a_strip_of_the_memory_in_use():
    tasks = [Task("a", 10, cores=96, memory=24e9), Task("b", 4, cores=32, memory=8e9)]
    plan = wfsim.schedule(Workflow(tasks), Platform([VM("big", cores=128, memory=64e9)]), "heft")
    data = chart_data(Chart.of(plan))
    assert [name for name in data["lanes"] if name] == ["big", "128 cores", "memory 64 GB"]
    assert len(data["lanes"]) < 32
    (*_, short, _), (*_, tall, place) = sorted(data["bars"], key=lambda bar: bar[3])
    assert (tall, place) == (pytest.approx(3 * short, abs=1e-3), "big, with 96 cores and 24 GB")
    [(full, empty, outline)] = data["memory"]
    shares = {time: round((empty - level) / (empty - full), 3) for time, level in outline}
    assert shares == {0: 0.5, 4: 0.375, 10: 0}
    assert "memory in use" in legend_of(plan)
    elsewhere = wfsim.simulate(plan, platform=Platform([VM(cores=128, memory=30e9)]))
    assert "memory 30 GB" in Chart.of(elsewhere).lanes.names


def test_no_two_bars_of_pooled_vms_overlap():
    flow = wfsim.load_workflow("montage:40:cores=5:memory=4GB")
    platform = Platform([VM(cores=7), VM(cores=9)], 1e7, job_overhead=1, failure_probability=0.2)
    plan = wfsim.schedule(flow, platform, "heft", clustering="horizontal:size=2")
    chart = Chart.of(wfsim.simulate(plan))
    bars = [(e, box) for e in chart.events if e.core is not None for box in chart.lanes.boxes(e)]
    assert {event.kind for event, _ in bars} == {"task", "wait", "overhead", "failed"}
    for (one, box), (other, beside) in combinations(bars, 2):
        is_at_once = min(one.finish, other.finish) > max(one.start, other.start) + 1e-9
        assert not is_at_once or min(box.bottom, beside.bottom) <= max(box.top, beside.top) + 1e-9
