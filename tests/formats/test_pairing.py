"""Which column of runtimes goes to which VM."""

import json
import re

import pytest

import wfsim
from wfsim import VM, Platform


def seconds_on_each(flow, platform):
    ends = (wfsim.evaluate(flow, platform, {"a": vm.name}) for vm in platform.vms)
    return [plan.makespan for plan in ends]


@pytest.mark.parametrize(
    ("header", "vms", "seconds", "remark"),
    [
        ("large,small", "small large", [2, 1], "^$"),
        ("D8,D2", "D8 D2", [1, 2], "^$"),
        ("time on Large (s),time on Small (s)", "small large", [2, 1], "^$"),
        ("large,small", "small-0 small-1 large", [2, 2, 1], "^$"),
        ("large,small,gpu", "small large", [2, 1], "warning: .*left out: gpu"),
        ("large,small,gpu", "fpga small large", [3, 2, 1], "warning: .*gpu to fpga"),
        ("P2,P1", "x y", [2, 1], "by order: P1 to x, P2 to y"),
        ("P1,P2", "P2 P3", [2, 1], "warning: .*P2 to P2, P1 to P3"),
        ("vm1,vm2", "vm-0 vm-1", [1, 2], "by order: vm1 to vm-0, vm2 to vm-1"),
    ],
)
def test_runtimes_go_to_vms_by_name_and_any_other_pairing_is_said(
    write, said, header, vms, seconds, remark
):
    cells = ",".join(map(str, range(1, header.count(",") + 2)))
    costs = write(f"task,{header}\na,{cells}", "costs.csv")
    flow = wfsim.load_workflow(write("digraph { a }"), costs=costs)
    assert seconds_on_each(flow, Platform([VM(name) for name in vms.split()])) == seconds
    assert re.search(remark, said())


def test_a_plan_on_its_vms_in_another_order_gets_a_warning(write):
    vms = [VM("P1"), VM("P2")]
    plan = wfsim.schedule(wfsim.load_workflow(write("task,P1,P2\na,1,9")), Platform(vms), "heft")
    with pytest.warns(wfsim.WfsimWarning, match="in another order"):
        wfsim.simulate(plan, platform=Platform(vms[::-1]))


def test_a_mapping_in_json_names_its_vms(write):
    tasks = [{"id": "a", "runtime": {"y": 1, "x": 2}}, {"id": "b", "runtime": {"x": 4, "y": 3}}]
    flow = wfsim.load_workflow(write(json.dumps(tasks)))
    plan = wfsim.schedule(flow, Platform([VM("x"), VM("y")]), "heft")
    assert [task.costs for task in plan.workflow.tasks] == [(2, 1), (4, 3)]


def test_a_study_pairs_the_runtimes_for_each_platform_and_stores_them_so(write, tmp_path):
    for folder in "ab":  # files of one name are renamed
        write("task,P1,P2\na,3600,7200", f"{folder}/t.csv")
    types = [VM("P1", price=1, count="any"), VM("P2", price=0.4, count="any")]
    platforms = [Platform(types, name="one"), Platform(types[::-1], name="other")]
    study = {"workflows": [tmp_path / "*" / "t.csv"], "platforms": platforms, "objective": "cost"}
    results = wfsim.compare(
        **study,
        schedulers=["refine"],
        runs=1,
        evaluations=50,
        out=tmp_path / "o",
        jobs=1,
        figures=0,
    )
    assert [run["cost"] for run in results.runs()] == pytest.approx([0.8] * 4)
    assert (
        results.plan(str(tmp_path / "a" / "t.csv"), "refine", 0, platform="other").makespan == 7200
    )
