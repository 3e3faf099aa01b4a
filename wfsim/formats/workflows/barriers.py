"""Joins many tasks to many with few edges.

Thousands of tasks that each wait for the same thousands would need millions of edges. A *barrier*
waits for the parents in their place, and the children wait for it.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from wfsim.model.graph import CycleError, longest_paths_along, topological_order

_MOST_EDGES, _EDGES_A_TASK = 10_000, 10  # there are barriers if a run needs more than both allow
_FEWEST = 12  # parents, and children, that are worth a barrier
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
    beside: list[list[int]] = []  # each barrier: the tasks just before it, and some just after
    needed = sum(sum(join.children.values()) for join in joins)
    is_dense = needed > max(_MOST_EDGES, _EDGES_A_TASK * len(runtimes))

    def add(join: Join, children: list[int], passed: int) -> None:
        """The edges from the parents after `passed`. Halving keeps barriers out of a chain."""
        if not (is_dense and children):
            edges.extend((p, c) for c in children for p in join.parents[passed : join.children[c]])
            return
        half = join.children[children[len(children) // 2]]
        later = [child for child in children if join.children[child] >= half]
        waited = join.parents[passed:half]
        if min(len(waited), len(later)) >= _FEWEST:
            beside.append([*waited, *(child for child in later if join.children[child] == half)])
            edges.extend((parent, len(runtimes) + len(beside) - 1) for parent in waited)
            waited = [len(runtimes) + len(beside) - 1]
        edges.extend((parent, child) for child in later for parent in waited)
        add(join, children[: -len(later)], passed)
        add(join, [child for child in later if join.children[child] > half], half)

    for join in joins:
        add(join, sorted(join.children, key=join.children.__getitem__), 0)
    if not beside:
        return Joined(edges, 0, [])
    stand_ins = [min(tasks, key=runtimes.__getitem__) for tasks in beside]
    role = [*range(len(runtimes)), *stand_ins]
    merged = list(dict.fromkeys((role[a], role[b]) for a, b in edges if role[a] != role[b]))
    exact = _critical_path(edges, [*runtimes, *[0.0] * len(beside)])
    if _critical_path(merged, runtimes) <= _LONGER * exact:
        return Joined(merged, 0, stand_ins)
    return Joined(edges, len(beside), [])


def _critical_path(edges: Sequence[_Ends], runtimes: Sequence[float]) -> float:
    children: list[list[int]] = [[] for _ in runtimes]
    for parent, child in edges:
        children[parent].append(child)
    try:
        order = topological_order(children)
    except CycleError:
        return math.inf
    return max(longest_paths_along(reversed(order), children, runtimes))
