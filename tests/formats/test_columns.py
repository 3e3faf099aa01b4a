"""`--columns`, and the options that messages show."""

import json
import re
import shlex

import pytest
from helpers import facts

import wfsim

CHAIN = {"A": 3, "B": 4.5}, {("A", "B"): 0}


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Tâche;Durée;Avant\nA;3;\nB;4,5;A", {"task": "tâche", "runtime": 2, "parents": "Avant"}),
        ("A,3\nB,4.5,A", "task=1,runtime=2,predecessors=3"),
        ("Plan\n任务,工期,前置\nA,3000,\nB,4500,A", "task=1,runtime_ms=2,predecessors=3"),
        ("x;y (Sek);z\nA;3;\nB;4,5;A", "task=x,runtime (s)=y (Sek),predecessors=z"),
        ("x;y;z\nA;3 Sekunde;\nB;4,5 Sekunden;A", "task=x,runtime_s=y,predecessors=z"),
        ("task,cost,time,next\nA,3,9,B\nB,4.5,9,", "runtime=cost,skip=time"),
        ("1,2,3\nA,3,\nB,4.5,A", "header=1,task=1,runtime=2,predecessors=3"),
        ("task,after,7\nA,,3\nB,A,4.5", "runtime=3"),
        ("task,time,time,after\nA,1,3,\nB,1,4.5,A", ["runtime=3", "skip=2"]),
        ('n,"a, b",c+d\nA,3,\nB,4.5,A', "task=n,runtime=a, b,predecessors=c+d"),
    ],
)
def test_a_table_of_tasks_in_any_words_is_read_as_the_columns_say(write, text, columns):
    assert facts(wfsim.load_workflow(write(text), columns=columns, strict=True)) == CHAIN


def test_edges_costs_and_vms_with_no_headers_share_one_option(write, command):
    write("b,a,2\n", "e.csv")
    write("1,8,a\n9,2,b\n", "c.csv")
    write("x,0.5,1\ny,0.25,1\n", "v.csv")
    columns = "target=1,source=2,delay=3,task=3,runtime=1-2,name=1,price_per_s=2,cores=3"
    files = "e.csv", "--costs", "c.csv", "--platform", "v.csv"
    printed = json.loads(
        command("run", *files, "--columns", columns, "--scheduler", "heft", "--json").stdout
    )
    assert printed["makespan"] == 1 + 2 + 2
    assert [(task["id"], task["vm"]) for task in printed["tasks"]] == [("a", 0), ("b", 1)]


def test_a_key_that_comes_up_again_starts_the_next_table(write, command):
    files = write("a,10,2\nb,10,2", "t.csv"), "--platform", write("v,4,360", "v.csv")
    columns = "task=1,runtime=2,cores=3,name=1,cores=2,price=3"
    done = command("run", *files, "--columns", columns, "--scheduler", "heft", "--json")
    printed = json.loads(done.stdout)
    assert (printed["makespan"], printed["cost"]) == (10, 1)


def test_a_heading_goes_to_each_table_that_has_it_and_a_number_needs_its_table(write, command):
    write("task,runtime,Kerne\na,10,2\nb,10,2", "t.csv")
    write("name,speed,Kerne\nv,1,2", "v.csv")
    run = "run", "t.csv", "--platform", "v.csv", "--scheduler", "heft", "--json", "--columns"
    assert json.loads(command(*run, "cores=Kerne").stdout)["makespan"] == 20
    assert json.loads(command(*run, "platform.cores=3").stdout)["makespan"] == 10
    assert "platform.cores=3 or workflow.cores=3" in command(*run, "cores=3", status=2).stderr


def test_a_scenario_has_columns_for_all_its_tables_and_for_one(write, tmp_path):
    write("Schritt;Dauer\na;60", "one.csv")
    write("a;2", "two.csv")
    write("Typ;Tempo\nv;2", "v.csv")
    write("4", "w.csv")
    text = """
        workflows = ["one.csv", { file = "two.csv", columns = { runtime_min = 2 } }]
        platforms = ["v.csv", { file = "w.csv", columns = "speed=1" }]
        columns = { runtime = "Dauer", platform.name = 1, speed = 2 }
        schedulers = ["heft"]
        runs = 1
    """
    results = wfsim.compare(write(text, "study.toml"), out=tmp_path / "out", jobs=1, figures=0)
    assert [run["makespan"] for run in results.runs()] == [30, 15, 60, 30]


def test_a_scenarios_columns_leave_its_toml_platforms_alone(write, tmp_path):
    platforms = [write("Typ;Tempo\nv;2", "v.csv"), write("[[vm]]\nspeed = 4", "p.toml")]
    study = {"workflows": [write("task,runtime\na,60", "t.csv")], "platforms": platforms}
    study |= {"columns": {"speed": "Tempo"}, "schedulers": ["heft"], "runs": 1}
    results = wfsim.compare(**study, out=tmp_path / "out", jobs=1, figures=0)
    assert [run["makespan"] for run in results.runs()] == [30, 15]
    with pytest.raises(wfsim.WfsimError, match="the platform is no table"):
        wfsim.load_platform(platforms[1], columns={"speed": 2})


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("runtime", "takes pairs"),
        (3, "takes pairs"),
        ("runtim=2", "did you mean 'runtime'"),
        ("runtime=Zeit", "no column is headed 'Zeit'; there are task, runtime"),
        ("runtime=3", "numbered from 1 to 2"),
        ({"runtime": 0}, "numbered from 1 to 2"),
        ({"runtime": 1.5}, "heading, or its number"),
        ("runtime (sprints)=2", "the unit is unknown"),
        ("task=1,runtime=1", "column 1 is already task"),
        ("task=1+2", "only one column can be task"),
        ("size=2,task=1", "read as a table of tasks, whose keys"),
        ("price=2", "given as the platform"),
        ("header=7", "line 7: there is no row"),
    ],
)
def test_columns_that_do_not_fit_are_refused(write, columns, cause):
    with pytest.raises(wfsim.WfsimError, match=cause):
        wfsim.load_workflow(write("task,runtime\na,1"), columns=columns)


def test_columns_are_refused_for_what_is_no_table(write):
    for source in ("montage:20", write("digraph { a [Weight=1] }")):
        with pytest.raises(wfsim.WfsimError, match="the workflow is no table"):
            wfsim.load_workflow(source, columns={"runtime": 2})


@pytest.mark.parametrize(
    ("text", "options", "figures"),
    [
        ("Tâche;Durée;Avant\nA;3;\nB;4,5;A", [], (2, 1, 7.5)),
        ("A;10;-\nB;4;A\nC;7;A", [], (3, 2, 21)),
        ("Von,Nach,Last\na,b,x\nb,c,y\nc,d,z", ["--default-runtime", 1], None),
        ("task,Aufwand,after\nA,3,\nB,4,A", [], (2, 1, 7)),
        ("task,runtime,Eingabe\nA,3,\nB,4,A", [], (2, 1, 7)),
        ("task,Duration (sprints),Cost\nA,3,50", [], (1, 0, 3)),
        ("task,runtime\nA,3 dagen\nB,1 dag", [], (2, 0, 4)),
        ("Tâche;Prix;Durée (jours)\nA;50;1", [], (1, 0, 86400)),
        ("task,runtime\nA,3,note", [], (1, 0, 3)),
        ("task,time,Time\nA,3,4", [], (1, 0, 3)),
        ("task,runtime,it's $HOME,b,c,d\nA,3,1,1,1,1", [], (1, 0, 3)),
        ("task,runtime,it's $HOME\nA,3,1", [], (1, 0, 3)),
        ("task,runtime,ram\nA,3,1", [], (1, 0, 3)),
    ],
)
def test_the_option_that_a_message_shows_settles_it(write, command, text, options, figures):
    inspect = "inspect", write(text), "--json", *options
    said = command(*inspect, "--strict", status=2).stderr
    option = re.search(r"--columns (('[^']*'|\"'\")+|[^ ]*[^ ,;\n])", said)[1]
    again = command(*inspect, "--columns", *shlex.split(option))
    assert option not in again.stderr
    printed = json.loads(again.stdout)
    if figures:
        assert (printed["tasks"], printed["edges"], printed["total_runtime"]) == figures
    else:
        assert printed["read"]["format"] == "list of edges"


@pytest.mark.parametrize(
    ("load", "text", "message"),
    [
        (
            wfsim.load_platform,
            "Typ;Kerne;Preis\nklein;2;0,05 €\nmittel;4;0,1 €\ngross;8;0,2 €",
            "a table of VMs.*--columns name=Typ,cores=Kerne,price=Preis",
        ),
        (wfsim.load_platform, "task,runtime,cores\na,1,2", "looks like a table of tasks"),
        (wfsim.load_workflow, "name,cores,price\na,1,0.1\nb,2,0.2", "VMs, which goes with --plat"),
        (wfsim.load_workflow, "python: 3\nname: docs\nformats: []", "not a workflow"),
        (wfsim.load_workflow, "a = 1\nb = 2", "not a workflow"),
    ],
)
def test_a_refusal_speaks_of_the_kind_of_table_that_was_meant(write, load, text, message):
    with pytest.raises(wfsim.WfsimError, match=message) as caught:
        load(write(text))
    assert "square" not in str(caught.value).replace("_square", "")
