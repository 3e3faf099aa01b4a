"""What `run` says of a plan claims no more than its execution shows."""

import json

import pytest

import wfsim
from wfsim import VM, Edge, File, Platform, Task, Workflow

CHAIN = "digraph { a [Weight=10]; b [Weight=10]; a -> b }"
CATALOGUE = 'billing_interval = "1 h"\n[[vm]]\nname = "big"\ncount = "any"\nspeed = 2\nprice = 3'


@pytest.fixture
def run(command, write):
    def run(platform, *options):
        write(CHAIN, "w.dot"), write(platform, "p.toml")
        printed = command("run", "w.dot", "--platform", "p.toml", *options).stdout
        return [" ".join(line.split()) for line in printed.splitlines()]

    return run


def test_a_plan_that_ignores_an_effect_leads_with_its_execution(run):
    lines = run("[[vm]]\nboot = 60", "--deadline", "50")
    assert lines[0].startswith("deadline 50: MISSED")
    assert lines[1] == "executed 80 s"
    assert any("ignores boot" in line and "--model cloud" in line for line in lines)
    assert not any("optimal" in line or " met" in line for line in lines)


def test_a_deadline_is_not_called_met_when_nothing_was_executed(run):
    lines = run("[[vm]]\nboot = 60", "--deadline", "50", "--replications", "0")
    assert lines[0] == "deadline 50: not known, since nothing was executed"


def test_a_plan_for_the_cloud_is_judged_in_its_own_model(run):
    lines = run("[[vm]]\nboot = 60", "--deadline", "90", "--model", "cloud")
    assert {"lower bound 80 s; the makespan is optimal", "deadline 90: met by the plan"} < {*lines}


def test_a_deadline_under_the_bound_is_called_impossible(run):
    lines = run(CATALOGUE, "--deadline", "9", "--objective", "cost")
    assert "deadline 9: UNMET, and impossible: no plan ends before 10 s" in lines


def test_a_fleet_is_named_with_its_time_and_cost_and_each_bill(run):
    lines = run(CATALOGUE, "--deadline", "15", "--objective", "cost")
    assert (lines[0], lines[-1]) == ("fleet 1 x big: 10 s, 3", "big-0 2 2 100% 0 10 3600 3")
    vms = json.loads(run(CATALOGUE, "--json")[0])["vms"]
    assert vms == [{"name": "big-0", "type": "big", "speed": 2, "cores": 1, "price": 3}]


def test_a_confidence_is_judged_on_fresh_executions(run):
    noisy = 'noise = "uniform"\nnoise_cv = 0.1\n[[vm]]'
    kept, short = (run(noisy, "--deadline", limit, "--confidence", "0.9") for limit in ("30", "20"))
    assert kept[1] == "confidence 90.0% asked for; 100.0% of 1,000 fresh executions kept to it"
    assert short[0].startswith("confidence UNMET")
    assert "ONLY" in short[0]


def test_a_trace_needs_no_effect_and_no_replications(run, tmp_path):
    assert "executed 20 s" in run("[[vm]]", "--trace", "t.csv")
    assert (tmp_path / "t.csv").read_text().count("\ntask,") == 2


@pytest.mark.parametrize("option", ["--save-plan", "--trace"])
def test_no_output_of_run_may_be_an_input(command, write, option):
    path = write(CHAIN, "mine.json")
    assert "replace the input" in command("run", path, option, path, status=2).stderr
    assert path.read_text() == CHAIN


# The slow type takes 20 s for a cost of 1, and the fast one 10 s for 2.
TWO_TYPES = (
    '[[vm]]\nname = "slow"\ncount = "any"\nprice = 180\n'
    '[[vm]]\nname = "fast"\ncount = "any"\nspeed = 2\nprice = 720'
)


def test_a_budget_that_is_met_is_not_called_impossible_for_the_deadlines_sake(run):
    options = "--objective", "cost", "--deadline", "10", "--budget", "1", "--evaluations", "200"
    lines, printed = run(TWO_TYPES, *options), json.loads(run(TWO_TYPES, *options, "--json")[0])
    assert not any("impossible" in line for line in lines)
    assert ("budget 1: met by the plan" in lines) == (printed["cost"] <= 1 + 1e-9)
    assert "both no plan keeps both limits: meeting the deadline costs at least 2" in lines
    assert (printed["impossible"], printed["impossible_together"]) == ([], True)


def test_a_budget_is_impossible_by_the_bound_that_needs_no_deadline(run):
    lines = run(TWO_TYPES, "--objective", "cost", "--deadline", "10", "--budget", "0.5")
    assert "budget 0.5: UNMET, and impossible: no plan costs under 1" in lines


def test_a_deadline_that_noise_can_meet_is_not_impossible(run):
    options = (
        'noise = "uniform"\nnoise_cv = 0.3\n[[vm]]',
        "--deadline",
        "19",
        "--replications",
        "50",
    )
    printed = json.loads(run(*options, "--json")[0])
    assert printed["replications"]["miss_chance"] < 1
    assert printed["impossible"] == []
    assert run(*options)[0].startswith("deadline 19: MISSED in")


def test_a_deadline_that_the_storage_meets_is_not_impossible():
    """The edge takes 100 s. Its ten files go side by side, in 10 s to the storage and 10 s back."""
    files = tuple(File(f"f{n}", 100) for n in range(10))
    tasks = [
        Task("a", 1, outputs=files, costs=(1, 999)),
        Task("b", 1, inputs=files, costs=(999, 1)),
    ]
    platform = Platform([VM(), VM()], 10, storage_bandwidth=1000)
    plan = wfsim.schedule(Workflow(tasks, [Edge("a", "b", 1000)]), platform, "heft", deadline=50)
    assert (plan.lower_bound, wfsim.simulate(plan).makespan) == (102, 22)
    assert plan.to_dict()["impossible"] == []


def test_nothing_is_impossible_on_a_platform_that_the_bound_is_not_for(run, command, write):
    run("[[vm]]", "--deadline", "15", "--save-plan", "plan.json")
    write("[[vm]]\nspeed = 2", "fast.toml")
    printed = json.loads(
        command("simulate", "plan.json", "--platform", "fast.toml", "--json").stdout
    )
    assert (printed["execution"]["unmet"], printed["impossible"]) == ([], [])
    assert "optimal" not in command("simulate", "plan.json", "--platform", "fast.toml").stdout


def test_slr_and_speedup_on_a_catalogue_are_against_its_fastest_type(run):
    printed = json.loads(run(TWO_TYPES, "--objective", "cost", "--json")[0])
    assert (printed["makespan"], printed["slr"], printed["speedup"]) == (20, 2, 0.5)
