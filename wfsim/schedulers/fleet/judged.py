"""The search for a fleet where the ledger only guides it, and the scorer has the last word."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from wfsim.evaluation.cost_bounds import cost_bound
from wfsim.evaluation.events.model import as_cloud_model
from wfsim.evaluation.finalists import Finalist, Finalists
from wfsim.evaluation.models import Figures
from wfsim.evaluation.outages import cautious_guides
from wfsim.evaluation.schedule import Schedule
from wfsim.evaluation.scoring import Goal, goal_of
from wfsim.schedulers.context import WORK_OF_AN_EVENT, Context
from wfsim.schedulers.extremes import cheapest_alone, fast_schedule
from wfsim.schedulers.fleet import tuning
from wfsim.schedulers.fleet.rounds import FleetRounds
from wfsim.schedulers.fleet.scores import Evaluated, Key, is_better, key_of, ranked
from wfsim.schedulers.fleet.starts import first_plans
from wfsim.schedulers.fleet.trajectories import search_by_ledger

_WORST = Key(math.inf, math.inf, math.inf)


def find_judged(context: Context, known: Iterable[Schedule]) -> tuple[Schedule, list[Finalist]]:
    """Starts, then rounds whose results are judged, then rounds in which every trial is."""
    offered = context.setting.offered
    cautious = cautious_guides(as_cloud_model(offered)) if context.setting.is_sampled else []
    guides = [FleetRounds(context, guide) for guide in offered.guides + cautious]
    judge, first, rng = Judge(context), guides[0], context.rng
    starts: dict[FleetRounds, list[Evaluated]] = {}
    for make in (fast_schedule, cheapest_alone) if cautious else ():  # to fall back on
        judge(make(cautious[-1]))
    least = tuning.LEAST_FOR_STARTS / (context.allowance.evaluations or math.inf)
    for number, rounds in enumerate(guides):
        until = max(least, tuning.STARTS_UNTIL * (number + 1) / len(guides))
        rounds.pursue(judge.goal, min(until, 1.0))
        if rounds.share < tuning.STARTS_UNTIL or not starts:
            starts[rounds] = first_plans(rounds, () if starts else known, judge)
    found = [*chain(*starts.values())]
    if context.setting.is_sampled and found:
        found += _by_ledger({rounds: own[0] for rounds, own in starts.items() if own}, judge)
    leaders = ranked(found or [judge.best])[: tuning.LEADERS]
    while first.share < tuning.GUIDED_UNTIL and context.allowance.allow(4) == 4:
        place = int(len(leaders) * rng.random() ** tuning.PREFER_LEADER)
        plan = _guided_round(guides[rng.integers(len(guides))], judge, leaders[place])
        if plan.key <= leaders[place].key:
            leaders[place] = plan
            leaders = ranked(leaders)
    while not context.allowance.exhausted:
        _judged_round(first, judge)
    return judge.best.schedule, judge.finalists.ranked()


class Judge:
    """Gives a schedule its true figures and value, and keeps the best."""

    def __init__(self, context: Context) -> None:
        objective, self._context = context.objective, context
        self.goal, self.is_own = goal_of(objective), not objective.is_built_in
        self.best: Evaluated
        self.usual_work = self._work = 0  # of an evaluation, and of the last one
        self._best_key, self._enough = _WORST, -math.inf
        self.finalists, self._planned_value = Finalists(), math.inf
        is_for_cost = objective.weights == (0, 1, 0) and not objective.imbalance
        if is_for_cost and not context.setting.is_sampled:  # under chance, no cost is low enough
            least = cost_bound(context.setting.offered.guide, objective.deadline)
            self._enough = least * (1 + 1e-9)

    def __call__(self, schedule: Schedule) -> Evaluated:
        """For an evaluation. The first schedule is judged even if none is left."""
        allowance = self._context.allowance
        if self._best_key is not _WORST and allowance.exhausted:
            return self.best._replace(key=_WORST)
        plan = self.evaluate(schedule)
        if is_better(plan.key, self._best_key):
            self.best, self._best_key = plan, plan.key
            if not plan.key.excess:
                allowance.record(self._planned_value, allowance.allow(1))
                allowance.is_over = plan.key.value <= self._enough
        allowance.spend(allowance.allow(1), self._work)
        return plan

    def evaluate(self, schedule: Schedule) -> Evaluated:
        """Under chance, only what may be the best so far is worth the whole sample."""
        scorer, hosted = self._context.scorer_for(schedule)
        figures, self.usual_work = scorer.model.figures(hosted), WORK_OF_AN_EVENT * scorer.work
        self._work, value = self.usual_work, float(scorer.value(hosted, figures))
        key, best = key_of(self.goal, *figures)._replace(value=value), self._best_key
        self._planned_value = value
        if not (sampler := scorer.sampler):
            return Evaluated(key, figures, schedule)
        weight = self.goal.per_money * self._context.setting.by_mean_cost
        rest, dearest = value - weight * figures.cost, math.inf
        if weight and not best.excess:
            dearest = (best.value - rest) / weight
        # A few draws may wrong a schedule, so one that is better as planned gets them all.
        is_promising = is_better(key._replace(tie=math.inf), best)
        estimate, work = sampler.estimate(hosted, is_promising, dearest), sampler.last_work
        if self.finalists.needs_whole_sample(
            rest + weight * estimate.mean_cost, estimate, schedule
        ):
            estimate = sampler.estimate(hosted, thorough=True)
            work += sampler.last_work
        value = rest + weight * estimate.mean_cost
        key = key_of(self.goal, *estimate.figures)._replace(value=value)
        self._work = WORK_OF_AN_EVENT * (scorer.model.work + work)
        self.finalists.add(value, estimate, schedule)
        return Evaluated(key, estimate.figures, schedule)


def _by_ledger(starts: dict[FleetRounds, Evaluated], judge: Judge) -> Iterator[Evaluated]:
    """Whole searches on the guide with the best start, and on the last and most cautious one.

    Where executions will decide, those for tighter limits give plans to fall back on.
    """
    leading, last = min(starts, key=lambda rounds: starts[rounds].key), [*starts][-1]
    margins = tuning.MARGINS if last.context.objective.confidence else (1.0,)
    searches = dict.fromkeys([*((leading, margin) for margin in margins), (last, 1.0)])
    for rounds, margin in searches:
        until = min(rounds.share + tuning.FOR_THE_LEDGER / len(searches), tuning.GUIDED_UNTIL)
        if rounds.share >= until or rounds.allowance.allow(4) < 4:
            return
        _, true, schedule = starts[rounds]
        rounds.pursue(judge.goal, until)
        goal = _tightened(judge.goal, rounds.weigh(schedule).figures, true)
        rounds.pursue(goal._replace(deadline=margin * goal.deadline), until)
        search_by_ledger(rounds, [rounds.weigh(schedule)], ())
        yield judge(rounds.best.schedule)


def _tightened(
    goal: Goal, seen: Figures, true: Figures, power: Callable[[], float] = lambda: 1.0
) -> Goal:
    """Each limit shrinks by a power of how much a guide's figures flatter the true ones."""
    most = tuning.MOST_FLATTERY
    deadline, budget = (
        limit * min(max(mine / real, 1 / most), most) ** power() if mine * real else limit
        for limit, mine, real in zip(goal[3:], seen, true, strict=False)
    )
    return goal._replace(deadline=deadline, budget=budget)


def _guided_round(rounds: FleetRounds, judge: Judge, start: Evaluated) -> Evaluated:
    """A round under limits that are tighter by about as much as the guide flatters."""
    rng = rounds.rng
    rounds.pursue(judge.goal, tuning.GUIDED_UNTIL)
    seen = rounds.weigh(start.schedule).figures
    goal = _tightened(judge.goal, seen, start.figures, lambda: rng.uniform(*tuning.TIGHTENING))
    if judge.is_own and seen.makespan:  # it may prize anything, so try another trade-off
        other = seen.makespan * 2 ** rng.normal(0, tuning.OWN_DEADLINE_SPREAD)
        goal = Goal(0.0, 1.0, 0.0, min(goal.deadline, other), goal.budget)
    rounds.pursue(goal, tuning.GUIDED_UNTIL)
    if rounds.is_done:
        return start
    plan = rounds.weigh(start.schedule)
    steps = tuning.GUIDED_ROUND * tuning.LONGER_ROUND ** rng.random()
    odds = tuning.REDO_ODDS if rng.random() < tuning.GUIDED_REDO else tuning.MEND_ODDS
    return judge(rounds.anneal(plan, steps * rounds.size, odds).schedule)


def _judged_round(rounds: FleetRounds, judge: Judge) -> None:
    goal, start, rng = judge.goal, judge.best, rounds.rng
    if judge.is_own:  # a random mix of time and money, of about its size, builds the trials
        size, share = abs(start.key.value) if start.key.value < math.inf else 1.0, rng.random()
        makespan, cost, _ = (figure or 1.0 for figure in start.figures)
        goal = goal._replace(
            per_second=share * size / makespan, per_money=(1 - share) * size / cost
        )
        start = start._replace(key=start.key._replace(value=size))

    def true_figures(schedule: Schedule) -> tuple[Figures, float]:
        key, figures, _ = judge(schedule)
        return figures, key.value - key_of(goal, *figures).value

    rounds.pursue(goal)
    steps = tuning.JUDGED_ROUND * tuning.LONGER_ROUND ** rng.random()
    rounds.anneal_judged(start, steps * (rounds.size + judge.usual_work), true_figures)
