"""Ordering the nodes 0..n-1 of a directed graph."""

import heapq
from collections.abc import Iterable, Sequence


class CycleError(Exception):
    def __init__(self, nodes: list[int]) -> None:
        self.nodes = nodes


def topological_order(children: Sequence[Sequence[int]]) -> list[int]:
    """Parents before children, and otherwise the lowest number first."""
    waiting = [0] * len(children)
    for targets in children:
        for child in targets:
            waiting[child] += 1
    ready = [node for node, count in enumerate(waiting) if count == 0]
    order = []
    while ready:
        node = heapq.heappop(ready)
        order.append(node)
        for child in children[node]:
            waiting[child] -= 1
            if waiting[child] == 0:
                heapq.heappush(ready, child)
    if len(order) < len(children):
        raise CycleError(_find_cycle(children, waiting))
    return order


def longest_paths_along(
    order: Iterable[int], before: Sequence[Sequence[int]], weights: Sequence[float]
) -> list[float]:
    """To each node, the node included. `order` has each node after those that are `before` it."""
    length = list(weights)
    for node in order:
        length[node] += max((length[other] for other in before[node]), default=0)
    return length


def _find_cycle(children: Sequence[Sequence[int]], waiting: list[int]) -> list[int]:
    # Every node that still waits has a parent that waits, so a walk up the parents comes round.
    parent = {
        child: node for node, count in enumerate(waiting) if count for child in children[node]
    }
    seen: dict[int, int] = {}
    node = next(iter(parent))
    while node not in seen:
        seen[node] = len(seen)
        node = parent[node]
    cycle = list(seen)[seen[node] :][::-1]
    first = cycle.index(min(cycle))
    return cycle[first:] + cycle[:first]


def describe_cycle(names: Sequence[object]) -> str:
    shown = [*names[:6], "...", *names[-2:]] if len(names) > 10 else names
    return " -> ".join(map(str, [*shown, names[0]]))
