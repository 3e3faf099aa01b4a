"""The formats that release 1.1.0 added or changed. Add samples; never change what they hold."""

import csv
import json
import shutil
from pathlib import Path

import pytest

import wfsim

SAMPLES = Path(__file__).parent / "samples"


def stored(name):
    return json.loads((SAMPLES / name).read_text())


def shape(value):
    """Every path of keys in a JSON value."""
    if isinstance(value, list):
        return set().union(*map(shape, value))
    items = value.items() if isinstance(value, dict) else ()
    return {(key, *rest) for key, inner in items for rest in {(), *shape(inner)}}


def test_a_plan_of_version_2_opens_whole_and_executes_as_planned():
    plan, printed = wfsim.load_plan(SAMPLES / "plan-2.json"), stored("leased-run.json")
    assert stored("plan-2.json")["version"] == 2
    executed = wfsim.simulate(plan, platform=wfsim.load_platform(SAMPLES / "catalogue.toml"))
    assert (executed.makespan, executed.cost) == pytest.approx((plan.makespan, plan.cost))
    assert printed.pop("execution").keys() <= executed.to_dict().keys()
    assert printed.pop("table")[0].keys() <= set(next(iter(plan.table()))._fields)
    del printed["replications"]
    assert all(plan.to_dict()[key] == value for key, value in printed.items())


def test_a_plan_that_needs_nothing_new_is_still_written_as_version_1(tmp_path):
    wfsim.save_plan(wfsim.load_plan(SAMPLES / "plan.json"), tmp_path / "plan.json")
    written = json.loads((tmp_path / "plan.json").read_text())
    assert written["version"] == 1
    assert shape(stored("plan.json")) <= shape(written)


def test_a_front_keeps_its_stored_shape(command):
    options = "--platform", SAMPLES / "catalogue.toml", "--evaluations", 50, "--json"
    assert shape(stored("front.json")) <= shape(
        json.loads(command("front", "sipht:13", *options).stdout)
    )


def test_a_calibration_keeps_its_stored_shape_and_its_platform_opens(command):
    printed = json.loads(command("calibrate", SAMPLES / "record.json", "--json").stdout)
    assert shape(stored("calibration.json")) <= shape(printed)
    flow, platform = (
        wfsim.load_workflow(SAMPLES / "record.json"),
        wfsim.load_platform(SAMPLES / "calibrated.toml"),
    )
    assert wfsim.schedule(flow, platform, "online-fcfs", model="cloud").makespan == pytest.approx(
        60, rel=0.05
    )


@pytest.mark.parametrize("study", ["sweep-study", "front-study"])
def test_a_store_of_version_2_opens_whole(study):
    with (SAMPLES / study / "runs.csv").open() as file:
        rows = list(csv.DictReader(file))
    for before, now in zip(rows, wfsim.load_results(SAMPLES / study).runs(), strict=True):
        assert before.items() <= {(k, "" if v is None else str(v)) for k, v in now.items()}


def test_a_scenario_with_sweeps_still_runs_in_its_stored_folder(tmp_path):
    shutil.copytree(SAMPLES / "sweep-study", tmp_path, dirs_exist_ok=True)
    results = wfsim.compare(SAMPLES / "sweep-scenario.toml", out=tmp_path, jobs=1, figures=0)
    assert (len(results.runs()), results.errors) == (8, 0)


def test_a_store_of_leased_fleets_says_that_its_slr_is_of_the_old_kind():
    assert "each plan's own fleet" in repr(wfsim.load_results(SAMPLES / "sweep-study"))


def test_a_store_says_that_its_published_algorithms_had_the_wrong_fixed_vms(tmp_path, monkeypatch):
    monkeypatch.setattr("wfsim.studies.describing.__version__", "1.1.0")
    study = {"workflows": ["montage:20"], "schedulers": ["heft", "bheft"], "budget": 1, "runs": 1}
    for count, is_said in ((1, True), ("any", False)):
        platforms = [wfsim.Platform([wfsim.VM(price=1, count=count)])]
        results = wfsim.compare(**study, platforms=platforms, out=tmp_path, jobs=1, figures=0)
        assert ("put the plans of bheft on other VMs" in repr(results)) == is_said


def test_an_empty_objective_on_the_command_line_is_the_makespan(command):
    run = ("run", "montage:20", "--scheduler", "heft", "--json")
    printed = [command(*run, "--objective", name).stdout for name in ("", "makespan")]
    assert json.loads(printed[0]) == json.loads(printed[1])
