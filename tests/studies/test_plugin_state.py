"""A plug-in that sets up other modules on import gives the same runs wherever they are made."""

import importlib
import subprocess
import sys

import pytest

import wfsim

pytest.importorskip("deap")
pytestmark = pytest.mark.filterwarnings("ignore:A class named")  # DEAP's, on a second import

CLIMBER = """
import wfsim
from deap import base, creator, tools

creator.create("Score", base.Fitness, weights=({sign},))
creator.create("Individual", list, fitness=creator.Score)
toolbox = base.Toolbox()
toolbox.register("copy", creator.Individual)

@wfsim.optimizer
def {name}(objective, search):
    best = None
    while True:
        child = creator.Individual(best or search.uniform(1)[0])
        child, = tools.mutGaussian(toolbox.copy(child), 0, 1, 0.2)
        child.fitness.values = ({sign} * -objective(child),)
        assert creator.Individual().fitness.weights == ({sign},)
        best = max(best or child, child, key=lambda one: one.fitness)
"""
REGISTERS = """
import string
import wfsim
from near import STEP

string.wfsim_step = STEP
print("loaded")

@wfsim.scheduler
def stepper(workflow, platform, rng):
    return {task.id: n * string.wfsim_step % 5 for n, task in enumerate(workflow.tasks)}
"""
STUDY = {"workflows": ["montage:20"], "runs": 3, "evaluations": 60, "figures": 0}


def makespans(results):
    assert [run["reason"] for run in results.runs() if run["status"] != "ok"] == []
    return [run["makespan"] for run in results.runs()]


@pytest.fixture(scope="module")
def far_cluster():
    """Its worker is a process of its own, which has imported none of the plug-ins."""
    addresses = dict.fromkeys(["dashboard_address", "worker_dashboard_address"], "127.0.0.1:0")
    with pytest.importorskip("distributed").LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        scheduler_kwargs={"dashboard": False},
        **addresses,
    ) as local:
        yield local.scheduler_address


@pytest.mark.parametrize("place", ["one job", "two jobs", "dask"])
def test_two_deap_plugins_each_keep_their_own_classes(write, tmp_path, request, place):
    signs = {"down": -1.0, "up": 1.0}
    files = [write(CLIMBER.format(name=n, sign=s), f"{n}.py") for n, s in signs.items()]
    flow = wfsim.load_workflow("montage:20")
    alone = [
        wfsim.schedule(flow, None, name, plugins=[file], evaluations=60, seed=seed).makespan
        for name, file in zip(signs, files, strict=True)
        for seed in range(3)
    ]
    where = {"jobs": 1 + (place == "two jobs")}
    where = {"cluster": request.getfixturevalue("far_cluster")} if place == "dask" else where
    results = wfsim.compare(**STUDY, **where, schedulers=list(signs), plugins=files, out=tmp_path)
    assert makespans(results) == alone
    assert wfsim.schedule(flow, None, "down", plugins=files, evaluations=60).makespan == alone[0]


def test_a_worker_without_the_files_sets_a_plugin_up_from_a_copy(write, tmp_path, far_cluster):
    write("STEP = 2", "near.py")
    plugin = write(REGISTERS + "import os; os.remove(__file__)", "mine.py")
    study = {"schedulers": ["stepper"], "plugins": [plugin], "out": tmp_path / "out"}
    flow = wfsim.load_workflow("montage:20")
    by_hand = wfsim.evaluate(flow, None, {t.id: 2 * n % 5 for n, t in enumerate(flow.tasks)})
    assert makespans(wfsim.compare(**STUDY, **study, cluster=far_cluster)) == [by_hand.makespan] * 3


def test_a_worker_does_not_repeat_what_a_plugin_prints(write, cli):
    write("STEP = 2", "near.py"), write(REGISTERS, "mine.py")
    options = "--plugin mine.py --schedulers stepper --runs 4 --jobs 2 --figures 0"
    assert cli("compare", "montage:20", *options.split()).stdout.count("loaded") == 1


def test_a_function_of_an_imported_module_finds_what_the_module_set_up(
    write, tmp_path, monkeypatch
):
    write("STEP = 2", "near.py"), write(REGISTERS, "imported_plugin.py")
    monkeypatch.syspath_prepend(tmp_path)
    stepper = importlib.import_module("imported_plugin").stepper
    del sys.modules["near"]
    one, two = (
        makespans(wfsim.compare(**STUDY, schedulers=[stepper], jobs=n, out=tmp_path / str(n)))
        for n in (1, 2)
    )
    assert one == two


def test_a_script_is_not_run_again_and_its_deap_classes_go_along(write, tmp_path):
    study = f"print(wfsim.compare(**{STUDY}, schedulers=[down], jobs=2).errors)"
    code = CLIMBER.format(name="down", sign=-1.0).replace("toolbox.copy", "creator.Individual")
    script = write(code + study, "script.py")
    assert subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True) == "0\n"


@pytest.mark.parametrize(
    ("code", "place"),
    [
        ("@wfsim.optimizer\ndef mine(search):\n    yield 1 / 0", "mine.py, line 4)"),
        ("@wfsim.optimizer\ndef mine(search):\n    yield [[0]]", "mine.py)"),
        ("@wfsim.agent\ndef mine(observation):\n    return 1 / 0", "mine.py, line 4)"),
        ("@wfsim.scheduler\ndef mine(*_):\n    __import__('os')._exit(1)", "mine.py)"),
    ],
)
def test_an_error_in_a_worker_names_the_plugins_file(write, tmp_path, code, place):
    study = {"schedulers": ["mine"], "plugins": [write(f"import wfsim\n{code}", "mine.py")]}
    (run,) = wfsim.compare(**STUDY | {"runs": 1}, **study, jobs=2, out=tmp_path).runs()
    assert run["reason"].endswith(place)


ALL_ON_ONE = """
import os, wfsim

@wfsim.scheduler
def {name}(workflow, platform, rng):
    return {{task.id: 0 for task in workflow.tasks}}
"""


def test_files_that_leave_each_other_alone_run_once_with_one_job(write, tmp_path):
    counting = f"\nwith open({str(tmp_path / 'log')!r}, 'a') as log: log.write('x')"
    files = [write(ALL_ON_ONE.format(name=name) + counting, f"{name}.py") for name in ("a", "b")]
    wfsim.compare(**STUDY, schedulers=["a", "b"], plugins=files, jobs=1, out=tmp_path / "out")
    assert (tmp_path / "log").read_text() == "xx"


@pytest.mark.parametrize(
    "top",
    [
        "if os.path.exists('seen'): raise SystemExit\nopen('seen', 'w')",
        f"wfsim.compare(**{STUDY}, schedulers=['heft'], jobs=1, out=f'by-{{os.getpid()}}')",
    ],
)
def test_a_module_that_exits_or_studies_on_import_does_neither_in_a_worker(write, tmp_path, top):
    write(ALL_ON_ONE.format(name="one") + top, "mine.py")
    study = f"wfsim.compare(**{STUDY}, schedulers=[mine.one], jobs=2)"
    script = write(f"import mine, wfsim\nprint({study}.errors)", "script.py")
    assert subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True) == "0\n"
    assert len(list(tmp_path.glob("by-*"))) <= 1


def test_a_script_whose_set_up_the_workers_lack_is_told_what_to_do(write, tmp_path):
    code = ALL_ON_ONE.format(name="one").replace(": 0 for", ": os.first_vm for")
    study = f"os.first_vm = 0\nwfsim.compare(**{STUDY}, schedulers=[one], jobs=2)"
    command = [sys.executable, write(code + study, "script.py")]
    done = subprocess.run(command, cwd=tmp_path, text=True, capture_output=True)
    assert done.stderr.count("workers do not run your script") == 1


UNPICKLABLE = """
import functools, threading, warnings, wfsim

lock, calls = threading.Lock(), []

@functools.lru_cache
def vm_of(number):
    return number % 5

@wfsim.scheduler
def cached(workflow, platform, rng):
    warnings.warn("mind this")
    with lock:
        calls.append(1)
    return {task.id: vm_of(n * len(calls)) for n, task in enumerate(workflow.tasks)}
"""


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_plugin_with_a_lock_and_a_cache_starts_afresh_in_each_run(write, cli, tmp_path, jobs):
    write(UNPICKLABLE, "mine.py")
    options = "--plugin mine.py --schedulers cached --runs 5 --figures 0 --out out --jobs"
    assert cli("compare", "montage:20", *options.split(), jobs).stderr.count("mind this") == 1
    flow = wfsim.load_workflow("montage:20")
    by_hand = wfsim.evaluate(flow, None, {task.id: n % 5 for n, task in enumerate(flow.tasks)})
    assert makespans(wfsim.load_results(tmp_path / "out")) == [by_hand.makespan] * 5
