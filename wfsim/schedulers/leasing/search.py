"""`refine` on a catalogue: it finds the fleet as well as the schedule."""

import math

from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.interrupt import interrupts_deferred
from wfsim.schedulers.leasing.aims import Wish, wish_of
from wfsim.schedulers.leasing.bound import cost_bound
from wfsim.schedulers.leasing.drafts import found_of, is_exact
from wfsim.schedulers.leasing.judged import find_judged
from wfsim.schedulers.leasing.lines import search
from wfsim.schedulers.leasing.rounds import Effort, Rounds

_DEFAULT_WORK = 300_000_000  # caps the default budget of a large workflow
_FOR_SPEED = 0.6  # of the effort, where the rest is for saving money at that speed
_FOR_SPEED_ON_A_BUDGET = 0.92
_ROUNDING = 1 + 1e-9


def find_fleet(context: Context) -> Found:
    most_work = _DEFAULT_WORK if context.allowance.is_default else math.inf
    setting, offer = context.setting, context.setting.offer.guide
    if not is_exact(setting):
        return find_judged(context, most_work)
    wish, shortest = wish_of(context.objective), setting.offer.lower_bound
    is_possible = shortest <= wish.deadline * _ROUNDING
    if not is_possible:  # the next best thing is the shortest plan
        wish = Wish(1.0, 0.0, 0.0, budget=wish.budget)
    least = wish.per_second * shortest
    if wish.per_money:
        least += wish.per_money * cost_bound(offer, context.objective.deadline)
    wish = wish._replace(enough=least * _ROUNDING)
    is_for_speed = not (wish.per_money or wish.per_joule)
    for_speed = _FOR_SPEED_ON_A_BUDGET if wish.budget < math.inf else _FOR_SPEED
    with interrupts_deferred() as interrupt:
        rounds = Rounds(offer, Effort(context.allowance, interrupt, most_work), context.rng)
        rounds.pursue(wish, for_speed if is_for_speed else 1.0, records=is_possible)
        search(rounds)
        if is_for_speed and not rounds.best.key.excess and rounds.effort.share < 1:
            _save_money(rounds)
    found = found_of(rounds.market, setting.platform, rounds.best.draft)
    return found._replace(interrupted=interrupt.is_set())


def _save_money(rounds: Rounds) -> None:
    """Look for the cheapest plan that is as short as the best."""
    fastest = rounds.best
    makespan = fastest.figures.makespan or math.ulp(0.0)
    rounds.pursue(
        Wish(0.0, 1.0, 0.0, makespan, enough=cost_bound(rounds.offer, makespan) * _ROUNDING)
    )
    search(rounds, [fastest])
