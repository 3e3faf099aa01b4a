"""The working folder of a real run of Snakemake."""

import base64
import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from importlib.util import find_spec

import pytest

import wfsim
from wfsim.model.recording import recording_of

SNAKEFILE = """
rule all:
    input: "report.txt", "copy"
rule fetch:
    output: temp("raw/{s}.txt")
    shell: "sleep 0.4; touch {output}"
rule align:
    input: "raw/{s}.txt"
    output: "bam/{s}.bam", directory("index/{s}")
    threads: 3
    resources: mem_mb=2000
    shell: "sleep 0.2; touch {output[0]}; mkdir {output[1]}"
rule write:
    input: "bam/b.bam"
    output: pipe("stream")
    shell: "echo x > {output}"
rule read:
    input: "stream"
    output: "copy"
    shell: "cat {input} > {output}"
rule flaky:
    output: "flaky, x.txt"
    retries: 1
    resources: mem_mb=lambda wildcards, attempt: 100 * attempt
    shell: "if [ -e tried ]; then touch {output:q}; else touch tried; exit 1; fi"
rule report:
    input: "bam/a.bam", "index/b", "flaky, x.txt"
    output: "report.txt", "long/" * 50 + "name"
    threads: 8
    shell: "touch {output}"
"""
EDGES = {(f"fetch (s={s})", f"align (s={s})") for s in "ab"}
EDGES |= {(parent, "report") for parent in ("align (s=a)", "align (s=b)", "flaky")}
EDGES |= {("align (s=b)", "write"), ("align (s=b)", "read")}


@pytest.mark.skipif(not find_spec("snakemake"), reason="Snakemake is not installed")
def test_a_real_run_gives_its_jobs_their_requests_and_their_edges(tmp_path, said):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    command = [sys.executable, "-m", "snakemake", "--cores", "6", "--scheduler", "greedy"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    flow = wfsim.load_workflow(tmp_path)
    tasks = {task.id: task for task in flow.tasks}
    assert {(edge.parent, edge.child) for edge in flow.edges} == EDGES
    assert {task.kind: (task.cores, task.memory) for task in flow.tasks} == {
        "fetch": (1, 0),
        "align": (3, 2e9),
        "flaky": (1, 2e8),
        "report": (6, 0),
        "write": (1, 0),
        "read": (1, 0),
    }
    assert (len(tasks), flow.name) == (8, tmp_path.name)
    path = tasks["fetch (s=a)"].runtime + tasks["align (s=a)"].runtime
    assert 0.59 <= path <= recording_of(flow).makespan
    assert "left out 1 failed attempt" in said()
    assert "which was 6, so these rules may ask for more: report" in said()


@pytest.fixture
def folder(tmp_path, write):
    """One run made a folder, and a second one ran a job with a benchmark on a file in it."""
    notes = {
        "parts": {"rule": "split", "input": [], "starttime": 100, "endtime": 130},
        "sum": {"rule": "add", "input": ["parts/1"], "starttime": 500, "endtime": 900},
    }
    (tmp_path / ".snakemake").mkdir()
    for output, note in notes.items():
        name = base64.urlsafe_b64encode(output.encode()).decode()
        write(json.dumps(note | {"job_hash": 1}), f".snakemake/metadata/{name}")
    write("checkpoint split:\n    output: parts\n    jobid: 1\n", ".snakemake/log/1.log")
    job = "rule add:\n    output: sum\n    benchmark: b.tsv\n    resources: mem_mb=<TBD>\n"
    write("    " + job.replace("\n", "\n    "), ".snakemake/log/2.log")
    write("s\tmax_rss\tcpu_time\n10\t100\t25\n20\t300\t50\n", "b.tsv")
    return tmp_path


def figures(flow):
    return [(task.id, task.runtime, task.cores, task.memory) for task in flow.tasks]


def test_a_benchmark_gives_the_runtime_and_the_measured_use(folder, said):
    flow = wfsim.load_workflow(folder)
    assert figures(flow) == [("split", 30, 1, 0), ("add", 15, 1, 300 * 2**20)]
    assert flow.edges == (wfsim.Edge("split", "add"),)
    assert wfsim.load_workflow(folder, demand="measured").tasks[1].cores == 3
    assert "its jobs come from 2 runs" in said()
    assert recording_of(flow).makespan is None


def test_a_benchmark_may_be_saved_by_a_spreadsheet_or_be_gone(folder, write, said):
    write("Max RSS;S\nMiB;seconds\n300;15,5\n", "b.tsv")
    assert figures(wfsim.load_workflow(folder))[1] == ("add", 15.5, 1, 300 * 2**20)
    write('{"s": 12.5, "max_rss": "NA"}\n', "b.tsv")
    assert figures(wfsim.load_workflow(folder))[1] == ("add", 12.5, 1, 0)
    (folder / "b.tsv").unlink()
    assert figures(wfsim.load_workflow(folder))[1] == ("add", 400, 1, 0)
    assert "a benchmark of add is gone" in said()


def test_the_metadata_may_be_in_a_database(folder):
    expected, metadata = wfsim.load_workflow(folder), folder / ".snakemake" / "metadata"
    rows = [
        (base64.b64decode(path.name).decode(), note["rule"], json.dumps(note["input"]), *times)
        for path in metadata.iterdir()
        for note in [json.loads(path.read_text())]
        for times in [(1, note["starttime"], note["endtime"], 0)]
    ]
    shutil.rmtree(metadata)
    with closing(sqlite3.connect(metadata.with_suffix(".db"))) as database, database:
        columns = "target, rule, input, job_hash, starttime, endtime, incomplete"
        database.execute(f"CREATE TABLE snakemake_metadata ({columns})")
        database.executemany("INSERT INTO snakemake_metadata VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
    assert wfsim.load_workflow(folder) == expected


def test_what_is_unfinished_damaged_or_unlogged_gets_a_warning(folder, write, said):
    write("{}", ".snakemake/incomplete/c3Vt")
    write('{"rule": "cut', ".snakemake/metadata/eA==")
    (folder / ".snakemake" / "log" / "1.log").write_text("Job 1: splitting\n")
    assert figures(wfsim.load_workflow(folder)) == [("split (parts)", 30, 1, 0)]
    for warning in (
        "did not finish, and are missing: sum",
        "is left out: x",
        "and memory of split",
    ):
        assert warning in said()


def test_logs_are_found_above_a_workdir_and_a_touched_run_gets_a_warning(folder, write, said):
    (folder / "out" / ".snakemake").mkdir(parents=True)
    shutil.move(folder / ".snakemake" / "metadata", folder / "out" / ".snakemake")
    jobs = "rule split:\n  output: parts\n  threads: 2\nrule add:\n  output: sum\n"
    write(f"  Command: snakemake --touch -F\n{jobs}", ".snakemake/log/3.log")
    assert [task.cores for task in wfsim.load_workflow(folder / "out").tasks] == [2, 1]
    assert "--touch has replaced the times of these rules, so run them again: add, split" in said()


def test_a_folder_with_no_finished_job_is_refused(tmp_path):
    with pytest.raises(wfsim.WfsimError, match="no Nextflow trace or report in it"):
        wfsim.load_workflow(tmp_path)
    (tmp_path / ".snakemake").mkdir()
    with pytest.raises(wfsim.WfsimError, match="no metadata of a finished job"):
        wfsim.load_workflow(tmp_path)
