"""The order of tasks by priorities from 0 to 1, all of which are known in advance.

The tasks are sorted once, the highest first and then the lowest number. Numbers that are not
negative sort as their bits do. Two passes of a radix sort on the leading bits leave few tasks out
of place, and insertion moves those. The ready tasks are bits in that order, so the next task is the
lowest bit. A heap gives the same order, but the processor cannot predict its comparisons.
"""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.heap import heap_pop, heap_push
from wfsim.evaluation.instance import Arrays
from wfsim.evaluation.lanes import lowest_bit
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, expect_short_loops, helper

_MOVES_A_TASK = 16  # past which insertion gives way to a heap
_ONE, _BITS = np.uint64(1), np.uint64(64)


class Sorter(NamedTuple):
    spare: Integers
    low: Integers  # [task]: each of the two digits
    high: Integers
    low_place: Integers  # [digit]: where the next task with it goes
    high_place: Integers
    width: int  # of a digit, in bits


def new_sorter(tasks: int) -> Sorter:
    width = max(6, tasks.bit_length())
    spare, low, high = np.zeros((3, tasks), dtype=INDEX)
    low_place, high_place = np.zeros((2, 2**width), dtype=INDEX)
    return Sorter(spare, low, high, low_place, high_place, width)


@helper
def sort_tasks(priority: Floats, sorter: Sorter, by_rank: Integers) -> None:
    _sort_by_leading_bits(priority, sorter, by_rank)
    if not _insert_strays(priority, by_rank):
        for task in range(len(priority)):
            heap_push(sorter.spare, task, priority, task)
        for turn in range(len(priority)):
            by_rank[turn] = heap_pop(sorter.spare, len(priority) - turn, priority)


@helper
def _sort_by_leading_bits(priority: Floats, sorter: Sorter, by_rank: Integers) -> None:
    spare, low, high, low_place, high_place, width = sorter
    mask = len(low_place) - 1
    for digit in range(len(low_place)):
        low_place[digit] = high_place[digit] = 0
    for task in range(len(priority)):
        # The two bits at the top tell only -0.0 from 0.0, so the digits lie below them.
        leading = ~np.float64(priority[task]).view(np.int64) >> (62 - 2 * width)
        low[task], high[task] = leading & mask, (leading >> width) & mask
    for task in range(len(priority)):
        low_place[low[task]] += 1
        high_place[high[task]] += 1
    lows = highs = 0
    for digit in range(len(low_place)):
        lows, low_place[digit] = lows + low_place[digit], lows
        highs, high_place[digit] = highs + high_place[digit], highs
    for task in range(len(priority)):
        spare[low_place[low[task]]] = task
        low_place[low[task]] += 1
    for turn in range(len(priority)):
        moved = spare[turn]
        by_rank[high_place[high[moved]]] = moved
        high_place[high[moved]] += 1


@helper
def _insert_strays(priority: Floats, by_rank: Integers) -> bool:
    """Whether few enough moves finished the sort."""
    moves = _MOVES_A_TASK * len(by_rank)
    lowest = np.inf
    for turn in range(len(by_rank)):
        task = by_rank[turn]
        if priority[task] <= lowest:
            lowest = priority[task]
            continue
        place = turn
        while place > 0 and priority[by_rank[place - 1]] < priority[task]:
            by_rank[place] = by_rank[place - 1]
            place -= 1
        by_rank[place] = task
        moves -= turn - place
        if moves < 0:
            return False
    return True


class Ready(NamedTuple):
    by_rank: Integers  # the tasks by falling priority, which the caller fills in
    rank: Integers
    waiting: Integers  # parents not yet taken
    words: Integers  # a bit for each rank
    summary: Integers  # a bit for each word that is not 0


def new_ready(tasks: int) -> Ready:
    by_rank, rank, waiting = np.zeros((3, tasks), dtype=INDEX)
    words, summary = (np.zeros(tasks // size + 1, dtype=np.uint64) for size in (64, 64 * 64))
    return Ready(by_rank, rank, waiting, words, summary)


@helper
def begin(arrays: Arrays, ready: Ready) -> None:
    """Make the entry tasks ready. Every task must be taken before the next beginning."""
    for rank in range(len(ready.by_rank)):
        ready.rank[ready.by_rank[rank]] = rank
    for task in range(len(ready.rank)):
        ready.waiting[task] = arrays.first_edge[task + 1] - arrays.first_edge[task]
        if ready.waiting[task] == 0:
            _add(ready, ready.rank[task])


@helper
def take(arrays: Arrays, ready: Ready) -> int:
    """The ready task of highest priority. Its children no longer wait for it."""
    expect_short_loops()
    group = np.uint64(0)
    while not ready.summary[group]:
        group += _ONE
    word = group * _BITS + lowest_bit(ready.summary[group])
    task = ready.by_rank[word * _BITS + lowest_bit(ready.words[word])]
    # x & (x - 1) is x without its lowest bit.
    ready.words[word] &= ready.words[word] - _ONE
    ready.summary[group] &= ready.summary[group] - np.uint64(ready.words[word] == 0)
    for edge in range(arrays.first_child[task], arrays.first_child[task + 1]):
        child = arrays.child[edge]
        ready.waiting[child] -= 1
        if ready.waiting[child] == 0:
            _add(ready, ready.rank[child])
    return as_int(task)


@helper
def _add(ready: Ready, rank: int) -> None:
    word = rank // _BITS
    ready.words[word] |= _ONE << rank % _BITS
    ready.summary[word // _BITS] |= _ONE << word % _BITS
