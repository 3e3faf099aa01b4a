"""Runs every optimizer under one referee, so that all of them are treated alike."""

from collections.abc import Mapping
from contextlib import closing
from typing import Any

import numpy as np

from wfsim.optimizers.own_loop import OwnLoop
from wfsim.optimizers.referee import Problem, Referee, Watch
from wfsim.optimizers.search import Search
from wfsim.support.algorithm import Algorithm, Blame, has_own_loop
from wfsim.support.allowance import Allowance
from wfsim.support.arrays import Floats
from wfsim.support.errors import WfsimError


def drive(
    optimizer: Algorithm,
    parameters: Mapping[str, Any],
    problem: Problem,
    allowance: Allowance,
    rng: np.random.Generator,
    start: Floats | None = None,
    watch: Watch | None = None,
) -> Floats:
    """The best position found. `start`, if given, is the first to be evaluated."""
    blame, referee = optimizer.blame, Referee(problem, allowance, watch)
    search = Search(problem.low, problem.high, rng, allowance, start)
    if has_own_loop(optimizer.function):
        if start is not None:
            referee.score(start[None])
        OwnLoop(referee, blame).run(optimizer.function, search, parameters)
    else:
        with blame:
            steps = optimizer.function(search, **parameters)
            if not hasattr(steps, "send"):
                raise WfsimError(
                    "it must be a generator, which yields batches of positions, "
                    "or a function of (objective, search)"
                )
        with closing(steps):
            _answer(steps, referee, blame, start)
    if referee.best is None:
        raise blame.error("it ended before it proposed anything")
    return referee.best


def _answer(steps: Any, referee: Referee, blame: Blame, start: Floats | None) -> None:
    """Send a generator the values of each batch. `start` replaces its first position."""
    values = None
    while not referee.allowance.exhausted:
        with blame:
            try:
                proposed = steps.send(values)
            except StopIteration:
                return
            batch = referee.in_box(proposed)
        if start is not None and values is None:
            batch[0] = start
        values = referee.score(batch)
