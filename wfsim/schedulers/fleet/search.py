"""The search for a fleet, and its rounds where the ledger is exact."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from wfsim.evaluation.cost_bounds import cost_bound
from wfsim.evaluation.cover import lacking
from wfsim.evaluation.finalists import Finalist
from wfsim.evaluation.offer import Offer, pace_of_each
from wfsim.evaluation.schedule import Schedule, compacted
from wfsim.evaluation.scoring import Goal, goal_of
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.fleet import tuning
from wfsim.schedulers.fleet.entries import on_useful_entries
from wfsim.schedulers.fleet.judged import find_judged
from wfsim.schedulers.fleet.rounds import FleetRounds
from wfsim.schedulers.fleet.scores import Evaluated, ranked
from wfsim.schedulers.fleet.starts import first_plans
from wfsim.schedulers.makespan.starts import starting_points
from wfsim.schedulers.setting import Setting
from wfsim.support.arrays import Integers

_ROUNDING = 1 + 1e-9


def choose_fleet(context: Context) -> Found:
    if context.allowance.is_default:
        context.allowance.most_work = tuning.DEFAULT_WORK
    with context.allowance.interruptible():
        context, entries = on_useful_entries(context)
        known, finalists = _list_schedules(context.setting), list[Finalist]()
        if context.setting.trusts_ledger:
            best = _find_fleet(context, known)
        else:
            best, finalists = find_judged(context, known)

    def on_offer(schedule: Schedule) -> Schedule:
        return schedule._replace(fleet=entries[schedule.fleet])

    finalists = [each._replace(schedule=on_offer(each.schedule)) for each in finalists]
    return Found(on_offer(best), finalists=finalists, by_mean_cost=context.setting.by_mean_cost)


def _list_schedules(setting: Setting) -> Iterator[Schedule]:
    """Those of the list heuristics on the fixed VMs, whatever types are on offer beside them.

    There are none if some task is too large for those VMs.
    """
    platform = setting.platform
    fixed = np.flatnonzero([vm.count != "any" for vm in platform.vms])
    if len(fixed) and not lacking(setting.offered.instance.demand, fixed):
        owned = setting.on_fleet(tuple(fixed.tolist())) if setting.leases else setting
        for listed in starting_points(owned.model, on_fewer_vms=False):
            schedule = compacted(*listed)
            if len(schedule.fleet) <= (platform.max_vms or len(fixed)):
                yield schedule._replace(fleet=fixed[schedule.fleet])


def _find_fleet(context: Context, known: Iterable[Schedule]) -> Schedule:
    """`known` schedules join the starts."""
    goal, offered = goal_of(context.objective), context.setting.offered
    is_possible = offered.lower_bound <= goal.deadline * _ROUNDING
    if not is_possible:  # the next best thing is the shortest plan
        goal = Goal(1.0, 0.0, 0.0, budget=goal.budget)
    least = goal.per_second * offered.lower_bound
    if goal.per_money:
        least += goal.per_money * cost_bound(offered.guide, context.objective.deadline)
    is_for_speed = not (goal.per_money or goal.per_joule)
    for_speed = tuning.FOR_SPEED_ON_A_BUDGET if goal.budget < math.inf else tuning.FOR_SPEED
    rounds = FleetRounds(context, offered.guide)
    rounds.pursue(goal, for_speed if is_for_speed else 1.0, least * _ROUNDING, is_possible)
    _search(rounds, [], known)
    if is_for_speed and not rounds.best.key.excess and rounds.share < 1:
        # Look for the cheapest plan that is as short as the best.
        fastest, makespan = rounds.best.schedule, rounds.best.figures.makespan or math.ulp(0.0)
        least = cost_bound(rounds.guide, makespan)
        rounds.pursue(Goal(0.0, 1.0, 0.0, makespan), enough=least * _ROUNDING)
        _search(rounds, [rounds.adopt(fastest)], ())
    return rounds.best.schedule


def _search(rounds: FleetRounds, starts: list[Evaluated], known: Iterable[Schedule]) -> None:
    """Runs rounds from each of the best starting fleets, until the goal's share is spent."""
    until = rounds.until
    rounds.until = rounds.share + tuning.FOR_STARTS * (until - rounds.share)
    starts = ranked(starts + first_plans(rounds, known))
    rounds.until = until
    for place, plan in enumerate(starts[: tuning.TRAJECTORIES]):  # to show which has most in it
        starts[place] = rounds.anneal(plan, tuning.FIRST_SWEEP * rounds.size, tuning.REFLOW_ODDS)
    _follow_trajectories(rounds, ranked(starts))


def _follow_trajectories(rounds: FleetRounds, starts: list[Evaluated]) -> None:
    """New ones grow rarer, and the best gets more of the rounds, as the allowance runs out."""
    rng, allowance = rounds.rng, rounds.allowance
    ends, began = list[Evaluated](), allowance.work
    while not rounds.is_done:
        work = max(tuning.SHORTEST_ROUND * rounds.size, (allowance.work - began) / tuning.GROWTH)
        spent = rounds.share / rounds.until
        if ends and _pays_by_the_vm(rounds) and rng.random() < tuning.EXCHANGING:
            plan = _cheaper_fleet(rounds)
            plan = rounds.anneal(plan, work * tuning.EXCHANGE_SHARE, tuning.KEEP_FLEET_ODDS)
            if plan.key > rounds.best.key:
                continue
        elif not ends or rng.random() < tuning.FRESH * (1 - spent):
            plan = starts[int(len(starts) * rng.random() ** tuning.PREFER_BEST) if ends else 0]
            plan = rounds.anneal(plan, work * tuning.REDO_SHARE, tuning.REDO_ODDS)
        else:
            power = tuning.PREFER_BEST + tuning.PREFER_BEST_AT_END * spent
            plan = ends.pop(int(len(ends) * rng.random() ** power))
        if not rounds.is_done and rng.random() < tuning.REFLOWING:
            plan = rounds.anneal(plan, work * tuning.REFLOW_SHARE, tuning.REFLOW_ODDS)
        ends = ranked([*ends, rounds.anneal(plan, work)])[: tuning.TRAJECTORIES]


def _pays_by_the_vm(rounds: FleetRounds) -> bool:
    """Whether the goal is the cost, and that is settled by the fleet more than by the schedule."""
    tariff, goal = rounds.offer.tariff, rounds.goal
    is_for_cost = not (goal.per_second or goal.per_joule or rounds.best.key.excess)
    return is_for_cost and goal.deadline <= tuning.FEW_INTERVALS * max(
        tariff.interval, tariff.minimum_charge
    )


def _cheaper_fleet(rounds: FleetRounds) -> Evaluated:
    """The earliest finishes on a fleet that costs less an hour, which single moves seldom reach.

    They may well be late. If no such fleet is found, it is the best schedule itself.
    """
    best = rounds.best
    fleets = _exchanges(rounds.offer, best.schedule.fleet, rounds.rng)
    plans = ranked([rounds.weigh_fleet(fleet) for fleet in fleets if not rounds.is_done])
    return plans[int(len(plans) * rounds.rng.random() ** tuning.PREFER_BEST)] if plans else best


def _exchanges(offer: Offer, fleet: Integers, rng: np.random.Generator) -> list[Integers]:
    """Of some random cheaper fleets, those that get most work done."""
    entries, drawn, price = len(offer.kind), tuning.EXCHANGES_DRAWN, offer.tariff.price
    counts, rows = (
        np.tile(np.bincount(fleet, minlength=entries), (drawn, 1)),
        np.arange(drawn)[:, None],
    )
    reach = tuning.EXCHANGE_REACH
    given = rng.choice(np.unique(fleet), (drawn, tuning.MOST_GIVEN))
    near = np.argsort(offer.by_speed)[rng.choice(fleet, (drawn, tuning.MOST_TAKEN))]
    taken = offer.by_speed[
        np.clip(near + rng.integers(-reach, reach + 1, near.shape), 0, entries - 1)
    ]
    np.subtract.at(counts, (rows, given), rng.random(given.shape) < tuning.GIVING)
    np.add.at(counts, (rows, taken), rng.random(taken.shape) < tuning.TAKING)
    is_possible = np.all((counts >= 0) & (counts <= offer.stock), axis=1)
    is_possible &= (counts.sum(axis=1) > 0) & (counts.sum(axis=1) <= offer.cap)
    is_cheaper = (counts * price).sum(axis=1) < price[fleet].sum() * (1 - 1e-9)
    counts = np.unique(counts[is_possible & is_cheaper], axis=0)
    strongest = counts[np.argsort(-(counts * pace_of_each(offer)).sum(axis=1), kind="stable")]
    return [np.repeat(np.arange(entries), row) for row in strongest[: tuning.EXCHANGES_WEIGHED]]
