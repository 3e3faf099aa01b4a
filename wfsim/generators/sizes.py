"""Cores and memory for the tasks of any generated workflow."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from msgspec import Meta

from wfsim.model.workflow import Workflow
from wfsim.support import limits
from wfsim.support.errors import located
from wfsim.support.numbers import check_amount, parse_memory
from wfsim.support.spec import bind, parameters

_STREAM = (1,)  # of their own, so that the rest of a workflow is the same with and without them


def taken_sizes(options: dict[str, str]) -> dict[str, Any]:
    """The parameters of `with_sizes`, which are taken out of a recipe's options."""
    given = {key: options.pop(key) for key in parameters(with_sizes) if key in options}
    return bind(with_sizes, given)


def with_sizes(
    workflow: Workflow,
    seed: int,
    *,
    cores: Annotated[int, Meta(ge=1, le=limits.SLOTS)] = 1,
    memory: str = "0 GB",
) -> Workflow:
    """Each task gets from 1 to `cores` cores and up to `memory`, both uniformly at random."""
    with located("memory"):
        check_amount(most := parse_memory(memory), "it")
    if cores == 1 and not most:
        return workflow
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=_STREAM))
    shares = rng.random((len(workflow.tasks), 2))
    counts, sizes = (1 + shares[:, 0] * cores).astype(int), np.floor(shares[:, 1] * most)
    tasks = [
        replace(task, cores=count, memory=size)
        for task, count, size in zip(workflow.tasks, counts.tolist(), sizes.tolist(), strict=True)
    ]
    return replace(workflow, tasks=tasks)
