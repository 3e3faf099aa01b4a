"""The fastest, the slowest and the cheapest simple plans, and the factors that lie between them."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from wfsim.evaluation.decoding import Solution
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.models import Figures
from wfsim.model.objective import Objective
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.leasing.drafts import Draft, draft_in, found_of, timed
from wfsim.schedulers.leasing.ledger import (
    CLOSED,
    NUMBERED,
    Ledger,
    append,
    candidates,
    entry_of,
    new_ledger,
    preview,
    take,
)
from wfsim.schedulers.leasing.market import Market, by_falling, fastest_rank, market_of, runtime_on
from wfsim.schedulers.lists.heuristics import heft
from wfsim.schedulers.lists.scheduling import as_scheduler
from wfsim.schedulers.setting import Setting
from wfsim.support.allowance import Allowance, metered
from wfsim.support.arrays import INDEX, Integers
from wfsim.support.compiled import as_int, kernel

_LEAST = 1e-12  # for VMs that are free and tasks that take no time, since 0 reads as no limit


def with_factors_resolved(setting: Setting) -> Objective:
    """The setting's objective, with the deadline and the budget that its factors stand for."""
    objective = setting.objective
    if objective.deadline_factor is not None:
        fast = _figures_of(setting, _fastest(setting)).makespan
        spread = max(0.0, _one_slowest_vm(setting).makespan - fast)
        deadline = fast + objective.deadline_factor * spread
        objective = replace(objective, deadline=max(deadline, _LEAST))
    if objective.budget_factor is not None:
        cheap = _figures_of(setting, _found(setting, cheapest_alone(setting.offer.guide))).cost
        dear = _figures_of(setting, _heft(setting)).cost
        budget = cheap + objective.budget_factor * max(0.0, dear - cheap)
        objective = replace(objective, budget=max(budget, _LEAST))
    return objective


def _one_slowest_vm(setting: Setting) -> Figures:
    offer = setting.offer.guide
    return _figures_of(setting, _found(setting, alone(offer, market_of(offer).by_speed[0])))


def _figures_of(setting: Setting, found: Found) -> Figures:
    """In the setting's own model."""
    model = (setting if found.fleet is None else setting.on_fleet(found.fleet)).model
    return model.figures(found.solution)


def alone(offer: Instance, entry: int) -> Draft:
    """Everything on one VM."""
    order = by_falling(offer, fastest_rank(offer))
    return Draft(order, np.zeros(len(order), dtype=INDEX), np.array([entry], dtype=np.int64))


@lru_cache(maxsize=2)
def cheapest_alone(offer: Instance) -> Draft:
    market, first = market_of(offer), alone(offer, 0)
    drafts = [first._replace(entry=np.array([entry])) for entry in unlike_entries(market)]
    return min(drafts, key=lambda draft: timed(market, draft)[0][1::-1])


def cheapest_alone_on(instance: Instance) -> Solution:
    """The same as a solution on fixed VMs."""
    draft = cheapest_alone(instance)
    order, core = found_of(market_of(instance), instance.platform, draft).solution
    return Solution(order, (core + instance.first_slot[draft.entry[0]]).astype(INDEX))


def unlike_entries(market: Market) -> list[int]:
    """One of each group of entries that differ only in name, slowest first."""
    machine = (market.kind, market.zone, market.cores, market.stock, market.boot)
    traits = np.column_stack((*machine, market.price, market.idle_power, market.core_power))
    firsts = np.unique(traits[market.by_speed], axis=0, return_index=True)[1]
    return market.by_speed[np.sort(firsts)].tolist()


@lru_cache(maxsize=2)
def earliest_finishes(offer: Instance) -> Draft:
    """By upward rank, each task where it ends first: the fast end of Wu et al.'s deadlines."""
    market, order = market_of(offer), by_falling(offer, fastest_rank(offer))
    _append_soonest(market, ledger := new_ledger(market), order)
    return draft_in(ledger, order)


def _fastest(setting: Setting) -> Found:
    if setting.leases:
        return _found(setting, earliest_finishes(setting.offer.guide))
    return _heft(setting)


def _heft(setting: Setting) -> Found:
    with metered() as meter:
        found = as_scheduler(heft)(Context(setting, Allowance(), 0))
        meter[0] = 0  # it is no part of a search
    return found


def _found(setting: Setting, draft: Draft) -> Found:
    return found_of(market_of(setting.offer.guide), setting.platform, draft)


@kernel
def _append_soonest(market: Market, ledger: Ledger, order: Integers) -> None:
    """Ties go to the last leased VM, and then to the fastest fresh one."""
    for turn in range(len(order)):
        task, best, soonest = as_int(order[turn]), 0, np.inf
        for candidate in range(candidates(market, ledger)):
            entry = entry_of(market, ledger, candidate)
            if entry != CLOSED:
                start, _ = preview(market, ledger, task, candidate, entry)
                finish = start + runtime_on(market, task, entry)
                wins_tie = candidate < ledger.vms[NUMBERED] or best >= ledger.vms[NUMBERED]
                if finish < soonest or (finish == soonest and wins_tie):
                    best, soonest = candidate, finish
        append(market, ledger, task, take(market, ledger, best))
