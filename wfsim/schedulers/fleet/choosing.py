"""Sets the search for a fleet going: on which entries, from which schedules, with which judge."""

import numpy as np

from wfsim.evaluation.billing import paid_seconds
from wfsim.evaluation.bounds import bounds_of
from wfsim.evaluation.cost_bounds import cost_bound
from wfsim.evaluation.offer import Offer, offer_of
from wfsim.evaluation.scoring import goal_of
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.extremes import cheapest_alone, fast_schedule
from wfsim.schedulers.fleet import tuning
from wfsim.schedulers.fleet.judged import Judge, find_judged
from wfsim.schedulers.fleet.scores import is_better, key_of
from wfsim.schedulers.fleet.search import find_fleet
from wfsim.schedulers.makespan.starts import starting_points
from wfsim.support.arrays import Integers, Mask

_SUSPECT = 2  # times the lower bound on the value


def choose_fleet(context: Context) -> Found:
    allowance, entries = context.allowance, _useful_entries(context)
    if len(entries) < len(context.setting.platform.vms):
        context = _narrowed(context, entries)
    if allowance.is_default:
        allowance.most_work = tuning.DEFAULT_WORK
    setting = context.setting
    known = () if setting.leases else starting_points(setting.model, on_fewer_vms=False)
    with allowance.interruptible():
        schedule = (find_fleet if setting.trusts_ledger else find_judged)(context, known)
    return Found(schedule._replace(fleet=entries[schedule.fleet]))


def _useful_entries(context: Context) -> Integers:
    """Leaves out each entry on which even one task makes a plan worse than a simple one without it.

    The search, and so its result, is then the same with or without such an entry on offer.
    """
    setting, objective = context.setting, context.objective
    guide, goal = setting.offered.guide, goal_of(objective)
    offer, bounds = offer_of(guide), bounds_of(guide)
    everything = np.arange(len(offer.kind))
    if not objective.is_built_in or objective.imbalance:
        return everything
    soonest = (bounds.head + offer.runtime + bounds.tail).min(axis=0)[offer.kind] + offer.boot.min()
    lease = offer.runtime.min(axis=0)[offer.kind] + offer.boot
    bills = offer.tariff.price * paid_seconds(offer.tariff, lease)
    keys = [
        key_of(goal, *least, 0.0) for least in zip(soonest.tolist(), bills.tolist(), strict=True)
    ]
    money = cost_bound(guide, objective.deadline) if goal.per_money else 0.0
    bound = key_of(goal, setting.offered.lower_bound, money, 0.0).value
    is_suspect = np.array([key.excess > 0 or key.value > _SUSPECT * bound for key in keys])
    if not 0 < is_suspect.sum() < len(keys) or not _keeps_max_vms(offer, ~is_suspect):
        return everything
    rest = _narrowed(context, everything[~is_suspect])
    makers = fast_schedule, cheapest_alone
    simple = min(Judge(rest).evaluate(make(rest.setting.offered.guide)).key for make in makers)
    is_beaten = [is_better(simple._replace(tie=np.inf), key) for key in keys]
    return everything[~(is_suspect & is_beaten)]


def _keeps_max_vms(offer: Offer, is_kept: Mask) -> bool:
    """Only a platform with types has a `max_vms`."""
    stock = offer.stock[is_kept]
    return bool(stock.max() > 1 or min(len(stock), len(offer.runtime)) <= offer.cap)


def _narrowed(context: Context, entries: Integers) -> Context:
    setting = context.setting.on_fleet(tuple(entries.tolist()), keeps_types=True)
    return Context(setting, context.allowance, context.seed)
