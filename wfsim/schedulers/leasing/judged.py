"""The search for a fleet where ideal instances only guide it, and the scorer has the last word."""

import math

import numpy as np

from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.interrupt import interrupts_deferred
from wfsim.schedulers.leasing.aims import Key, Wish, is_better, key_of, wish_of
from wfsim.schedulers.leasing.annealing import Scored
from wfsim.schedulers.leasing.bound import cost_bound
from wfsim.schedulers.leasing.drafts import found_of
from wfsim.schedulers.leasing.market import Market
from wfsim.schedulers.leasing.rounds import Effort, Rounds
from wfsim.schedulers.leasing.starts import first_plans
from wfsim.schedulers.leasing.trials import MEND_ODDS, REDO_ODDS
from wfsim.schedulers.refine.search import improve

# The shares of the effort by which the starts, and then the guided rounds, must end.
_STARTS, _GUIDED = 0.35, 0.7
_TO_SET_UP, _AN_EVENT, _A_SAMPLE = 100, 8, 10  # the work of judging, for each task or event
_ROUND = 600  # evaluations, at least
_LEADERS = 5


def find_judged(context: Context, most_work: float) -> Found:
    with interrupts_deferred() as interrupt:
        effort = Effort(context.allowance, interrupt, most_work)
        guides = [Rounds(guide, effort, context.rng) for guide in context.setting.offer.guides]
        judge, starts = _Judge(context, effort, guides[0].market), list[Scored]()
        for number, rounds in enumerate(guides):
            rounds.pursue(judge.wish, _STARTS * (number + 1) / len(guides))
            starts += first_plans(rounds, judge) if effort.share < _STARTS or not starts else []
        leaders = sorted(starts, key=lambda plan: plan.key)[:_LEADERS]
        while effort.share < _GUIDED and context.allowance.allow(4) == 4:
            place = int(len(leaders) * context.rng.random() ** 4)
            plan = _guided(guides[context.rng.integers(len(guides))], judge, leaders[place])
            if plan.key <= leaders[place].key:
                leaders[place] = plan
                leaders.sort(key=lambda plan: plan.key)
    if effort.share >= 1:
        return judge.found._replace(interrupted=interrupt.is_set())
    return _polished(context, judge, (1 - effort.share) * most_work)


class _Judge:
    """Gives a plan its true figures, for an evaluation, and keeps the best."""

    found: Found

    def __init__(self, context: Context, effort: Effort, market: Market) -> None:
        self._job, self._effort, self._market = context, effort, market
        self.wish, self.key = wish_of(context.objective), Key(math.inf, math.inf, math.inf)
        self.is_own, self._enough = not context.objective.is_built_in, -math.inf
        if context.objective.weights == (0, 1, 0):
            self._enough = cost_bound(context.setting.offer.guide, context.objective.deadline) * (
                1 + 1e-9
            )

    def __call__(self, plan: Scored) -> Scored:
        context, budget = self._job, self._job.budget
        if self.key.excess < math.inf and self._effort.share >= 1:
            return plan._replace(key=Key(math.inf, math.inf, math.inf))
        found = found_of(self._market, context.setting.platform, plan.draft)
        scorer = context.setting.on_fleet(found.fleet or ()).scorer(context.seed)
        value = scorer.value(found.solution, scorer.model.figures(found.solution))
        figures = scorer.judged(found.solution)
        key = key_of(self.wish, *map(float, figures))._replace(value=float(value))
        if self.key.excess == math.inf or is_better(key, self.key):
            self.key, self.found = key, found
            if not key.excess:
                budget.record(key.value, budget.allow(1))
                self._effort.is_over = key.value <= self._enough
        sampling = scorer.effort - scorer.model.effort
        work = _TO_SET_UP * scorer.model.effort + _A_SAMPLE * _AN_EVENT * sampling
        self._effort.spend(budget.allow(1), work)
        return Scored(key, figures, plan.draft)


def _guided(rounds: Rounds, judge: _Judge, start: Scored) -> Scored:
    """A round under constraints that are tighter by about as much as the guide flatters."""
    rng, wish, true = rounds.rng, judge.wish, start.figures
    rounds.pursue(wish, _GUIDED)
    seen = rounds.weigh(start.draft).figures
    deadline, budget = (
        limit * np.clip(mine / real, 0.05, 20) ** rng.uniform(0.7, 1.8) if mine * real else limit
        for limit, mine, real in zip((wish.deadline, wish.budget), seen, true, strict=False)
    )
    wish = wish._replace(deadline=float(deadline), budget=float(budget))
    if judge.is_own and seen.makespan:  # it may prize anything, so try another point of the front
        deadline = min(wish.deadline, seen.makespan * 2 ** rng.normal(0, 0.5))
        wish = Wish(0.0, 1.0, 0.0, deadline, wish.budget)
    rounds.pursue(wish, _GUIDED)
    if rounds.is_done:
        return start
    plan, work = rounds.weigh(start.draft), _ROUND * rounds.size * 4 ** rng.random()
    if not rounds.is_done:
        plan = rounds.anneal(plan, work, REDO_ODDS if rng.random() < 0.3 else MEND_ODDS)
    return judge(plan)


def _polished(context: Context, judge: _Judge, work: float) -> Found:
    """The rest of the budget goes to the search on fixed VMs, with the best fleet."""
    found, budget = judge.found, context.allowance
    fixed = Context(context.setting.on_fleet(found.fleet or ()), budget, context.seed)
    if work < math.inf:
        budget.evaluations = budget.spent + budget.allow(
            1 + int(work / _AN_EVENT / fixed.scorer.effort)
        )
    better = improve(fixed, [found.solution])
    budget.history[:] = [point for point in budget.history if point[1] < fixed.scorer.ceiling]
    return better._replace(fleet=found.fleet)
