"""Each test edits a copy of the package, as an upgrade would, and runs it in a new process."""

import os
import shutil
import subprocess
import sys

import pytest
from helpers import ROOT

KERNEL = """
from wfsim.probe_helper import STEP, bump
from wfsim.support.compiled import generic, helper, kernel

@helper
def body(nothing: None, x):
    return bump(x)

@generic(body)
def chosen(nothing, x):
    raise NotImplementedError

@kernel
def probe(x):
    return chosen(None, x) + STEP
"""
HELPER = """
from wfsim.support.compiled import helper
STEP = {step}

@helper
def bump(x):
    return x * {factor}
"""
CALL = "from wfsim.probe import probe; print(probe(1), sum(probe.stats.cache_hits.values()))"


@pytest.fixture
def run(tmp_path):
    package = tmp_path / "wfsim"
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "wfsim" / "support", package / "support", ignore=ignored)
    (package / "__init__.py").touch()
    (package / "probe.py").write_text(KERNEL)

    def run(factor, step, **settings):
        (package / "probe_helper.py").write_text(HELPER.format(factor=factor, step=step))
        settings |= {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", CALL]
        printed = subprocess.check_output(command, cwd=tmp_path, env=os.environ | settings)
        return tuple(map(int, printed.split()))

    return run


def test_a_changed_helper_or_constant_is_compiled_again_and_its_old_code_dropped(run, tmp_path):
    assert [run(2, 10), run(2, 10), run(3, 10), run(3, 20)] == [(12, 0), (12, 1), (13, 0), (23, 0)]
    assert len(list(tmp_path.rglob("*.nbc"))) == 1


def test_two_kinds_of_cpu_keep_an_entry_each(run, tmp_path):
    generic = {"NUMBA_CPU_NAME": "generic"}
    hits = [run(2, 10, **settings)[1] for settings in ({}, generic, {}, generic)]
    assert hits == [0, 0, 1, 1]
    assert len(list(tmp_path.rglob("*.nbc"))) == 2


@pytest.mark.parametrize(
    ("change", "note"),
    [
        ("del numba.core.caching.FunctionCache", "every run compiles anew"),
        ("numba.core.caching.Cache._index_key = lambda *_: ()", "every run compiles anew"),
        ("numba.core.cpu.CPUTargetOptions.no_cfunc_wrapper = None", "searches are slower"),
        (
            "import sys; sys.modules['numba.core.event'] = None",
            "compiling counts against a time limit",
        ),
    ],
)
def test_a_numba_without_a_private_part_gives_the_same_and_is_named(run, tmp_path, change, note):
    run(2, 10)
    loaded = "import numba, numba.core.ccallback; numba.njit(lambda: 0)()"
    command = [sys.executable, "-B", "-c", f"{loaded}; {change}; {CALL}"]
    settings = {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "other")}
    done = subprocess.run(
        command, capture_output=True, text=True, cwd=tmp_path, env=os.environ | settings
    )
    assert (done.stdout, done.stderr.count(note)) == ("12 0\n", 1), done.stderr
