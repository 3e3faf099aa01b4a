"""Real executions choose among a search's finalists. docs/confidence.md gives the method."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from wfsim.cloud.executing import execute
from wfsim.evaluation.exactness import has_mean_cost, needs_draws
from wfsim.evaluation.finalists import Finalist
from wfsim.model import shares
from wfsim.model.plan import Plan
from wfsim.model.platform import has_outages
from wfsim.model.shares import EARLY, SURE, with_margin
from wfsim.schedulers.built_in import refine
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.setting import Setting
from wfsim.support.algorithm import Algorithm
from wfsim.support.allowance import DEFAULT_EVALUATIONS

FOR_THE_SEARCH = 0.7  # of a time limit; the executions have the rest
_FIRST_REPLICATION = 2**31  # no execution that a user asks for draws from those on
_FIELD = 6  # finalists whose mean costs are compared at one time
_FIRST_BATCH, _GROWTH = 24, 1.5
_FREE_EVENTS = 400_000  # of all executions; after those, tests are short and skip ahead
_LEAST_EFFORT = 0.2  # the part of those that a search with few evaluations gets
_TIE = 0.01  # a rival that may be so much better than one that has passed is let go
_SHORT_TEST = 1 / 3  # of a whole one: those that come later, and those with no confidence
_HASTY = 1.5  # standard errors
_OUTAGES_A_TASK = 100  # after so many, an execution counts as failed


def needs_executions(setting: Setting, algorithm: Algorithm) -> bool:
    """With no confidence and no outages, the estimate of a mean cost is near enough."""
    objective, platform = setting.objective, setting.platform
    if algorithm.function is not refine:
        return algorithm.kind == "optimizer" and needs_draws(objective, platform)
    is_rough = has_outages(platform) and has_mean_cost(objective, platform, setting.model_name)
    return is_rough or needs_draws(objective, platform)


def confirmed(found: Found, context: Context) -> Plan:
    """The best finalist that passes. If none does, it is the one that keeps the limits most."""
    with context.allowance.interruptible():
        contest = _Contest(found, context)
        trial = contest.winner() or contest.safest()
    plan, (*_, evaluation, _) = trial.plan, trial.finalist
    before = [(at, value) for at, value in context.allowance.history if at < evaluation]
    history = [point for point in before if plan.value < point[1] < found.ceiling]
    if lacks := contest.is_short(trial):
        return replace(plan, _lacks_confidence=lacks)
    return plan if plan.unmet else replace(plan, history=(*history, (evaluation, plan.value)))


class _Trial:
    """A finalist, and its executions so far. All finalists meet the same draws."""

    def __init__(self, finalist: Finalist, found: Found, context: Context) -> None:
        self.finalist, self._found, self._context = finalist, found, context
        self._weight = context.objective.weights[1] * found.by_mean_cost
        self._costs: list[float] = []
        self._kept = self._finished = self.events = 0
        self.passes: bool | None = None  # until it is known

    @cached_property
    def plan(self) -> Plan:
        return self._context.setting.plan(self.finalist.schedule)

    @property
    def count(self) -> int:
        return len(self._costs)

    @property
    def share(self) -> float:
        """Of its executions, those that kept the limits."""
        return self._kept / (self.count or 1)

    def value(self, errors: float) -> float:
        """With the mean cost less so many of its standard errors. A failure finishes nothing."""
        if not self._weight:
            return self.finalist.value
        if not self._costs:
            return -math.inf
        cost = float(np.mean(self._costs) - errors * np.std(self._costs) / math.sqrt(self.count))
        cost *= self.count / max(0.5, self._finished) * (1 - _TIE * bool(self.passes))
        return self.plan.value + self._weight * (cost - self.plan.cost)

    def extend(self, most: int) -> None:
        """By one batch."""
        context, plan = self._context, self.plan
        outages = _OUTAGES_A_TASK * (10 + len(plan.tasks))
        for number in range(self.count, min(most, max(_FIRST_BATCH, int(_GROWTH * self.count)))):
            if context.allowance.is_cut_short:
                return
            done = execute(plan, plan.platform, context.seed, _FIRST_REPLICATION + number, outages)
            self._costs.append(done.cost)
            self.events += len(done.events)
            self._kept += not (done.failure or done.unmet)
            self._finished += not done.failure


class _Contest:
    def __init__(self, found: Found, context: Context) -> None:
        self._allowance, self._share = context.allowance, context.objective.confidence or 0.0
        setting, self._steps = (
            context.setting,
            0,
        )  # by which a finalist must be safer than the failed
        self._trials = [_Trial(finalist, found, context) for finalist in found.finalists]
        self._whole = shares.executions_of_a_test(setting.workflow, setting.platform, self._share)
        self._short = max(int(_SHORT_TEST * self._whole), shares.executions_to_pass(self._share))
        effort = (self._allowance.evaluations or math.inf) / DEFAULT_EVALUATIONS
        self._free = _FREE_EVENTS * min(1.0, max(_LEAST_EFFORT, effort))
        if not self._share:  # the limits are about the plan itself
            self._trials = [trial for trial in self._trials if not trial.plan.unmet] or [
                min(self._trials, key=lambda trial: trial.finalist.load)
            ]
            self._whole = self._short if len(self._trials) > 1 else 0

    def winner(self) -> _Trial | None:
        """Executes whichever trial may be the best, until that one has passed."""
        while field := self._field():
            if self._allowance.is_cut_short:
                likely = [trial for trial in field if trial.passes or trial.finalist.load <= 1]
                return min(likely, key=lambda trial: not trial.passes, default=None)
            trial = min(field, key=lambda trial: trial.value(errors=self._is_free))
            if trial.passes:
                return trial
            trial.extend(most := self._whole if self._is_free else self._short)
            trial.passes = self._verdict(trial, most)
            if trial.passes is False and trial.count > _FIRST_BATCH and not self._is_free:
                self._steps = 2 * self._steps + 1
        return None

    def safest(self) -> _Trial:
        """While it may yet keep the share, it is executed further."""
        by_load = sorted(self._trials, key=lambda trial: trial.finalist.load)
        while True:
            trial = max(by_load, key=lambda trial: trial.share)
            is_close = trial.share >= with_margin(self._share, trial.count or 1, -SURE)
            if not (is_close and trial.count < self._short) or self._allowance.is_cut_short:
                return trial
            trial.extend(self._short)

    def is_short(self, trial: _Trial) -> bool:
        """Whether it was not shown to keep the share. With no executions, the estimate stands."""
        if not (self._share and trial.count):
            return bool(self._share) and trial.finalist.load > 1
        return trial.share < self._share

    @property
    def _is_free(self) -> bool:
        return sum(trial.events for trial in self._trials) < self._free

    def _field(self) -> list[_Trial]:
        """The best that have not failed. Later on, they must be ever safer than all that have."""
        failed = [trial.finalist for trial in self._trials if trial.passes is False]
        failed *= self._steps > 0
        return [
            trial
            for trial in self._trials
            if trial.passes is not False
            and (trial.passes or all(trial.finalist.is_safer_than(f, self._steps) for f in failed))
        ][:_FIELD]

    def _verdict(self, trial: _Trial, most: int) -> bool | None:
        is_over = trial.count >= most
        if not (self._share and trial.count):
            return is_over or None
        if trial.share >= with_margin(self._share, trial.count, SURE if is_over else EARLY):
            return True
        # Little is lost by giving up too soon where the next finalist is about as good.
        later = self._trials[self._trials.index(trial) + 1 :]
        has_equal = later and later[0].finalist.value <= trial.finalist.value * (1 + _TIE)
        needed = with_margin(self._share, most, SURE)
        least = with_margin(needed, trial.count, -(_HASTY if has_equal else EARLY))
        return False if is_over or trial.share < least else None
