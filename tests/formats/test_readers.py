"""One small workflow in every dialect: a (2 s) sends 1,000 bytes to b (3.5 s)."""

import gzip
import json
import logging

import pytest
from helpers import facts

import wfsim

EXPECTED = ({"a": 2, "b": 3.5}, {("a", "b"): 1000})
DAX = """<?xml version="1.0" encoding="UTF-8"?>
<adag jobCount="99">
<job id="a" runtime="2"><uses file="f" link="output" size="1000"/></job>
<job id="b" runtime="3.5"><uses file="f" link="input" size="7"/></job>
<child ref="b"><parent ref="a"/></child>
</adag>
"""
DAX_3 = """<adag xmlns="http://pegasus.isi.edu/schema/DAX" version="3.6">
<file name="f"><metadata key="size">600</metadata></file>
<job id="a"><profile namespace="pegasus" key="runtime">2</profile><stdout name="f"/>
  <uses name="g" link="inout"><metadata key="size">400</metadata></uses>
  <uses name="h" link="none" size="5"/><uses name="c" link="checkpoint" size="9"/></job>
<dax id="b" file="inner.dax"><metadata key="runtime">3.5</metadata><stdin name="f"/>
  <uses name="g" link="input"/><uses name="h" link="input" size="5"/></dax>
</adag>"""
YAML = """pegasus: "5.0"
shared: &file {lfn: f, metadata: {size: "1000"}}
jobs:
  - {id: a, profiles: {pegasus: {runtime: "2"}}, uses: [{<<: *file, type: output}]}
  - {id: b, metadata: {runtime: 3.5}, uses: [{lfn: f, type: input}]}
jobDependencies:
  - {id: a, children: [b]}
"""
OLD_JOBS = [
    {
        "name": "a",
        "id": "1",
        "runtime": 2,
        "files": [{"name": "f", "link": "output", "size": 1000}],
    },
    {
        "name": "b",
        "id": "2",
        "runtime": 3.5,
        "parents": ["a"],
        "files": [{"name": "f", "link": "input"}],
    },
]
NEW = {
    "specification": {
        "tasks": [
            {"name": "x", "id": "a", "children": ["b"], "outputFiles": ["f"]},
            {"name": "x", "id": "b", "inputFiles": ["f"]},
        ],
        "files": [{"id": "f", "sizeInBytes": 1000}],
    },
    "execution": {
        "tasks": [{"id": "b", "runtimeInSeconds": 3.5}, {"id": "a", "runtimeInSeconds": 2}]
    },
}
SIMGRID = [
    {"name": "a", "runtimeInSeconds": 2},
    {"name": "t", "type": "transfer", "parents": ["a"], "writtenBytes": 1000},
    {"name": "b", "runtimeInSeconds": 3.5, "parents": ["t"]},
]
DIALECTS = {
    "dax 2.1": DAX,
    "dax 3.6": DAX_3,
    "pegasus yaml": YAML,
    "wfformat 1.0": json.dumps({"workflow": {"jobs": OLD_JOBS}}, indent=1),
    "wfformat 1.5 claiming 1.0": json.dumps({"schemaVersion": "1.0", "workflow": NEW}),
    "simgrid json": json.dumps({"workflow": {"tasks": SIMGRID}}),
    "daggen": '// a note\ndigraph G {\na -> b [size ="1000"]\na [size="2e9"] b [size=3.5e+9]\n}',
    "dot with defaults": """/* x */ STRICT DiGraph { rankdir=LR; node [Weight=2]
        a:p -> subgraph s { "b" [label=<<b>x</b>>, weight="3." + "5"] } [size=5]
        a -> b [size=1000] }""",
}
SAVED_AS = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "blank lines": lambda text: f"\n\n{text}\n\n".encode(),
    "fenced": lambda text: f"```text\n{text}\n```\n".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_is_told_by_content_however_it_was_saved(write, dialect, saved_as):
    assert facts(wfsim.load_workflow(write(SAVED_AS[saved_as](DIALECTS[dialect])))) == EXPECTED


def test_a_declared_code_page_is_used_and_an_undeclared_one_gets_a_warning(write):
    russian = DAX.replace("UTF-8", "windows-1251").replace('"a"', '"задача"').encode("cp1251")
    assert wfsim.load_workflow(write(russian)).tasks[0].id == "задача"
    with pytest.warns(wfsim.WfsimWarning, match="line 3 is not UTF-8; read as Windows-1252"):
        flow = wfsim.load_workflow(write(DAX.replace('"a"', '"é"').encode("cp1252")))
    assert flow.tasks[0].id == "é"
    japanese = DIALECTS["simgrid json"].replace('"b"', '"表"').encode("cp932")  # ends in 0x5C
    with pytest.warns(wfsim.WfsimWarning, match="read as Shift JIS"):
        assert wfsim.load_workflow(write(japanese)).tasks[1].id == "表"


def jobs(*bodies, edges=""):
    lines = [f'<job id="{n}" runtime="1">{body}</job>' for n, body in enumerate(bodies)]
    pairs = [f'<child ref="{c}"><parent ref="{p}"/></child>' for p, c in edges.split()]
    return "\n".join(["<adag>", *lines, *pairs, "</adag>"])


def use(link, size=5):
    return f'<uses file="f" link="{link}" size="{size}"/>'


def test_a_file_with_one_writer_makes_edges_and_a_notice(write, caplog):
    with caplog.at_level(logging.INFO, "wfsim"):
        flow = wfsim.load_workflow(write(jobs(use("output"), use("input", 9))))
    assert facts(flow)[1] == {("0", "1"): 5}
    assert "added 1 edge that files imply" in caplog.text


def test_a_file_with_several_writers_travels_along_declared_edges_only(write):
    text = jobs(use("output", 5), use("output", 6), use("input"), edges="12")
    assert facts(wfsim.load_workflow(write(text)))[1] == {("1", "2"): 6}


def test_changing_a_file_in_place_does_not_feed_an_earlier_reader(write):
    text = jobs(use("input"), use("inout"), edges="01")
    assert facts(wfsim.load_workflow(write(text)))[1] == {("0", "1"): 0}


@pytest.mark.parametrize(
    ("text", "warning", "expected"),
    [
        (
            DAX.replace('"2"', '"-2"').replace("1000", "-1"),
            "1 negative runtime and 1 negative size",
            (0, 0),
        ),
        (DAX.replace(' size="1000"', "").replace(' size="7"', ""), "no size for 1 file", (2, 0)),
    ],
)
def test_a_repair_gives_one_warning_and_strict_refuses_it(write, text, warning, expected):
    with pytest.warns(wfsim.WfsimWarning, match=warning) as caught:
        flow = wfsim.load_workflow(write(text))
    assert (len(caught), (flow.tasks[0].runtime, flow.edges[0].size)) == (1, expected)
    with pytest.raises(wfsim.WfsimError, match=warning):
        wfsim.load_workflow(write(text), strict=True)


def test_a_default_runtime_fills_only_the_gaps(write):
    flow = wfsim.load_workflow(write(DAX.replace(' runtime="2"', "")), default_runtime=9)
    assert facts(flow)[0] == {"a": 9, "b": 3.5}


def test_dot_weights_are_times_and_flops_are_settable(write):
    flow = wfsim.load_workflow(
        write("digraph { a [Weight=3]; b [size=50]; a -> b [Weight=4] }"), flops=10
    )
    assert (facts(flow)[0], flow.edges[0].delay) == ({"a": 3, "b": 5}, 4)


def test_yaml_ids_stay_text(write):
    text = "jobs:\n- {id: 010, runtime: 1}\n- {id: no, runtime: 1}\n- {id: 1.10, runtime: 1}"
    assert list(facts(wfsim.load_workflow(write(text)))[0]) == ["010", "no", "1.10"]


@pytest.mark.parametrize(
    ("text", "tasks", "edges"),
    [
        ("2\n0 0 0\n1 4 1 0\n2 6 1 1\n3 0 1 2\n# Tasks: 2\n", 4, 3),
        ("2 16\n1 4 0\n2 6 1 1\n3 0 1 2\n", 3, 2),
        ("2\n1 4 1 0\n2 6 1 1\n", 2, 1),
        ("2\n1 4 0\n2 6 1\n  1 9\n", 2, 1),
    ],
)
def test_stg_with_either_header_and_with_or_without_dummies(write, text, tasks, edges):
    flow = wfsim.load_workflow(write(text))
    assert (len(flow.tasks), len(flow.edges), wfsim.schedule(flow).makespan) == (tasks, edges, 10)


CONNECTIVITY = "T,T0,T1\nT0,0,6\nT1,0,0\n"


@pytest.mark.parametrize(
    "costs",
    [
        "TP,P0,P1\nT_0,1.5,9\nT_1,2000,1\n",
        "Runtimes;;\n\nTP;P0;P1\nt_1;2.000,0;1\n;;\nT_0; 1,5 ;9\n",
        'sep=,\nRuntimes, in seconds\n,P0,P1\nT0,"1.5",9\nT1,"2,000",1,\n',
        "P1,P0,TP\n9,1.5,T0\n1,2000,T1\n",
        ",TP,P0,P1\n0,T0,1.5,9\n1,T1,2000,1\n",
        "TP\tP0\tP1\r\nA\t1.5\t9\r\nB\t2e3\t1\r\n",
    ],
)
def test_the_three_matrices_as_spreadsheets_save_them(write, costs):
    flow = wfsim.load_workflow(write(CONNECTIVITY), costs=write(costs, "costs.csv"))
    platform = wfsim.load_platform(write("P,P0,P1\nP0,0,2\nP1,9,0\nStartup,0.25,7\n", "links.csv"))
    assert [task.costs for task in flow.tasks] == [(1.5, 9), (2000, 1)]
    assert wfsim.schedule(flow, platform, "heft").makespan == 1.5 + 0.25 + 6 / 2 + 1


def test_a_matrix_of_costs_replaces_those_in_the_workflow(write):
    dot, costs = write('digraph { a [Weight=1, costs="1 2"] }'), write("T,P0,P1\na,3,5", "c.csv")
    assert wfsim.load_workflow(dot, costs=costs).tasks[0].costs == (3, 5)


def test_a_column_of_notes_is_left_out_with_a_warning(write):
    text = "T,T0,T1,notes\nT0,0,6,checked\nT1,0,0,checked\n"
    with pytest.warns(wfsim.WfsimWarning, match="left out: notes"):
        assert facts(wfsim.load_workflow(write(text), default_runtime=1))[1] == {("T0", "T1"): 6}


BOMB = "jobs: []\na0: &a0 [x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60)
)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (jobs("", "", edges="01 10"), r"line 5: .*cycle: 0 -> 1 -> 0"),
        (jobs(use("output"), use("input"), edges="10"), r"line 3: .*file 'f' closes it"),
        (DAX.replace('parent ref="a"', 'parent ref="z"'), "line 5: unknown parent 'z'"),
        (DAX.replace('id="b"', 'id="a"'), "line 4: duplicate task id 'a', first used at line 3"),
        (DAX.replace('"3.5"', '"NaN"'), "line 4: the runtime 'NaN' is not a finite number"),
        (DAX.replace('"3.5"', '"3,5"'), "line 4: .*decimal point"),
        (DAX.replace(' runtime="2"', ""), "line 3: no runtime for a; .*--default-runtime"),
        (DAX.replace("</job>", "", 1), "line 6: broken XML"),
        (
            '<!DOCTYPE adag [\n<!ENTITY x SYSTEM "other.txt">]><adag>&x;</adag>',
            "line 2: XML entities",
        ),
        ("<adag>" + "<a>" * 5000, "broken XML"),
        ("<html/>", "not <html>"),
        ("<adag/>", "no tasks"),
        ('{"workflow": {"tasks": [\n{]}}', "line 2: broken JSON"),
        ('{"workflow": {"tasks": [7]}}', r"workflow.tasks\[0\]: expected a mapping"),
        ('{"a":' * 100_000, "nested deeper than Python's JSON parser can follow"),
        (DAX.replace('"3.5"', '"2e30"'), "line 4: the runtime '2e30' is over the limit of 1e.30"),
        ("jobs: " + "[" * 500, "nested deeper"),
        ("jobs: " + "[" * 100_000, "nested deeper|nesting depth"),
        ("digraph " + "{" * 100_000, "nested deeper"),
        (BOMB, "aliases expand past the limit"),
        (gzip.compress(b" " * 80_000_000), "unpacks to over"),
        (gzip.compress(DAX.encode())[:-9], "gzip data is damaged"),
        ("graph { a -- b }", "undirected"),
        ("digraph {\na [Weight=1]", "line 2: broken DOT"),
        ("2\n1 4 0\n2 6 2 1\n", "line 3: it says 2 predecessors, but lists 1"),
        (CONNECTIVITY, "--costs"),
        ("T;a;b\na;0;1.234\nb;0;0", "line 2: '1.234' may have a decimal mark or a thousands mark"),
        (b"\x89PNG\0\0", "not a text file"),
        (" \n", "empty"),
        ("hello", "not DAX"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_bad_input_is_refused_with_the_file_the_place_and_the_cause(write, content, message):
    with pytest.raises(wfsim.WfsimError, match=f"bad.in: .*({message})"):
        wfsim.load_workflow(write(content, "bad.in"))
