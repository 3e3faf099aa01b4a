"""Joins many tasks to many with few edges.

Thousands of tasks that each wait for the same thousands would need millions of edges. A *barrier*
waits for the parents in their place, and the children wait for it.
"""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from wfsim.model.graph import CycleError, topological_order

_MOST_EDGES, _EDGES_A_TASK = 10_000, 10  # there are barriers if a run needs more than both allow
_FEWEST = 24  # parents, and children, that are worth a barrier
_LONGER = 1.01  # the most by which the critical path may grow where tasks stand in for barriers

_Ends = tuple[int, int]


class Join(NamedTuple):
    """Each child waits for so many of the first parents."""

    parents: list[int]
    children: dict[int, int]


class Joined(NamedTuple):
    edges: list[_Ends]
    added: int  # barriers that take no time, numbered after the tasks
    stand_ins: list[int]  # tasks that serve as barriers


def joined(joins: Sequence[Join], runtimes: Sequence[float]) -> Joined:
    """A short task beside each barrier takes its part if it can, so that no task is added."""
    edges: list[_Ends] = []
    beside: list[list[int]] = []
    needed = sum(sum(join.children.values()) for join in joins)
    is_dense = needed > max(_MOST_EDGES, _EDGES_A_TASK * len(runtimes))
    for join in joins:
        _add_join(join, edges, beside, len(runtimes), _FEWEST if is_dense else math.inf)
    if not beside:
        return Joined(edges, 0, [])
    stand_ins = [min(tasks, key=runtimes.__getitem__) for tasks in beside]
    role = [*range(len(runtimes)), *stand_ins]
    merged = list(dict.fromkeys((role[a], role[b]) for a, b in edges if role[a] != role[b]))
    exact = _critical_path(edges, [*runtimes, *[0.0] * len(beside)])
    if _critical_path(merged, runtimes) <= _LONGER * exact:
        return Joined(merged, 0, stand_ins)
    return Joined(edges, len(beside), [])


def _add_join(
    join: Join, edges: list[_Ends], beside: list[list[int]], tasks: int, fewest: float
) -> None:
    """`beside` gains, for each barrier, the tasks just before it and just after it."""
    waiting, left = sorted(join.children, key=join.children.__getitem__), len(join.children)
    barrier, passed = list[int](), 0  # the last one, and how many parents are behind it
    for count, children in groupby(waiting, key=join.children.__getitem__):
        group, waited = list(children), [*barrier, *join.parents[passed:count]]
        if min(len(waited), left) >= fewest:
            barrier = [tasks + len(beside)]
            beside.append([*join.parents[passed:count], *group])
            edges += [(parent, barrier[0]) for parent in waited]
            waited, passed = barrier, count
        edges += [(parent, child) for child in group for parent in waited]
        left -= len(group)


def _critical_path(edges: Sequence[_Ends], runtimes: Sequence[float]) -> float:
    children: list[list[int]] = [[] for _ in runtimes]
    for parent, child in edges:
        children[parent].append(child)
    try:
        order = topological_order(children)
    except CycleError:
        return math.inf
    length = list(runtimes)
    for task in reversed(order):
        length[task] += max((length[child] for child in children[task]), default=0.0)
    return max(length)
