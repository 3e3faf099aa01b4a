"""The search for a fleet."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from wfsim.evaluation.cost_bounds import cost_bound
from wfsim.evaluation.cover import lacking
from wfsim.evaluation.exactness import needs_draws
from wfsim.evaluation.finalists import Finalist
from wfsim.evaluation.schedule import Schedule, compacted
from wfsim.evaluation.scoring import Goal, goal_of
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.fleet import tuning
from wfsim.schedulers.fleet.entries import on_useful_entries
from wfsim.schedulers.fleet.judged import find_judged
from wfsim.schedulers.fleet.rounds import FleetRounds
from wfsim.schedulers.fleet.trajectories import search_by_ledger
from wfsim.schedulers.makespan.starts import starting_points
from wfsim.schedulers.setting import Setting

_ROUNDING = 1 + 1e-9


def choose_fleet(context: Context) -> Found:
    if context.allowance.is_default:
        context.allowance.most_work = tuning.DEFAULT_WORK
        if needs_draws(context.objective, context.setting.platform):
            context.allowance.most_work *= tuning.WORK_FOR_A_CONFIDENCE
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
    search_by_ledger(rounds, [], known)
    if is_for_speed and not rounds.best.key.excess and rounds.share < 1:
        # Look for the cheapest plan that is as short as the best.
        fastest, makespan = rounds.best.schedule, rounds.best.figures.makespan or math.ulp(0.0)
        least = cost_bound(rounds.guide, makespan)
        rounds.pursue(Goal(0.0, 1.0, 0.0, makespan), enough=least * _ROUNDING)
        search_by_ledger(rounds, [rounds.adopt(fastest)], ())
    return rounds.best.schedule
