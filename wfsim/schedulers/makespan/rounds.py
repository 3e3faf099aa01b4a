"""Rounds of annealing in varied styles, and the record of the best schedule so far."""

import math
from typing import NamedTuple

import numpy as np

from wfsim.evaluation.bounds import bounds_of
from wfsim.evaluation.decoding import timeline_of
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.schedule import Schedule
from wfsim.evaluation.scoring import score_of
from wfsim.schedulers.context import PLACEMENTS_A_CALL, Context
from wfsim.schedulers.makespan import tuning
from wfsim.schedulers.makespan.annealing import MakespanAnnealer, Style
from wfsim.support.random import log_uniform


class Scored(NamedTuple):
    score: float
    schedule: Schedule


class MakespanRounds:
    best: Scored

    def __init__(self, context: Context) -> None:
        self.context, self.allowance = context, context.allowance
        self.tasks = context.instance.task_count
        self.enough = 0.0 if context.objective.is_built_in else -np.inf
        if context.objective.is_makespan:
            self.enough = context.scorer.model.lower_bound * (1 + 1e-9)
        self.best_score = np.inf

    @property
    def is_done(self) -> bool:
        return self.allowance.exhausted or self.best_score <= self.enough

    def weigh(self, schedule: Schedule, limit: float = np.inf) -> Scored:
        """Spend one evaluation on a schedule, and keep it if it is the best."""
        scored = Scored(self.context.scorer.score(schedule, limit), schedule)
        if scored.score < self.best_score or not hasattr(self, "best"):
            self.best, self.best_score = scored, scored.score
        self.allowance.record(scored.score, 1)
        self.allowance.spend(1)
        return scored

    def random_style(self) -> Style:
        if not self.context.objective.is_makespan:  # the earliest finish says little about it
            return Style(True, tuning.EMPTYING_ODDS)
        is_sticky = self.context.rng.random() < 0.5
        return Style(is_sticky, tuning.STICKY_ODDS if is_sticky else tuning.LOOSE_ODDS)

    def round_length(self) -> int:
        """Rounds grow as the search goes on."""
        length = max(tuning.SHORTEST_ROUND, self.allowance.spent // tuning.GROWTH)
        return self.allowance.allow(min(length, tuning.LONGEST_ROUND))

    def random_heat(self) -> float:
        """Larger workflows run colder."""
        return log_uniform(self.context.rng, tuning.HOTTEST, tuning.COLDEST) / self.tasks

    def cool(self, annealer: MakespanAnnealer, length: int, is_exact: bool) -> None:
        """One compiled round. Its scores count only if the annealer's instance is exact."""
        hot, done = self.random_heat(), 0
        while done < length and (done == 0 or not self.is_done):
            steps = min(length - done, 1 + PLACEMENTS_A_CALL // self.tasks)
            start, end = (hot * tuning.COOLING ** -(step / length) for step in (done, done + steps))
            taken, best_step = annealer.run(steps, start, end, self.enough if is_exact else 0.0)
            if is_exact:
                self.best_score = min(self.best_score, annealer.best_score)
                self.allowance.record(annealer.best_score, best_step)
            self.allowance.spend(taken)
            done += taken


class Trajectory:
    """Rounds on one ideal instance, each of which starts from the result of the one before.

    After several rounds with no gain, it starts afresh or goes back to its best schedule.
    """

    best: Scored

    def __init__(self, rounds: MakespanRounds, instance: Instance) -> None:
        self._rounds, self._instance, bounds = rounds, instance, bounds_of(instance)
        sides = [(instance, bounds.tail), (instance.mirror, bounds.head)]
        self._annealers = [MakespanAnnealer(side, tail, rounds.context.rng) for side, tail in sides]
        # Read backwards, a schedule is as long only if all VMs are up at one time.
        self._is_reversible = np.ptp(instance.boot) == 0
        self.start_from(rounds.best.schedule)

    def start_from(self, schedule: Schedule) -> None:
        self.best = Scored(score_of(self._instance, schedule), schedule)
        self._last: Scored | None = self.best
        self._stalls = 0

    def extend(self, length: int, is_exact: bool) -> Scored:
        """One round, and the best schedule that it met."""
        rounds, rng, last = self._rounds, self._rounds.context.rng, self._last
        backward = bool(self._is_reversible and rng.random() < 0.5)
        style, annealer = rounds.random_style(), self._annealers[backward]
        if last is None:
            side = self._instance.mirror if backward else self._instance
            annealer.restart(self.best.schedule._replace(order=side.rank_order), style, False)
        else:
            start = _mirrored(self._instance, last.schedule) if backward else last.schedule
            annealer.restart(start, style, style.sticky or rng.random() < tuning.KEEP_SLOTS)
        rounds.cool(annealer, length, is_exact)
        result = Scored(annealer.best_score, annealer.best())
        if backward:
            result = self._forwards(result, is_exact)

        has_gained = last is None or result.score < last.score * (1 - 1e-9)
        self._stalls = 0 if has_gained else self._stalls + 1
        if last is None or result.score <= last.score:
            self._last = last = result
        if result.score <= self.best.score:
            self.best = result
        if self._stalls >= 2 * math.log10(rounds.tasks + 1):
            goes_back = last.score > self.best.score and rng.random() < tuning.BACK_TO_BEST
            self._last, self._stalls = self.best if goes_back else None, 0
        return result

    def _forwards(self, backward: Scored, is_exact: bool) -> Scored:
        schedule = _mirrored(self._instance.mirror, backward.schedule)
        if not self._instance.demand:
            return Scored(backward.score, schedule)
        score, rounds = score_of(self._instance, schedule), self._rounds
        if is_exact and score < rounds.best_score * (1 - 1e-12):
            rounds.best_score = score
            rounds.allowance.record(score, 0)
        return Scored(score, schedule)


def _mirrored(instance: Instance, schedule: Schedule) -> Schedule:
    """The same slots in the reverse order: as long a schedule, of the reversed workflow.

    Pooled VMs take their tasks by falling finishes, and the schedule may even come out shorter.
    """
    order = schedule.order[::-1].copy()
    if instance.demand:
        times = timeline_of(instance, schedule)
        order = order[np.lexsort((-times.start[order], -times.finish[order]))]
    return schedule._replace(order=order)
