"""Cores and memory in files."""

import json
import logging

import networkx
import pytest

import wfsim
from wfsim import Task, Workflow

GIB = 2**30
RUNS = [
    {"id": "a", "runtimeInSeconds": 1, "coreCount": 3.5, "avgCPU": 101, "memoryInBytes": 5e9},
    {"id": "b", "runtimeInSeconds": 1, "avgCPU": 250},
]


def sizes(flow):
    return [(task.cores, task.memory) for task in flow.tasks]


def record(runs=RUNS, **machine):
    tasks = [{"id": run["id"], "name": run["id"]} for run in runs]
    machines = [{"nodeName": "n", "cpu": {"coreCount": 8}, **machine}]
    body = {"specification": {"tasks": tasks}, "execution": {"tasks": runs, "machines": machines}}
    return json.dumps({"workflow": body})


def dax(job="", executable=""):
    def profiles(text):
        rows = [entry.split(maxsplit=2) for entry in text.split(",") if entry]
        return "".join(f'<profile namespace="{n}" key="{k}">{v}</profile>' for n, k, v in rows)

    program = f'<executable name="p">{profiles(executable)}</executable>'
    return f'<adag>{program}<job id="a" name="p" runtime="1">{profiles(job)}</job></adag>'


@pytest.mark.parametrize(
    ("demand", "expected"),
    [
        ("requested", [(4, 5e9), (1, 0)]),
        ("Measured", [(1, 5e9), (3, 0)]),
        ("none", [(1, 0), (1, 0)]),
    ],
)
def test_the_demand_chooses_among_a_records_figures(write, command, demand, expected):
    path = write(record())
    assert sizes(wfsim.load_workflow(path, demand=demand, strict=True)) == expected
    printed = json.loads(command("inspect", path, "--demand", demand, "--json").stdout)
    assert (printed["max_cores"], printed["max_memory"]) == tuple(
        map(max, zip(*expected, strict=True))
    )
    assert ("memoryInBytes" in printed["read"].get("memory", "")) == (demand != "none")


def test_an_unknown_demand_is_refused():
    with pytest.raises(wfsim.WfsimError, match="unknown demand 'used'"):
        wfsim.load_workflow("montage:20", demand="used")


def test_old_records_count_memory_in_kb(write):
    path = write(record([{"id": "a", "runtime": 1, "memory": 2000}], memory=16_000_000))
    assert sizes(wfsim.load_workflow(path)) == [(1, 2e6)]
    assert wfsim.load_platform(path).vms[0].memory == 16e9


@pytest.mark.parametrize(("recorded", "taken"), [(6e9, 6e9), (4e9, None), (0, None), ("big", None)])
def test_a_machine_has_its_recorded_memory_unless_a_task_used_more(write, recorded, taken):
    assert wfsim.load_platform(write(record(memoryInBytes=recorded))).vms[0].memory == taken


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (dax("pegasus cores 4,pegasus memory 2048"), (4, 2 * GIB)),
        (dax("condor request_cpus 2,condor request_memory 3 GB"), (2, 3 * GIB)),
        (dax("globus count 6,globus maxmemory 512"), (6, GIB / 2)),
        (dax("pegasus cores 2", "pegasus cores 8,condor request_memory 1G"), (2, GIB)),
        (dax("condor request_cpus TARGET.Cpus,condor request_memory 2 * ImageSize"), (1, 0)),
        ('digraph { a [Weight=1, cores=4, memory="1.5 GiB"] }', (4, 1.5 * GIB)),
        ("digraph { a [Weight=1, cores=many, memory=lots] }", (1, 0)),
        ('{"tasks": [{"id": "a", "runtime": 1, "cores": 2, "memory_gb": 8}]}', (2, 8e9)),
        ("task,runtime,cores,memory (GB)\na,1,4,1.5", (4, 1.5e9)),
        ("task;runtime;vCPUs;RAM [MiB]\na;1;2;0,5", (2, 2**19)),
        ("task,runtime,cpus,mem\na,1,0.5,512 MiB", (1, GIB / 2)),
        ("task,runtime,cores,memory_gb\na,1,,", (1, 0)),
        ('{"tasks": [{"id": "a", "runtime": 1, "cpus": 2, "memoryInBytes": 5}]}', (2, 5)),
        ("task,runtime,memory\na,1,4Gi", (1, 4 * GIB)),
        ("task;runtime;memory (GB);threads\na;1,5;1,024;-", (1, 1.024e9)),
        ("task,runtime,peak_rss\na,1,7MB", (1, 7e6)),
    ],
)
def test_each_format_gives_cores_and_memory_even_under_strict(write, text, expected):
    assert sizes(wfsim.load_workflow(write(text), strict=True)) == [expected]


def test_numbered_columns_stay_the_runtimes_on_vms(write):
    [task] = wfsim.load_workflow(write("task,predecessors,vcpu1,vcpu2\na,,40,22")).tasks
    assert (task.costs, task.cores) == ((40, 22), 1)


def test_a_graph_in_python_is_read_as_leniently_as_a_file():
    graph = networkx.DiGraph()
    graph.add_node("a", runtime=1, cores=2.0, memory="4GB")
    graph.add_node("b", runtime=1, cores=0, memory=None)
    graph.add_node("c", runtime=1, cores="many", memory=float("nan"))
    assert sizes(Workflow.from_networkx(graph)) == [(2, 4e9), (1, 0), (1, 0)]


def test_a_calibrated_platform_keeps_its_memory_and_so_its_prediction(write, command):
    runs = [{"id": name, "runtimeInSeconds": 100, "memoryInBytes": 20e9} for name in "ab"]
    text = record(runs, memoryInBytes=32e9).replace(
        '"execution": {', '"execution": {"makespanInSeconds": 220, '
    )
    path = write(text, "run.json")
    for demand in ("requested", "none"):
        printed = command("calibrate", path, "-o", "fit.toml", "--demand", demand, "--json").stdout
        again = command(*json.loads(printed)["command"].split()[1:], "--json").stdout
        assert json.loads(again)["makespan"] == pytest.approx(220, rel=0.02)


def test_a_figure_that_is_skipped_or_guessed_gets_a_note(write, caplog):
    with caplog.at_level(logging.INFO, "wfsim"):
        flow = wfsim.load_workflow(write("digraph { a [Weight=1, cores=many, memory=4] }"))
    assert sizes(flow) == [(1, 4)]
    assert "attribute cores is left out" in caplog.text
    assert "took memory from attribute memory, as bytes" in caplog.text


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("ram", "512", r"with no unit is left out: ram; .*--columns memory_GB=ram"),
        ("memory (GB)", "plenty", "line 2: 'plenty' is not a finite number"),
        ("memory (GB)", "-1", "line 2: the memory must be"),
    ],
)
def test_an_unclear_column_of_memory_is_left_out_with_a_warning(write, heading, cell, cause):
    with pytest.warns(wfsim.WfsimWarning, match=cause):
        assert sizes(wfsim.load_workflow(write(f"task,runtime,{heading}\na,1,{cell}"))) == [(1, 0)]
    with pytest.warns(wfsim.WfsimWarning, match=cause):
        platform = wfsim.load_platform(write(f"name,mips,{heading}\nv,1000,{cell}"))
    assert platform.vms[0].memory is None


def test_a_platform_gives_memory_with_its_unit(write):
    text = 'memory = "8 GB"\n[[vm]]\n[[vm]]\nname = "big"\nmemory = "16 GiB"'
    assert [vm.memory for vm in wfsim.load_platform(write(text)).vms] == [8e9, 16 * GIB]
    table = write("name,cores,Memory (GiB)\na,2,4\nb,4,\nc,8,500 MB")
    with pytest.warns(wfsim.WfsimWarning, match="left out in 1 row: line 3: the cell is empty"):
        assert [vm.memory for vm in wfsim.load_platform(table).vms] == [4 * GIB, None, 5e8]
    with pytest.raises(wfsim.WfsimError, match="line 2, vm 1, memory: 16 needs a unit"):
        wfsim.load_platform(write("[[vm]]\nmemory = 16"))


@pytest.mark.parametrize("suffix", ["xml", "json", "dot", "graphml"])
def test_every_writer_keeps_cores_and_memory(tmp_path, suffix):
    flow = Workflow([Task("a", 1, cores=4, memory=8e9), Task("b", 1), Task("c", 1, memory=1e21)])
    path = tmp_path / f"flow.{suffix}"
    if suffix == "graphml":
        graph = flow.to_networkx()
        assert Workflow.from_networkx(graph) == flow
        for _, data in graph.nodes(data=True):
            del data["inputs"], data["outputs"], data["costs"]
        networkx.write_graphml(graph, path)
    else:
        wfsim.save_workflow(flow, path, strict=True)
    assert sizes(wfsim.load_workflow(path, strict=True)) == sizes(flow)


@pytest.mark.parametrize("shape", ["montage:200", "random:200"])
def test_a_recipe_draws_cores_and_memory_and_changes_nothing_else(shape):
    flow, plain = wfsim.load_workflow(f"{shape}:cores=4:memory=2GB"), wfsim.load_workflow(shape)
    cores, memory = zip(*sizes(flow), strict=True)
    assert set(cores) == {1, 2, 3, 4}
    assert (sum(memory) / 200, max(memory) <= 2e9) == (pytest.approx(1e9, rel=0.15), True)
    assert [task.runtime for task in flow.tasks] == [task.runtime for task in plain.tasks]
    assert flow.edges == plain.edges
    assert wfsim.load_workflow(flow.name, demand="none").tasks == plain.tasks


def test_a_study_sweeps_the_cores_of_a_recipe(tmp_path):
    study = {"platforms": [wfsim.Platform([wfsim.VM(cores=4)])], "schedulers": ["heft"], "runs": 1}
    recipes = [f"montage:20:cores={cores}:memory=1GB" for cores in (1, 4)]
    runs = wfsim.compare(workflows=recipes, **study, out=tmp_path, jobs=1, figures=0).runs()
    assert runs[0]["makespan"] < runs[1]["makespan"]


def test_a_scenario_chooses_the_demand(write, tmp_path):
    for name in ("one.csv", "two.csv"):
        write("task,runtime,cores\na,10,2\nb,10,2", name)
    text = """
        workflows = ["one.csv", { file = "two.csv", demand = "requested" }]
        platforms = [{ vm = [{ cores = 2 }] }]
        schedulers = ["heft"]
        demand = "none"
        runs = 1
    """
    results = wfsim.compare(write(text, "study.toml"), out=tmp_path / "out", jobs=1, figures=0)
    assert [run["makespan"] for run in results.runs()] == [10, 20]
