"""What a study says in words."""

import re

import pytest

import wfsim
from wfsim import VM, Platform, Task, Workflow
from wfsim.reports.words.stalling import stall_notice

# Dealt in turn to two VMs, these end at 1000.5 s; the best plan ends at 1000 s.
NEAR_TIE = Workflow([Task("a", 1000), Task("b", 1), Task("c", 0.5)])
BOOTING = Platform([VM(boot=60, price=1)] * 2, name="booting")


@wfsim.scheduler
def overspends(workflow, platform, rng):
    return wfsim.schedule(workflow, platform, "gwo:encoding=priority", evaluations=600)


def test_the_answer_names_the_winner_the_margin_and_the_baselines(compare):
    flow = Workflow([Task("a", 10), Task("b", 1), Task("c", 2.5)])
    assert repr(compare(workflows=[flow], platforms=2, schedulers=["round-robin", "olb"])) == (
        "workflow on 2vms: olb wins, with a makespan of 10 s. round-robin is 25.0% worse, "
        "at 12.5 s. olb's makespan is equal to HEFT's and equal to the lower bound."
    )


def test_a_difference_under_the_tolerance_is_a_tie_and_heft_is_not_set_against_itself(compare):
    study = {"workflows": [NEAR_TIE], "platforms": 2, "schedulers": ["round-robin", "heft"]}
    assert repr(compare(**study)) == (
        "workflow on 2vms: heft and round-robin tie to within 0.1%, with a makespan of 1000 s. "
        "heft's makespan is equal to the lower bound."
    )
    assert "heft wins" in repr(compare(**study, tolerance=0.0001))


def test_cases_with_too_few_runs_are_counted_apart_from_ties(compare, tmp_path):
    results = compare(workflows=["montage:50", "sipht:50"], schedulers=["heft", "random"], runs=5)
    assert "| heft | 1.00 | - | 0/0/0/2 |" in (tmp_path / "tables.md").read_text()
    assert "too few runs for a test in 2 cases. A test of every pair needs 6 runs" in repr(results)


def test_too_few_runs_is_not_said_of_a_rival_that_was_tested(compare):
    # Five runs against five can reach 5%; five against a constant cannot.
    schedulers = ["gwo:encoding=priority", "pso:encoding=priority", "round-robin"]
    answer = repr(compare(workflows=["cybershake:40"], schedulers=schedulers, runs=5, tolerance=0))
    assert "is not significantly better than" in answer
    assert "too few runs to tell it from round-robin" in answer


def test_a_run_over_its_budget_is_marked_and_never_wins(compare, tmp_path):
    results = compare(workflows=["montage:50"], schedulers=[overspends, "random"], runs=6)
    fair, cheat = results.summary()
    assert (cheat["scheduler"], cheat["over_budget"]) == ("overspends", 6)
    assert cheat["median"] < fair["median"]
    assert repr(results).startswith("montage:50 on 5vms: random has a median makespan")
    assert "it spent 600 evaluations of 60" in repr(results)
    assert "| overspends (over budget) | - | 0/0/1 | - |" in (tmp_path / "tables.md").read_text()
    assert "overspends (over budget)" in (tmp_path / "report.html").read_text()
    assert "none wins" in repr(compare(schedulers=[overspends]))


def test_none_wins_where_all_break_the_deadline(compare, tmp_path):
    answer = repr(compare(schedulers=["heft", "round-robin"], deadline=1))
    assert "heft comes first" in answer
    assert "heft fails or breaks a constraint 100.0% of the time" in answer
    assert "**" not in (tmp_path / "tables.md").read_text()


def test_a_plan_that_ignores_an_effect_is_judged_by_its_execution(compare):
    study = {"workflows": [NEAR_TIE], "platforms": [BOOTING], "schedulers": ["heft"]}
    results = compare(**study, deadline=1030)
    answer = repr(results)
    assert "heft has an executed makespan of 1060 s" in answer
    assert "planned to take 1000 s in the ideal model, which leaves out boot" in answer
    assert "--model cloud" in answer
    assert "bound" not in answer
    assert results.summary()[0]["success_rate"] == 0
    assert "--model cloud" not in repr(compare(**study, model="cloud"))


def test_a_plan_that_ignores_an_effect_and_was_not_executed_claims_no_success(compare, tmp_path):
    results = compare(workflows=[NEAR_TIE], platforms=[BOOTING], deadline=1030, replications=0)
    assert "planned makespan" in repr(results)
    assert "were not executed" in repr(results)
    assert not (tmp_path / "tables/success-rate.tex").exists()
    assert {row["success_rate"] for row in results.summary()} == {None}


def test_a_search_that_ends_with_its_first_population_is_flagged(compare):
    study = {"workflows": ["montage:400"], "platforms": 20, "evaluations": 600, "runs": 3}
    answer = repr(compare(**study, schedulers=["gwo"]))
    assert "gwo did not search" in answer
    assert "encoding=priority" in answer


@pytest.mark.parametrize(
    ("settings", "last", "evaluations", "is_flagged"),
    [
        ({"population": 30, "encoding": "mapping"}, 30, 300, True),
        ({"population": 30, "encoding": "mapping"}, 31, 30_000, False),
        ({"population": 30, "encoding": "mapping"}, 5, 60, False),
        ({"population": "50", "encoding": "'priority'"}, 45, 30_000, True),
        ({}, 1, 30_000, False),
    ],
)
def test_only_an_optimizer_that_had_time_to_improve_is_flagged(
    settings, last, evaluations, is_flagged
):
    notice = stall_notice("x", settings, last, evaluations)
    assert bool(notice) == is_flagged
    assert ("Try" in (notice or "")) == (is_flagged and settings["encoding"] == "mapping")


def test_the_answer_over_many_cases_counts_wins_and_gives_mean_margins(compare):
    # Dealt in turn, these take 2 and 8 times as long as they need: 4 times on average.
    def flow(count):
        tasks = [Task(f"t{n}", 10 * (n % 8 == 0)) for n in range(8 * count)]
        return Workflow(tasks, name=f"w{count}")

    results = compare(workflows=[flow(2), flow(8)], platforms=8, schedulers=["round-robin", "heft"])
    assert repr(results).startswith(
        "heft ranks first by makespan, with the best median in 2 of 2 cases. On average, "
        "round-robin is 4 times worse. heft meets the lower bound in every case."
    )


@pytest.mark.parametrize(
    "arguments",
    [
        "montage:20 --schedulers igwo,gwo,pso,heft",
        "montage:20 --schedulers gwo:population=10:encoding=priority:start=heft,heft --deadline 1",
        "epigenomics:60 montage:20 --vms 2,3,4 --schedulers igwo,gwo,pso,heft,min-min,max-min,olb",
    ],
)
def test_what_compare_prints_fits_80_columns(command, monkeypatch, arguments):
    monkeypatch.setenv("COLUMNS", "80")
    quick = "--runs 2 --evaluations 60 --figures 0 --jobs 1 --out o"
    printed = command("compare", *arguments.split(), *quick.split()).stdout
    assert max(map(len, printed.splitlines())) <= 80
    medians = [row["median"] for row in wfsim.load_results("o").summary()]
    numbers = [float(x) for x in re.findall(r"\d+\.?\d*", printed)]
    assert all(pytest.approx(median, rel=1e-3) in numbers for median in medians)


SLOW_AND_FAST = Platform([VM("slow", price=3600), VM("fast", 4, price=36000)])
JOBS = [Workflow([Task("a", seconds)], name=f"w{seconds}") for seconds in (100, 200)]


@wfsim.scheduler
def thrifty(workflow, platform, rng):
    return {"a": "slow"}


@wfsim.scheduler
def broken(workflow, platform, rng):
    raise KeyError("oops")


@pytest.fixture
def for_cost(compare):
    """`thrifty` takes 100 and 200 s for 100 and 200; `heft` takes 25 and 50 s for 250 and 500."""
    study = {"workflows": JOBS, "platforms": [SLOW_AND_FAST], "schedulers": [thrifty, "heft"]}
    return lambda **terms: compare(**study | {"objective": "cost", "runs": 6} | terms)


def test_among_runs_that_miss_the_least_over_comes_first(for_cost):
    results = for_cost(deadline=20)
    assert [row["scheduler"] for row in results.summary()] == ["heft", "thrifty"] * 2
    answer = repr(results)
    assert "heft ranks first, and leads in 2 of 2 cases, because it is least over" in answer
    assert "thrifty is 400.0% over the limit, and heft 25.0%" in answer


def test_a_leader_with_the_worst_median_is_said_to_lead_on_misses(for_cost):
    answer = repr(for_cost(deadline=60))
    assert "heft ranks first, and leads in 2 of 2 cases, because it misses least often." in answer
    assert "heft wins because it misses least often, with a cost of 250." in answer
    assert "best median" not in answer


def test_each_reason_for_a_lead_is_counted(for_cost):
    answer = repr(for_cost(deadline=[20, 60, 1000], schedulers=["heft", thrifty]))
    assert (
        "leads in 4 of 6 cases: in 2 because it is least over the limit and in 2 because" in answer
    )


def test_no_empty_cell_is_bold(for_cost, tmp_path):
    noisy = {"noise": "uniform", "noise_cv": 0.3}  # so every run of heft misses now and then
    for_cost(workflows=JOBS[:1], deadline=25, cloud=noisy, replications=30)
    table = (tmp_path / "tables.md").read_text(encoding="utf-8").split("normalised cost")[1]
    assert re.search(r"(?m)^\| w100 \| - \S+ \| - † \|$", table)


def test_every_median_within_the_tolerance_of_the_best_is_bold(compare, tmp_path):
    @wfsim.scheduler
    def erratic(workflow, platform, rng):
        return {"a": 3 if rng.random() < 0.3 else 1}

    def steady(workflow, platform, rng, *, vm=0):
        return {"a": vm}

    speeds = [100 / seconds for seconds in (100, 100.02, 100.04, 150)]
    study = {"workflows": JOBS[:1], "platforms": [Platform([VM(speed=s) for s in speeds])]}
    schedulers = ["steady", erratic, "steady:vm=2", "steady:vm=3"]
    results = compare(**study, schedulers=schedulers, plugins=[steady], runs=9, deadline=[200, 300])
    assert [round(row["median"], 2) for row in results.summary()[:4]] == [100, 100.02, 100.04, 150]
    rows = (tmp_path / "tables.md").read_text(encoding="utf-8").splitlines()[4:7]
    assert ["**" in cell for cell in rows[0].split("|")[2:6]] == [True, True, True, False]
    # An erratic rival in between does not part two that are practically tied.
    assert rows[2] == "| mean rank | 1.50 | 3.00 | 1.50 | 4.00 |"


def test_runs_that_ended_in_an_error_give_nobody_a_win(for_cost, tmp_path):
    results = for_cost(schedulers=[broken, "heft"])
    tables, page = (
        (tmp_path / n).read_text(encoding="utf-8") for n in ("tables.md", "report.html")
    )
    for text in (repr(results), tables):
        assert not re.search(r"wins|ranks first|comes first|p [<=] 0\.0\d\d|\*\*", text)
    assert "Runs of broken ended in an error" in repr(results)
    assert "| heft | - | - | 0/0/0/2 |" in tables
    assert "first: " not in page


def test_the_algorithms_without_errors_are_still_ranked(for_cost, tmp_path):
    answer = repr(for_cost(schedulers=[broken, "heft", thrifty]))
    assert answer.startswith("Of those that ran without an error, thrifty ranks first by cost")
    assert "| mean rank | - | 2.00 | 1.00 |" in (tmp_path / "tables.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_study_says_a_note_once(cli, write, jobs):
    write('[[vm]]\ncount = "any"\nprice = 1', "p.toml")
    options = "--platform p.toml --deadline 1 --schedulers ic-pcp --figures 0 --jobs"
    assert cli("compare", "montage:20", *options.split(), jobs).stderr.count("ic-pcp fails") == 1
