"""Real processes: killed, interrupted, and spread over workers."""

import csv
import os
import signal
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from subprocess import PIPE

import psutil
import pytest

import wfsim
from wfsim.studies.running.cluster import Cluster
from wfsim.studies.running.cores import local_pool

SCENARIO = """
workflows = ["w.dot", "montage:20"]
schedulers = ["slow", "gwo", "online-mct"]
runs = 12
evaluations = 90
[cloud]
noise = "gamma"
noise_cv = 0.2
"""
PLUGIN = """
import time, wfsim

@wfsim.optimizer
def slow(search):
    time.sleep(0.15)
    while True:
        yield search.uniform(10)
"""
NO_WFSIM = "raise ModuleNotFoundError('No module named wfsim')"
COMMAND = [sys.executable, "-m", "wfsim", "compare", "s.toml", "--plugin", "p.py", "--figures", "0"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "s.toml").write_text(SCENARIO)
    (folder / "p.py").write_text(PLUGIN)
    (folder / "w.dot").write_text("digraph { node [Weight=3] a -> {b c} [Weight=1] }")
    return folder


@pytest.fixture(scope="module")
def unbroken(folder):
    return finished(folder, "unbroken", "--jobs", "1")


def rows(out):
    with (out / "runs.csv").open() as file:
        return [row | {"seconds": ""} for row in csv.DictReader(file)]


def finished(folder, out, *options):
    subprocess.run([*COMMAND, "--out", out, *options], cwd=folder, check=True, capture_output=True)
    return rows(folder / out)


def stored(out):
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(f"file:{out}/results.sqlite?mode=rw", uri=True)) as db,
    ):
        return db.execute("SELECT count(*) FROM runs").fetchone()[0]
    return 0


def wait_until(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)


@contextmanager
def started(command, cwd, **options):
    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    options |= {"stdout": subprocess.DEVNULL, "start_new_session": True, "preexec_fn": hear_ctrl_c}
    with subprocess.Popen(command, cwd=cwd, **options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_two_jobs_give_the_same_runs_as_one(folder, unbroken):
    assert len(unbroken) == 72
    assert finished(folder, "two", "--jobs", "2") == unbroken


@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
def test_a_stopped_study_leaves_no_process_and_resumes_to_the_same_runs(folder, unbroken, how):
    with started([*COMMAND, "--out", how, "--jobs", "2"], folder, stderr=PIPE) as study:
        wait_until(lambda: stored(folder / how) >= 3)
        children = psutil.Process(study.pid).children(recursive=True)
        (os.kill if how == "SIGKILL" else os.killpg)(study.pid, getattr(signal, how))
        wait_until(lambda: all(map(is_gone, children)))
        assert b"Traceback" not in study.stderr.read()
        assert study.wait() == (-9 if how == "SIGKILL" else 130)
    assert len(children) >= 2
    assert 3 <= stored(folder / how) < 72
    assert finished(folder, how, "--jobs", "2") == unbroken


@pytest.mark.parametrize("deaths", [1, 2])
def test_a_killed_worker_isolates_no_call_and_a_second_only_those_under_way(tmp_path, deaths):
    def call(number):
        if number == 0:
            tries = len(list(tmp_path.iterdir()))
            (tmp_path / str(tries)).touch()
            if tries < deaths:
                os._exit(1)
        while not (tmp_path / str(deaths)).exists():
            time.sleep(0.01)
        return os.getpid()

    with closing(local_pool(2)) as pool:
        processes = dict(pool.map(call, ((number, (number,)) for number in range(12))))
    assert sorted(processes) == list(range(12))
    alone = {processes.pop(suspect) for suspect in range(2 * (deaths - 1))}
    assert len(set(processes.values())) <= 2
    assert len(alone - set(processes.values())) == 2 * (deaths - 1)


@contextmanager
def scheduler(folder):
    """A Dask scheduler that cannot import wfsim, and a way to start its workers."""
    pytest.importorskip("distributed")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, dask = f"tcp://127.0.0.1:{port}", [sys.executable, "-m", "dask"]
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    def start(arguments, wfsim=None):
        home = Path(tempfile.mkdtemp(dir=folder))  # with neither the workflow nor the plug-in
        if wfsim:
            (home / "wfsim.py").write_text(wfsim)
        return started([*dask, *arguments, *loopback], home, stderr=subprocess.DEVNULL)

    with start(["scheduler", "--port", str(port)], NO_WFSIM) as process:
        yield process, address, partial(start, ["worker", address, "--nthreads=1", "--no-nanny"])


def test_a_dask_run_that_loses_a_worker_and_then_its_scheduler_resumes_to_the_same_runs(
    folder, unbroken, tmp_path
):
    with (
        scheduler(tmp_path) as (process, address, worker),
        worker() as doomed,
        started([*COMMAND, "--out", "dask", "--cluster", address], folder, stderr=PIPE) as study,
    ):
        wait_until(lambda: stored(folder / "dask") >= 3)
        doomed.kill()
        with worker():
            wait_until(lambda: stored(folder / "dask") >= 40)
            process.kill()
            assert study.wait(180) == 2
        told = study.stderr.read().decode().splitlines()
    assert "the scheduler was lost" in told[-1]
    assert all(line.startswith(("note:", "running:")) for line in told[:-1]), told
    assert finished(folder, "dask", "--jobs", "1") == unbroken


def test_a_dask_worker_without_this_wfsim_is_named(tmp_path):
    with scheduler(tmp_path) as (_, address, worker):
        with (
            closing(Cluster(address)) as pool,
            worker(NO_WFSIM),  # it joins after the first check
            pytest.raises(wfsim.WfsimError, match=r"worker tcp.* needs wfsim .*No module"),
        ):
            list(pool.map(abs, [("call", (1,))]))
        with worker("__version__ = '0.9'"), pytest.raises(wfsim.WfsimError, match=r"it has 0\.9"):
            wait_until(lambda: Cluster(address).close())


def test_workers_end_with_a_killed_study_where_getppid_never_changes(write, tmp_path):
    """As on Windows."""
    write("import os\nos.getppid = lambda parent=os.getppid(): parent", "site/sitecustomize.py")
    write(PLUGIN.replace("time.sleep(0.15)", "open('began', 'w'); time.sleep(600)"), "p.py")
    command = [*COMMAND[:4], "montage:20", *COMMAND[5:], "--schedulers", "slow", "--jobs", "2"]
    paths = filter(None, [str(tmp_path / "site"), os.environ.get("PYTHONPATH")])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    with started(command, tmp_path, env=environment) as study:
        wait_until((tmp_path / "began").exists)
        workers = psutil.Process(study.pid).children(recursive=True)
        study.kill()
        wait_until(lambda: all(map(is_gone, workers)))
    assert len(workers) >= 2
