from dataclasses import replace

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
