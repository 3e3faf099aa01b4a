import re

import pytest
from helpers import facts

import wfsim
from wfsim import VM

COSTS = [(2, 9), (3, 7), (4, 8)]


@pytest.fixture
def with_costs(write):
    def load(text, tasks="a b c"):
        return wfsim.load_workflow(write(f"digraph {{ {tasks} }}"), costs=write(text, "c.csv"))

    return load


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("P1,P2\n2,9\n3,7\n4,8", "rows go to tasks by order: a, b, c"),
        ("Times of all the tasks\n2 9 \n3 7 \n4 8 ", "by order"),
        ("# P2,P1\n9,2\n7,3\n8,4", "by order"),
        (",task,P1,P2\n0,1,2,9\n1,2,3,7\n2,3,4,8", "by order"),
        ("0,2,9\n1,3,7\n2,4,8", "column 1 holds the tasks' numbers"),
        ("Task,Level,P1,P2,Average\nc,1,4,8,6\nb,1,3,7,5\na,0,2,9,5.5", "left out: Level, Average"),
        ("Task,P1,P2,Mittel\na,2,9,5.5\nb,3,7,5\nc,4,8,6", "warning: .*left out: Mittel"),
        ("Task,P1,P2,pred\na,2,9,\nb,3,7,1\nc,4,8,2", "warning: .*left out: pred"),
        ("Task,P1,P2\na,2,9\nb,3,7\nc,4,8\nTotal,9,24", "the row Total is left out"),
        ("VM,b,a,c\nP1,3,2,4\nP2,7,9,8", "each row is taken as a VM"),
        ("|Task|Node A|Node B|\n|---|---|---|\n|a|2|9|\n|b|3|7|\n|c|4|8|", "^$"),
        ("x,500,1000\na,2,9\nb,3,7\nc,4,8", "^$"),
        ("Task,P2 (ms),P1 (s)\na,9000,2\nb,7000,3\nc,8000,4", "^$"),
    ],
)
def test_only_the_vms_columns_become_vms_and_each_choice_is_said(with_costs, said, text, remark):
    assert [task.costs for task in with_costs(text).tasks] == COSTS
    assert re.search(remark, said())


def test_rows_match_tasks_by_their_numbers_and_a_doubtful_order_gets_a_warning(with_costs):
    flow = with_costs("Task,P1,P2\nT1,2,9\nT2,3,7\nT3,4,8", tasks="1 3 2")
    assert {task.id: task.costs for task in flow.tasks} == dict(zip("123", COSTS, strict=True))
    with pytest.warns(wfsim.WfsimWarning, match="by order: 1, 3, 2"):
        with_costs("2,9\n5,7\n4,8", tasks="1 3 2")


@pytest.mark.parametrize(
    "text",
    ["task,runtime\na,5\nb,6\nc,7", "5\n6\n7", "a 5\nb 6\nc 7", "id,length\n0,5e3\n1,6e3\n2,7e3"],
)
def test_one_column_of_costs_is_the_runtime_at_speed_1(with_costs, text):
    assert [(task.runtime, task.costs) for task in with_costs(text).tasks] == [
        (seconds, ()) for seconds in (5, 6, 7)
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T,P1,P2\na,5,-1\nb,5,5\nc,5,5", "line 2: the runtime -1 in P2"),
        ("T,P1,P2\na,5,inf\nb,5,inf\nc,5,inf", "line 2: the runtime inf in P2"),
        ("T,P1,P2\na,5,5\nb,5\nc,5,5", "line 3: no runtime in P2"),
        ("T,P1,P2\na,1,1\nb,1,1\nx,1,1", "only in part; .*rows: c; .*tasks: x"),
        ("T,P1,P2\na,1,1\nb,1,1", "2 rows of runtimes for 3 tasks; none is for c"),
        ("T,P1,P2\na,9,8,1\nb,7,1,1\nc,8,6,1", "line 1: this row has 3 cells"),
        ("1,9\n2,7\n3,8", "line 1: the first column may hold the tasks' numbers"),
        ("9,8,8.5\n7,9,8\n8,6,7", "the last column may be an average"),
        ("Task execution times\n2 9 8\n3 7 9\n4 8 6", "does not name the tasks"),
        ("3 3\n2 9 8\n3 7 9\n4 8 6", "line 1: this row has 2 cells"),
        (b"PK\x03\x04\0\0", "xlsx .*save the sheet as CSV"),
    ],
)
def test_doubtful_costs_are_refused_with_their_file_and_cell(with_costs, text, message):
    with pytest.raises(wfsim.WfsimError, match=f"c.csv: .*{message}"):
        with_costs(text)


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("T,A,B,C\nA,-1,0,-1\nB,-1,-1,4\nC,-1,-1,-1", {("A", "B"): 0, ("B", "C"): 4}),
        ("T,A,B,C\nA,0,0,-\nB,-,0,4\nC,-,-,0", {("A", "B"): 0, ("B", "C"): 4}),
        ("T,A,B,C\nA,-,0,0\nB,0,-,4\nC,0,0,-", {("B", "C"): 4}),
        (",C,B,A\nA,,1,\nB,2,,\nC,,,", {("A", "B"): 1, ("B", "C"): 2}),
        ("0 4 4\n0 0 5\n0 0 0", {("0", "1"): 4, ("0", "2"): 4, ("1", "2"): 5}),
        ("T,source,target\nsource,0,4\ntarget,0,0", {("source", "target"): 4}),
        ("to,from,size (MB)\nb,a,3", {("a", "b"): 3e6}),
        ("Task1,Task2\n0,4\n0,0", {("Task1", "Task2"): 4}),
        ("first,next\nnext,days", {("first", "next"): 0, ("next", "days"): 0}),
        ("id,pred,succ\n1,0,1\n2,1,2", {("0", "1"): 0, ("1", "2"): 0}),
        ("a b 5\nb c 6", {("a", "b"): 5, ("b", "c"): 6}),
        ("1 2\n1 3", {("1", "2"): 0, ("1", "3"): 0}),
    ],
)
def test_the_edges_of_a_matrix_or_a_list(write, text, edges):
    assert facts(wfsim.load_workflow(write(text), default_runtime=1))[1] == edges


def test_the_costs_of_an_edge_list_may_add_tasks_that_are_in_no_edge(write):
    costs = write("task,runtime\nc,3\nb,2\na,1", "c.csv")
    flow = wfsim.load_workflow(write("source,target,weight\na,b,5"), costs=costs)
    assert (facts(flow)[0], flow.edges) == ({"a": 1, "b": 2, "c": 3}, (wfsim.Edge("a", "b", 0, 5),))


@pytest.mark.parametrize(
    "text",
    [
        'task,duration,predecessors\nA,3,\nB,4.5,A\nC,60,"A,B"',
        "task,duration,predecessors\nA,3,-\nB,4.5,A\nC,1 min,A,B",
        "Plan\n\nActivity;Run time (ms);Depends on\nA;3000;none\nB;4500,0;A\nC;60000;['A', 'B']",
        "name length successors\nA 3000 B C\nB 4500 C\nC 60000",
        "id,name,runtime,pred1,pred2\n1,A,3,,\n2,B,4.5,A,\n3,C,60,A,B",
    ],
)
def test_a_table_of_tasks_as_people_write_it(write, text):
    edges = dict.fromkeys([("A", "B"), ("A", "C"), ("B", "C")], 0)
    assert facts(wfsim.load_workflow(write(text))) == ({"A": 3, "B": 4.5, "C": 60}, edges)


def test_cloudlets_are_independent_tasks_and_1000_mi_take_a_second(write, said):
    flow = wfsim.load_workflow(write("id,length,fileSize\n0,4000,1\n1,6000,1\n2,2000,1"))
    assert facts(flow) == ({"0": 4, "1": 6, "2": 2}, {})
    assert re.search("as MI.*warning: .*left out: fileSize", said(), re.DOTALL)


def test_a_table_of_tasks_may_hold_a_runtime_for_each_vm(write):
    flow = wfsim.load_workflow(write("task,P1,P2,parents\na,1,2,\nb,3,4,a"))
    assert ([task.costs for task in flow.tasks], len(flow.edges)) == ([(1, 2), (3, 4)], 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,runtime,inputs\na,1,\nb,2,a", "'inputs' looks like dependencies"),
        ("id,runtime,hard deps\na,1,\nb,2,a", "'hard deps' looks like dependencies"),
        ("id,runtime,after\na,1,z", "line 2: unknown parent 'z'"),
        ("id,runtime,runtime\na,1,2", "two columns are named"),
        ("id,runtime\na,1,5", "line 2: this row has 3 cells"),
        (",5,\n,,3\n,,", "needs 0 in its empty cells"),
        ("T,A,B\nA,0,1\nX,0,0", "only in part"),
        ("T,A,B,C\nA,0,1,-1\nB,0,0,1\nC,0,0,0", "would depend on each other"),
        ("T,a,b\na,0,2\nb,0,0\nc,0,0", "must be square"),
    ],
)
def test_a_table_that_is_not_understood_is_refused(write, text, message):
    with pytest.raises(wfsim.WfsimError, match=message):
        wfsim.load_workflow(write(text), default_runtime=1)


def test_a_table_of_vms_is_the_toml_with_the_same_keys(write):
    table = (
        "Name;MIPS;count;PEs;price ($/h);bw (Mbps);boot\ns;500;2;1;0,1;100;1 min\nl;4e3;1;8;$0;-;"
    )
    toml = """vm = [
        {name = "s", mips = 500, count = 2, price = 0.1, bandwidth = "100 Mbps", boot = 60},
        {name = "l", speed = 4, cores = 8}]"""
    assert wfsim.load_platform(write(table)) == wfsim.load_platform(write(toml))
    assert wfsim.load_platform(write("name,count,price\ns,any,1")).vms[0].count == "any"


def test_a_square_table_of_vms_is_not_taken_for_bandwidths(write):
    text = "name,mips,cores,ram\na,1000,1,1\nb,2000,1,2\nc,6000,1,4"
    with pytest.warns(wfsim.WfsimWarning, match="left out: ram"):
        assert [vm.speed for vm in wfsim.load_platform(write(text)).vms] == [1, 2, 6]


def test_a_row_of_totals_is_no_task_and_no_vm(write):
    with pytest.warns(wfsim.WfsimWarning, match="line 4: the row Total is left out"):
        assert len(wfsim.load_workflow(write("id,runtime\na,1\nb,2\nTotal,3")).tasks) == 2
    with pytest.warns(wfsim.WfsimWarning, match="the row Total is left out"):
        assert len(wfsim.load_platform(write("name,cores\na,1\nb,2\nTotal,3")).vms) == 2
    assert len(wfsim.load_workflow(write("id,runtime,after\na,1,\nsum,3,a")).tasks) == 2


@pytest.mark.parametrize(
    ("row", "remark", "names"),
    [
        ("b,4,any,", "1 type with no price: b at line 3", ["a"]),
        ("b,4,,unavailable", "1 type with no price: b at line 3", ["a"]),
        ("b,4,1,", "line 3: no price, so 0 is taken", ["a", "b"]),
        ("Source: our lab", "line 3: the row 'Source: our lab' has no value", ["a"]),
    ],
)
def test_only_machines_that_are_counted_are_free_with_no_price(write, row, remark, names):
    with pytest.warns(wfsim.WfsimWarning, match=remark):
        platform = wfsim.load_platform(write(f"name,speed,count,price\na,1,any,2\n{row}"))
    assert [vm.name for vm in platform.vms] == names


def test_a_vm_named_cpu_makes_no_matrix_a_table_of_vms(write):
    assert wfsim.load_platform(write("cpu,gpu\n0,5\n5,0")).vms == (VM("cpu"), VM("gpu"))


def test_bandwidths_with_no_labels_keep_every_vm(write):
    platform = wfsim.load_platform(write("0,10,20\n10,0,30\n20,30,0"))
    assert (platform.vms, platform.bandwidth) == (tuple(VM(f"vm-{n}") for n in range(3)), 10)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,speed\na,1\nb,0", "line 3: speed must be"),
        ("name,mips,bw\na,1000,1000", "'bw' needs a unit.*--columns bandwidth_Mbps=bw"),
        ("name,mips,count\na,1000,20000", "the limit is 10,000"),
        ("name,ecu,ram,disk\na,1,2,3\nb,2,4,6\nc,3,8,9", "looks like a table of VMs"),
        ("a,1000,1,0.1\nb,2000,1,0.2\nc,6000,1,0.6", "--columns name=1,mips=2,cores=3,price=4"),
        ("0,1,2\n1,0,3\n2,3,0", "may be labels or numbers"),
        ("P,P0,P1\nP0,0,0\nP1,1,0", "line 2: the bandwidth from P0 to P1"),
        ('<?xml version="1.0"?>\n<platform version="4.1"/>', r"SimGrid platform.*\[\[vm\]\]"),
    ],
)
def test_a_doubtful_platform_is_refused(write, text, message):
    with pytest.raises(wfsim.WfsimError, match=message):
        wfsim.load_platform(write(text))
