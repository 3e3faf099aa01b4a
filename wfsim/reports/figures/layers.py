"""Places a DAG's tasks in layers, so that few edges cross (Sugiyama, Tagawa and Toda 1981)."""

import itertools
from dataclasses import dataclass

from wfsim.model.shape import longest_paths_to
from wfsim.model.workflow import Workflow, edge_ends, parents_first
from wfsim.support.arrays import grouped

_SWEEPS = 8


@dataclass(frozen=True)
class Layers:
    """Nodes are the tasks by their numbers, and after them the bends of the edges."""

    rows: list[list[int]]
    routes: list[list[int]]  # the nodes that each edge passes, from its parent to its child


def plain_layers(workflow: Workflow) -> Layers:
    """Each task under its parents, in the order of their mean position; edges are straight."""
    depth = longest_paths_to(workflow, [1] * len(workflow.tasks))
    rows = list(grouped(parents_first(workflow), depth.__getitem__).values())
    routes = [list(ends) for ends in zip(*edge_ends(workflow), strict=True)]
    return Layers(_sorted(rows, routes), routes)


def routed_layers(workflow: Workflow) -> Layers:
    """An edge gets a place in each layer that it passes, so that it crosses no task."""
    plain = plain_layers(workflow)
    rows, bends = plain.rows, itertools.count(len(workflow.tasks))
    depth = {task: n for n, row in enumerate(rows) for task in row}
    routes = []
    for parent, child in plain.routes:
        passed = range(depth[parent] + 1, depth[child])
        routes.append([parent, *itertools.islice(bends, len(passed)), child])
        for n, bend in zip(passed, routes[-1][1:], strict=False):
            rows[n].append(bend)
    tries = [_sorted(rows, routes)]
    for _ in range(_SWEEPS):
        upwards = _sorted(tries[-1][::-1], [route[::-1] for route in routes])[::-1]
        tries += [upwards, _sorted(upwards, routes)]
    return Layers(min(tries, key=lambda rows: _crossings(rows, routes)), routes)


def _sorted(rows: list[list[int]], routes: list[list[int]]) -> list[list[int]]:
    above: dict[int, list[int]] = {}
    for route in routes:
        for upper, lower in itertools.pairwise(route):
            above.setdefault(lower, []).append(upper)
    x: dict[int, float] = {}
    result = []
    for row in rows:
        wish = {
            node: sum(x[upper] for upper in above[node]) / len(above[node])
            if node in above
            else (n + 0.5) / len(row)
            for n, node in enumerate(row)
        }
        result.append(sorted(row, key=wish.__getitem__))
        x |= {node: (n + 0.5) / len(row) for n, node in enumerate(result[-1])}
    return result


def _crossings(rows: list[list[int]], routes: list[list[int]]) -> int:
    place = {node: (depth, n) for depth, row in enumerate(rows) for n, node in enumerate(row)}
    steps = [(place[a], place[b]) for route in routes for a, b in itertools.pairwise(route)]
    return sum(
        a[0] == c[0] and (a[1] - c[1]) * (b[1] - d[1]) < 0
        for (a, b), (c, d) in itertools.combinations(steps, 2)
    )
