"""Rounds of annealing toward one goal, each with its own weights and temperature."""

import math

import numpy as np

from wfsim.evaluation.instance import Instance
from wfsim.evaluation.ledger import timed
from wfsim.evaluation.models import Figures
from wfsim.evaluation.offer import Offer, offer_of
from wfsim.evaluation.schedule import Schedule
from wfsim.evaluation.scoring import Goal
from wfsim.schedulers.context import Context
from wfsim.schedulers.extremes import start_on
from wfsim.schedulers.fleet import tuning
from wfsim.schedulers.fleet.annealing import (
    WORK_A_CALL,
    BestSoFar,
    FleetAnnealer,
    RoundRules,
    TrueFigures,
)
from wfsim.schedulers.fleet.scores import Evaluated, Weights, is_better, key_of
from wfsim.support.arrays import Floats, Integers
from wfsim.support.random import log_uniform

_FLAT_RATE = 1e15  # seconds: a minimum charge that makes the fewest VMs best where none has a price
NEVER = 1e30  # a horizon


class FleetRounds:
    """Keeps the best schedule for a goal, by the ledger's figures on one guide."""

    best: Evaluated

    def __init__(self, context: Context, guide: Instance) -> None:
        offer, tariff = offer_of(guide), offer_of(guide).tariff
        if not (tariff.price.any() or tariff.byte_price or context.objective.counts_money):
            flat = tariff._replace(price=tariff.price + 1 / _FLAT_RATE, minimum_charge=_FLAT_RATE)
            offer = offer._replace(tariff=flat)
        self.context, self.guide, self.offer = context, guide, offer
        self.allowance, self.rng = context.allowance, context.rng
        self.size = guide.task_count + len(offer.parent)  # the least work of an evaluation
        self._annealer = FleetAnnealer(context, offer)

    def pursue(
        self, goal: Goal, until: float = 1.0, enough: float = -math.inf, records: bool = False
    ) -> None:
        """Forget the best schedule. Stop at this share of the allowance, or a value that is enough.

        With `records`, gains enter the history.
        """
        self.goal, self.until, self._enough, self._records = goal, until, enough, records
        self._has_best = False

    @property
    def share(self) -> float:
        """How much of the allowance is spent."""
        return 1.0 if self.allowance.exhausted else self.allowance.share_spent

    @property
    def is_done(self) -> bool:
        if not self._has_best:
            return self.allowance.exhausted
        return self.share >= self.until or self.best.key <= (0.0, self._enough, math.inf)

    def weigh(self, schedule: Schedule, spreads: bool = False) -> Evaluated:
        """Spend an evaluation on a schedule, with each task on the core that suits it best."""
        self._annealer.restart(schedule)
        self._run(RoundRules(spreads=spreads), best := self._new_best(), 1)
        return best.evaluated()

    def weigh_fleet(self, fleet: Integers) -> Evaluated:
        """The same for the schedule in which each task, by rank, goes where it ends first."""
        return self.weigh(start_on(self.guide, fleet), spreads=not self.offer.demand)

    def adopt(self, schedule: Schedule) -> Evaluated:
        """The same for another search's schedule, which keeps its cores."""
        figures, schedule = timed(self.offer, schedule)
        self._consider(plan := Evaluated(key_of(self.goal, *figures), figures, schedule), 1)
        self.allowance.spend(1, self.size)
        return plan

    def anneal(self, start: Evaluated, work: float, odds: Floats = tuning.MEND_ODDS) -> Evaluated:
        """A round that cools while it does this much work. Gives its best schedule."""
        if self.is_done:
            return start
        self._cool(start, work, odds, best := self._new_best(), None)
        return best.evaluated()

    def anneal_judged(self, start: Evaluated, work: float, judge: TrueFigures) -> None:
        self._cool(start, work, tuning.MEND_ODDS, self._new_best(), judge)

    def _cool(
        self,
        start: Evaluated,
        work: float,
        odds: Floats,
        best: BestSoFar,
        judge: TrueFigures | None,
    ) -> None:
        annealer, allowance = self._annealer, self.allowance
        annealer.restart(start.schedule)
        control = _RoundControl(self.offer, self.goal, start, self.rng)
        began, share, done = allowance.work, self.share, 0.0
        stretch = min(
            WORK_A_CALL, max(work / tuning.STRETCHES, tuning.SHORTEST_STRETCH * self.size)
        )
        while True:
            rules = control.rules(done)._replace(odds=odds, most_work=float(stretch))
            if judge:
                annealer.run_judged(rules, best, tuning.SHORTEST_STRETCH, judge)
            else:
                self._run(rules, best, allowance.allow(1 + int(stretch // self.size)))
            used = (self.share - share) / max(self.until - share, 1e-9)
            if (done := max((allowance.work - began) / work, used)) >= 1 or self.is_done:
                return
            control.correct(annealer.figures)
            if odds is not tuning.REDO_ODDS:  # which places every task anew, in the order of rank
                annealer.sort(self.rng.random())

    def _new_best(self) -> BestSoFar:
        return self._annealer.new_best(self.goal, self._enough)

    def _run(self, rules: RoundRules, best: BestSoFar, steps: int) -> None:
        taken, gained, work = self._annealer.run(rules, best, 0, steps)
        if gained:
            self._consider(best.evaluated(), gained)
        self.allowance.spend(taken, work)

    def _consider(self, plan: Evaluated, step: int) -> None:
        if not self._has_best or is_better(plan.key, self.best.key):
            self.best, self._has_best = plan, True
            if self._records and not plan.key.excess:
                self.allowance.record(plan.key.value, step)


class _RoundControl:
    """The weights and the temperature of one round, drawn at random and then corrected."""

    def __init__(
        self, offer: Offer, goal: Goal, start: Evaluated, rng: np.random.Generator
    ) -> None:
        makespan, cost, energy = (figure or 1.0 for figure in start.figures)
        per_second, per_money, per_joule, deadline, budget = goal
        value, span = start.key.value or 1.0, min(makespan, deadline)
        if not (per_money or per_joule):  # a little thrift keeps the fleet from growing for nothing
            most = tuning.THRIFT_ON_A_BUDGET if budget < math.inf else tuning.THRIFT
            per_money = value / cost * log_uniform(rng, tuning.LEAST_THRIFT, most)
        spent, vms = per_money * cost + per_joule * energy, len(start.schedule.fleet)
        pieces = paid_pieces(offer, vms, span)
        unit = spent / pieces + per_second * makespan / len(offer.runtime)
        self._hurries, self._rng, self._makespan = per_second > 0, rng, makespan
        if deadline < math.inf and not per_second and rng.random() < tuning.PACED:
            per_second = tuning.PACE * rng.random() * spent / span * vms / pieces
        late = tuning.FIRST_PENALTY * value / span * (deadline < math.inf)
        over = tuning.FIRST_PENALTY * value / cost * (budget < math.inf)
        self._first = self._weights = Weights(
            per_second, per_money, per_joule, deadline, late, budget, over, rate=value / span / vms
        )
        self._hottest = unit * log_uniform(rng, tuning.COLDEST, tuning.HOTTEST)
        self._rebate = tuning.REBATE * rng.random() if 0 < offer.tariff.interval < span else 0.0

    def rules(self, done: float) -> RoundRules:
        """For the next stretch, with this share of the round done."""
        horizon = hurried(self._makespan, self._rng) if self._hurries else NEVER
        weights = self._weights._replace(horizon=min(self._weights.deadline, horizon))
        temperature = self._hottest * tuning.COOLING**-done
        return RoundRules(weights, temperature=temperature, rebate=self._rebate)

    def correct(self, figures: Figures) -> None:
        """A penalty rises while its limit is broken, and falls while it holds."""
        now, first, self._makespan = self._weights, self._first, figures.makespan
        late = _adapted(now.per_second_late, first.per_second_late, figures.makespan > now.deadline)
        over = _adapted(now.per_money_over, first.per_money_over, figures.cost > now.budget)
        self._weights = now._replace(per_second_late=late, per_money_over=over)


def paid_pieces(offer: Offer, vms: int, makespan: float) -> float:
    """About how many parts of the bill a move can save: intervals, or else tasks."""
    tasks, interval = len(offer.runtime), offer.tariff.interval
    return min(tasks, vms * max(1.0, makespan / interval)) if interval else tasks


def hurried(makespan: float, rng: np.random.Generator) -> float:
    return makespan * (1 - tuning.HURRY * rng.random() ** 2)


def _adapted(penalty: float, first: float, is_broken: bool) -> float:
    penalty *= tuning.ADAPTING ** (1 if is_broken else -1)
    return min(max(penalty, first / tuning.MOST_ADAPTED), first * tuning.MOST_ADAPTED)
