# ruff: noqa: NPY002

import pickle
import random
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import wfsim
from wfsim.algorithms.registry import Registry
from wfsim.algorithms.sending import Code
from wfsim.support.seeding import seeded_globals

FLOW = wfsim.load_workflow("montage:20")


def draw(size=None):
    return np.random.random(size) * random.uniform(0.9, 1)


def generator(search):
    while True:
        yield draw((5, search.dimensions)) * search.high


def loop(objective, search):
    objective(draw(search.dimensions) * search.high)


def mapper(workflow, platform, rng):
    return {task.id: int(5 * draw()) for task in workflow.tasks}


@wfsim.policy
def dealer(cloud):
    return [(task, int(5 * draw())) for task in cloud.ready]


@wfsim.agent
def guesser(observation):
    allowed = np.flatnonzero(observation["action_mask"])
    return allowed[int(len(allowed) * draw())]


def schedule(scheduler, seed, **options):
    return wfsim.schedule(FLOW, None, scheduler, seed=seed, evaluations=20, **options)


def minimize(problem, optimizer, seed, **options):
    return wfsim.minimize(problem, optimizer, seed=seed, evaluations=9, **options).history


RUNS = {
    **{f.__name__: lambda s, f=f: schedule(f, s).tasks for f in (generator, loop, mapper, dealer)},
    "agent": lambda s: schedule(guesser, s).tasks,
    "execution": lambda s: wfsim.replicate(schedule(dealer, 0), 3, seed=s).makespans,
    "objective": lambda s: schedule("gwo", s, objective=lambda plan: draw()).history,
    "function": lambda s: minimize(lambda x: draw(), "gwo", s, bounds=[(0, 1)]),
    "minimize": lambda s: minimize("F1", generator, s),
}


@pytest.mark.parametrize("kind", RUNS)
def test_a_plugin_that_draws_globally_follows_the_seed_and_leaves_no_trace(kind):
    results = []
    for own_seed, seed in [(1, 5), (2, 5), (1, 6)]:
        random.seed(own_seed)
        np.random.seed(own_seed)
        results.append(RUNS[kind](seed))
        assert random.random() == random.Random(own_seed).random()
        assert np.random.random() == np.random.RandomState(own_seed).random()
    assert results[0] == results[1] != results[2]


def test_each_execution_of_a_policy_has_its_own_draws():
    assert len(set(RUNS["execution"](0))) == 3


def test_the_generators_are_restored_after_an_error():
    random.seed(3)
    with pytest.raises(wfsim.WfsimError):
        schedule(lambda workflow, platform, rng: draw(), 0)
    assert random.random() == random.Random(3).random()


def test_runs_that_overlap_in_threads_leave_the_generators_as_they_were():
    def run(seconds):
        with seeded_globals(0):
            time.sleep(seconds)

    random.seed(3)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(run, [0.01, 0.03]))
    assert random.random() == random.Random(3).random()


PLUGIN = """
import time
from random import uniform
from numpy.random import rand
import wfsim

@wfsim.optimizer
def mine(objective, search):
    time.sleep(0.001)  # lets the worker's other thread in
    objective(rand(search.dimensions) * uniform(0.9, 1) * search.high)
"""


def test_a_function_imported_from_random_is_sent_without_the_generators_state(write):
    function = Registry(write(PLUGIN, "mine.py")).choose("mine").algorithm.function
    code = Code(function, function, "it", None)
    digest = code.digest()
    draw()
    assert code.digest() == digest
    assert pickle.loads(pickle.dumps(code)).__globals__["uniform"] == random.uniform


def test_threads_of_a_dask_worker_give_the_results_of_single_runs(write, tmp_path, cluster):
    plugin = write(PLUGIN, "mine.py")
    terms = {"plugins": [plugin], "evaluations": 20}
    results = wfsim.compare(
        problems=["F1"],
        optimizers=["mine"],
        runs=6,
        cluster=cluster,
        out=tmp_path / "out",
        figures=0,
        **terms,
    )
    for run in results.runs():
        assert run["value"] == wfsim.minimize("F1", "mine", seed=run["seed"], **terms).value
