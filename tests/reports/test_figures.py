"""The figures across cases, and the DAG. They are built but not saved, which is the slow part."""

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.patches import FancyArrowPatch

import wfsim
from wfsim import VM, Edge, Platform, Task, Workflow
from wfsim.reports.exhibits.of_cases import case_exhibits
from wfsim.reports.exhibits.of_studies import metric_exhibits
from wfsim.reports.figures.looks import KIND_COLOURS, looks_of
from wfsim.reports.files.names import drawn_cases
from wfsim.studies.store import open_store


def exhibits(results):
    analysis = results._analysis
    looks = looks_of(analysis.labels)
    found = [e for metric in analysis.metrics for e in metric_exhibits(analysis, metric, looks)]
    return {exhibit.name: exhibit for exhibit in found}


def drawn(results, name, width=None):
    exhibit = exhibits(results)[name]
    return exhibit.draw(*exhibit.arguments, width)


def curve(axes, label):
    marker = looks_of([label])[label].marker
    return next(line for line in axes.lines if line.get_marker() == marker).get_xydata().tolist()


def test_a_study_is_drawn_along_what_it_varies(sweep):
    axes = ("tasks", "vms", "workflow")
    assert list(exhibits(sweep)) == [f"{m}-by-{x}" for m in ("makespan", "imbalance") for x in axes]


def test_a_curve_holds_the_medians_and_its_whiskers_the_spread(sweep):
    figure = drawn(sweep, "makespan-by-vms")
    (axes,) = [axes for axes in figure.axes if axes.get_title() == "epigenomics, 48 tasks"]
    runs = [r for r in sweep.runs() if (r["workflow"], r["scheduler"]) == ("epigenomics:48", "pso")]
    sorted_runs = [sorted(r["makespan"] for r in runs if r["vms"] == vms) for vms in (5, 10, 20)]
    assert curve(axes, "pso") == [
        [5, sorted_runs[0][1]],
        [10, sorted_runs[1][1]],
        [20, sorted_runs[2][1]],
    ]
    heights = {y for line in axes.lines for y in line.get_ydata()}
    assert {sorted_runs[0][0], sorted_runs[0][2]} <= heights
    assert len(figure.axes) == 12


def test_bars_stand_on_zero_and_hold_the_medians(sweep):
    axes = drawn(sweep, "makespan-by-workflow").axes[0]
    rows = [r for r in sweep.summary() if (r["family"], r["vms"]) == ("montage", 5)]
    assert sorted(bar.get_height() for bar in axes.patches) == sorted(r["median"] for r in rows)
    assert axes.get_ylim()[0] == 0


def test_a_figure_for_print_has_the_width_asked_for_and_no_title(sweep):
    figure = drawn(sweep, "makespan-by-tasks", 3.4)
    assert (figure.get_figwidth(), figure.get_suptitle()) == (3.4, "")
    figure.draw_without_rendering()
    assert figure.legends[0].get_window_extent().width <= figure.bbox.width


@pytest.mark.parametrize(("width", "inches"), [("column", 3.4), ("12.7 cm", 5), (4, 4)])
def test_plot_takes_a_width_and_then_leaves_out_the_title(width, inches):
    flow = wfsim.load_workflow("montage:20")
    for subject in (flow, wfsim.schedule(flow, None, "heft"), wfsim.minimize("F1", evaluations=60)):
        figure = wfsim.plot(subject, width=width)
        assert (figure.get_figwidth(), figure.axes[0].get_title("left")) == (inches, "")


@pytest.mark.parametrize("width", ["wide", 0, "1cm", float("nan"), True])
def test_a_bad_width_is_refused(width):
    with pytest.raises(wfsim.WfsimError, match="width"):
        wfsim.plot(wfsim.load_workflow("montage:20"), width=width)


def test_cost_energy_and_any_swept_value_get_their_figures(compare):
    platform = Platform([VM(price=1, busy_power=9)] * 2)
    results = compare(platforms=[platform], deadline=[1, 1000], schedulers=["heft", "olb"])
    names = ("makespan", "cost", "energy", "success-rate", "normalised-cost")
    assert {f"{name}-by-deadline" for name in names} <= exhibits(results).keys()
    assert curve(drawn(results, "success-rate-by-deadline").axes[0], "heft") == [
        [1, 0],
        [1000, 100],
    ]
    legend = drawn(results, "cost-by-deadline").legends[0]
    assert legend.get_texts()[-1].get_text() == "runs failed or broke a constraint"


def test_platforms_of_one_kind_share_a_curve_and_others_stay_off_it(compare):
    platforms = [
        Platform([VM(speed=speed)] * count, name=name)
        for name, speed, count in (("fast2", 2, 2), ("fast4", 2, 4), ("slow2", 1, 2))
    ]
    flow = Workflow([Task(name, 10) for name in "abcd"])
    results = compare(workflows=[flow], platforms=platforms, schedulers=["heft"])
    (axes,) = drawn(results, "makespan-by-vms").axes
    assert (axes.get_title(), curve(axes, "heft")) == ("workflow, fast2/fast4", [[2, 10], [4, 5]])


def test_an_algorithms_look_depends_on_neither_its_rank_nor_its_place():
    labels = ["mine", "heft", "gwo", "ga", "de", "pso:population=9", "igwo", "refine", "abc", "pso"]
    looks = looks_of(labels)
    assert looks == looks_of(labels[::-1])
    assert looks["gwo"] == looks_of(["gwo", "alo"])["gwo"]
    for part in ("colour", "marker", "dashes"):
        assert len({getattr(look, part) for look in looks.values()}) == len(labels)
    many = looks_of([f"pso:population={n}" for n in range(40)]).values()
    assert len({look[1:] for look in many}) == len(many)


def test_no_two_task_types_are_of_one_grey():
    greys = sorted(np.dot(to_rgb(colour), (0.299, 0.587, 0.114)) for colour in KIND_COLOURS)
    assert min(np.diff(greys)) > 0.06


def test_the_cases_that_are_drawn_are_spread_over_families_and_sizes(sweep):
    cases = sweep._analysis.manifest.cases
    chosen = [cases[number - 1] for number in drawn_cases(cases, 12)]
    assert len({case.name for case in chosen}) == 12
    assert {case.vms for case in chosen} == {5, 10, 20}
    assert len({cases[number - 1].family for number in drawn_cases(cases, 3)}) == 3
    assert drawn_cases(cases, 99) == list(range(1, 37))


def test_a_small_dag_has_names_runtimes_weights_and_arrowheads():
    tasks = [Task("a", 14), Task("b", 2.5), Task("c", 9)]
    edges = [Edge("a", "b", 18), Edge("b", "c", 4.2e6), Edge("a", "c", delay=7)]
    (axes,) = wfsim.plot(Workflow(tasks, edges)).axes
    texts = {text.get_text() for text in axes.texts}
    assert texts == {"a\n14 s", "b\n2.5 s", "c\n9 s", "18 B", "4.2 MB", "7 s"}
    assert sum(isinstance(patch, FancyArrowPatch) for patch in axes.patches) == 3


def test_a_large_dag_is_drawn_as_dots():
    (axes,) = wfsim.plot(wfsim.load_workflow("montage:100")).axes
    assert (len(axes.texts), len(axes.collections[-1].get_offsets())) == (0, 100)


def test_a_large_dag_shows_every_edge():
    workflow = wfsim.load_workflow("montage:1000")
    (axes,) = wfsim.plot(workflow).axes
    assert len(axes.collections[0].get_segments()) == len(workflow.edges)


def test_a_study_of_fronts_ranks_by_hypervolume_and_draws_them_together(compare, tmp_path):
    # Alone on a VM, the task takes 100 s for 1 or 50 s for 2. Scaled, those are (1, 0.5) and
    # (0.5, 1), which cover 2 x 0.6 x 0.1 - 0.1 x 0.1 of the square up to 1.1.
    platform = Platform([VM(price=36), VM(speed=2, price=144)])
    study = {"workflows": [Workflow([Task("a", 100)])], "platforms": [platform]}
    results = compare(**study, schedulers=["moheft", "nsga-ii"], front="makespan,cost")
    assert "moheft and nsga-ii tie, with a hypervolume of 0.11" in repr(results)
    (case,) = results._analysis.cases
    with open_store(tmp_path) as store:
        exhibit = next(case_exhibits(store, case, {}, looks_of(["moheft", "nsga-ii"])))
    (axes,) = exhibit.draw(*exhibit.arguments).axes
    assert [line.get_xydata().tolist() for line in axes.lines] == [[[50, 2], [100, 1]]] * 2
