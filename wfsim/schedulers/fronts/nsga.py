"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002) on the chromosomes of EMS-C."""

from functools import partial

import numpy as np

from wfsim.evaluation.ledger import (
    NUMBERED,
    Ledger,
    append,
    can_lease,
    clear,
    lease,
    new_ledger,
    schedule_in_ledger,
    totals,
)
from wfsim.evaluation.offer import (
    Offer,
    offer_of,
)
from wfsim.evaluation.schedule import Schedule, compacted
from wfsim.schedulers.archive import Archive, metrics_of, submit, weigh
from wfsim.schedulers.context import Context
from wfsim.schedulers.extremes import cheapest_alone, fast_schedule
from wfsim.schedulers.fronts.chromosomes import Breeder, Genes, breed
from wfsim.schedulers.fronts.crowding import best_first, rounded
from wfsim.support import limits
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, kernel
from wfsim.support.random import new_draws

_PLACEMENTS_A_CALL = 100_000  # between calls, we look at the clock and for a Ctrl-C


def evolve(context: Context, archive: Archive, population: int) -> None:
    offer, metrics = offer_of(context.setting.offered.guide), metrics_of(archive)
    rng, rows = context.rng, np.arange(2 * population + population % 2)
    limits.check_limit(
        4 * len(rows) * len(offer.runtime), limits.ARRAY_CELLS, "genes in the population"
    )
    genes, breeder = _first_population(context, population, len(rows))
    figures, alive = np.zeros((len(rows), 3)), rows[:population]
    weigh_rows = partial(_weigh, context, archive, new_ledger(offer))
    weigh_rows(genes, alive, figures)
    while not context.allowance.exhausted:
        alive = alive[best_first(rounded(figures[alive][:, metrics]), population)]
        children = np.setdiff1d(rows, alive, assume_unique=True)
        # The better of two wins a tournament, and `alive` has the better first.
        parents = alive[rng.integers(population, size=(2, len(children))).min(axis=0)]
        breed(offer, genes, breeder, parents, children)
        weigh_rows(genes, children[:population], figures)
        alive = np.concatenate((alive, children[:population]))


def _first_population(context: Context, size: int, rows: int) -> tuple[Genes, Breeder]:
    """HEFT's plan and a cheapest one; then by turns one VM, and several VMs of one type."""
    rng, guide = context.rng, context.setting.offered.guide
    offer, tasks = offer_of(guide), guide.task_count
    is_type = offer.stock > 1
    fixed, types = np.flatnonzero(~is_type), np.flatnonzero(is_type)
    numbers = len(fixed) + offer.cap * bool(len(types))
    order, number = np.zeros((2, rows, tasks), dtype=INDEX)
    genes = Genes(order, number, np.zeros((rows, numbers), dtype=np.int64))
    genes.order[:], genes.entry[:, : len(fixed)] = cheapest_alone(guide).order, fixed
    for row in range(size):
        if len(types):
            genes.entry[row, len(fixed) :] = rng.choice(types)
        count = rng.integers(numbers) + 1 if row % 2 else 1
        genes.number[row] = rng.choice(rng.permutation(numbers)[:count], tasks)
    for row, plan in enumerate((compacted(*fast_schedule(guide)), cheapest_alone(guide))):
        leased = len(fixed) + is_type[plan.fleet].cumsum() - 1
        number = np.where(is_type[plan.fleet], leased, fixed.searchsorted(plan.fleet))
        genes.order[row], genes.number[row] = plan.order, number[plan.vm]
        genes.entry[row, number] = plan.fleet
    marks = np.zeros(tasks, dtype=np.int64), np.zeros(numbers, dtype=np.int64)
    return genes, Breeder(types, len(fixed), *marks, new_draws(rng))


def _weigh(
    context: Context,
    archive: Archive,
    ledger: Ledger,
    genes: Genes,
    rows: Integers,
    figures: Floats,
) -> None:
    """As many of the rows as the allowance lets it."""
    allowance, is_exact = context.allowance, context.setting.trusts_ledger
    offer, vm_of = offer_of(context.setting.offered.guide), np.zeros_like(genes.entry[0])
    most = 1 + _PLACEMENTS_A_CALL // len(offer.runtime) if is_exact else 1
    for first in range(0, len(rows), most):
        if allowance.exhausted:
            return
        batch = rows[first : first + allowance.allow(most)]
        _decode(offer, ledger, genes, batch, vm_of, figures, archive, is_exact)
        if is_exact:
            allowance.spend(len(batch))
        else:
            schedule = schedule_in_ledger(ledger, genes.order[batch[0]])
            figures[batch[0]] = weigh(context, archive, schedule)


@kernel
def _decode(
    offer: Offer,
    ledger: Ledger,
    genes: Genes,
    rows: Integers,
    vm_of: Integers,
    figures: Floats,
    archive: Archive,
    submits: bool,
) -> None:
    """Append the tasks in their order. Past `max_vms`, a new number joins a VM that is in use."""
    for row in rows:
        clear(offer, ledger)
        for number in range(len(vm_of)):
            vm_of[number] = -1
        for task in genes.order[row]:
            number = genes.number[row, task]
            if vm_of[number] < 0 and can_lease(offer, ledger, genes.entry[row, number]):
                vm_of[number] = lease(offer, ledger, genes.entry[row, number])
            elif vm_of[number] < 0:
                vm_of[number] = number % ledger.vms[NUMBERED]
            append(offer, ledger, as_int(task), vm_of[number])
        figures[row, 0], figures[row, 1], figures[row, 2] = found = totals(offer, ledger)
        if submits:
            submit(archive, found, Schedule(genes.order[row], ledger.vm, ledger.core, ledger.entry))
