"""Rounds from several starting fleets, judged by the ledger's own figures."""

from collections.abc import Iterable

import numpy as np

from wfsim.evaluation.offer import Offer, pace_of_each
from wfsim.evaluation.schedule import Schedule
from wfsim.schedulers.fleet import tuning
from wfsim.schedulers.fleet.rounds import FleetRounds
from wfsim.schedulers.fleet.scores import Evaluated, ranked
from wfsim.schedulers.fleet.starts import first_plans
from wfsim.support.arrays import Integers


def search_by_ledger(
    rounds: FleetRounds, starts: list[Evaluated], known: Iterable[Schedule]
) -> None:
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
