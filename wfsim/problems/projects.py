"""Project scheduling: priorities to starts, by the serial schedule generation scheme."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wfsim.evaluation.decoding import priority_order
from wfsim.model.project import Project
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import helper, kernel


class _Links(NamedTuple):
    """The neighbours of activity a on one side are other[first[a] : first[a + 1]]."""

    first: Integers
    other: Integers


class _ProjectArrays(NamedTuple):
    duration: Integers
    demand: Integers
    capacity: Integers
    free: Integers  # [time, resource]
    finish: Floats
    order: Integers
    waiting: Integers
    ready: Integers


class ProjectProblem:
    """With `justify`, each schedule is shifted to its end and back, which takes three passes."""

    def __init__(self, project: Project, *, justify: bool = True) -> None:
        count = len(project.durations)
        self.project, self.name = project, project.name
        self.passes = 3 if justify else 1
        self.low, self.high = np.zeros(count), np.ones(count)
        predecessors: list[list[int]] = [[] for _ in range(count)]
        for activity, successors in enumerate(project.successors):
            for successor in successors:
                predecessors[successor].append(activity)
        self._sides = _links(predecessors), _links(project.successors)
        capacity = np.array(project.capacities, dtype=np.int32)
        self._site = _ProjectArrays(
            np.array(project.durations, dtype=np.int64),
            np.array(project.demands, dtype=np.int32),
            capacity,
            np.tile(capacity, (sum(project.durations), 1)),
            np.zeros(count),
            *np.zeros((3, count), dtype=INDEX),
        )

    @property
    def lower_bound(self) -> float:
        """The critical path."""
        project = self.project
        length = [0] * len(project.durations)
        for activity in reversed(project.order):
            after = max((length[s] for s in project.successors[activity]), default=0)
            length[activity] = project.durations[activity] + after
        return float(max(length))

    def scores(self, positions: Floats) -> Floats:
        makespans = np.empty(len(positions))
        _makespans(self._site, *self._sides, self.passes, positions, makespans)
        return makespans

    def starts(self, position: Floats) -> list[int]:
        self.scores(position[None])
        return (self._site.finish - self._site.duration).astype(int).tolist()


def _links(neighbours: Sequence[Sequence[int]]) -> _Links:
    first = np.cumsum([0, *map(len, neighbours)]).astype(INDEX)
    return _Links(first, np.array([other for row in neighbours for other in row], dtype=INDEX))


@kernel
def _makespans(
    site: _ProjectArrays,
    before: _Links,
    after: _Links,
    passes: int,
    positions: Floats,
    makespans: Floats,
) -> None:
    for member in range(len(positions)):
        priority = positions[member]
        for _ in range(passes):
            makespans[member] = _serial_schedule(site, before, after, priority)
            # The next pass runs the other way in time, and takes the last to finish first.
            before, after, priority = after, before, site.finish
        before, after = after, before  # the number of passes is odd


@helper
def _serial_schedule(site: _ProjectArrays, before: _Links, after: _Links, priority: Floats) -> int:
    """Start each activity in turn as early as its predecessors and the resources allow."""
    priority_order(
        before.first, after.first, after.other, priority, site.order, site.waiting, site.ready
    )
    resources, end = len(site.capacity), 0
    for turn in range(len(site.order)):
        activity = site.order[turn]
        duration, demand = site.duration[activity], site.demand[activity]
        start = 0
        for link in range(before.first[activity], before.first[activity + 1]):
            start = max(start, int(site.finish[before.other[link]]))
        step = start + duration - 1  # from the back, so that a clash skips the most
        while step >= start:
            clashes = False
            for resource in range(resources):
                clashes |= site.free[np.uint64(step), resource] < demand[resource]
            if clashes:
                start, step = step + 1, step + duration
            else:
                step -= 1
        for step in range(start, start + duration):
            for resource in range(resources):
                site.free[np.uint64(step), resource] -= demand[resource]
        site.finish[activity] = start + duration
        end = max(end, start + duration)
    for step in range(end):
        for resource in range(resources):
            site.free[step, resource] = site.capacity[resource]
    return end
