"""The chromosomes and operators of EMS-C (Zhu, Zhang, Li and Liu 2016).

A chromosome is a task order, each task's VM number, and each number's type. The platform's fixed
VMs have the first numbers, whose types never change.
"""

from typing import NamedTuple

from wfsim.evaluation.offer import Offer
from wfsim.support.arrays import Integers
from wfsim.support.compiled import as_int, helper, kernel
from wfsim.support.random import below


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
