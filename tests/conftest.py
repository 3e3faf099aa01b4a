import io
import logging
import signal
import subprocess
import sys
import warnings
from contextlib import redirect_stderr, redirect_stdout

import pytest
from helpers import ROOT

from wfsim.cli import app
from wfsim.support.errors import log
from wfsim.support.memory import collect_rarely

# As in the command: compiling makes many objects, and each collection walks those of all tests.
collect_rarely()


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "reference").is_dir():
        pytest.skip("the reference data is not at ../shared")
    return folder


@pytest.fixture
def write(tmp_path):
    def write(content, name="input"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def said(caplog, recwarn):
    """All notices and warnings so far."""
    caplog.set_level(logging.INFO, "wfsim")
    return lambda: " ".join([caplog.text, *(f"warning: {w.message}" for w in recwarn)])


@pytest.fixture
def cli(tmp_path):
    def run(*arguments, status=0):
        command = [sys.executable, "-m", "wfsim", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Like `cli`, but in this process, which is far quicker."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(app, "collect_rarely", lambda: None)

    def run(*arguments, status=0):
        out, err, code = io.StringIO(), io.StringIO(), 0
        with (
            pytest.MonkeyPatch.context() as patch,
            warnings.catch_warnings(),
            redirect_stdout(out),
            redirect_stderr(err),
        ):
            patch.setattr(sys, "argv", ["wfsim", *map(str, arguments)])
            patch.setattr(log, "handlers", [])
            patch.setattr(log, "propagate", True)
            level = log.level
            try:
                app.main()
            except SystemExit as ended:
                code = ended.code or 0
            finally:
                log.setLevel(level)
        assert code == status, err.getvalue()
        return subprocess.CompletedProcess(arguments, code, out.getvalue(), err.getvalue())

    return run


@pytest.fixture
def cluster():
    """The address of a Dask cluster in this process, which listens on the loopback only."""
    with pytest.importorskip("distributed").LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as local:
        yield local.scheduler_address


@pytest.fixture(autouse=True)
def ctrl_c_as_in_a_terminal():
    """A suite that is started in the background inherits an ignored Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
