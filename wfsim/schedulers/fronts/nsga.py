"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002) on the chromosomes of EMS-C."""

from typing import Annotated

import msgspec
import numpy as np

from wfsim.schedulers.fronts.archive import Archive, offer
from wfsim.schedulers.fronts.chromosomes import Genes, Nursery, breed
from wfsim.schedulers.fronts.crowding import best_first, rounded
from wfsim.schedulers.fronts.layouts import layout_from
from wfsim.schedulers.fronts.quest import Quest
from wfsim.schedulers.leasing.extremes import cheapest_alone, earliest_finishes
from wfsim.schedulers.leasing.ledger import (
    NUMBERED,
    Ledger,
    append,
    can_lease,
    clear,
    lease,
    totals,
)
from wfsim.schedulers.leasing.market import Market
from wfsim.schedulers.lists.heuristics import heft
from wfsim.support import limits
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, kernel
from wfsim.support.random import new_key

Size = Annotated[int, msgspec.Meta(ge=2, le=limits.POPULATION)]
_PLACEMENTS_A_CALL = 100_000  # between calls, we look at the clock and for a Ctrl-C


def nsga_ii(quest: Quest, population: Size = 50) -> None:
    """NSGA-II with the operators of EMS-C (Zhu, Zhang, Li and Liu 2016)."""
    rng, rows = quest.rng, np.arange(2 * population + population % 2)
    limits.check_limit(4 * len(rows) * quest.tasks, limits.ARRAY_CELLS, "genes in the population")
    genes, nursery = _first_population(quest, population, len(rows))
    figures, alive = np.zeros((len(rows), 3)), rows[:population]
    _weigh(quest, genes, alive, figures)
    while not quest.is_done:
        alive = alive[best_first(rounded(figures[alive][:, quest.metrics]), population)]
        children = np.setdiff1d(rows, alive, assume_unique=True)
        # The better of two wins a tournament, and `alive` has the better first.
        parents = alive[rng.integers(population, size=(2, len(children))).min(axis=0)]
        breed(quest.market, genes, nursery, parents, children)
        _weigh(quest, genes, children[:population], figures)
        alive = np.concatenate((alive, children[:population]))


def _first_population(quest: Quest, size: int, rows: int) -> tuple[Genes, Nursery]:
    """HEFT's plan and a cheapest one; then by turns one VM, and several VMs of one type."""
    rng, tasks, guide = quest.rng, quest.tasks, quest.guide
    is_type = np.array([vm.count == "any" for vm in quest.setting.platform.vms])
    fixed, types = np.flatnonzero(~is_type), np.flatnonzero(is_type)
    numbers = len(fixed) + quest.market.cap * bool(len(types))
    order, number = np.zeros((2, rows, tasks), dtype=INDEX)
    genes = Genes(order, number, np.zeros((rows, numbers), dtype=np.int64))
    fastest = earliest_finishes(guide) if len(types) else layout_from(guide, heft(guide))
    genes.order[:], genes.entry[:, : len(fixed)] = cheapest_alone(guide).order, fixed
    for row in range(size):
        if len(types):
            genes.entry[row, len(fixed) :] = rng.choice(types)
        count = rng.integers(numbers) + 1 if row % 2 else 1
        genes.number[row] = rng.choice(rng.permutation(numbers)[:count], tasks)
    for row, plan in enumerate((fastest, cheapest_alone(guide))):
        leased = len(fixed) + is_type[plan.entry].cumsum() - 1
        number = np.where(is_type[plan.entry], leased, fixed.searchsorted(plan.entry))
        genes.order[row], genes.number[row] = plan.order, number[plan.vm]
        genes.entry[row, number] = plan.entry
    marks = np.zeros(tasks, dtype=np.int64), np.zeros(numbers, dtype=np.int64)
    return genes, Nursery(types, len(fixed), *marks, draws=np.array([new_key(rng), 0]))


def _weigh(quest: Quest, genes: Genes, rows: Integers, figures: Floats) -> None:
    """As many of the rows as the budget allows."""
    archive, vm_of = quest.archive, np.zeros(genes.entry.shape[1], dtype=np.int64)
    most = 1 + _PLACEMENTS_A_CALL // quest.tasks if quest.is_exact else 1
    for first in range(0, len(rows), most):
        if quest.is_done:
            return
        batch = rows[first : first + quest.allowance.allow(most)]
        _decode(quest.market, quest.ledger, genes, batch, vm_of, figures, archive, quest.is_exact)
        if quest.is_exact:
            quest.spend(len(batch))
        else:
            row = batch[0]
            figures[row] = quest.settle(genes.order[row], quest.ledger, tuple(figures[row]))


@kernel
def _decode(
    market: Market,
    ledger: Ledger,
    genes: Genes,
    rows: Integers,
    vm_of: Integers,
    figures: Floats,
    archive: Archive,
    offers: bool,
) -> None:
    """Append the tasks in their order. Past `max_vms`, a new number joins a VM that is in use."""
    for row in rows:
        clear(market, ledger)
        for number in range(len(vm_of)):
            vm_of[number] = -1
        for task in genes.order[row]:
            number = genes.number[row, task]
            if vm_of[number] < 0 and can_lease(market, ledger, genes.entry[row, number]):
                vm_of[number] = lease(market, ledger, genes.entry[row, number])
            elif vm_of[number] < 0:
                vm_of[number] = number % ledger.vms[NUMBERED]
            append(market, ledger, as_int(task), vm_of[number])
        figures[row, 0], figures[row, 1], figures[row, 2] = found = totals(market, ledger)
        if offers:
            offer(archive, found, genes.order[row], ledger)
