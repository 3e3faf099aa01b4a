"""Leaves useless entries out, so that a search is the same with or without them on offer."""

from collections.abc import Callable
from functools import partial

import numpy as np

from wfsim.evaluation.billing import paid_seconds
from wfsim.evaluation.bounds import bounds_of
from wfsim.evaluation.cost_bounds import cost_bound
from wfsim.evaluation.cover import lacking
from wfsim.evaluation.demand import size_classes
from wfsim.evaluation.offer import memory_of_each, offer_of
from wfsim.evaluation.outages import risks_of
from wfsim.evaluation.scoring import goal_of
from wfsim.schedulers.context import Context
from wfsim.schedulers.extremes import cheapest_alone, fast_schedule
from wfsim.schedulers.fleet import tuning
from wfsim.schedulers.fleet.judged import Judge
from wfsim.schedulers.fleet.scores import is_better, key_of
from wfsim.support.arrays import Integers


def on_useful_entries(context: Context, for_plans: bool = True) -> tuple[Context, Integers]:
    """The context with these entries alone, and their numbers on its platform.

    Unless it is `for_plans`, a type that draws less power stays whatever the objective, and none
    goes for being worse than a simple plan, which first-come dispatch may not match.
    """
    entries, objective = np.arange(len(context.setting.platform.vms)), context.objective
    minds_power = bool(objective.weights[2]) or not for_plans
    sifts: list[Callable[[Context], Integers]]
    sifts = [_large_enough, partial(_undominated, minds_power=minds_power), _within_reach]
    if objective.is_built_in and not objective.imbalance:
        for sift in sifts if for_plans else sifts[:-1]:
            if len(kept := sift(context)) < len(entries) and _keeps_cap(context, kept):
                context, entries = _narrowed(context, kept), entries[kept]
    return context, entries


def _large_enough(context: Context) -> Integers:
    """All but the types that can hold no task."""
    offer = offer_of(context.setting.offered.guide)
    is_able = size_classes(offer.demand)[1].any(axis=0) if offer.demand else True
    return np.flatnonzero(is_able | (offer.stock == 1))


def _undominated(context: Context, minds_power: bool) -> Integers:
    """All but the types that a cheaper type matches in all else. A fixed VM could run out."""
    offer = offer_of(context.setting.offered.guide)
    tariff, is_kept = offer.tariff, np.ones(len(offer.kind), dtype=bool)
    power = (tariff.idle_power, tariff.core_power) if minds_power else ()
    work = offer.runtime.sum(axis=0)[offer.kind]
    flaws = np.column_stack((work, -offer.cores, -memory_of_each(offer), offer.boot, *power))
    if context.setting.is_sampled:  # the dearer type may be the safer one
        uptime, downtime, is_replaced = risks_of(context.setting.offered.guide)
        flaws = np.column_stack((flaws, -uptime, downtime, is_replaced))
        flaws[uptime == np.inf, -2:] = 0.0
    is_type = offer.stock > 1
    for entry in np.flatnonzero(is_type):
        is_rival = (
            is_type & (tariff.price < tariff.price[entry]) & (offer.zone == offer.zone[entry])
        )
        kinds = np.unique(offer.kind[is_rival & (flaws <= flaws[entry]).all(axis=1)])
        runtime = offer.runtime[:, offer.kind[entry]]
        is_kept[entry] = not any((offer.runtime[:, kind] <= runtime).all() for kind in kinds)
    return np.flatnonzero(is_kept)


def _within_reach(context: Context) -> Integers:
    """All but the entries on which even one task makes a plan worse than a simple one without."""
    setting, objective = context.setting, context.objective
    guide, goal = setting.offered.guide, goal_of(objective)
    offer, bounds = offer_of(guide), bounds_of(guide)
    everything = np.arange(len(offer.kind))
    soonest = (bounds.head + offer.runtime + bounds.tail).min(axis=0)[offer.kind] + offer.boot.min()
    lease = offer.runtime.min(axis=0)[offer.kind] + offer.boot
    bills = offer.tariff.price * paid_seconds(offer.tariff, lease)
    keys = [key_of(goal, end, bill, 0.0) for end, bill in zip(soonest, bills, strict=True)]
    money = cost_bound(guide, objective.deadline) if goal.per_money else 0.0
    bound = key_of(goal, setting.offered.lower_bound, money, 0.0).value
    is_suspect = np.array([key.excess > 0 or key.value > tuning.SUSPECT * bound for key in keys])
    if setting.is_sampled:  # only executions can tell that the others are safe enough
        uptime = risks_of(guide).uptime
        is_suspect &= uptime <= uptime[~is_suspect].max(initial=0.0)
    if not 0 < is_suspect.sum() < len(keys) or not _can_run(context, everything[~is_suspect]):
        return everything
    rest = _narrowed(context, everything[~is_suspect])
    makers = fast_schedule, cheapest_alone
    simple = min(Judge(rest).evaluate(make(rest.setting.offered.guide)).key for make in makers)
    is_kept = ~(is_suspect & [is_better(simple._replace(tie=np.inf), key) for key in keys])
    return everything[is_kept]


def _keeps_cap(context: Context, entries: Integers) -> bool:
    """Only a platform with types can hold a `max_vms`."""
    offer = offer_of(context.setting.offered.guide)
    return offer.stock[entries].max() > 1 or min(len(entries), len(offer.runtime)) <= offer.cap


def _can_run(context: Context, entries: Integers) -> bool:
    """Whether a fleet of these entries can have a VM that is large enough for each task."""
    offer = offer_of(context.setting.offered.guide)
    if not offer.demand:
        return True
    if lacking(offer.demand, entries):
        return False
    return len(lacking(_narrowed(context, entries).setting.offered.guide.demand, [])) <= offer.cap


def _narrowed(context: Context, entries: Integers) -> Context:
    setting = context.setting.on_fleet(tuple(entries.tolist()), keeps_types=True)
    return Context(setting, context.allowance, context.seed)
