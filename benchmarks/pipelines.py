"""Recorded pipelines: the tables of docs/pipelines.md and of docs/reality.md#pipelines."""

import json
import tempfile
from collections import defaultdict
from functools import cache
from pathlib import Path
from statistics import fmean, median

from common import print_table, reference, run_parts
from timings.processes import measured

import wfsim
from wfsim.calibration.records import Record, Run
from wfsim.calibration.trial import calibrate, error_sizes

LARGEST = "wow-chipseq-1node.trace.csv.gz", "wow-chipseq-1node.dag.html.gz"


@cache
def pipeline(data: Path, trace: str, dag: str) -> wfsim.Workflow:
    folder = data / "data" / "pipelines"
    return wfsim.load_workflow((folder / trace).resolve(strict=True), dag=folder / dag)


def replays(data: Path) -> None:
    """Each number of nodes is predicted with no overheads, and by a fit to the other numbers."""
    groups = defaultdict(list)
    for row in reference(data, "replays"):
        node = wfsim.VM(cores=int(row["cores"]), memory=float(row["memory_gib"]) * 2**30)
        nodes = wfsim.Platform([node] * int(row["nodes"]))
        run = Run(pipeline(data, row["trace"], row["dag"]), nodes, is_pipeline=True)
        groups[row["trace"]].append(Record(row["trace"], run, float(row["recorded"])))
    rows, plain, fitted = [], [], []
    for name, records in groups.items():
        tests = calibrate(records).tests
        fitted += error_sizes(tests)
        for number, record in enumerate(records):
            plain.append(record.run.uncalibrated / record.makespan - 1)
            after = f"{tests[number].error():+.1%}" if tests else "-"
            nodes, seconds = len(record.run.machines.vms), f"{record.makespan:,.0f}"
            rows.append([name.partition(".")[0], nodes, seconds, f"{plain[-1]:+.1%}", after])
    if rows:
        rows.append(
            ["Median size", "", "", *(f"{median(map(abs, e)):.1%}" for e in (plain, fitted))]
        )
    print_table(["Record", "Nodes", "Real (s)", "Error", "Calibrated"], rows)


def fleets(data: Path) -> None:
    rows, ratios = [], defaultdict(list)
    for row in reference(data, "fleets"):
        flow, deadline = pipeline(data, row["trace"], row["dag"]), float(row["deadline"])
        catalogue = wfsim.load_platform(data / "data" / "prices" / "ec2-6i.toml")
        rows.append([row["trace"].partition(".")[0], f"{len(flow.tasks):,}", f"{deadline:,.0f}"])
        for scheduler, limit in (("refine", 5), ("fcfs-fleet", None)):
            terms = {"objective": "cost", "deadline": deadline, "time_limit": limit}
            plan = wfsim.schedule(flow, catalogue, scheduler, **terms)
            done = wfsim.simulate(plan)
            assert not done.unmet and abs(done.cost / plan.cost - 1) < 1e-9
            ratios[scheduler].append(plan.cost / float(row["one_type_cost"]))
        ratios["floor"].append(float(row["floor"]) / float(row["one_type_cost"]))
        rows[-1] += [f"{column[-1]:.3f}" for column in ratios.values()]
    rows.append(["Mean", "", "", *(f"{fmean(column):.3f}" for column in ratios.values())])
    print_table(["Record", "Tasks", "Deadline (s)", "`refine`", "`fcfs-fleet`", "Floor"], rows)


def lists(data: Path) -> None:
    """The whole command on the largest record, once its code is compiled."""
    trace, dag = (data.resolve() / "data" / "pipelines" / name for name in LARGEST)
    prices, rows = (data / "data" / "prices" / "ec2-2025.csv.gz").resolve(strict=True), []
    with tempfile.TemporaryDirectory() as folder:
        for types in (["c6i.*"], ["c6i.*", "m6i.*", "r6i.*"], None, ["*"]):
            platform = Path(folder, "offer.toml")
            chosen = f"types = {json.dumps(types)}" if types else ""
            platform.write_text(f"price_list = {json.dumps(str(prices))}\n{chosen}")
            options = "--objective", "cost", "--deadline", "4h", "--json"
            seconds, megabytes, output = measured(
                "run", trace, "--dag", dag, "--platform", platform, *options
            )
            printed = json.loads(output)
            costs = (f"{each['cost']:.2f}" for each in (printed, printed["first_come"]))
            count = len(wfsim.load_platform(platform).vms)
            rows.append(
                [chosen or "the default", count, *costs, f"{seconds:.0f}", f"{megabytes:.0f}"]
            )
    print_table(["Types", "Count", "The plan", "First come", "Seconds", "Peak MB"], rows[1:])


if __name__ == "__main__":
    run_parts({part.__name__: part for part in (replays, fleets, lists)}, __doc__)
