"""Against the reference figures and the independent checker, where they are present."""

import runpy

import pytest
from helpers import OPTIMIZERS, SCHEDULERS, reference

import wfsim

pytestmark = pytest.mark.filterwarnings("ignore::wfsim.WfsimWarning")


@pytest.mark.parametrize("row", range(57))
def test_gallery_plans_pass_the_checker_and_match_the_reference_columns(shared, row):
    case, checker = reference(shared, "gallery")[row], runpy.run_path(shared / "check_schedule.py")
    dax = shared / "data" / "gallery" / f"{case['workflow']}.xml"
    toml = shared / "platforms" / f"{case['platform']}.toml"
    flow, platform = wfsim.load_workflow(dax), wfsim.load_platform(toml)
    model = (*checker["read_dax"](dax), *checker["read_platform"](toml))
    # Optimizers share one decoder, so each takes one of a workflow's three platforms.
    names = [name for name in SCHEDULERS if name not in OPTIMIZERS] + OPTIMIZERS[row % 3 :: 3]
    plans = {name: wfsim.schedule(flow, platform, name, evaluations=60) for name in names}
    for name, plan in plans.items():
        assert checker["faults"](plan.to_dict(), *model) == [], name
    assert plans["heft"].makespan == pytest.approx(float(case["heft"]), rel=0.002)
    assert float(case["lower_bound"]) - 1e-6 <= plans["heft"].lower_bound
    assert plans["heft"].lower_bound <= float(case["best_found"]) + 1e-6


def known_optima(shared):
    for case in reference(shared, "optimal"):
        flow = wfsim.load_workflow(shared / "data" / "optimal" / case["file"])
        yield flow, wfsim.Platform.uniform(int(case["vms"])), int(case["optimum"])


def test_refine_reaches_97_percent_of_the_known_optima_and_is_never_under(shared):
    excesses = []
    for flow, platform, optimum in known_optima(shared):
        plan = wfsim.schedule(flow, platform, evaluations=100_000)
        assert plan.lower_bound <= optimum <= plan.makespan
        excesses.append(plan.makespan / optimum - 1)
    assert excesses.count(0) >= 194
    assert sum(excesses) / 200 <= 0.001


def test_exact_proves_all_ten_task_optima(shared):
    pytest.importorskip("ortools")
    small = [case for case in known_optima(shared) if len(case[0].tasks) == 10]
    plans = [wfsim.schedule(flow, platform, "exact") for flow, platform, _ in small]
    assert [(p.makespan, p.optimal) for p in plans] == [(optimum, True) for *_, optimum in small]
    assert len(plans) == 50
