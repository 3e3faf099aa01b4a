"""What the rounds of `refine` share: their styles, and the record of the best so far."""

import threading
from typing import NamedTuple

import numpy as np

from wfsim.evaluation.decoding import Solution
from wfsim.schedulers.context import Context
from wfsim.schedulers.refine import moves
from wfsim.schedulers.refine.annealer import Annealer
from wfsim.schedulers.refine.annealing import Style
from wfsim.support.arrays import Floats

_PLACEMENTS_A_CALL = 100_000  # between calls, we look at the clock and for a Ctrl-C
_SHORTEST_ROUND, _LONGEST_ROUND = 400, 3000  # evaluations; many short rounds beat a few long ones
_HOTTEST, _COLDEST = 3.0, 0.01  # a round's first temperature, in makespans over the task count
COOLING = 10  # how many times colder a round ends


def _odds(**weights: float) -> Floats:
    table = np.zeros(moves.EMPTY_VM + 1)
    for name, weight in weights.items():
        table[getattr(moves, name.upper())] = weight
    return table.cumsum() / table.cumsum()[-1]


_LOOSE = _odds(
    shift=4, trade_turns=2, repin=1, join=1, trade_slots=0.5, move_cluster=0.3, release=2
)
_STICKY_WEIGHTS = {"shift": 2, "trade_turns": 0.5, "repin": 2, "join": 1, "trade_slots": 4}
_STICKY_WEIGHTS |= {"move_cluster": 1.5, "trade_tails": 0.5, "release": 1}
_STICKY = _odds(**_STICKY_WEIGHTS)
_THRIFTY = _odds(**_STICKY_WEIGHTS, empty_vm=1)


class Scored(NamedTuple):
    score: float
    solution: Solution


class Rounds:
    best: Scored

    def __init__(self, context: Context, interrupt: threading.Event) -> None:
        self.context, self.allowance, self._interrupt = context, context.allowance, interrupt
        self.tasks = context.instance.task_count
        self.enough = 0.0 if context.objective.is_built_in else -np.inf
        if context.objective.is_makespan:
            self.enough = context.scorer.model.lower_bound * (1 + 1e-9)
        self.best_score = np.inf

    @property
    def is_done(self) -> bool:
        return (
            self.allowance.exhausted or self.best_score <= self.enough or self._interrupt.is_set()
        )

    def weigh(self, solution: Solution, limit: float = np.inf) -> Scored:
        """Spend one evaluation on a solution, and keep it if it is the best."""
        scored = Scored(self.context.scorer.score(solution, limit), solution)
        if scored.score < self.best_score or not hasattr(self, "best"):
            self.best, self.best_score = scored, scored.score
        self.allowance.record(scored.score, 1)
        self.allowance.spend(1)
        return scored

    def random_style(self) -> Style:
        if not self.context.objective.is_makespan:  # the earliest finish says little about cost
            return Style(True, _THRIFTY)
        is_sticky = self.context.rng.random() < 0.5
        return Style(is_sticky, _STICKY if is_sticky else _LOOSE)

    def round_length(self) -> int:
        """Rounds grow as the search goes on."""
        return self.allowance.allow(
            min(max(_SHORTEST_ROUND, self.allowance.spent // 8), _LONGEST_ROUND)
        )

    def random_heat(self) -> float:
        """Larger workflows run colder."""
        return _HOTTEST * (_COLDEST / _HOTTEST) ** self.context.rng.random() / self.tasks

    def cool(self, annealer: Annealer, length: int, is_exact: bool) -> None:
        """One compiled round. Its scores count only if the annealer's instance is exact."""
        hot, done = self.random_heat(), 0
        while done < length and (done == 0 or not self.is_done):
            steps = min(length - done, 1 + _PLACEMENTS_A_CALL // self.tasks)
            start, end = (hot * COOLING ** -(step / length) for step in (done, done + steps))
            taken, best_step = annealer.run(steps, start, end, self.enough if is_exact else 0.0)
            if is_exact:
                self.best_score = min(self.best_score, annealer.best_score)
                self.allowance.record(annealer.best_score, best_step)
            self.allowance.spend(taken)
            done += taken
