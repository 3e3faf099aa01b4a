"""Public objects give from several threads what they give from one."""

import copy
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import wfsim

# In a process of its own, since the fault that it looks for kills one or makes it hang.
SCRIPT = """
from concurrent.futures import ThreadPoolExecutor
import numpy as np
import wfsim

platform = wfsim.Platform([wfsim.VM(price=1)] * 5, 2e7, contention=True)
fitness = wfsim.Fitness(wfsim.load_workflow("montage:100"), platform, {})
batches = np.random.default_rng(0).uniform(fitness.low, fitness.high, (200, 8, len(fitness.low)))

def both(batch):
    return fitness(batch).tolist(), fitness(batch[0]), fitness.plan(batch[1]).tasks

alone = list(map(both, batches))
assert list(ThreadPoolExecutor(4).map(both, batches)) == alone
assert fitness.evaluations == 2 * 200 * 9
"""


@pytest.mark.parametrize("terms", ["encoding='priority'", "objective='cost'", "model='cloud'"])
def test_threads_may_call_one_fitness_at_once(terms):
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT.format(terms)], capture_output=True, timeout=300
    )
    assert done.returncode == 0, done.stderr


def test_a_fitness_can_be_copied_and_sent_to_a_process():
    fitness = wfsim.Fitness(wfsim.load_workflow("montage:20"), wfsim.Platform.uniform(3))
    position = np.random.default_rng(0).uniform(fitness.low, fitness.high)
    value = fitness(position)
    for twin in (copy.copy(fitness), copy.deepcopy(fitness), pickle.loads(pickle.dumps(fitness))):
        assert (twin(position), twin.evaluations) == (value, 2)


def test_threads_may_ask_one_front_for_its_plans():
    vms = [wfsim.VM(speed=1 + n % 4, price=(1 + n % 4) ** 2) for n in range(12)]
    flow, platform = wfsim.load_workflow("montage:300"), wfsim.Platform(vms, 2e7, contention=True)
    front = wfsim.front(flow, platform, "moheft:k=60")
    with ThreadPoolExecutor(4) as threads:
        plans = list(threads.map(front.plans.__getitem__, range(len(front.plans))))
    figures = [(plan.makespan, plan.cost, plan.energy) for plan in plans]
    assert np.allclose(figures, front.points, rtol=1e-9)


def test_a_scheduler_is_charged_for_what_its_threads_evaluate():
    def threaded(flow, platform, rng):
        fitness = wfsim.Fitness(flow, platform)
        with ThreadPoolExecutor(2) as threads:
            list(threads.map(fitness, [fitness.low] * 50))
        return {task.id: 0 for task in flow.tasks}

    assert wfsim.schedule(wfsim.load_workflow("montage:20"), None, threaded).evaluations == 50
