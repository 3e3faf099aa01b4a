"""A stated unit is honoured or refused. The expected values are worked out by hand."""

import json

import pytest

import wfsim

WEEK = 604_800


def graph(task=(), edge=(), **top):
    tasks = [{"id": "a", "duration": 2} | dict(task), {"id": "b", "runtime_s": 1}]
    edges = [{"source": "a", "target": "b", "size": 3} | dict(edge)]
    return json.dumps({"tasks": tasks, "edges": edges} | top)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("task,Duration (weeks)\na,2", 2 * WEEK),
        ("task,duration_in_hrs\na,2", 7200),
        ("task,duration (ms)\na,2 min", 120),
        ("task;duration\na;1,5 h", 5400),
        ("task,duration\na,1h 2m 3s", 3723),
        ("task,duration\na,01:02:03", 3723),
        ("task,Estimated Days\na,7", WEEK),
        ("task,duration,unit\na,2,min\nb,1,s", 120),
        ("task,length,unit\na,2,min", 120),
        ('{"time_unit": "min", "tasks": [{"id": "a", "length": 2}]}', 120),
        ("task,duration,Time Unit\na,2,ms", 0.002),
        ("Project plan (days)\ntask,duration\na,7", WEEK),
        ("# all times in ms\ntask,duration\na,2", 0.002),
        ("Made in MS Project\ntask,duration\na,2", 2),
        ("# measured in us-east-1, timestamps in ms\ntask,duration\na,2", 2),
        ("Deadline in hours\ntask,duration\na,2", 2),
        ("Times in ms\ntask,duration (s)\na,2", 2),
        ("task,duration\n,(min)\na,2\nb,1", 120),
        ("task,P1 (US),P2 (EU)\na,1,3", 2),
        ("task,P1 (ms),P2 (ms)\na,1,3", 0.002),
        ("task,P1,P2\na,1 min,3 min", 120),
        (graph(time_unit="ms"), 0.002),
        (graph(meta={"units": {"time": "min"}}), 120),
        (graph({"unit": "h"}, time_unit="ms"), 7200),
        (graph({"duration": "2 min"}), 120),
        (graph({"duration": {"value": 2, "unit": "min"}}), 120),
        (graph(unit="sales"), 2),
        (graph(deadline={"value": 5, "unit": "h"}, config={"poll": 5, "unit": "min"}), 2),
        ('digraph { a [duration="1h 30m"] }', 5400),
        ('digraph { time_unit="ms"; a [Weight=2] }', 0.002),
    ],
)
def test_a_runtime_is_in_the_unit_that_is_stated(write, text, seconds):
    flow = wfsim.load_workflow(write(text), strict=True)
    assert flow.tasks[0].runtime == pytest.approx(seconds)


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("source,target,size\na,b,250 MB", 250e6),
        ("source,target,size (KiB)\na,b,2", 2048),
        ("source,target,size (Mbit)\na,b,8", 1e6),
        ("Data in MB\nT,a,b\na,0,3\nb,0,0", 3e6),
        ("T,a,b\na,0,3 kB\nb,0,0", 3e3),
        ("MB,a,b\na,0,3\nb,0,0", 3e6),
        ("T,a (MB),b (MB)\na,0,3\nb,0,0", 3e6),
        ("# Memory in GB\nsource,target,size\na,b,3", 3),
        (graph(size_unit="GB"), 3e9),
        ('digraph { a -> b [bytes="10MB"] }', 10e6),
    ],
)
def test_a_size_is_in_the_unit_that_is_stated(write, text, size):
    assert wfsim.load_workflow(write(text), default_runtime=1).edges[0].size == size


@pytest.mark.parametrize(
    "text",
    [
        "task,Duration (sprints),weight\na,2,5",
        "task,duration\na,2 s\nb,2 sprints",
        "task,duration,time_unit\na,2,ticks",
        "task,P1 (cycles),P2 (cycles)\na,1,2",
        "source,target,size (Mb)\na,b,2",
        "source,target,size,unit\na,b,2,Mb",
        "Times in cycles\ntask,duration\na,2",
        graph(time_unit="ticks"),
        graph(time_unit=60),
        graph(unit="cycles"),
        '{"time_unit": "ms", "workflow": {"tasks": [{"id": "a", "runtime": 2}]}}',
        '{"jobs": [{"id": "a", "runtime": 2, "metadata": {"time_unit": "ms"}}]}',
        '<adag><job id="a" runtime="2" unit="min"/></adag>',
    ],
)
def test_a_unit_that_is_not_honoured_is_refused(write, text):
    with pytest.raises(wfsim.WfsimError, match=r"unit (\w+ )*'|known unit"):
        wfsim.load_workflow(write(text), default_runtime=1)


@pytest.mark.parametrize(
    ("heading", "cell", "hourly"),
    [
        ("On Demand", "$0.05 hourly", 0.05),
        ("hourly_cost", "0.05", 0.05),
        ("USD/h", "0.05", 0.05),
        ("price_per_s", "0.001", 3.6),
        ("costPerMinute", "0.5", 30),
        ("Price (€/month)", "73", 0.1),
        ("monthly price", "$73", 0.1),
        ("price", "2.4 EUR per day", 0.1),
        ("price (cents/h)", "5", 0.05),
        ("price", "free", 0),
        ("Linux/UNIX Usage", "$0.05 per Hour", 0.05),
        ("price,period", "73,month", 0.1),
        ("price (cents),period", "240,day", 0.1),
        ("price (cents)", "10/h", 0.1),
        ("price monthly,price hourly", "4,0.006", 0.006),
    ],
)
@pytest.mark.filterwarnings("ignore:.*left out. price monthly")
def test_a_price_has_its_period(write, heading, cell, hourly):
    [vm] = wfsim.load_platform(write(f"name,vCPU(s),{heading}\nx,2 vCPUs,{cell}")).vms
    assert (vm.cores, vm.price) == (2, pytest.approx(hourly))


@pytest.mark.parametrize(
    ("title", "hourly"),
    [("Prices in USD per month", 0.1), ("EC2 prices, billed per second and updated monthly", 73)],
)
def test_only_a_title_about_the_prices_gives_their_period(write, title, hourly):
    platform = wfsim.load_platform(write(f"# {title}\nname,cores,price\na,1,73"))
    assert platform.vms[0].price == pytest.approx(hourly)


def test_prices_in_two_currencies_are_refused(write):
    with pytest.raises(wfsim.WfsimError, match="mixes currencies"):
        wfsim.load_platform(write("name,price\na,$1\nb,1 EUR"))


def test_the_vms_of_a_cost_matrix_may_differ_in_their_units(write):
    for header in ("fast (ms),slow (min)", "fast_ms,slow_s"):
        costs = write(f"task,{header}\na,3000,2", "costs.csv")
        [task] = wfsim.load_workflow(write("digraph { a }"), costs=costs, strict=True).tasks
        assert task.costs == (3, 120 if "min" in header else 2)


@pytest.mark.parametrize(
    "text",
    [
        "Bandwidth in Mbps\nVM,P1,P2\nP1,0,8\nP2,8,0\nStartup,2,2",
        "VM,P1 (Mbps),P2 (Mbps)\nP1,0,8\nP2,8,0\nStartup (ms),2000,2000",
        "VM,P1,P2,unit\nP1,0,1,MB/s\nP2,1,0,MB/s\nStartup,2,2,",
    ],
)
def test_bandwidths_and_their_latencies_have_units_of_their_own(write, text):
    platform = wfsim.load_platform(write(text))
    assert (platform.bandwidth, platform.vms[0].latency) == (1e6, 2)


def test_a_list_of_prices_in_aligned_columns_is_read(write):
    text = "Name   CPU cores   RAM (GiB)   Price Hourly\ns-1    2           0.5         0.006"
    assert wfsim.load_platform(write(text)).vms == (
        wfsim.VM("s-1", 1, 2, price=0.006, memory=2**29),
    )
