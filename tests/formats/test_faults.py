"""The cases of the shared faults.csv, each with the right result that it gives."""

import csv
import json
import re
import shutil

import pytest

# By the first file of each command: facts of its JSON, or a pattern in what it says.
RIGHT = {
    "01.dot": {"makespan": 9, "vms": 3},
    "02.dot": {"makespan": 200, "vms": 2},
    "02b.dot": {"makespan": 20, "vms": 2},
    "03.dot": {"makespan": 11},
    "04.dot": {"makespan": 3},
    "05.dot": {"makespan": 6, "vms": 3},
    "06.json": {"makespan": 10},
    "06b.json": {"makespan": 10},
    "06c.xml": {"makespan": 10},
    "07.csv": {"makespan": 15},
    "08.json": "every runtime is 0",
    "09.xml": {"total_runtime": 110},
    "10.dot": {"makespan": 20},
    "11.dot": "11-costs.csv: line 2: the runtime -1 in P2",
    "12.dot": {"makespan": 10, "vms": 3},
    "13.csv": {"tasks": 4, "edges": 4, "edge_bytes": 19},
    "14.dot": {"makespan": 18, "vms": 3},
    "15.yml": {"tasks": 1, "total_runtime": 10},
    "16.dot": "Weight.*runtime.*size",
    "17.dot": {"tasks": 2, "edges": 1},
    "18.rcp": "project file.*wfsim optimize",
    "19.csv": {"tasks": 4, "edges": 4, "total_runtime": 10},
    "two_versions.xml": {"total_runtime": 1005},
    "layout_weight.dot": {"edge_delay": 50},
    "subgraph_again.dot": {"edges": 2},
    "subgraph_defaults.dot": {"total_runtime": 18},
    "cores_on_transformation.yml": {"warning": "several cores"},
    "meta_time.yml": {"tasks": 1, "total_runtime": 1},
    "wf15_name_clash.json": "no runtime for b",
    "spaced.dot": {"warning": "changed 2 task ids"},
    "cloudlets.csv": {"makespan": 6},
}


@pytest.mark.parametrize("name", RIGHT)
def test_a_listed_fault_gives_its_right_result(shared, command, tmp_path, name):
    for path in (shared / "data" / "faults" / "files").iterdir():
        shutil.copyfile(path, tmp_path / path.name)
    with (tmp_path / "faults.csv").open() as file:
        commands = [row["command"].split()[1:] for row in csv.DictReader(file)]
    assert [words[1] for words in commands] == list(RIGHT)
    words, right = commands[list(RIGHT).index(name)], RIGHT[name]
    if isinstance(right, str):
        assert re.search(right, command(*words, status=2).stderr)
    elif "warning" in right:
        assert right["warning"] in command(*words).stderr
    else:
        found = json.loads(command(*words, "--json").stdout)
        found["vms"] = len(found.get("utilisation", ()))
        assert {key: found[key] for key in right} == right


# The row of 16-vms.csv lists 0.1, but its two tasks take two hours of the one type with a price.
CORRECTED = {"16-vms.csv": 0.2}


def test_each_listed_fault_of_a_table_gives_its_right_result(shared, command, monkeypatch):
    monkeypatch.chdir(shared / "data" / "faults" / "tables")
    with open("faults.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 20
    for row in rows:
        words, message = row["arguments"].split(), row["or a message with"]
        done = command(*words, "--json", status=0 if row["key"] else 2)
        if not row["key"] or "14-edges.csv" in words:  # its tasks are kept apart, with a warning
            assert message in done.stderr
            continue
        right = next((CORRECTED[word] for word in words if word in CORRECTED), float(row["right"]))
        assert json.loads(done.stdout)[row["key"]] == pytest.approx(right), row
