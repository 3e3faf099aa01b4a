"""Whatever is added to a valid file changes the result as it should, or is named to the user."""

import csv
import io
import json
import logging
import warnings

import networkx
import numpy as np
import pytest
import yaml
from helpers import facts

import wfsim

STEMS = ["owner", "zone", "batch", "qq", "Größe", "阶段", "x", "level", "mean", "label", "key"]
ENDINGS = ["", "_id", " name", "Number", "_num", " no", "_index", " (kg)", "_count", "_order"]
TABLES = {
    "tasks": [["task", "runtime", "after"], ["a", 3, ""], ["b", 4, "a"], ["c", 8, "a b"]],
    "bag": [["id", "length"], [1, 3000], [2, 4000], [3, 8000]],
    "series": [["task", "P1", "P2"], ["a", 3, 5], ["b", 4, 9], ["c", 8, 2]],
    "edges": [["source", "target", "size"], ["a", "b", 5], ["a", "c", 7], ["b", "c", 2]],
    "matrix": [["T", "a", "b", "c"], ["a", 0, 5, 7], ["b", 0, 0, 2], ["c", 0, 0, 0]],
    "costs": [["task", "P1", "P2"], ["a", 3, 5], ["b", 4, 9], ["c", 8, 2]],
    "vms": [["name", "speed", "price"], ["s", 1, 0.1], ["m", 2, 0.3], ["l", 4, 0.7]],
    "bandwidths": [["VM", "P1", "P2"], ["P1", 0, 5], ["P2", 7, 0]],
}


def pick(rng, options):
    return options[rng.integers(len(options))]


def new_name(rng):
    return pick(rng, STEMS) + pick(rng, ENDINGS)


def new_values(rng, count):
    kinds = [
        [f"w{n}" for n in range(count)],
        ["same"] * count,
        list(range(count)),
        rng.integers(10, 99, count).tolist(),
        rng.random(count).round(2).tolist(),
        [""] * count,
    ]
    return pick(rng, kinds)


@pytest.fixture
def read(write, caplog):
    """Gives the result, or None after a refusal; and all that the command would print on stderr."""
    caplog.set_level(logging.INFO, "wfsim")

    def read(text, kind=""):
        caplog.clear()
        path, result, refusal = write(text), None, ""
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                if kind in ("vms", "bandwidths"):
                    result = wfsim.load_platform(path)
                elif kind == "costs":
                    result = wfsim.load_workflow(write("digraph { a b c }", "g"), costs=path)
                else:
                    result = wfsim.load_workflow(path, default_runtime=1)
            except wfsim.WfsimError as error:
                refusal = str(error)
        said = " ".join([*caplog.messages, *(str(each.message) for each in caught), refusal])
        return result, said.replace(str(path.parent), "")

    return read


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("kind", TABLES)
def test_an_added_column_is_named_and_changes_nothing_unless_it_says_so(read, kind):
    rng, rows = np.random.default_rng([25, *kind.encode()]), TABLES[kind]
    plain, unchanged = read(as_csv(rows), kind)[0], 0
    for _ in range(40):
        column = [name := new_name(rng), *new_values(rng, len(rows) - 1)]
        place = rng.integers(1, len(rows[0]) + 1)
        text = as_csv(
            [*row[:place], cell, *row[place:]] for row, cell in zip(rows, column, strict=True)
        )
        result, said = read(text, kind)
        assert name in said, text
        if result == plain:
            assert f"left out: {name}" in said, text
            assert "skip=" in said
        else:
            assert result is None or "taken as VMs too" in said or "took the" in said, text
        unchanged += result == plain
    assert unchanged > 20


@pytest.mark.parametrize("kind", TABLES)
def test_an_added_title_comment_or_total_is_named_and_changes_nothing(read, kind):
    rng, rows = np.random.default_rng([26, *kind.encode()]), TABLES[kind]
    plain = read(as_csv(rows), kind)[0]
    totals = [sum(c) if str(c[0])[:1].isdigit() else "" for c in zip(*rows[1:], strict=True)][1:]
    for _ in range(20):
        name = new_name(rng)
        added = [(0, [f"About {name}"]), (rng.integers(len(rows) + 1), [f"# {name}", 1])]
        if kind not in ("matrix", "bandwidths"):
            added += [(len(rows), [pick(rng, ["Total", "Sum of all", "TOTAL time"]), *totals])]
        place, row = pick(rng, added)
        result, said = read(text := as_csv([*rows[:place], row, *rows[place:]]), kind)
        assert (result, row[0] in said) == (plain, True), text


def test_an_added_row_of_data_is_a_task_an_edge_or_a_vm(read):
    rng = np.random.default_rng(27)
    for name in [*(new_name(rng) for _ in range(20)), "#1", "sum_up", "mean", "total recall"]:
        flow = read(as_csv([*TABLES["tasks"], [name, 6, ""]]))[0]
        assert facts(flow)[0] == {"a": 3, "b": 4, "c": 8, name: 6}
        assert facts(read(as_csv([*TABLES["edges"], [name, "c", 6]]))[0])[1][name, "c"] == 6
        assert read(as_csv([*TABLES["vms"], [name, 3, 0.9]]), "vms")[0].vms[-1].name == name


def documents():
    tasks = [{"id": "a", "runtime": 3}, {"id": "b", "runtime": 4}]
    edges = [{"source": "a", "target": "b", "size": 5}]
    files = [{"name": "f", "link": "output", "size": 5}]
    yield {"tasks": tasks, "edges": edges}
    yield {"graph": {"directed": True, "nodes": tasks, "links": edges}}
    yield {"task_graph": {"tasks": [{"name": "a", "cost": 3}], "dependencies": []}}
    yield {"workflow": {"tasks": [tasks[0] | {"files": files}, tasks[1] | {"parents": ["a"]}]}}
    yield {"jobs": tasks, "jobDependencies": [{"id": "a", "children": ["b"]}]}
    yield {"network": {"nodes": [{"name": "x", "speed": 2}], "edges": []}}


def mappings_in(value):
    if isinstance(value, dict):
        yield value
    for item in value.values() if isinstance(value, dict) else value if type(value) is list else ():
        yield from mappings_in(item)


@pytest.mark.parametrize("document", list(documents()), ids=lambda d: next(iter(d)))
def test_an_added_key_of_json_or_yaml_is_named_and_changes_nothing(read, document):
    rng, kind = np.random.default_rng(28), "vms" * ("network" in document)
    plain = read(json.dumps(document), kind)[0]
    for _ in range(40):
        grown, name = json.loads(json.dumps(document)), new_name(rng)
        value = pick(rng, [7, 0.5, "text", None, True, ["p", "q"], {"inner": 1}])
        pick(rng, list(mappings_in(grown)))[name] = value
        is_yaml = "tasks" in grown and rng.random() < 0.5
        result, said = read(text := (yaml.safe_dump if is_yaml else json.dumps)(grown), kind)
        assert (result, name in said) == (plain, True), text


def graphml(graph=(), node=(), edge=()):
    flow = networkx.DiGraph([("a", "b", {"size": 5} | dict(edge))], **dict(graph))
    networkx.set_node_attributes(flow, {"a": {"runtime": 3} | dict(node), "b": {"runtime": 4}})
    return "\n".join(networkx.generate_graphml(flow))


def dot(graph=(), node=(), edge=()):
    top, own, arc = (
        " ".join(f'"{k}"="{v}"' for k, v in dict(p).items()) for p in (graph, node, edge)
    )
    return f"digraph {{ {top} a [Weight=3 {own}] b [Weight=4] a -> b [size=5 {arc}] }}"


def dax(graph=(), node=(), edge=()):
    top, own, arc = (
        " ".join(f'{k}="{v}"' for k, v in dict(p).items()) for p in (graph, node, edge)
    )
    jobs = f'<job id="a" runtime="3" {own}/><job id="b" runtime="4"/>'
    return f'<adag {top}>{jobs}<child ref="b"><parent ref="a" {arc}/></child></adag>'


@pytest.mark.parametrize("written", [graphml, dot, dax])
def test_an_added_attribute_is_named_and_changes_nothing(read, written):
    rng, (plain, said) = np.random.default_rng(29), read(written())
    assert not said.strip()
    for _ in range(30):
        name = "my_" + "".join(filter(str.isalnum, new_name(rng).lower()))
        added = {pick(rng, ["graph", "node", "edge"]): {name: pick(rng, [7, "text"])}}
        result, said = read(text := written(**added))
        assert (result, name in said) == (plain, True), text


def test_a_key_that_is_only_looked_at_is_still_named(read):
    said = read('[{"id": "a", "name": "first", "runtime": 1, "labels": ["x"]}]')[1]
    assert "tasks.name, tasks.labels" in said


def test_only_inspect_names_a_formats_own_keys(write, command):
    path = write('<adag jobCount="1"><job id="a" runtime="1" level="2" shift="late"/></adag>')
    converted, inspected = (
        command("convert", path, "out.dot").stderr,
        command("inspect", path).stderr,
    )
    assert "job.shift" in converted
    assert "level" not in converted
    assert "adag.jobCount, job.level" in inspected


@pytest.mark.parametrize(
    ("rows", "kept"),
    [
        ("a,3\nb,4\nSubtotal,7\nc,1\nd,1\nSubtotal,2\nGrand total,9", "a b c d"),
        ("a,3\nb,4\nAverage,3.5\nMax,4", "a b"),
        ("a,3\nb,4\nTOTAL (s),7\nAverage,3.5\nStd dev,1", "a b"),
        ("a,3\nb,4\nProject duration,4", "a b"),
        ("a,3\nb,4\nGesamt,7", "a b"),
        ("a,3\nb,4\n,7", "a b"),
        ("a,3\nb,4\ntask,runtime\nc,9", "a b c"),
        ("a,3\nb,3\nmean,3", "a b mean"),
        ("a,3\nb,4\nmax,4", "a b max"),
        ("#1,3\n#2,4\n# 3,5", "#1 #2"),
        ("1,3\n#2,4\n3,5", "1 3"),
    ],
)
def test_a_row_is_a_summary_only_if_its_name_or_its_figures_say_so(read, rows, kept):
    flow, said = read(f"task,runtime\n{rows}")
    assert [task.id for task in flow.tasks] == kept.split()
    assert said.strip()


@pytest.mark.parametrize(
    "text",
    [
        "id,duration,previous_task_id\na,1,\nb,1,a\nc,1,a b",
        "id,wcet,pred,succ\na,1,,b c\nb,1,a,c\nc,1,a b,",
        "id,wcet,pred,succ\na,1,0,b c\nb,1,a,c\nc,1,a b,0",
        "task,runtime,depends on\na,1,\nb,1,a\nc,1,a\nc,1,b",
        "TaskId,PredecessorId\nb,a\nc,a\nc,b",
        "id,from_node_id,to_node_id\n1,a,b\n2,a,c\n3,b,c",
        '{"tasks": {"a": {}, "b": {"precursors": ["a"]}, "c": {"precursors": ["a", "b"]}}}',
    ],
)
def test_dependencies_are_read_in_each_usual_layout(write, text):
    flow = wfsim.load_workflow(write(text), default_runtime=1, strict=True)
    assert set(facts(flow)[1]) == {("a", "b"), ("a", "c"), ("b", "c")}


def test_a_name_that_only_holds_a_word_such_as_mean_is_no_summary(write):
    flow = wfsim.load_workflow(write("task,runtime\na,2\nb,4\nsum_rows,6\nmean_filter,4"))
    platform = wfsim.load_platform(write("name,speed\nslow,1\naverage,2\nfast,3"))
    assert (len(flow.tasks), len(platform.vms)) == (4, 3)


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("id,time,blocker_id\n1,3,\n2,4,1", "left out: blocker_id"),
        ("task,runtime,prior_id\nA,1,start\nB,2,A\nC,2,B", "left out: prior_id"),
        ("task,runtime,\nA,1,50\nB,2,70", "left out: column 3"),
        ("task,runtime,unit\nA,1,D\nB,2,H", "left out: unit"),
        ("task,runtime,predecessors,2024\nA,3,,7\nB,5,A,8", "left out: 2024"),
        ('[{"id": "a", "runtime": 1, "runtime": 3}]', "given twice .*: runtime"),
    ],
)
def test_what_may_matter_does_not_pass_strict(write, text, remark):
    with pytest.raises(wfsim.WfsimError, match=f"{remark}.*--strict"):
        wfsim.load_workflow(write(text), strict=True)


def test_further_ids_pass_strict(write):
    assert wfsim.load_workflow(write("id,name,time,team_id\n1,x,3,1\n2,y,4,1"), strict=True)


@pytest.mark.parametrize("twin", ["CAFÉ", "cafe\u0301"])
def test_names_that_differ_only_in_case_or_form_get_a_warning(write, twin):
    with pytest.raises(wfsim.WfsimError, match="differ only in letter case or Unicode form"):
        wfsim.load_workflow(write(f"from,to\ncafé,a\n{twin},b"), default_runtime=1, strict=True)
    with pytest.warns(wfsim.WfsimWarning, match="kept apart"):
        flow = wfsim.load_workflow(write(f"task,runtime\ncafé,1\n{twin},2"), strict=True)
    assert len(flow.tasks) == 2
