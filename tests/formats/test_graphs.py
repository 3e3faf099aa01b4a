"""Dependencies in documents, Pegasus's executables, DOT's corners, and networkx's formats."""

import json
import warnings

import networkx
import pytest
from helpers import facts

import wfsim

A, B = {"id": "a", "runtime": 2}, {"id": "b", "runtime": 3}
JOBS = '<adag><job id="a" runtime="2"/><job id="b" runtime="3"/>{}</adag>'


@pytest.fixture
def load(write):
    def load(content, **options):
        text = content if isinstance(content, str) else json.dumps(content)
        return wfsim.load_workflow(write(text), **options)

    return load


@pytest.mark.parametrize(
    "content",
    [
        {"jobs": [A, B | {"parents": ["a"], "wait_time": 4, "numParents": 1}]},
        {"jobs": [A | {"successors": "b", "arguments": ["b"]}, B]},
        {"workflow": {"tasks": [A, B | {"dependencies": ["a"]}]}},
        [A, B | {"dependsOn": ["a"]}],
        {"tasks": [A, B], "edges": [{"from": "a", "to": "b", "size": 0}]},
        "tasks:\n- {id: a, runtime: 2}\n- {id: b, duration: 3, needs: [a]}",
        JOBS.format('<parent ref="a"><child ref="b"/></parent>'),
    ],
)
def test_dependencies_are_read_under_their_usual_names(load, content):
    assert facts(load(content, strict=True)) == ({"a": 2, "b": 3}, {("a", "b"): 0})


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ({"jobs": [A, B | {"predecessorIds": ["a"]}]}, "predecessorIds"),
        ({"jobs": [A, B | {"inputs": ["a"]}]}, "inputs"),
        ({"jobs": [A | {"next": "b"}, B]}, "next"),
        ({"jobs": [A, B | {"metadata": {"parents": ["a"]}}]}, "metadata.parents"),
        ({"jobs": [A, B], "edges": [["a", "b"]]}, "edges"),
        ({"jobs": [A, B], "deps": {"1": [0]}}, "deps"),
        ({"jobs": [A, B], "dag": {"a": ["b"]}}, "dag"),
        ({"workflow": {"tasks": [A, B], "connections": [{"x": "a", "y": "b"}]}}, "connections"),
        (JOBS.format('<dependency from="a" to="b"/>'), "<dependency>"),
        (JOBS.format('<child ref="b" parent="a"/>'), "parent"),
        (JOBS.format('<job id="c" runtime="1"><parent ref="a"/></job>'), "<parent>"),
        (JOBS.format('<job id="c" runtime="1" after="a"/>'), "after"),
        ("digraph { a [Weight=1]; b [Weight=1, parents=a] }", "parents"),
    ],
)
def test_other_keys_that_look_like_dependencies_are_refused_by_name(load, content, name):
    with pytest.raises(wfsim.WfsimError, match=f"{name}'? looks like dependencies"):
        load(content)


def test_an_element_that_dax_lacks_gets_a_warning(load):
    with pytest.warns(wfsim.WfsimWarning, match="left out: <task>, <use>"):
        load(JOBS.format('<task id="x"/><job id="c" runtime="1"><use file="f"/></job>'))


def test_runtimes_that_are_all_0_get_a_warning_and_the_default(load):
    document = {"workflow": {"tasks": [A | {"runtime": 0}]}}
    for default, seconds in ((None, 0), (5, 5)):
        with pytest.warns(wfsim.WfsimWarning, match="every runtime is 0"):
            assert load(document, default_runtime=default).tasks[0].runtime == seconds


def test_a_task_does_not_take_the_run_of_another_whose_id_is_its_name(load):
    tasks = [{"id": "a", "name": "a"}, {"id": "b", "name": "a"}]
    workflow = {"specification": {"tasks": tasks}, "execution": {"tasks": [A]}}
    with pytest.raises(wfsim.WfsimError, match="no runtime for b"):
        load({"workflow": workflow})


def test_executables_match_by_namespace_name_and_version(load):
    names = [f'namespace="{space}" name="p" version="{v}"' for space, v in ("n1", "n2", "m1")]
    profile = '<profile namespace="pegasus" key="runtime">{}</profile>'.format
    text = f"""<adag><executable {names[0]}>{profile(1)}</executable>
        <executable {names[1]}>{profile(5)}<pfn site="x">{profile(20)}</pfn></executable>
        <executable {names[2]}>{profile(300)}</executable>
        {"".join(f'<job id="j{n}" {name}/>' for n, name in enumerate(names))}
        <job id="k" namespace="m" name="p"/></adag>"""
    assert [task.runtime for task in load(text, strict=True).tasks] == [1, 20, 300, 300]
    with pytest.warns(wfsim.WfsimWarning, match="runtimes 1, 20; the first is taken"):
        load(text.replace('id="k" namespace="m"', 'id="k" namespace="n"'))


def test_a_sites_profile_gives_the_runtime_and_the_cores(load):
    site = {"profiles": {"pegasus": {"runtime": 10, "cores": 16}}}
    jobs = [
        {"id": "a", "name": "p", "metadata": {"time": "2024-01-01T10:00"}},
        B | {"profiles": {"condor": {"request_cpus": 8}}},
    ]
    registry = {"transformations": [{"name": "p", "sites": [site]}]}
    flow = load({"transformationCatalog": registry, "jobs": jobs})
    assert [(task.runtime, task.cores) for task in flow.tasks] == [(10, 16), (3, 8)]


@pytest.mark.filterwarnings("ignore:.*no size or Weight")
def test_nextflows_channels_and_operators_are_no_work(load):
    text = """digraph { p0 [shape=point, label=""]; p2 [shape=circle, label="", xlabel="map"]
        p0 -> trim -> p2 -> align; p2 -> count }"""
    runtimes, edges = facts(load(text, default_runtime=1))
    assert set(runtimes) == {"trim", "align", "count"}
    assert set(edges) == {("trim", "align"), ("trim", "count")}


def test_a_subgraph_opened_again_keeps_its_nodes_and_its_defaults(load):
    text = """Building DAG of jobs...\ndigraph { node [Weight=1]; edge [Weight=50, weight=2]
        subgraph s { node [Weight=9]; b } a -> subgraph s { c } }"""
    flow = load(text)
    assert facts(flow)[0] == {"b": 9, "a": 1, "c": 9}
    assert flow.edges == (wfsim.Edge("a", "b", 0, 50), wfsim.Edge("a", "c", 0, 50))


def test_a_number_in_a_dot_label_is_never_dropped_in_silence(load):
    with pytest.raises(wfsim.WfsimError, match=r"`Weight` or `runtime` .* `size`"):
        load("digraph { a [label=5] }")
    with pytest.warns(wfsim.WfsimWarning, match="a number in a label"):
        load("digraph { a [label=5] }", default_runtime=1)


def graphml(graph):
    return "\n".join(networkx.generate_graphml(graph))


@pytest.mark.parametrize("written", [graphml, lambda g: networkx.node_link_data(g, edges="links")])
def test_what_networkx_writes_is_read(load, written):
    graph = networkx.DiGraph([(0, 1, {"size": 7, "weight": 0.5})])
    networkx.set_node_attributes(graph, {0: {"weight": 2}, 1: {"weight": 3.5, "ram": 4}})
    with pytest.warns(wfsim.WfsimWarning, match="left out: ram"):
        flow = load(written(graph))
    assert (facts(flow)[0], flow.edges) == ({"0": 2, "1": 3.5}, (wfsim.Edge("0", "1", 7, 0.5),))
    with pytest.raises(wfsim.WfsimError, match="undirected"):
        load(written(graph.to_undirected()))


def test_node_link_json_keeps_all_of_a_workflow(load):
    for recipe in ("montage:20", "random:9:heterogeneity=1"):
        flow = wfsim.load_workflow(recipe)
        again = load(networkx.node_link_data(flow.to_networkx(), edges="edges"))
        assert (again.tasks, set(again.edges)) == (flow.tasks, set(flow.edges))


GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="r" for="node" attr.name="runtime" attr.type="double"><default>4</default></key>
<graph edgedefault="directed"><node id="a"/>
{}</graph></graphml>"""


def test_a_graphml_default_counts(load):
    assert facts(load(GRAPHML.format("")))[0] == {"a": 4}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GRAPHML.format('<node id="a"/>'), "line 4: duplicate task id 'a'"),
        (GRAPHML.format('<edge source="a" target="z"/>'), "line 4: unknown target 'z'"),
        (GRAPHML.format('<node id="g"><graph><node id="x"/></graph></node>'), "ungroup"),
        (GRAPHML.format('<node id="b"><data key="r">x</data></node>'), "broken GraphML"),
        (GRAPHML.format("<a>" * 5000), "broken XML"),
        ('<!DOCTYPE g [<!ENTITY x "y">]>' + GRAPHML, "XML entities"),
        ({"nodes": [A, A]}, "duplicate task id"),
        ({"nodes": [A], "links": [{"source": "a", "target": 7}]}, "unknown target '7'"),
        ("@HYPERPERIOD 300\n@TASK_GRAPH 0 {\nTASK t0 TYPE 2\n}", "this is TGFF.*as a table"),
        ("4 1\n3\n0 0 2 2 3\n4 2 1 4\n5 2 1 4\n0 0 0", "project file.*wfsim optimize"),
        ("*****\nPRECEDENCE RELATIONS:\n", "project file"),
        ("<platform><zone/></platform>", "SimGrid platform"),
        ("cwlVersion: v1.0\nclass: Workflow", "this is CWL"),
        ("[[vm]]\nspeed = 2", "this is TOML"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_bad_graph_or_a_format_that_we_do_not_read_is_named(load, content, message):
    with pytest.raises(wfsim.WfsimError, match=message):
        load(content)


def test_a_saga_instance_is_both_workflow_and_platform(write):
    graph = {
        "tasks": [{"name": name, "cost": 8} for name in "abc"],
        "dependencies": [{"source": "a", "target": name, "size": 2} for name in "bc"],
    }
    network = {
        "nodes": [{"name": "x", "speed": 2}, {"name": "y", "speed": 2}],
        "edges": [{"source": "y", "target": "x", "speed": 4}],
    }
    path = write(json.dumps({"task_graph": graph, "network": network}))
    plan = wfsim.schedule(wfsim.load_workflow(path, strict=True), wfsim.load_platform(path), "heft")
    assert plan.makespan == 8 / 2 + 2 / 4 + 8 / 2


def test_inspect_says_how_a_file_was_read(command, write):
    write("job,Duration (min),after\na,1,\nb,2,a", "t.csv")
    assert json.loads(command("inspect", "t.csv", "--json").stdout)["read"] == {
        "format": "table of tasks",
        "tasks": "column job",
        "runtimes": "column Duration (min), as min",
        "edges": "column after",
    }
    assert "runtimes from  column Duration (min)" in command("inspect", "t.csv").stdout


def wfformat(a=(), b=(), parents=("a",), **top):
    return {"workflow": {"tasks": [A | dict(a), B | {"parents": list(parents)} | dict(b)]}} | top


EDGE = '<child ref="b"><parent ref="a"/></child>'


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (wfformat(a={"childrens": ["b"]}), "childrens"),
        (wfformat(b={"requires": ["numpy"]}), "requires"),
        (wfformat(b={"dependencies": {"numpy": "2.0"}}), "dependencies"),
        (wfformat(a={"after": ["b"]}), "after"),  # as parents, it would make a cycle
        (wfformat(b={"metadata": {"parents": ["a"]}}), "metadata.parents"),
        (wfformat(edges=[["a", "b"]], task_graph="picture.png"), "edges"),
        (
            {"jobs": [A, B], "jobDependencies": [{"id": "a", "children": ["b"]}, {"note": 1}]},
            "entry",
        ),
        (JOBS.format(EDGE + '<dependency from="a" to="b"/>'), "<dependency>"),
        (JOBS.format('<child ref="b"><parent ref="a"/><metadata/></child>'), "<metadata>"),
        (JOBS.format(EDGE).replace('id="b"', 'id="b" parent="group-1"'), "parent"),
        ("digraph { a [Weight=2]; b [Weight=3, parent=cluster]; a -> b [size=0] }", "parent"),
        ('digraph { a [Weight=2]; b [Weight=3]; a -> b [Weight=0, data="in.txt"] }', "data"),
    ],
)
def test_a_doubtful_key_beside_dependencies_that_we_read_gets_a_warning(load, content, name):
    with pytest.warns(wfsim.WfsimWarning, match=f"{name}.* left out") as warned:
        assert facts(load(content)) == ({"a": 2, "b": 3}, {("a", "b"): 0})
    assert len(warned) == 1
    with pytest.raises(wfsim.WfsimError):
        load(content, strict=True)


def test_independent_tasks_may_depend_on_software(load):
    with pytest.warns(wfsim.WfsimWarning, match="'dependencies'.* left out"):
        assert not load(wfformat(b={"dependencies": ["numpy"]}, parents=())).edges


@pytest.mark.parametrize(
    ("a", "b", "cause"),
    [
        ({}, {"dependsOn": ["a", "z"]}, "unknown parent 'z'"),
        ({}, {"dependsOn": ["A"]}, "unknown parent 'A'"),
        (
            {"dependsOn": ["b"], "outputFiles": ["f"]},
            {"dependsOn": ["a"], "inputFiles": ["f"]},
            "cycle",
        ),
    ],
)
def test_broken_dependencies_under_another_name_are_still_refused(load, a, b, cause):
    with warnings.catch_warnings(action="ignore"), pytest.raises(wfsim.WfsimError, match=cause):
        load(wfformat(a, b, parents=()))


def test_a_key_that_lists_software_costs_no_other_key_its_dependencies(load):
    with pytest.warns(wfsim.WfsimWarning, match="'requires'.* left out"):
        assert len(load(wfformat({"requires": ["numpy"]}, {"dependsOn": ["a"]}, ())).edges) == 1


@pytest.mark.parametrize("size", ["10 blocks", "NaN", "1,5"])
def test_a_size_that_is_meant_as_one_is_not_left_out(load, size):
    with pytest.raises(wfsim.WfsimError, match="not a finite number"):
        load(f'digraph {{ node [Weight=1]; a -> b [bytes="{size}"] }}')


@pytest.mark.parametrize(
    "content", [wfformat(b={"labels": ["a"]}, parents=()), {"jobs": [A, B | {"labels": ["b"]}]}]
)
def test_independent_tasks_may_have_labels_that_are_names_of_tasks(load, content):
    with pytest.warns(wfsim.WfsimWarning, match="'labels'.* left out"):
        assert not load(content).edges
