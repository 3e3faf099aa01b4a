"""What release 1.2.0 added, beside the lines of `public.txt`."""

import json
import shutil
from pathlib import Path

import pytest

import wfsim

SAMPLES = Path(__file__).parent / "samples"


def test_a_stored_plan_keeps_the_cost_bound_that_needs_no_deadline():
    """Any plan costs 1 or more, one in time 2 or more, and the budget is 0.5."""
    printed = wfsim.load_plan(SAMPLES / "plan-2-limits.json").to_dict()
    assert (printed["impossible"], printed["impossible_together"]) == (["budget"], False)


def test_the_environment_keeps_its_name():
    gymnasium = pytest.importorskip("gymnasium")
    env = gymnasium.make("wfsim.gym:wfsim/Cloud-v1", workflow=wfsim.load_workflow("montage:20"))
    assert env.spec.id == "wfsim/Cloud-v1"


def test_stored_cores_and_memory_open_whole(tmp_path):
    """Memory keeps the two tasks of 10 s apart."""
    plan = wfsim.load_plan(SAMPLES / "plan-3.json")
    assert plan.workflow.tasks == wfsim.load_workflow(SAMPLES / "workflow-2.dot").tasks
    assert plan.platform == wfsim.load_platform(SAMPLES / "platform-memory.toml")
    shutil.copy(SAMPLES / "sized-study" / "results.sqlite", tmp_path)
    assert wfsim.load_results(tmp_path).plan("sized", "heft", 0) == plan
    assert wfsim.simulate(plan).makespan == 20


def test_a_stored_platform_takes_its_types_from_its_list():
    small = wfsim.VM("small", 1.5, 2, boot=30, price=0.2, count="any", memory=4 * 2**30)
    expected = wfsim.Platform([small], billing_interval=1, minimum_charge=60, name="platform-list")
    assert wfsim.load_platform(SAMPLES / "platform-list.toml") == expected


def test_a_stream_its_json_and_its_store_keep_their_meaning(tmp_path):
    stream = wfsim.load_stream(SAMPLES / "stream.csv")
    platform = wfsim.load_platform(SAMPLES / "catalogue.toml")
    stored = json.loads((SAMPLES / "stream-run.json").read_text())
    printed = wfsim.run_stream(stream, platform, "online-fcfs").to_dict()
    for key in ("vms", "workflows"):
        rows = zip(stored.pop(key), printed[key], strict=True)
        assert all(old.items() <= new.items() for old, new in rows)
    assert stored.items() <= printed.items()
    shutil.copy(SAMPLES / "stream-study" / "results.sqlite", tmp_path)
    (row,) = wfsim.report(tmp_path, figures=1, jobs=1).runs()
    assert (row["mean_flowtime"], row["cost"]) == (stored["mean_flowtime"], stored["cost"])
    assert list((tmp_path / "figures").glob("*-gantt-*"))


def test_spot_types_and_a_plan_that_lacks_its_confidence_open_whole():
    platform = wfsim.load_platform(SAMPLES / "platform-spot.toml")
    assert [(vm.name, vm.price, vm.mean_uptime, vm.recovery) for vm in platform.vms] == [
        ("small", 0.2, None, 0),
        ("small-spot", 0.05, 100, "replace"),
    ]
    plan = wfsim.load_plan(SAMPLES / "plan-3-spot.json")
    assert (plan.platform.vms[0].recovery, plan.unmet) == ("replace", ("confidence",))
