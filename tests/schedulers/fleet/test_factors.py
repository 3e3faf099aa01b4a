import math
from dataclasses import replace

import pytest
from catalogues import catalogue, random_catalogue
from helpers import random_case, reference, workflow

import wfsim
from wfsim.algorithms.planning import prepare
from wfsim.algorithms.terms import Terms
from wfsim.model.objective import constrained, parse_objective

# a and b side by side on fast VMs end at 10; then c waits 2 for one of them, and ends at 17.
JOIN = workflow({"a": 20, "b": 20, "c": 10}, [("a", "c", 2), ("b", "c", 2)])
TYPES = catalogue((1, 1), (2, 3))


def resolved(flow, platform, deadline=None, budget=None, model=None):
    terms = Terms(
        objective=constrained(parse_objective("cost"), deadline, budget, None), model=model or ""
    )
    return prepare(flow, platform, terms).objective


@pytest.mark.parametrize(("factor", "deadline"), [(0, 17), (0.5, 33.5), (1, 50), (2, 83)])
def test_a_deadline_factor_runs_from_the_fastest_plan_to_one_slowest_vm(factor, deadline):
    assert resolved(JOIN, TYPES, f"factor:{factor}").deadline == deadline


@pytest.mark.parametrize(("factor", "budget"), [(0, 1), (0.5, 3.5), (1, 6)])
def test_a_budget_factor_runs_from_the_cheapest_single_vm_to_hefts_plan(factor, budget):
    assert resolved(JOIN, TYPES, None, f"factor:{factor}").budget == pytest.approx(budget)


def test_a_factor_counts_the_boot_only_in_the_cloud_model():
    booting = replace(TYPES, vms=[replace(vm, boot=100) for vm in TYPES.vms])
    assert resolved(JOIN, booting, "factor:0").deadline == 117
    assert resolved(JOIN, booting, "factor:0", model="ideal").deadline == 17


def test_the_fast_end_keeps_to_the_cap():
    assert resolved(JOIN, replace(TYPES, max_vms=1), "factor:0").deadline == 25


@pytest.mark.parametrize("constraint", ["deadline", "budget"])
def test_refine_meets_a_factor_of_0(constraint):
    for seed in range(30):
        case = random_catalogue(seed, ["boot", "all"][seed % 2]) if seed % 3 else random_case(seed)
        objective = "cost" if constraint == "deadline" else "makespan"
        plan = wfsim.schedule(
            *case, objective=objective, evaluations=60, **{constraint: "factor:0"}
        )
        assert not plan.unmet, seed


@pytest.mark.filterwarnings("ignore::wfsim.WfsimWarning")  # one file has negative runtimes
def test_factors_give_the_reference_deadlines(shared):
    platform = wfsim.load_platform(shared / "platforms" / "lease-hourly.toml")
    rows = [row for row in reference(shared, "leasing") if row["platform"] == "lease-hourly"]
    for first in range(0, len(rows), 4):
        flow = wfsim.load_workflow(shared / "data" / "gallery" / f"{rows[first]['workflow']}.xml")
        for row, factor in zip(rows[first : first + 4], (0.005, 0.03, 0.1, 0.3), strict=True):
            deadline = resolved(flow, platform, f"factor:{factor}").deadline
            assert math.ceil(deadline) == int(row["deadline"])


@pytest.mark.parametrize(("model", "deadline"), [(None, 17), ("cloud", 117)])
def test_a_factor_is_one_number_whatever_model_a_spec_names(tmp_path, model, deadline):
    booting = wfsim.Platform([wfsim.VM(speed=2, price=1, boot=100)] * 2, 1)
    specs, terms = (
        ["heft:model=cloud", "heft:model=ideal"],
        {"deadline": "factor:0", "model": model},
    )
    study = {"workflows": [JOIN], "platforms": [booting], "schedulers": specs, "runs": 1}
    runs = wfsim.compare(**study, **terms, out=tmp_path, jobs=1, figures=0).runs()
    alone = [wfsim.schedule(JOIN, booting, spec, **terms).to_dict() for spec in specs]
    assert [found["deadline"] for found in (*runs, *alone)] == [deadline] * 4
