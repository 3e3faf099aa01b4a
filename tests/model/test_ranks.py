"""A policy, a plan's table and HEFT all go by one upward rank."""

import pytest
from helpers import random_case, workflow

import wfsim
from wfsim import VM, Link, Platform
from wfsim.evaluation.instance import Instance


def ranks_seen(flow, platform):
    seen = {}

    @wfsim.policy
    def spy(cloud):
        for task in cloud.ready:
            seen[task] = cloud.rank(task)
            yield task, 0

    table = wfsim.schedule(flow, platform, spy).table()
    return seen, {row.task: row.rank for row in table}


def test_a_policys_rank_counts_links_and_weighs_vms_by_their_cores():
    flow = workflow({"x": 12, "y": 12}, [("x", "y", 1000)])
    platform = Platform([VM(cores=2), VM(speed=2)], 10, links=[Link(0, 1, 1500), Link(1, 0, 500)])
    # Each task takes (12 + 12 + 6) / 3 s, and the edge 1000 / 1000 s.
    assert ranks_seen(flow, platform) == (pytest.approx({"x": 21, "y": 10}),) * 2


def test_the_compiled_rank_is_the_same():
    for seed in range(60):
        flow, platform = random_case(seed)
        ids, compiled = [task.id for task in flow.tasks], Instance(flow, platform).upward_rank
        wanted = pytest.approx(dict(zip(ids, compiled, strict=True)))
        assert ranks_seen(flow, platform) == (wanted, wanted), seed
