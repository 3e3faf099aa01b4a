"""Nextflow runs. The small one is worked out by hand, and the shared ones by another program."""

import csv
import json
import shutil

import networkx
import pytest
from helpers import ROOT

import wfsim
from wfsim.model.recording import recording_of

GIB = 2**30
SAMPLE = ROOT / "workflows" / "variants" / "pipeline_info"
FIELDS = ["task_id", "hash", "name", "status", "submit", "duration", "realtime", "%cpu", "peak_rss"]
# Two samples are aligned and called, and then merged. The first call of `b;1` fails.
RAW = [
    ["1", "aa/000001", "W:ALIGN (a)", "COMPLETED", "0", "62000", "61000", "190.5", f"{GIB}"],
    ["2", "aa/000002", "W:ALIGN (b;1)", "COMPLETED", "0", "9700", "352", "101.0", f"{GIB // 2}"],
    ["3", "aa/000003", "W:CALL (b;1)", "FAILED", "9800", "5000", "4000", "-", "-"],
    ["4", "aa/000004", "W:CALL (b;1)", "COMPLETED", "70000", "9000", "8500", "99.0", "1024"],
    ["5", "aa/000005", "W:CALL (a)", "COMPLETED", "70000", "3603000", "3601000", "99.0", "1024"],
    ["6", "aa/000006", "MERGE (1)", "COMPLETED", "3680000", "2000", "0", "0.0", "0"],
]
FORMATTED = [
    ["00:00:00.000", "1m 2s", "1m 1s", "190.5%", "1 GB"],
    ["00:00:00.000", "9.7s", "352ms", "101.0%", "512 MB"],
    ["00:00:09.800", "5s", "4s", "-", "-"],
    ["00:01:10.000", "9s", "8.5s", "99.0%", "1 KB"],
    ["00:01:10.000", "1h 3s", "1h 1s", "99.0%", "1 KB"],
    ["01:01:20.000", "2s", "0ms", "0.0%", "0"],
]
FORMATTED = [[*a[:4], f"2025-01-31 {b[0]}", *b[1:]] for a, b in zip(RAW, FORMATTED, strict=True)]
RUNTIMES = {"W:ALIGN (a)": 61, "W:ALIGN (b;1)": 0.352, "W:CALL (b;1)": 8.5, "W:CALL (a)": 3601}
RUNTIMES["MERGE (1)"] = 0
EDGES = {(f"W:ALIGN ({tag})", f"W:CALL ({tag})") for tag in ("a", "b;1")}
EDGES |= {(f"W:CALL ({tag})", "MERGE (1)") for tag in ("a", "b;1")}
DAGS = {
    "DOT": 'digraph "d" { p0 [label="W:ALIGN"]; p1 [shape=circle,label="",xlabel="map"];\n'
    'p2 [label="W:CALL"]; p3 [label="MERGE"]; p0 -> p1; p1 -> p2 [label="bam"]; p2 -> p3; }',
    "Cytoscape": "<html><script>\n{ data: { id: 'p0', label: 'W:ALIGN'}, classes: 'PROCESS' },\n"
    "{ data: { id: 'p1', label: 'map'}, classes: 'OPERATOR' },\n"
    "{ data: { id: 'p2', label: 'W:CALL'}, classes: 'PROCESS' },\n"
    "{ data: { id: 'p3', label: 'MERGE'}, classes: 'PROCESS' },\n"
    + "".join(f"{{ data: {{ source: 'p{n}', target: 'p{n + 1}'}} }},\n" for n in range(3))
    + "</script>",
    "Mermaid": '<html><pre class="mermaid">\nflowchart TB\n subgraph " "\n v9["reads"]\n end\n'
    ' subgraph W\n v0([ALIGN])\n v1(( ))\n v2(["CALL"])\n end\n v3([MERGE])\n'
    " v9 --> v0\n v0 --> v1\n v1 -->|bam| v2\n v2 --> v3\n</pre></html>",
    "Mermaid with titles": 'flowchart TB\n subgraph "W [W]"\n v0(["ALIGN"])\n v2(["CALL"])\n end\n'
    ' v3(["MERGE"])\n v0 --> v2\n v2 --> v3\n',
    "verbose Mermaid": "flowchart LR\nv0([ALIGN])\nv1([map])\nv2([CALL])\nv3([MERGE])\n"
    "v0 -->|bam| v1\nv1 --> v2\nv2 --> v3\n",
    "Mermaid of 2022": "flowchart TD\n p0[W:ALIGN]\n p1([map])\n p2[W:CALL]\n p3[MERGE]\n"
    " p0 --> p1 -->|bam| p2\n p2 --> p3\n",
}


def trace(rows=RAW, fields=FIELDS, separator="\t"):
    return "".join(separator.join(row) + "\n" for row in [fields, *rows])


def report(rows=RAW):
    extra = {"cpus": "4", "memory": str(8 * GIB), "script": "echo QUOTE \\"}
    tasks = json.dumps([dict(zip(FIELDS, row, strict=True)) | extra for row in rows])
    return '<html><script>window.data = { "trace":\n' + tasks.replace("QUOTE", r"\'") + " };"


def without(*names):
    kept = [place for place, field in enumerate(FIELDS) if field not in names]
    return trace([[row[p] for p in kept] for row in RAW], [FIELDS[p] for p in kept])


def edges(flow):
    return {(edge.parent, edge.child) for edge in flow.edges}


def sizes(flow):
    return [(task.cores, task.memory) for task in flow.tasks]


@pytest.fixture
def load(write):
    def load(text, dag=DAGS["DOT"], **options):
        return wfsim.load_workflow(write(text), dag=dag and write(dag, "dag"), **options)

    return load


@pytest.mark.parametrize("separator", "\t,;")
@pytest.mark.parametrize("rows", [RAW, FORMATTED], ids=["raw", "formatted"])
def test_a_trace_gives_real_times_and_where_it_has_no_requests_the_measured_use(
    load, rows, separator, said
):
    flow = load(trace(rows, separator=separator))
    assert {task.id: task.runtime for task in flow.tasks} == pytest.approx(RUNTIMES)
    assert sizes(flow) == [(2, GIB), (1, GIB / 2), (1, 1024), (1, 1024), (1, 0)]
    assert edges(flow) == EDGES
    assert recording_of(flow).makespan == pytest.approx(3682)
    assert "left out 1 failed attempt, which ran for 4 s" in said()
    assert "no request of cores is recorded for 5 tasks; their measured use is taken" in said()


@pytest.mark.parametrize("form", DAGS)
def test_every_form_of_the_dag_gives_the_same_edges(load, form):
    assert edges(load(report(), DAGS[form])) == EDGES


def test_a_report_has_requests_and_the_demand_chooses_among_them(load):
    assert set(sizes(load(report()))) == {(4, 8 * GIB)}
    assert sizes(load(report(), demand="measured"))[0] == (2, GIB)
    assert set(sizes(load(report(), demand="none"))) == {(1, 0)}


def test_a_default_trace_takes_its_requests_from_the_report_of_its_own_run(load, write, said):
    write(report([[row[0], "bb/000000", *row[2:]] for row in RAW]), "a-report.html")
    assert sizes(load(trace()))[0] == (2, GIB)
    write(report(), "b-report.html")
    assert set(sizes(load(trace()))) == {(4, 8 * GIB)}
    assert "they are taken from b-report.html" in said()


def test_a_broken_report_beside_its_trace_gets_a_warning(write):
    write(report()[:-40], "run/report.html")
    write(DAGS["DOT"], "run/dag.dot")
    with pytest.warns(wfsim.WfsimWarning, match="the requests in report.html cannot be read"):
        wfsim.load_workflow(write(trace(), "run/trace.txt").parent)


def test_a_folder_gives_its_last_run_with_that_runs_dag(write, tmp_path, said):
    earlier = [[*row[:4], "2024" + row[4][4:], row[5], "1s", *row[7:]] for row in FORMATTED]
    write(trace(earlier), "pipeline_info/execution_trace_2.txt")
    write(trace(FORMATTED), "pipeline_info/execution_trace_1.txt")
    write(trace([]), "pipeline_info/execution_trace_3.txt")
    write(DAGS["DOT"].replace("p2 -> p3;", ""), "pipeline_info/pipeline_dag_2.dot")
    write(DAGS["Mermaid"], "pipeline_info/pipeline_dag_1.html")
    write("sample,fastq\na,a.fq\n", "pipeline_info/samplesheet.csv")
    flow = wfsim.load_workflow(tmp_path)
    assert (flow.name, flow.tasks[0].runtime, edges(flow)) == (tmp_path.name, 61, EDGES)
    assert "took execution_trace_1.txt" in said()


def test_a_task_with_no_tag_in_common_waits_for_all_that_had_ended(load):
    rows = [[*row[:2], row[2].replace("CALL (b;1)", "CALL (1)"), *row[3:]] for row in RAW]
    waited_for = {a for a, b in edges(load(trace(rows))) if b == "W:CALL (1)"}
    assert waited_for == {"W:ALIGN (a)", "W:ALIGN (b;1)"}
    rows[3][4] = "10000"
    assert {a for a, b in edges(load(trace(rows))) if b == "W:CALL (1)"} == {"W:ALIGN (b;1)"}


def test_a_rounded_duration_does_not_hide_an_edge(load):
    """61.6 s is written as 1m 2s, and the child follows within 0.1 s."""
    rows = [row.copy() for row in FORMATTED]
    rows[4][4] = "2025-01-31 00:01:01.700"
    assert edges(load(trace(rows))) == EDGES


def test_a_trace_with_no_times_is_joined_by_tags_alone(load):
    flow = load(without("submit", "duration"))
    assert (edges(flow), recording_of(flow).makespan) == (EDGES, None)


def test_a_script_may_run_over_lines_and_hold_the_separator(load):
    rows = [[*row[:6], "\n    cut -d'\t' x\n    ", *row[6:]] for row in RAW]
    flow = load(trace(rows, [*FIELDS[:6], "script", *FIELDS[6:]]))
    assert {task.id: task.runtime for task in flow.tasks} == pytest.approx(RUNTIMES)


def test_tasks_of_one_name_stay_apart_and_cached_ones_count(load, said):
    rows = [*RAW, ["7", "aa/000007", "W:ALIGN (a)", "CACHED", *RAW[0][4:]]]
    flow = load(trace(rows))
    assert {a for a, b in edges(flow) if b == "W:CALL (a)"} == {"W:ALIGN (a) #1", "W:ALIGN (a) #7"}
    assert "kept 1 cached task" in said()
    assert recording_of(flow).makespan is None


@pytest.mark.parametrize(
    ("text", "dag", "warning"),
    [
        (trace(), None, "with no DAG, no task waits for another"),
        (trace(RAW[:3]), DAGS["DOT"], r"never completed.*W:CALL \(b;1\)"),
        (trace(), DAGS["DOT"].replace("MERGE", "JOIN"), "lacks these processes.*MERGE"),
        (trace(), DAGS["Mermaid"][:-25], "seems to be cut short"),
        (trace() + trace(), DAGS["DOT"], "left out 6 repeated rows"),
        (without("realtime"), DAGS["DOT"], "took duration, which includes the wait"),
    ],
)
def test_what_is_lost_gets_a_warning(load, text, dag, warning):
    with pytest.warns(wfsim.WfsimWarning, match=warning):
        load(text, dag)
    with pytest.raises(wfsim.WfsimError, match=warning):
        load(text, dag, strict=True)


@pytest.mark.parametrize(
    ("text", "dag", "cause"),
    [
        (trace()[:-12], DAGS["DOT"], "line 7: this row has 6 cells.*cut short"),
        (trace().replace("61000", "soon"), DAGS["DOT"], "line 2: the realtime 'soon'"),
        (trace().replace("FAILED", "FAILED."), DAGS["DOT"], "line 4: the status 'FAILED.'"),
        (trace(RAW[2:3]), DAGS["DOT"], "no task of this run has completed"),
        (trace(), 'digraph { p0 [label="OTHER"] }', "none of this run's processes"),
        (trace(), "task,runtime\na,1\n", "not a DAG of processes"),
        (report()[:-40], DAGS["DOT"], "line 2: the list of tasks is broken"),
        ('<html>window.data = { "trace":null };', None, "report.maxTasks"),
        (DAGS["Mermaid"], None, "give the run's trace, and this file to --dag"),
        ("task,runtime\na,1\n", DAGS["DOT"], "--dag goes with a Nextflow trace"),
    ],
)
def test_bad_input_is_refused_with_its_place(load, text, dag, cause):
    with pytest.raises(wfsim.WfsimError, match=cause):
        load(text, dag)


@pytest.mark.filterwarnings("ignore:.*left out")
@pytest.mark.parametrize(
    "table",
    [
        "task_id,name,duration,parents\n1,a,5,\n2,b,7,1\n",
        "name,duration,%cpu,peak_rss,parents\na,5,95,2 GB,\nb,7,99,3 GB,a\n",
        "name,status,duration,realtime,hash\na,done,5,4,x\nb,done,7,6,y\n",
        "name,status,duration\na,COMPLETED,5\nb,COMPLETED,7\n",
    ],
)
def test_a_plain_table_with_some_of_its_headings_is_no_trace(load, table):
    assert [task.runtime for task in load(table, None).tasks] == [5, 7]


def test_a_dax_that_mentions_html_is_no_web_page(load):
    dax = '<!-- from the <html> manual -->\n<adag><job id="a" runtime="3"/></adag>'
    assert load(dax, None).tasks[0].runtime == 3


def test_a_trace_is_told_by_its_cells_or_else_read_with_a_warning(load, said):
    text = "Last week's run\n\nName,Status,Duration,Submit\na,COMPLETED,5000,1741122367625\n"
    assert load(text, None).tasks[0].runtime == 5
    assert "above the header at line 3" in said() and "a bare time is in ms" not in said()
    assert load("name,realtime,cpus\na,120,2\n", None).tasks[0].runtime == 0.12
    assert "a bare time is in ms" in said()


def test_a_scenarios_pattern_matches_the_folders_of_runs(write, tmp_path):
    for name in ("one", "two"):
        shutil.copytree(SAMPLE, tmp_path / "runs" / name)
    (tmp_path / "runs" / "empty").mkdir()
    scenario = write(
        'workflows = ["runs/*"]\nschedulers = ["heft"]\nplatforms = [{vm = {cores = 8}}]', "s.toml"
    )
    results = wfsim.compare(scenario, out=tmp_path / "out", figures=0, jobs=1)
    assert {run["workflow"] for run in results.runs()} == {"one", "two"}


def test_a_pattern_of_platforms_passes_over_the_folder_of_a_run(write, tmp_path):
    shutil.copytree(SAMPLE, tmp_path / "site" / "run")
    write("[[vm]]", "site/node.toml")
    scenario = write(
        'workflows = "montage:20"\nschedulers = "heft"\nplatforms = "site/*"', "s.toml"
    )
    results = wfsim.compare(scenario, out=tmp_path / "out", figures=0, jobs=1)
    assert {run["platform"] for run in results.runs()} == {"node"}


def test_joins_by_tag_get_barriers_too(load):
    rows = [
        [f"{name} (s{n % 9})", time, "5", "5"] for name, time in ("A0", "B9") for n in range(450)
    ]
    dag = 'digraph { p0 [label="A"]; p1 [label="B"]; p0 -> p1 }'
    flow = load(trace(rows, ["name", "submit", "duration", "realtime"]), dag)
    assert (len(flow.tasks), len(flow.edges)) == (909, 900)


def dense_run(parents, children, shortest):
    """Untagged tasks of 100 s. Child n is submitted once 5 n of the parents have ended."""
    rows = [["A", 0, 100_000 + n, 100_000] for n in range(parents)]
    rows += [["B", 100_000 + min(parents, 5 * n + 1) - 1, 1e6, 100_000] for n in range(children)]
    rows[-1][3] = shortest
    fields = ["name", "submit", "duration", "realtime"]
    return trace([[f"{row[0]} ({n})", *map(str, row[1:])] for n, row in enumerate(rows)], fields)


@pytest.mark.parametrize(("parents", "shortest"), [(600, 100_000), (25, 100_000), (25, 500)])
def test_many_tasks_wait_for_many_through_few_edges(load, parents, shortest):
    dag = 'digraph { p0 [label="A"]; p1 [label="B"]; p0 -> p1 }'
    flow = load(dense_run(parents, 600, shortest), dag)
    graph, firsts = flow.to_networkx(), {task.id for task in flow.tasks[:parents]}
    for n, task in list(enumerate(flow.tasks[parents : parents + 600]))[::7]:
        expected = {parent.id for parent in flow.tasks[: min(parents, 5 * n + 1)]}
        assert networkx.ancestors(graph, task.id) & firsts == expected
    assert len(flow.edges) < 10 * len(flow.tasks)
    assert networkx.dag_longest_path_length(graph) == 2
    assert 200 <= wfsim.schedule(flow, wfsim.Platform.uniform(700), "heft").makespan <= 202
    assert (len(flow.tasks) == parents + 600) == (shortest == 500)


def test_no_file_of_a_runs_folder_is_taken_for_an_output(command, tmp_path):
    shutil.copytree(SAMPLE, tmp_path / "run")
    (tmp_path / "run" / "dag.dot").write_text(DAGS["DOT"])
    assert "would replace the input" in command("convert", "run", "run/dag.dot", status=2).stderr
    for _ in range(2):
        command("convert", "run", "run/tasks.dot")
    assert wfsim.load_workflow("run/tasks.dot").tasks == wfsim.load_workflow("run").tasks


@pytest.mark.filterwarnings("ignore:.*with no DAG")
def test_the_shared_runs_give_their_expected_figures(shared, tmp_path):
    folder = shared / "data" / "pipelines"
    with (folder / "expected.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        dag = next(folder.glob(row["file"].partition(".")[0] + "*dag*"), None)
        path = shutil.copy(folder / row["file"], tmp_path)  # away from any report
        flow = wfsim.load_workflow(path, dag=dag)
        (tmp_path / row["file"]).unlink()
        found = {
            "tasks": len(flow.tasks),
            "task_seconds": sum(task.runtime for task in flow.tasks),
            "core_seconds": sum(task.runtime * task.cores for task in flow.tasks),
            "max_cores": max(task.cores for task in flow.tasks),
            "max_memory_bytes": max(task.memory for task in flow.tasks),
            "max_peak_rss_bytes": max(use.memory or 0 for use in recording_of(flow).measured),
            "recorded_seconds": recording_of(flow).makespan,
            "edges": len(flow.edges) if int(row["edges"] or 0) < 100_000 else None,
        }
        for key, value in found.items():
            assert value is None or value == pytest.approx(float(row[key] or value)), (row, key)
