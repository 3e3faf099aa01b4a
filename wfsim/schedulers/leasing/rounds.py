"""Rounds of annealing on one ideal instance, and what they spend."""

import math
import threading

import numpy as np

from wfsim.evaluation.instance import Instance
from wfsim.schedulers.leasing.aims import Aim, Wish, is_better
from wfsim.schedulers.leasing.annealing import Annealer, Scored
from wfsim.schedulers.leasing.course import Course
from wfsim.schedulers.leasing.drafts import Draft
from wfsim.schedulers.leasing.market import market_of
from wfsim.schedulers.leasing.trials import MEND_ODDS, NO_AIM, REDO_ODDS
from wfsim.support.allowance import Allowance
from wfsim.support.arrays import Floats

_STRETCHES = 40  # of a round
_WORK_A_CALL = 2_000_000  # between calls, we look at the clock and for a Ctrl-C
_FLAT_RATE = 1e15  # seconds: a minimum charge that makes every VM cost the same


class Effort:
    """A budget of evaluations or time, a limit on work, and Ctrl-C."""

    def __init__(
        self,
        budget: Allowance,
        interrupt: threading.Event | None = None,
        most_work: float = math.inf,
    ) -> None:
        self.allowance, self.most_work, self.work = budget, most_work, 0
        self.interrupt = interrupt or threading.Event()
        self.is_over = False  # set by a search that has nothing left to find

    @property
    def share(self) -> float:
        """How much of it is spent."""
        if self.is_over or self.allowance.exhausted or self.interrupt.is_set():
            return 1.0
        return max(self.allowance.share_spent, self.work / self.most_work)

    def spend(self, evaluations: int, work: int) -> None:
        self.work += work
        self.allowance.spend(evaluations)


class Rounds:
    """Keeps the best plan for a wish. It stops once `until` of the effort is spent."""

    best: Scored

    def __init__(self, offer: Instance, effort: Effort, rng: np.random.Generator) -> None:
        market = market_of(offer)
        if not (market.price.any() or market.byte_price):  # so that the fewest VMs are cheapest
            market = market._replace(price=market.price + 1 / _FLAT_RATE, minimum_charge=_FLAT_RATE)
        self.offer, self.market, self.effort, self.rng = offer, market, effort, rng
        self.size = offer.task_count + len(market.parent)  # the least work of an evaluation
        self._annealer = Annealer(market, rng)
        self.pursue(Wish(1.0, 0.0, 0.0))

    def pursue(self, wish: Wish, until: float = 1.0, records: bool = False) -> None:
        """Forget the best plan, and go by this wish. With `records`, gains enter the history."""
        self.wish, self.until, self.has_best, self._records = wish, until, False, records

    @property
    def is_done(self) -> bool:
        if self.has_best and self.best.key <= (0.0, self.wish.enough, math.inf):
            return True
        return self.effort.share >= (self.until if self.has_best else 1.0) and self.effort.work > 0

    def weigh(self, draft: Draft, keeps_vms: bool = True) -> Scored:
        """Spend an evaluation on a plan, or on the earliest finishes in its order on its fleet."""
        self._annealer.restart(draft, keeps_vms)
        self._run(NO_AIM, REDO_ODDS, 1)
        return self._annealer.best()

    def anneal(self, start: Scored, work: float, odds: Floats = MEND_ODDS) -> Scored:
        """A round that cools while it does this much work. Gives its best plan."""
        annealer, effort = self._annealer, self.effort
        annealer.restart(start.draft)
        course = Course(self.market, self.wish, start, self.rng)
        began, share, done = effort.work, effort.share, 0.0
        stretch = min(_WORK_A_CALL, max(work / _STRETCHES, 30 * self.size))
        while True:
            steps = effort.allowance.allow(1 + int(stretch // self.size))
            self._run(course.aim(done, stretch), odds, steps, course.rebate)
            used = (effort.share - share) / max(self.until - share, 1e-9)
            if (done := max((effort.work - began) / work, used)) >= 1 or self.is_done:
                return annealer.best()
            course.correct(annealer.figures)
            if odds is not REDO_ODDS:  # which places every task anew, in the order of rank
                annealer.sort(self.rng.random())

    def _run(self, aim: Aim, odds: Floats, steps: int, rebate: float = 0.0) -> None:
        annealer, before = self._annealer, self._annealer.work
        taken, best_step = annealer.run(self.wish, aim, odds, steps, rebate)
        if best_step and (not self.has_best or is_better(annealer.best_key, self.best.key)):
            self.best, self.has_best = annealer.best(), True
            if self._records and not self.best.key.excess:
                self.effort.allowance.record(self.best.key.value, best_step)
        self.effort.spend(taken, annealer.work - before)
