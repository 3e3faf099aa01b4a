"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002) on the chromosomes of EMS-C.

A chromosome is a task order, each task's VM number, and each number's type. The platform's fixed
VMs have the first numbers, whose types never change.
"""

from functools import partial
from typing import Annotated, NamedTuple

import msgspec
import numpy as np

from wfsim.evaluation.demand import fits
from wfsim.evaluation.ledger import (
    CLOSED,
    NUMBERED,
    Ledger,
    append,
    can_lease,
    clear,
    entry_of,
    lease,
    new_ledger,
    schedule_in_ledger,
    take,
    totals,
)
from wfsim.evaluation.offer import Offer, holds_all, offer_of
from wfsim.evaluation.schedule import Schedule
from wfsim.schedulers.archive import Archive, metrics_of, submit, weigh
from wfsim.schedulers.context import PLACEMENTS_A_CALL, Context
from wfsim.schedulers.extremes import cheapest_alone, fast_schedule
from wfsim.schedulers.fronts.crowding import best_first, rounded
from wfsim.support import limits
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, helper, kernel
from wfsim.support.random import below, new_draws

_Size = Annotated[int, msgspec.Meta(ge=2, le=limits.POPULATION)]


class Genes(NamedTuple):
    order: Integers  # [individual, turn]
    number: Integers  # [individual, task]
    entry: Integers  # [individual, number]


class Breeder(NamedTuple):
    types: Integers  # the entries that can be leased
    fixed: int  # how many numbers stand for fixed VMs
    task_marks: Integers  # scratch
    number_marks: Integers  # scratch
    draws: Integers


def nsga_ii(context: Context, archive: Archive, population: _Size = 50) -> None:
    """NSGA-II with the operators of EMS-C (Zhu, Zhang, Li and Liu 2016)."""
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
    able = types[holds_all(offer)[types]]
    for row in range(size):
        if len(types):
            drawn = rng.choice(able) if len(able) else rng.choice(types, offer.cap)
            genes.entry[row, len(fixed) :] = drawn
        count = rng.integers(numbers) + 1 if row % 2 else 1
        genes.number[row] = rng.choice(rng.permutation(numbers)[:count], tasks)
    for row, schedule in enumerate((fast_schedule(guide), cheapest_alone(guide))):
        leased = len(fixed) + is_type[schedule.fleet].cumsum() - 1
        number = np.where(is_type[schedule.fleet], leased, fixed.searchsorted(schedule.fleet))
        genes.order[row], genes.number[row] = schedule.order, number[schedule.vm]
        genes.entry[row, number] = schedule.fleet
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
    most = 1 + PLACEMENTS_A_CALL // len(offer.runtime) if is_exact else 1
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
    """Append the tasks in their order. Past `max_vms`, a new number joins a VM that is in use.

    A task for which no number will do goes to the first candidate that can hold it.
    """
    for row in rows:
        clear(offer, ledger)
        for number in range(len(vm_of)):
            vm_of[number] = -1
        for task in genes.order[row]:
            number = _mended_number(offer, genes, row, task)
            entry, vm = genes.entry[row, number], vm_of[number]
            if vm < 0 and fits(offer.demand, task, entry) and can_lease(offer, ledger, entry):
                vm = vm_of[number] = lease(offer, ledger, entry)
            elif vm < 0 and fits(offer.demand, task, entry) and ledger.vms[NUMBERED]:
                vm = vm_of[number] = number % ledger.vms[NUMBERED]
            if vm < 0 or entry_of(offer, ledger, vm, as_int(task)) == CLOSED:
                vm = 0
                while entry_of(offer, ledger, vm, as_int(task)) == CLOSED:
                    vm += 1
            append(offer, ledger, as_int(task), take(offer, ledger, vm))
        figures[row, 0], figures[row, 1], figures[row, 2] = found = totals(offer, ledger)
        if submits:
            submit(archive, found, Schedule(genes.order[row], ledger.vm, ledger.core, ledger.entry))


@helper
def _mended_number(offer: Offer, genes: Genes, row: int, task: int) -> int:
    """A gene that names too small a VM moves on to the next number that is large enough."""
    first, numbers = as_int(genes.number[row, task]), genes.entry.shape[1]
    for step in range(numbers):
        number = first + step - numbers * (first + step >= numbers)
        if fits(offer.demand, task, genes.entry[row, number]):
            genes.number[row, task] = number
            return number
    return first


@kernel
def breed(offer: Offer, genes: Genes, breeder: Breeder, parents: Integers, rows: Integers) -> None:
    """Each two `parents` have two children, which are written to `rows`."""
    tasks, order_cut, vm_cut = genes.order.shape[1], 0, 0
    for index in range(len(rows)):
        child, one, other = as_int(rows[index]), as_int(parents[index]), as_int(parents[index ^ 1])
        if index % 2 == 0:
            order_cut, vm_cut = below(breeder, tasks), below(breeder, tasks)
        _cross_orders(genes, breeder, child, one, other, order_cut)
        _cross_vms(genes, breeder, child, one, other, vm_cut)
        _mutate_order(offer, genes.order[child], breeder)
        for task in range(tasks):
            if below(breeder, tasks) == 0:
                genes.number[child, task] = below(breeder, genes.entry.shape[1])
        for number in range(genes.entry.shape[1]):
            _mutate_type(genes, breeder, child, number)


@helper
def _cross_orders(
    genes: Genes, breeder: Breeder, child: int, one: int, other: int, cut: int
) -> None:
    """One parent's order up to the cut; the other tasks follow in the other parent's order."""
    is_taken, order = breeder.task_marks, genes.order
    for turn in range(len(is_taken)):
        order[child, turn], is_taken[order[one, turn]] = order[one, turn], turn < cut
    for turn in range(len(is_taken)):
        if not is_taken[order[other, turn]]:
            order[child, cut] = order[other, turn]
            cut += 1


@helper
def _cross_vms(genes: Genes, breeder: Breeder, child: int, one: int, other: int, cut: int) -> None:
    """The tasks before the cut come with their VMs from the other parent."""
    is_contested = breeder.number_marks
    for number in range(len(is_contested)):
        genes.entry[child, number], is_contested[number] = genes.entry[one, number], False
    for task in range(cut, genes.number.shape[1]):
        genes.number[child, task] = genes.number[one, task]
        is_contested[genes.number[one, task]] = True
    for task in range(cut):
        number = as_int(genes.number[other, task])
        genes.number[child, task], brought = number, genes.entry[other, number]
        if is_contested[number] and genes.entry[one, number] != brought:
            genes.entry[child, number] = brought if below(breeder, 2) else genes.entry[one, number]
        else:
            genes.entry[child, number] = brought
            _mutate_type(genes, breeder, child, number)


@helper
def _mutate_type(genes: Genes, breeder: Breeder, child: int, number: int) -> None:
    if number >= breeder.fixed and below(breeder, genes.order.shape[1]) == 0:
        genes.entry[child, number] = breeder.types[below(breeder, len(breeder.types))]


@helper
def _mutate_order(offer: Offer, order: Integers, breeder: Breeder) -> None:
    """Move one task to a random turn after its last parent and before its first child."""
    turn_of, source = breeder.task_marks, below(breeder, len(order))
    for turn in range(len(order)):
        turn_of[order[turn]] = turn
    task, first, stop = as_int(order[source]), 0, len(order)
    for edge in range(offer.first_edge[task], offer.first_edge[task + 1]):
        first = max(first, turn_of[offer.parent[edge]] + 1)
    for edge in range(offer.first_child[task], offer.first_child[task + 1]):
        stop = min(stop, turn_of[offer.child[edge]])
    target = first + below(breeder, stop - first)
    step = 1 if target > source else -1
    for turn in range(source, target, step):
        order[turn] = order[turn + step]
    order[target] = task
