"""A whole plan on its own fleet: its figures, and the way to a solution."""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.decoding import Solution
from wfsim.evaluation.models import Figures
from wfsim.model.platform import Platform, certain_effects, is_random
from wfsim.schedulers.context import Found
from wfsim.schedulers.leasing.ledger import Ledger, append, clear, lease, new_ledger, totals
from wfsim.schedulers.leasing.market import Market
from wfsim.schedulers.setting import Setting
from wfsim.support.arrays import INDEX, Integers
from wfsim.support.compiled import as_int, kernel


class Draft(NamedTuple):
    """A topological order, each task's VM, and each VM's entry."""

    order: Integers
    vm: Integers
    entry: Integers


def is_exact(setting: Setting) -> bool:
    """Whether a ledger's figures are all that there is to a plan."""
    platform, objective = setting.platform, setting.objective
    if not objective.is_built_in or (objective.confidence and is_random(platform)):
        return False
    is_simple = set(certain_effects(platform)) <= {"boot", "overheads"}
    return setting.model_name == "ideal" or (is_simple and not platform.dispatch_interval)


def draft_in(ledger: Ledger, order: Integers) -> Draft:
    """What the ledger holds, without the VMs that have no task."""
    used, vm = np.unique(ledger.vm, return_inverse=True)
    return Draft(order.copy(), vm.astype(INDEX), ledger.entry[used])


def timed(market: Market, draft: Draft) -> tuple[Figures, Ledger]:
    ledger = new_ledger(market)
    return Figures(*enter(market, ledger, *draft)), ledger


def found_of(market: Market, platform: Platform, draft: Draft) -> Found:
    """The draft as a solution on its own fleet."""
    cores = np.array([platform.vms[entry].cores for entry in draft.entry.tolist()])
    slot = (cores.cumsum() - cores)[draft.vm] + timed(market, draft)[1].core
    return Found(Solution(draft.order, slot.astype(INDEX)), fleet=draft.entry.tolist())


@kernel
def enter(
    market: Market, ledger: Ledger, order: Integers, vm: Integers, entry: Integers
) -> tuple[float, float, float]:
    """Time a draft, and give its makespan, cost and energy."""
    clear(market, ledger)
    for number in range(len(entry)):
        lease(market, ledger, entry[number])
    for turn in range(len(order)):
        append(market, ledger, as_int(order[turn]), as_int(vm[order[turn]]))
    return totals(market, ledger)
