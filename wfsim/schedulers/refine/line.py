"""A line of schedules on one ideal instance, each round starting from the one before."""

import math

import numpy as np

from wfsim.evaluation.bounds import bounds_of
from wfsim.evaluation.decoding import Solution
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.scoring import Goal, score_of
from wfsim.schedulers.refine.annealer import Annealer
from wfsim.schedulers.refine.rounds import Rounds, Scored


class Line:
    """After several rounds with no gain, it starts afresh or goes back to its best schedule."""

    best: Scored

    def __init__(self, rounds: Rounds, instance: Instance, goal: Goal | None) -> None:
        self._rounds, self._instance, bounds = rounds, instance, bounds_of(instance)
        sides = [(instance, bounds.tail), (instance.mirror, bounds.head)]
        self._annealers = [Annealer(side, tail, goal, rounds.context.rng) for side, tail in sides]
        self.start_from(rounds.best.solution, goal)

    def start_from(self, solution: Solution, goal: Goal | None) -> None:
        self.best = Scored(score_of(self._instance, solution, goal), solution)
        self._last: Scored | None = self.best
        self._stalls = 0
        # Read backwards, a schedule is as long only if all VMs are up at one time.
        self._is_reversible = goal is None and np.ptp(self._instance.boot) == 0
        for annealer in self._annealers:
            annealer.goal = goal

    def extend(self, length: int, is_exact: bool) -> Scored:
        """One round, and the best schedule that it met."""
        rounds, rng, last = self._rounds, self._rounds.context.rng, self._last
        backward = bool(self._is_reversible and rng.random() < 0.5)
        style, annealer = rounds.random_style(), self._annealers[backward]
        if last is None:
            side = self._instance.mirror if backward else self._instance
            annealer.restart(side.rank_order, None, style)
        else:
            order, slot = _mirrored(last.solution) if backward else last.solution
            keeps_slots = style.sticky or rng.random() < 0.9
            annealer.restart(order, slot if keeps_slots else None, style)
        rounds.cool(annealer, length, is_exact)
        found = annealer.best()
        result = Scored(annealer.best_score, _mirrored(found) if backward else found)

        has_gained = last is None or result.score < last.score * (1 - 1e-9)
        self._stalls = 0 if has_gained else self._stalls + 1
        if last is None or result.score <= last.score:
            self._last = last = result
        if result.score <= self.best.score:
            self.best = result
        if self._stalls >= 2 * math.log10(rounds.tasks + 1):
            goes_back = last.score > self.best.score and rng.random() < 0.3
            self._last, self._stalls = self.best if goes_back else None, 0
        return result


def _mirrored(solution: Solution) -> Solution:
    """The same slots in the reverse order: as long a schedule, of the reversed workflow."""
    return Solution(solution.order[::-1].copy(), solution.slot)
