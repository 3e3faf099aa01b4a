"""What `run` adds for a recorded pipeline, and `calibrate` on such records."""

import json
import shlex
import signal

import pytest

from wfsim.schedulers.fleet.dispatched import DispatchSearch

GIB = 2**30
PRICES = "InstanceType,vCPUs,MemoryGiB,Price,SpotPrice\nsmall,2,8,1,\nlarge,8,32,3,\n"
DAG = 'digraph { p0 [label="W:BIG"]; p1 [label="END"]; p0 -> p1 }'
RUN = "run run --platform prices.csv --objective cost --evaluations 300"


def trace(spans=(3600, 3600), wait=0):
    """Tasks of an hour that ask for 8 cores and use 2, and then one of 2 cores."""
    rows = [
        f"W:BIG (s{n}),0,{1000 * end},3600000,8,{16 * GIB},180,{3 * GIB}"
        for n, end in enumerate(spans)
    ]
    rows += [f"END,{1000 * max(spans)},{1000 * (3600 + wait)},3600000,2,{GIB},200,{GIB}"]
    return "\n".join(["name,submit,duration,realtime,cpus,memory,%cpu,peak_rss", *rows])


@pytest.fixture(autouse=True)
def files(write):
    for name, text in (("run/trace.csv", trace()), ("run/dag.dot", DAG), ("prices.csv", PRICES)):
        write(text, name)


def test_the_first_come_fleet_and_the_measured_needs_stand_beside_the_plan(command):
    """Two large VMs for an hour and a small one for the next; at measured needs, two small ones."""
    printed = json.loads(command(*RUN.split(), "--deadline", "2h", "--json").stdout)
    figures = {"makespan": 7200, "unmet": []}
    assert printed["cost"] == 7
    assert printed["first_come"] == figures | {
        "fleet": {"small": 1, "large": 2},
        "cost": 7,
        "cost_if_kept": 14,
    }
    assert printed["at_measured_needs"] == figures | {
        "fleet": {"small": 2},
        "cost": 3,
        "cost_if_kept": 4,
    }
    asked, used = {"cores": 8, "memory": 16 * GIB}, {"cores": 2, "memory": 3 * GIB}
    assert printed["oversized"] == [
        {"process": "W:BIG", "tasks": 2, "requested": asked, "measured": used}
    ]
    assert printed["recorded_makespan"] == 7200
    text = " ".join(command(*RUN.split(), "--deadline", "2h").stdout.split())
    assert "first come 1 x small + 2 x large: 7200 s, 7; deadline met or 14 if" in text
    assert "at measured needs 2 x small: 7200 s, 3; deadline met" in text
    assert "BIG 2 8 2 16 GiB 3 GiB" in text


def test_an_unmet_or_untested_deadline_is_not_called_met(command, write):
    assert command(*RUN.split(), "--deadline", "1h").stdout.count("deadline UNMET") == 2
    write('price_list = "prices.csv"\nnoise = "gamma"\nnoise_cv = 0.2', "noisy.toml")
    noisy = RUN.replace("prices.csv", "noisy.toml").split()
    text = command(*noisy, "--deadline", "2h").stdout
    assert text.count("deadline met") == text.count("deadline met, if nothing random happens") == 2


def test_first_come_allows_for_effects_that_the_plan_ignores(command, write):
    write("job_overhead = 100\n[[vm]]\ncores = 16", "node.toml")
    options = "--platform", "node.toml", "--scheduler", "online-fcfs", "--deadline", "2h", "--json"
    printed = json.loads(command("run", "run", *options).stdout)
    assert (printed["makespan"], printed["first_come"]["makespan"]) == (7200, 7400)
    assert printed["first_come"]["unmet"] == ["deadline"]


def test_a_search_that_is_interrupted_gives_no_fleet(command, monkeypatch):
    pursue = DispatchSearch.pursue

    def interrupted(*arguments):
        monkeypatch.setattr(DispatchSearch, "pursue", pursue)
        signal.raise_signal(signal.SIGINT)
        pursue(*arguments)

    monkeypatch.setattr(DispatchSearch, "pursue", interrupted)
    done = command(*RUN.split(), "--scheduler", "heft", "--json")
    assert [json.loads(done.stdout)[key] for key in ("first_come", "at_measured_needs")] == [
        None
    ] * 2
    assert done.stderr.count("was interrupted") == 1


def test_a_platforms_price_list_is_not_taken_for_an_output(command, write):
    write('price_list = "prices.csv"', "offer.toml")
    done = command("run", "run", "--platform", "offer.toml", "--trace", "prices.csv", status=2)
    assert "would replace the input prices.csv" in done.stderr


def test_on_fixed_vms_the_engine_has_them_all(command, write):
    write('[[vm]]\ncores = 8\nmemory = "32 GiB"', "node.toml")
    arguments = "run", "run", "--platform", "node.toml", "--scheduler", "heft", "--json"
    printed = json.loads(command(*arguments).stdout)
    assert [printed[key]["makespan"] for key in ("first_come", "at_measured_needs")] == [
        10800,
        7200,
    ]


def test_calibrate_takes_each_run_with_its_nodes_and_predicts_another(command, write):
    """The engine spends 600 s before each task."""
    arguments = []
    for nodes in (1, 3, 2):
        spans = [4200 * (n // nodes + 1) for n in range(6)]
        write(trace(spans, wait=600), f"on-{nodes}.csv")
        arguments += ["--platform", write(f"[[vm]]\ncount = {nodes}\ncores = 8", f"{nodes}.toml")]
    records = "on-1.csv", "on-3.csv", "--test", "on-2.csv", "--dag", "run/dag.dot"
    printed = json.loads(
        command("calibrate", *records, *arguments, "-o", "f.toml", "--json").stdout
    )
    [test] = printed["tests"]
    assert (test["recorded"], test["uncalibrated"]) == (16800, 14400)
    assert test["predicted"] == pytest.approx(16800, rel=0.05)
    again = command(*shlex.split(printed["command"])[1:], "--json")
    assert json.loads(again.stdout)["makespan"] == test["predicted"]
    alone = command("calibrate", "on-1.csv", *records[-2:], *arguments[:2], "--json")
    assert list(json.loads(alone.stdout)["overheads"].values()) == [600, 0, 0]
    refusal = command("calibrate", *records, *arguments[:4], status=2).stderr
    assert "there are 3 records, and --platform is given 2 times" in refusal


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ((), "give those that it ran on with --platform"),
        (("--platform", "prices.csv"), "list the nodes"),
    ],
)
def test_calibrate_needs_the_nodes(command, options, cause):
    assert cause in command("calibrate", "run", *options, status=2).stderr
