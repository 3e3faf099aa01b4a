"""The fastest, the slowest and the cheapest simple schedules, and the factors between them."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from wfsim.evaluation.cover import completed, lacking
from wfsim.evaluation.demand import fits
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.ledger import (
    CLOSED,
    NUMBERED,
    Ledger,
    append,
    candidates,
    entry_of,
    inputs_on,
    lease,
    ledger_with_gaps,
    new_ledger,
    preview,
    schedule_in_ledger,
    take,
    timed,
)
from wfsim.evaluation.models import Figures
from wfsim.evaluation.offer import Offer, holds_all, memory_of_each, offer_of, runtime_on
from wfsim.evaluation.room import book, earliest_start
from wfsim.evaluation.schedule import Schedule, compacted
from wfsim.model.objective import Objective
from wfsim.model.platform import is_catalogue
from wfsim.schedulers.lists.heuristics import heft, within_max_vms
from wfsim.schedulers.setting import Setting
from wfsim.support.arrays import INDEX, Integers
from wfsim.support.compiled import as_int, kernel

_LEAST = 1e-12  # for VMs that are free and tasks that take no time, since 0 reads as no limit


def with_factors_resolved(setting: Setting) -> Objective:
    """The setting's objective, with the deadline and the budget that its factors stand for."""
    objective, guide = setting.objective, setting.offered.guide
    if objective.deadline_factor is not None:
        fast = _figures_of(setting, fast_schedule(guide if setting.leases else setting.instance))
        slow = _figures_of(setting, slowest_alone(guide))
        spread = max(0.0, slow.makespan - fast.makespan)
        deadline = fast.makespan + objective.deadline_factor * spread
        objective = replace(objective, deadline=max(deadline, _LEAST))
    if objective.budget_factor is not None:
        cheap = _figures_of(setting, cheapest_alone(guide)).cost
        dear = _figures_of(setting, within_max_vms(heft, setting)).cost
        budget = cheap + objective.budget_factor * max(0.0, dear - cheap)
        objective = replace(objective, budget=max(budget, _LEAST))
    return objective


def _figures_of(setting: Setting, schedule: Schedule) -> Figures:
    model, schedule = setting.timer_for(schedule)
    return model.figures(schedule)


@lru_cache(maxsize=8)
def by_fastest_rank(guide: Instance) -> Integers:
    """The tasks by upward rank, each at its time on its fastest entry, with every transfer paid."""
    return guide.by_falling(guide.path_to_exit(guide.fastest_runtime, guide.arrays.mean_transfer))


def by_mean_rank(guide: Instance) -> Integers:
    """The same with each task at its mean time over the entries."""
    offer = offer_of(guide)
    runtime = offer.runtime[:, offer.kind].mean(axis=1)
    return guide.by_falling(guide.path_to_exit(runtime, offer.mean_transfer))


def start_on(guide: Instance, fleet: Integers) -> Schedule:
    """The tasks by their fastest rank, all on the fleet's first core, for a search to spread.

    A pooled VM admits tasks in their turn, so there the order of rank would leave much room idle.
    They are spread at once, each to where it ends first, and come by their starts. The fleet gains
    any VMs that the largest tasks need, and loses those that stay unused.
    """
    offer, order = offer_of(guide), by_fastest_rank(guide)
    if not offer.demand:
        first = np.zeros(guide.task_count, dtype=INDEX)
        return Schedule(order, first, first, fleet)
    fleet = np.array(completed(offer.demand, fleet.tolist(), offer.cap))
    ledger = ledger_with_gaps(offer)
    _insert_soonest(offer, ledger, order, fleet)
    by_time = np.lexsort((ledger.finish[order], ledger.start[order]))
    return schedule_in_ledger(ledger, order[by_time])


def slowest_alone(guide: Instance) -> Schedule:
    """Everything on one slowest VM, of those that are large enough."""
    return _timed_alone(guide, _smallest_fleets(offer_of(guide))[0])[1]


@lru_cache(maxsize=2)
def cheapest_alone(guide: Instance) -> Schedule:
    tried = (_timed_alone(guide, fleet) for fleet in _smallest_fleets(offer_of(guide)))
    return min(tried, key=lambda pair: (pair[0].cost, pair[0].makespan))[1]


def _smallest_fleets(offer: Offer) -> list[list[int]]:
    """Single VMs, slowest first. If none holds every task, it is the fewest VMs that do."""
    is_able = holds_all(offer)
    return [[e] for e in unlike_entries(offer) if is_able[e]] or [lacking(offer.demand, [])]


def _timed_alone(guide: Instance, fleet: list[int]) -> tuple[Figures, Schedule]:
    return timed(offer_of(guide), start_on(guide, np.array(fleet)), keeps_cores=False)


def unlike_entries(offer: Offer) -> list[int]:
    """One of each group of entries that differ only in name, slowest first."""
    machine = (offer.kind, offer.zone, offer.cores, offer.stock, offer.boot, memory_of_each(offer))
    tariff = offer.tariff
    traits = np.column_stack((*machine, tariff.price, tariff.idle_power, tariff.core_power))
    firsts = np.unique(traits[offer.by_speed], axis=0, return_index=True)[1]
    return offer.by_speed[np.sort(firsts)].tolist()


@lru_cache(maxsize=2)
def fast_schedule(guide: Instance) -> Schedule:
    """HEFT's. With types on offer, it is the fast end of Wu et al.'s deadlines, with no gaps."""
    if not is_catalogue(guide.platform):
        return compacted(*heft(guide))
    offer, order = offer_of(guide), by_fastest_rank(guide)
    _append_soonest(offer, ledger := new_ledger(offer), order)
    return schedule_in_ledger(ledger, order)


@kernel
def _append_soonest(offer: Offer, ledger: Ledger, order: Integers) -> None:
    """Ties go to the last leased VM, and then to the fastest fresh one."""
    for turn in range(len(order)):
        task, best, soonest = as_int(order[turn]), 0, np.inf
        for candidate in range(candidates(offer, ledger)):
            entry = entry_of(offer, ledger, candidate, task)
            if entry != CLOSED:
                start, _ = preview(offer, ledger, task, candidate, entry)
                finish = start + runtime_on(offer, task, entry)
                wins_tie = candidate < ledger.vms[NUMBERED] or best >= ledger.vms[NUMBERED]
                if finish < soonest or (finish == soonest and wins_tie):
                    best, soonest = candidate, finish
        append(offer, ledger, task, take(offer, ledger, best))


@kernel
def _insert_soonest(offer: Offer, ledger: Ledger, order: Integers, fleet: Integers) -> None:
    """It leaves the times and the VMs in the ledger, and no bills. Ties go to the first VM."""
    for entry in fleet:
        lease(offer, ledger, entry)
    for turn in range(len(order)):
        task, soonest, best, best_gap = as_int(order[turn]), np.inf, as_int(0), as_int(0)
        for vm in range(len(fleet)):
            if fits(offer.demand, task, fleet[vm]):
                arrival = inputs_on(offer, ledger, task, vm, fleet[vm])[0]
                runtime = runtime_on(offer, task, fleet[vm])
                start, gap = earliest_start(ledger.room, task, vm, arrival, runtime, soonest)
                if start + runtime < soonest:
                    soonest, best, best_gap, ledger.start[task] = start + runtime, vm, gap, start
        ledger.vm[task], ledger.finish[task] = best, soonest
        book(ledger.room, task, best, best_gap, ledger.start[task], soonest)
