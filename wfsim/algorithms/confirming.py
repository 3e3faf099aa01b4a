"""Real executions choose among a search's finalists. docs/confidence.md gives the method."""

import math
from dataclasses import replace
from functools import cached_property
from itertools import chain
from operator import attrgetter

import numpy as np

from wfsim.cloud.executing import execute
from wfsim.evaluation.exactness import has_mean_cost, needs_draws
from wfsim.evaluation.finalists import Finalist
from wfsim.model import shares
from wfsim.model.plan import Plan
from wfsim.model.platform import has_outages, is_random
from wfsim.model.shares import EARLY_ERRORS, FINAL_ERRORS, with_margin
from wfsim.schedulers.built_in import refine
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.setting import Setting
from wfsim.support.algorithm import Algorithm
from wfsim.support.allowance import DEFAULT_EVALUATIONS
from wfsim.support.arrays import grouped
from wfsim.support.errors import log

FOR_THE_SEARCH = 0.7  # of a time limit; the executions have the rest
_FIRST_REPLICATION = 2**31  # no execution that a user asks for draws from those on
_FIELD = 4  # the best finalists, whose mean costs are compared at one time
_FIRST_BATCH, _GROWTH = 24, 1.5
_SHORT_TEST = 1 / 3  # of a whole one: a test in a hurry, or one with no confidence
_LONG_TEST = 3  # times the executions that are affordable; so many get a notice
_OUTAGES_A_TASK = 100  # after so many, an execution counts as failed

_EVENTS = 280_000  # of all executions, after which the search hurries
_LEAST_EFFORT = 0.2  # the part of those that a search with few evaluations gets
_OVERTIME = 1.5  # times those events, until which a test that goes well may be finished
_HURRY_FROM = 0.8  # of a time limit

_TIE = 0.01  # a rival that may be so much better than one that has passed is let go
_NEAR, _FEW_ERRORS = 0.03, 1.0  # with the next finalist so near, a test fails by fewer errors

_USAGE = attrgetter("finalist.usage")
_OUTAGES = attrgetter("finalist.outages", "finalist.usage")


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
        selection = _Selection(found, context)
        test = selection.winner() or selection.nearest()
    return replace(test.plan, _confidence_unmet=selection.misses_share(test))


class _PlanTest:
    """A finalist, and its executions so far. All finalists meet the same draws."""

    def __init__(self, finalist: Finalist, found: Found, context: Context) -> None:
        self.finalist, self._context = finalist, context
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
            return self.finalist.value - errors * _TIE * abs(self.finalist.value)
        cost = float(np.mean(self._costs) - errors * np.std(self._costs) / math.sqrt(self.count))
        cost *= self.count / max(0.5, self._finished) * (1 - _TIE * bool(self.passes))
        return self.plan.value + self._weight * (cost - self.plan.cost)

    def extend(self, most: int) -> None:
        """By one batch."""
        context, plan, done = self._context, self.plan, None
        outages = _OUTAGES_A_TASK * (10 + len(plan.tasks))
        for number in range(self.count, min(most, max(_FIRST_BATCH, int(_GROWTH * self.count)))):
            if context.allowance.is_cut_short:
                return
            if done is None or is_random(plan.platform):
                replication = _FIRST_REPLICATION + number
                done = execute(plan, plan.platform, context.seed, replication, outages)
                self.events += len(done.events)
            self._costs.append(done.cost)
            self._kept += not (done.failure or done.unmet)
            self._finished += not done.failure


class _Selection:
    def __init__(self, found: Found, context: Context) -> None:
        setting, self._allowance = context.setting, context.allowance
        self._share = share = context.objective.confidence or 0.0
        self._tests = [_PlanTest(finalist, found, context) for finalist in found.finalists]
        self._whole_test = shares.executions_of_a_test(setting.workflow, setting.platform, share)
        least = shares.executions_to_pass(share)
        self._short_test = max(int(_SHORT_TEST * self._whole_test), least)
        if least > _LONG_TEST * shares.affordable_executions(setting.workflow, setting.platform):
            log.info(f"it takes {least:,} executions or more to test a confidence of {share}")
        effort = (self._allowance.evaluations or math.inf) / DEFAULT_EVALUATIONS
        self._events = _EVENTS * min(1.0, max(_LEAST_EFFORT, effort))
        self._steps = 0  # by which a finalist must be safer than those that have failed
        if not share:  # the limits are about the plan itself
            nearest = min(self._tests, key=lambda test: test.finalist.usage)
            self._tests = [test for test in self._tests if not test.plan.unmet] or [nearest]
            self._short_test *= len(self._tests) > 1
            self._whole_test = self._short_test

    def winner(self) -> _PlanTest | None:
        """Executes whichever finalist may be the best, until that one has passed."""
        while field := self._field():
            if self._allowance.is_cut_short:
                return self._likeliest()
            # While there is time, each gets the benefit of the doubt about its mean cost.
            test = min(field, key=lambda test: test.value(0.0 if self._is_hurried else 1.0))
            if test.passes:
                return test
            test.extend(most := self._length_of_test(test))
            test.passes = self._verdict(test, most)
            if test.passes is False and test.count > _FIRST_BATCH and self._is_hurried:
                self._steps = 2 * self._steps + 1
        return None

    def nearest(self) -> _PlanTest:
        """The one with the highest share. While it may yet keep ours, it is executed further."""
        by_usage = sorted(self._tests, key=lambda test: test.finalist.usage)
        while True:
            test = max(by_usage, key=lambda test: test.share)
            has_time = self._events_so_far < 2 * _OVERTIME * self._events
            most = self._whole_test if has_time else self._short_test
            if test.count >= most or self._is_refuted(test) or self._allowance.is_cut_short:
                return test
            test.extend(most)

    def misses_share(self, test: _PlanTest) -> bool:
        """Where its executions are too few to tell, the estimate stands."""
        is_known = test.count >= self._short_test or self._is_refuted(test)
        return test.share < self._share and (is_known or test.finalist.usage > 1)

    @property
    def _events_so_far(self) -> int:
        return sum(test.events for test in self._tests)

    @property
    def _is_hurried(self) -> bool:
        is_late = self._allowance.seconds > _HURRY_FROM * (self._allowance.time_limit or math.inf)
        return is_late or self._events_so_far >= self._events

    def _length_of_test(self, test: _PlanTest) -> int:
        """In a hurry, only a test that is on its way to passing is run to its end."""
        if not self._is_hurried:
            return self._whole_test
        needed = with_margin(self._share, self._whole_test or 1, FINAL_ERRORS)
        has_time = self._events_so_far < _OVERTIME * self._events
        return self._whole_test if has_time and test.share >= needed else self._short_test

    def _is_refuted(self, test: _PlanTest) -> bool:
        count = test.count
        return count > 0 and test.share < with_margin(self._share, count, -FINAL_ERRORS)

    def _likeliest(self) -> _PlanTest | None:
        """With no time left. Where there are many outages, the estimate is least sure."""
        passed = (test for test in self._tests if test.passes)
        begun = (test for test in self._tests if test.count >= _FIRST_BATCH)
        promising = (t for t in begun if t.share >= with_margin(self._share, t.count, 1.0))
        possible = [t for t in self._tests if t.finalist.usage <= 1 and not self._is_refuted(t)]
        possible.sort(key=attrgetter("finalist.outages"))
        return next(chain(passed, promising, possible), None)

    def _field(self) -> list[_PlanTest]:
        """The best that have not failed, and the best at each number of outages."""
        left = [test for test in self._tests if test.passes is not False]
        if self._steps:  # they must be safer than all that have failed
            failed = [test.finalist for test in self._tests if test.passes is False]
            safest = [min(self._tests, key=by) for by in (_USAGE, _OUTAGES)]
            left = [
                test
                for test in left
                if test.passes
                or test in safest
                or all(test.finalist.is_safer_than(each, self._steps) for each in failed)
            ]
        possible = [test for test in left if test.passes or test.finalist.may_pass]
        leaders = grouped(possible, lambda test: test.finalist.outage_class).values()
        rivals = [test for test in possible if test.passes] + [own[0] for own in leaders]
        return possible[:_FIELD] + rivals or left[:1]

    def _verdict(self, test: _PlanTest, most: int) -> bool | None:
        is_over = test.count >= most
        if not (self._share and test.count):
            return is_over or None
        errors = FINAL_ERRORS if is_over else EARLY_ERRORS
        if test.share >= with_margin(self._share, test.count, errors):
            return True
        # Little is lost by giving up too soon where the next finalist is about as good.
        later = self._tests[self._tests.index(test) + 1 :]
        has_equal = later and later[0].finalist.value <= test.finalist.value * (1 + _NEAR)
        needed = with_margin(self._share, most, FINAL_ERRORS)
        least = with_margin(needed, test.count, -(_FEW_ERRORS if has_equal else EARLY_ERRORS))
        return False if is_over or test.share < least else None
