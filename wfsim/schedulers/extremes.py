"""The fastest, the slowest and the cheapest simple schedules, and the factors between them."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from wfsim.evaluation.instance import Instance
from wfsim.evaluation.ledger import (
    CLOSED,
    NUMBERED,
    Ledger,
    append,
    candidates,
    entry_of,
    new_ledger,
    preview,
    schedule_in_ledger,
    take,
    timed,
)
from wfsim.evaluation.models import Figures
from wfsim.evaluation.offer import Offer, offer_of, runtime_on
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
        slow = _figures_of(setting, alone(guide, offer_of(guide).by_speed[0]))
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


def blank_on(guide: Instance, fleet: Integers) -> Schedule:
    """The tasks by their fastest rank, all on the fleet's first core."""
    first = np.zeros(guide.task_count, dtype=INDEX)
    return Schedule(by_fastest_rank(guide), first, first, fleet)


def alone(guide: Instance, entry: int) -> Schedule:
    """Everything on one VM."""
    return _timed_alone(guide, entry)[1]


@lru_cache(maxsize=2)
def cheapest_alone(guide: Instance) -> Schedule:
    tried = (_timed_alone(guide, entry) for entry in unlike_entries(offer_of(guide)))
    return min(tried, key=lambda pair: (pair[0].cost, pair[0].makespan))[1]


def _timed_alone(guide: Instance, entry: int) -> tuple[Figures, Schedule]:
    return timed(offer_of(guide), blank_on(guide, np.array([entry])), keeps_cores=False)


def unlike_entries(offer: Offer) -> list[int]:
    """One of each group of entries that differ only in name, slowest first."""
    machine = (offer.kind, offer.zone, offer.cores, offer.stock, offer.boot)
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
            entry = entry_of(offer, ledger, candidate)
            if entry != CLOSED:
                start, _ = preview(offer, ledger, task, candidate, entry)
                finish = start + runtime_on(offer, task, entry)
                wins_tie = candidate < ledger.vms[NUMBERED] or best >= ledger.vms[NUMBERED]
                if finish < soonest or (finish == soonest and wins_tie):
                    best, soonest = candidate, finish
        append(offer, ledger, task, take(offer, ledger, best))
