"""Whatever we save, we load."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from helpers import workflow

import wfsim
from wfsim import VM, Platform

FLOW = workflow({"a": 2, "b": 3}, [("a", "b")])


@pytest.fixture
def reloaded(tmp_path):
    def reloaded(plan, edit=lambda document: None):
        wfsim.save_plan(plan, path := tmp_path / "plan.json")
        edit(document := json.loads(path.read_text()))
        path.write_text(json.dumps(document))
        return wfsim.load_plan(path)

    return reloaded


@pytest.mark.parametrize("value", [7.0, 0.0, math.inf])
def test_a_plan_keeps_the_value_of_ones_own_objective_and_executes(reloaded, tmp_path, value):
    terms = {"objective": lambda plan: value}
    study = {"workflows": [FLOW], "schedulers": ["heft"], "runs": 1, "jobs": 1, "figures": 0}
    stored = wfsim.compare(**study, **terms, out=tmp_path).plan("workflow", "heft", 0)
    for plan in (reloaded(wfsim.schedule(FLOW, None, "heft", **terms)), stored):
        executed = wfsim.simulate(plan)
        assert (plan.value, executed.value, executed.makespan) == (value, value, 5)


@pytest.mark.parametrize(
    "platform",
    [
        lambda: Platform([VM()], contention=1),
        lambda: Platform([VM()], contention=np.int64(0)),
        lambda: Platform([VM()], contention=None),
        lambda: Platform([VM()], name=5),
        lambda: Platform([VM()], name=Path("mine")),
        lambda: Platform([VM(count=1.0)]),
        lambda: Platform([VM(count=True)]),
    ],
)
def test_a_platform_that_is_accepted_is_saved_so_that_it_loads(reloaded, platform):
    plan = wfsim.schedule(FLOW, platform(), "heft")
    assert reloaded(plan).platform == plan.platform


def test_the_faulty_plans_that_release_1_1_wrote_load_too(reloaded):
    def as_it_was(document):
        document["plan"]["objective"]["function"] = {"name": "mine", "function": None}
        document["platform"] |= {"contention": 1, "name": 5}
        document["platform"]["vms"][0]["count"] = 1.0

    plan = reloaded(wfsim.schedule(FLOW, None, "heft", objective=lambda plan: 7), as_it_was)
    assert (plan.platform.contention, plan.platform.name) == (True, "5")
    assert wfsim.simulate(plan).value == 7


def test_ids_that_differ_only_in_spaces_are_saved_apart_in_dot(tmp_path):
    with pytest.warns(wfsim.WfsimWarning, match="' a' to '_a'"):
        wfsim.save_workflow(workflow({" a": 1, "a": 2}, [(" a", "a")]), tmp_path / "w.dot")
    assert [task.id for task in wfsim.load_workflow(tmp_path / "w.dot").tasks] == ["_a", "a"]
