"""Each fast path against the plain one: a heap for the order, and one slot and plan at a time."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import ENCODINGS, random_case

import wfsim
from wfsim.evaluation.decoding import earliest_finishes, order_by, schedule_of, timeline_of
from wfsim.evaluation.encodings import Encoding
from wfsim.evaluation.instance import Instance, Slant
from wfsim.evaluation.models import IdealModel
from wfsim.evaluation.scorers import Scorer
from wfsim.evaluation.scoring import score_of
from wfsim.model.objective import Objective
from wfsim.schedulers.lists.heuristics import heft
from wfsim.schedulers.lists.listing import list_schedule

OBJECTIVES = [
    Objective(),
    Objective(weights=(0.0, 1.0, 0.0), deadline=40),
    Objective(weights=(1.0, 2.0, 0.5), budget=60),
]


def plainly_decoded(instance, encoding, position):
    tasks = instance.task_count
    if encoding == "priority":
        return list_schedule(instance, priority=position, fills_gaps=True)
    order = instance.rank_order if encoding == "mapping" else order_by(instance, position[tasks:])
    slot = np.minimum(position[:tasks], len(instance.slots) - 1).astype(order.dtype)
    return schedule_of(instance, timeline_of(instance, instance.schedule(order, slot)), order)


def assert_same(schedule, expected):
    assert [part.tolist() for part in schedule] == [part.tolist() for part in expected]


def assert_as_plain(instance, encoding, objective, members, rng):
    scorer = Scorer(IdealModel(instance), objective)
    fast = Encoding(scorer, encoding)
    # As in a search, some coordinates are clipped to the box, and so tie.
    positions = (rng.uniform(-0.2, 1.2, (members, len(fast.high))) * fast.high).clip(0, fast.high)
    plain = [plainly_decoded(instance, encoding, position) for position in positions]
    expected = [score_of(instance, schedule, scorer.pricing) for schedule in plain]
    assert fast.scores(positions).tolist() == expected
    assert fast.scores(positions[:1]).tolist() == expected[:1]
    assert_same(fast.decode(positions[-1]), plain[-1])


def with_boots(flow, platform, rng):
    vms = [replace(vm, boot=float(rng.integers(3))) for vm in platform.vms]
    return Instance(flow, replace(platform, vms=vms), slant=Slant(np.zeros(len(flow.tasks)), None))


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_population_scores_to_the_last_bit_as_its_members_do_plainly(encoding):
    for seed in range(240):
        rng = np.random.default_rng(seed)
        case = random_case(seed, most_tasks=30, most_vms=30 if seed % 4 == 0 else 5)
        instance = with_boots(*case, rng) if seed % 5 == 0 else Instance(*case)
        assert_as_plain(instance, encoding, OBJECTIVES[seed % 3], 35 if seed % 7 == 0 else 3, rng)


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("recipe", ["montage:300", "cybershake:200", "inspiral:4200"])
def test_large_workflows_on_many_like_vms_score_as_they_do_plainly(recipe, encoding):
    vms = [wfsim.VM(f"vm{n}", 1 + n // 90, cores=1 + 40 * (n == 100)) for n in range(200)]
    flow, rng = wfsim.load_workflow(recipe), np.random.default_rng(0)
    for some in (vms, vms[::20]):
        assert_as_plain(Instance(flow, wfsim.Platform(some, 2e7)), encoding, Objective(), 2, rng)


@pytest.mark.parametrize(
    "priorities",
    [
        lambda rng: 0.5 + rng.integers(0, 300, 400) * 1e-15,
        lambda rng: 10.0 ** rng.uniform(-320, 0, 400),
        lambda rng: rng.choice([0.0, -0.0, 5e-324, 1.0], 400),
    ],
    ids=["nearly equal", "of every magnitude", "both zeros"],
)
def test_awkward_priorities_give_the_order_of_a_stable_sort(priorities):
    flow = wfsim.Workflow([wfsim.Task(f"t{number}", 1) for number in range(400)])
    fitness = wfsim.Fitness(flow, wfsim.Platform.uniform(1), encoding="priority")
    position = priorities(np.random.default_rng(0))
    expected = sorted(range(400), key=lambda number: -position[number])
    assert [task.id for task in fitness.plan(position).tasks] == [f"t{n}" for n in expected]


def test_heft_places_a_row_of_slots_at_a_time_as_it_does_one_by_one():
    for seed in range(300):
        case = random_case(seed, most_tasks=40, most_vms=40 if seed % 2 else 4)
        instance = Instance(*case) if seed % 3 else with_boots(*case, np.random.default_rng(seed))
        plain = list_schedule(instance, priority=instance.upward_rank, fills_gaps=True)
        assert_same(earliest_finishes(instance, order_by(instance, instance.upward_rank)), plain)


def test_heft_on_thousands_of_vms_is_the_plain_one():
    vms = [wfsim.VM(f"vm{n}", 1 + n // 700) for n in range(2100)]
    instance = Instance(wfsim.load_workflow("montage:1000"), wfsim.Platform(vms, 2e7))
    plain = list_schedule(instance, priority=instance.upward_rank, fills_gaps=True)
    assert_same(heft(instance), plain)
