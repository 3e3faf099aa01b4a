"""What all runs of one workflow on one platform share, worked out once."""

from collections import defaultdict
from functools import cached_property
from typing import Any

from wfsim.model.demand import least_runtimes
from wfsim.model.load import least_bills
from wfsim.model.parcels import GIVEN, Parcel, bytes_handled, sent_parcels, stored_parcels
from wfsim.model.platform import Platform, sends_whole_edges
from wfsim.model.ranks import upward_ranks
from wfsim.model.shape import longest_paths_from
from wfsim.model.workflow import Workflow, children_of, parents_of
from wfsim.support.arrays import Floats


class Outline:
    """On a catalogue, the workflow's costs must have a column for each entry."""

    def __init__(self, workflow: Workflow, platform: Platform) -> None:
        self.workflow, self.platform, tasks = workflow, platform, len(workflow.tasks)
        self.parents = parents_of(workflow)
        self.sent = dict(enumerate(sent_parcels(workflow, platform)))  # by the number of each file
        self.expected = _by_reader(self.sent, tasks)
        stored = stored_parcels(workflow) if platform.storage_bandwidth else []
        self.stored = dict(enumerate(stored, len(self.sent)))
        sizes = bytes_handled(workflow) if platform.gb_overhead else [0.0] * tasks
        self.paces: dict[float, Any] = {}  # those that `online-slack` has worked out
        # How long each attempt at a task keeps its core before it begins.
        self.overheads = [platform.job_overhead + platform.gb_overhead * s / 1e9 for s in sizes]

    @cached_property
    def inputs(self) -> list[list[int]]:
        """The files that each task fetches from the storage."""
        return _by_reader(self.stored, len(self.parents))

    @cached_property
    def outputs(self) -> list[list[int]]:
        outputs: list[list[int]] = [[] for _ in self.parents]
        for number, file in self.stored.items():
            if file.writer != GIVEN:
                outputs[file.writer].append(number)
        return outputs

    @cached_property
    def contents(self) -> dict[int, frozenset[object]]:
        """The files in each sent parcel that carries data. Those of two edges may be the same."""
        by_edge: dict[tuple[int, ...], set[object]] = defaultdict(set)
        for file in stored_parcels(self.workflow) if sends_whole_edges(self.platform) else ():
            for reader in file.readers if file.size else ():
                by_edge[file.writer, reader].add((file.writer, file.name))
        return {
            number: frozenset(by_edge.get((parcel.writer, *parcel.readers)) or [number])
            for number, parcel in self.sent.items()
            if (parcel.size or parcel.delay) and not self.platform.storage_bandwidth
        }

    @cached_property
    def children(self) -> list[list[int]]:
        return children_of(self.workflow)

    @cached_property
    def ranks(self) -> list[float]:
        return upward_ranks(self.workflow, self.platform)

    @cached_property
    def least_runtimes(self) -> list[float]:
        return least_runtimes(self.workflow, self.platform)

    @cached_property
    def paths(self) -> list[float]:
        """From each task's start to the workflow's end, with every task at its fastest."""
        return longest_paths_from(self.workflow, self.least_runtimes)

    @cached_property
    def critical_path(self) -> float:
        return max(self.paths)

    @cached_property
    def least_bills(self) -> Floats:
        return least_bills(self.workflow, self.platform)


def _by_reader(parcels: dict[int, Parcel], tasks: int) -> list[list[int]]:
    wanted: list[list[int]] = [[] for _ in range(tasks)]
    for number, parcel in parcels.items():
        for reader in parcel.readers:
            wanted[reader].append(number)
    return wanted
