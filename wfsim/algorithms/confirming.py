"""Real executions choose among a search's finalists. docs/confidence.md gives the method."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import chain
from operator import attrgetter
from statistics import NormalDist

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
from wfsim.support.errors import log

FOR_THE_SEARCH = 0.7  # of a time limit; the executions have the rest
_FIRST_REPLICATION = 2**31  # no execution that a user asks for draws from those on
_FIRST_BATCH, _GROWTH = 24, 1.5
_FOR_A_MEAN = 1 / 3  # of a test, where there is no confidence
_LONG_TEST = 3  # times the executions that are affordable; so many get a notice
_OUTAGES_A_TASK = 100  # after so many, an execution counts as failed
_TRUST = 100  # an estimate counts for so many executions

# Effort is counted in events. At each doubling of the caution, safer finalists come forward.
_EVENTS_A_DOUBLING = 140_000
_LEAST_EFFORT = 0.2  # the part of those that a search with few evaluations gets
_DOUBLINGS = 6  # in the time that is left for executions; after so many, no long shot is tried
_CAUTION = 0.06  # at first, the part of its value that is added to a finalist that is sure to fail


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

    @property
    def excess_misses(self) -> float:
        """Beyond those that the estimate expects, in all its executions."""
        return self.finalist.share * self.count - self._kept

    @property
    def excess_value(self) -> float:
        """The same for its value. An execution that fails is paid for, and finishes nothing."""
        if not (self._weight and self._costs and self.finalist.value < math.inf):
            return 0.0
        cost = math.fsum(self._costs) / max(0.5, self._finished)
        value = self.plan.value + self._weight * (cost - self.plan.cost)
        return (value - self.finalist.value) * self.count

    def extend(self, most: int) -> None:
        """By one batch."""
        context, plan, done = self._context, self.plan, None
        outages, varies = _OUTAGES_A_TASK * (10 + len(plan.tasks)), is_random(plan.platform)
        for number in range(self.count, min(most, max(_FIRST_BATCH, int(_GROWTH * self.count)))):
            if context.allowance.is_cut_short:
                return
            if done is None or varies:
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
        self._length = shares.executions_of_a_test(setting.workflow, setting.platform, share)
        self._needed = with_margin(share, self._length, FINAL_ERRORS)
        affordable = shares.affordable_executions(setting.workflow, setting.platform)
        if self._length > _LONG_TEST * affordable:
            log.info(f"it takes {self._length:,} executions to test a confidence of {share}")
        effort = (self._allowance.evaluations or math.inf) / DEFAULT_EVALUATIONS
        self._events = _EVENTS_A_DOUBLING * min(1.0, max(_LEAST_EFFORT, effort))
        if not share:  # the limits are about the plan itself
            nearest = min(self._tests, key=lambda test: test.finalist.usage)
            self._tests = [test for test in self._tests if not test.plan.unmet] or [nearest]
            self._length = int(_FOR_A_MEAN * self._length) * (len(self._tests) > 1)

    def winner(self) -> _PlanTest | None:
        """Executes whichever finalist promises most, until that is one that has passed."""
        while left := [test for test in self._tests if test.passes is not False]:
            if self._allowance.is_cut_short:
                return self._likeliest()
            possible = [test for test in left if test.passes or test.finalist.may_pass]
            if not possible and self._doublings > _DOUBLINGS:
                return None
            test = min(possible or left[:1], key=self._outlook)
            if test.passes:
                return test
            test.extend(self._length)
            test.passes = self._verdict(test)
        return None

    def nearest(self) -> _PlanTest:
        """The one with the highest share. While it may yet keep ours, it is executed further."""
        by_usage = sorted(self._tests, key=lambda test: test.finalist.usage)
        while True:
            test = max(by_usage, key=lambda test: test.share)
            if self._is_known(test) or self._allowance.is_cut_short:
                return test
            test.extend(self._length)

    def misses_share(self, test: _PlanTest) -> bool:
        """Where its executions are too few to tell, the estimate stands."""
        return test.share < self._share and (self._is_known(test) or test.finalist.usage > 1)

    def _outlook(self, test: _PlanTest) -> float:
        """Its likely value, and on top of that a penalty for the chance that it fails its test.

        Until it has executions of its own, its estimate is taken to be as far out as the others'.
        """
        finalist, weight = test.finalist, test.count + _TRUST
        value_error = self._error(finalist, attrgetter("excess_value"))
        value = finalist.value + (test.excess_value + _TRUST * value_error) / weight
        if test.passes or not self._share or value == math.inf:
            return value
        share_error = self._error(finalist, attrgetter("excess_misses"))
        share = finalist.share - (test.excess_misses + _TRUST * share_error) / weight
        spread = math.sqrt(self._share * (1 - self._share) / weight)
        risk = NormalDist(share, spread).cdf(self._needed)
        return value + abs(value) * risk * _CAUTION * 2 ** min(self._doublings, 50)

    def _error(self, finalist: Finalist, excess: Callable[[_PlanTest], float]) -> float:
        """The estimate's mean error so far. It is less for a finalist that meets fewer outages."""
        begun, error = [test for test in self._tests if test.count], 0.0
        for test in begun:
            theirs = test.finalist.outages
            error += excess(test) * (finalist.outages / theirs if theirs > finalist.outages else 1)
        return error / (sum(test.count for test in begun) + _FIRST_BATCH)

    @property
    def _doublings(self) -> float:
        late = self._allowance.seconds / (self._allowance.time_limit or math.inf) - FOR_THE_SEARCH
        by_time = _DOUBLINGS * late / (1 - FOR_THE_SEARCH) * (not self._allowance.evaluations)
        return max(by_time, sum(test.events for test in self._tests) / self._events)

    def _verdict(self, test: _PlanTest) -> bool | None:
        is_over = test.count >= self._length
        if not (self._share and test.count):
            return is_over or None
        errors = FINAL_ERRORS if is_over else EARLY_ERRORS
        if test.share >= with_margin(self._share, test.count, errors):
            return True
        is_hopeless = test.share < with_margin(self._needed, test.count, -EARLY_ERRORS)
        return False if is_over or is_hopeless else None

    def _is_known(self, test: _PlanTest) -> bool:
        return test.count >= self._length or self._is_refuted(test)

    def _is_refuted(self, test: _PlanTest) -> bool:
        return shares.is_refuted(self._share, test.share, test.count)

    def _likeliest(self) -> _PlanTest | None:
        """With no time left. Where there are many outages, the estimate is least sure."""
        passed = (test for test in self._tests if test.passes)
        begun = (test for test in self._tests if test.count >= _FIRST_BATCH)
        promising = (t for t in begun if t.share >= with_margin(self._share, t.count, FINAL_ERRORS))
        possible = [t for t in self._tests if t.finalist.usage <= 1 and not self._is_refuted(t)]
        possible.sort(key=attrgetter("finalist.outages"))
        return next(chain(passed, promising, possible), None)
