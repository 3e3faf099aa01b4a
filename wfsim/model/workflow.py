"""A workflow: tasks, and the edges between them."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter, lt
from typing import Any

from wfsim.model.graph import CycleError, describe_cycle, topological_order
from wfsim.model.parts import Edge as Edge
from wfsim.model.parts import File as File
from wfsim.model.parts import Task as Task
from wfsim.model.parts import plain_edges, plain_name, plain_tasks
from wfsim.support import limits
from wfsim.support.errors import WfsimError, log
from wfsim.support.numbers import check_amount, parse_memory

_TASK_ATTRIBUTES = ("runtime", "kind", "inputs", "outputs", "costs")


class WorkflowCycleError(WfsimError):
    """Keeps the cycle's task numbers, so that a reader can say which line or file closes it."""

    cycle: Sequence[int] = ()


@dataclass(frozen=True, repr=False)
class Workflow:
    """A DAG of tasks. Building one checks it."""

    tasks: Sequence[Task]
    edges: Sequence[Edge] = ()
    name: str = "workflow"

    def __post_init__(self) -> None:
        object.__setattr__(self, "tasks", plain_tasks(self.tasks))
        object.__setattr__(self, "edges", plain_edges(self.edges))
        object.__setattr__(self, "name", plain_name(self.name, "a workflow's name"))
        if not self.tasks:
            raise WfsimError("the workflow has no tasks")
        self._check_tasks()
        self._check_edges()
        _ = self._order  # finds any cycle now

    def __repr__(self) -> str:
        return f"<Workflow {self.name!r}: {len(self.tasks)} tasks, {len(self.edges)} edges>"

    def to_networkx(self) -> Any:
        """A `networkx.DiGraph` whose attributes are the fields of `Task` and `Edge`."""
        import networkx

        graph = networkx.DiGraph(name=self.name)
        for task in self.tasks:
            keys = (*_TASK_ATTRIBUTES, "cores", "memory")
            graph.add_node(task.id, **{key: getattr(task, key) for key in keys})
        for edge in self.edges:
            graph.add_edge(edge.parent, edge.child, size=edge.size, delay=edge.delay)
        return graph

    @classmethod
    def from_networkx(cls, graph: Any) -> "Workflow":
        """The reverse of `to_networkx`. Only a node's `runtime` is required."""
        if not hasattr(graph, "is_directed"):
            raise WfsimError(f"expected a networkx.DiGraph, not {graph!r:.60}")
        if not graph.is_directed():
            raise WfsimError("the graph is undirected, and a workflow needs a DiGraph")
        tasks = []
        for node, data in graph.nodes(data=True):
            if "runtime" not in data:
                raise WfsimError(f"node {node!r} has no 'runtime' attribute")
            given = {key: data[key] for key in _TASK_ATTRIBUTES if key in data}
            tasks.append(Task(str(node), **given, **_size_in(node, data)))
        edges = [
            Edge(str(parent), str(child), data.get("size", 0.0), data.get("delay", 0.0))
            for parent, child, data in graph.edges(data=True)
        ]
        return cls(tasks, edges, graph.name or "workflow")

    @cached_property
    def _index(self) -> dict[str, int]:
        return dict(zip(map(attrgetter("id"), self.tasks), range(len(self.tasks)), strict=True))

    @cached_property
    def _ends(self) -> tuple[list[int], list[int]]:
        index = self._index
        return [index[e.parent] for e in self.edges], [index[e.child] for e in self.edges]

    @cached_property
    def _order(self) -> list[int]:
        if all(map(lt, *self._ends)):  # most files list parents first
            return list(range(len(self.tasks)))
        try:
            return topological_order(children_of(self))
        except CycleError as cycle:
            names = [self.tasks[number].id for number in cycle.nodes]
            error = WorkflowCycleError(f"the tasks form a cycle: {describe_cycle(names)}")
            error.cycle = cycle.nodes
            raise error from None

    @cached_property
    def _largest(self) -> list[Task]:
        sizes = list(map(attrgetter("cores", "memory"), self.tasks))
        kept: list[tuple[int, float]] = []
        for size in sorted(set(sizes), reverse=True):
            if not kept or size[1] > kept[-1][1]:
                kept.append(size)
        return [self.tasks[sizes.index(size)] for size in kept]

    def _check_tasks(self) -> None:
        if len(self._index) < len(self.tasks):
            name = next(t.id for number, t in enumerate(self.tasks) if self._index[t.id] != number)
            raise WfsimError(f"duplicate task id {name!r}")
        columns = len(self.tasks[0].costs)
        for task in self.tasks:
            if len(task.costs) != columns:
                raise WfsimError(f"task {task.id!r} has {len(task.costs)} costs, not {columns}")

    def _check_edges(self) -> None:
        try:
            parents, children = self._ends
        except KeyError as error:
            name = error.args[0]
            edge = next(edge for edge in self.edges if name in (edge.parent, edge.child))
            raise WfsimError(f"edge {edge.parent} -> {edge.child}: unknown task {name!r}") from None
        # Sorting numbers is several times faster than hashing pairs.
        count = len(self.tasks)
        keys = sorted([c * count + p for p, c in zip(parents, children, strict=True)])
        if not all(map(lt, keys, keys[1:])):
            (parent, child), _ = Counter((e.parent, e.child) for e in self.edges).most_common(1)[0]
            raise WfsimError(f"edge {parent} -> {child} is given twice")


def _size_in(node: object, data: Mapping[str, Any]) -> dict[str, Any]:
    """A graph may use these two names for anything, so what is no amount is only left out."""
    size = {}
    for key in ("cores", "memory"):
        if (value := data.get(key)) is None:
            continue
        try:
            value = parse_memory(value) if key == "memory" and isinstance(value, str) else value
            check_amount(value, "it")
            size[key] = (
                min(max(1, math.ceil(value)), limits.TASK_CORES) if key == "cores" else value
            )
        except WfsimError as error:
            log.info(f"node {node!r}: the attribute {key} is left out: {error}")
    return size


def unchecked_workflow(
    tasks: tuple[Task, ...], edges: tuple[Edge, ...], name: str, ends: tuple[list[int], list[int]]
) -> Workflow:
    """For generators, whose parts are right by construction; checking would add half to their time.

    `ends` is what `edge_ends` is to give.
    """
    workflow = object.__new__(Workflow)
    vars(workflow).update(tasks=tasks, edges=edges, name=name, _ends=ends)
    return workflow


def with_column_names(workflow: Workflow, names: Sequence[str]) -> Workflow:
    """For a workflow that was just built: the headings that its tasks' `costs` had in a file.

    They are no field, so that a workflow built from this one's tasks has its costs by order.
    """
    vars(workflow)["_column_names"] = tuple(names)
    return workflow


def column_names(workflow: Workflow) -> tuple[str, ...]:
    names: tuple[str, ...] = vars(workflow).get("_column_names", ())
    return names


def task_numbers(workflow: Workflow) -> dict[str, int]:
    """Each task's place in `workflow.tasks`, by its id."""
    return workflow._index


def largest_tasks(workflow: Workflow) -> list[Task]:
    """One of each size that no other task reaches in both cores and memory, by falling cores."""
    return workflow._largest


def edge_ends(workflow: Workflow) -> tuple[list[int], list[int]]:
    """The number of each edge's parent, and of each edge's child."""
    return workflow._ends


def parents_first(workflow: Workflow) -> list[int]:
    """The task numbers in a topological order."""
    return workflow._order


def parents_of(workflow: Workflow) -> list[list[int]]:
    return _adjacent(workflow, *reversed(workflow._ends))


def children_of(workflow: Workflow) -> list[list[int]]:
    return _adjacent(workflow, *workflow._ends)


def _adjacent(workflow: Workflow, sources: list[int], targets: list[int]) -> list[list[int]]:
    lists: list[list[int]] = [[] for _ in workflow.tasks]
    for source, target in zip(sources, targets, strict=True):
        lists[source].append(target)
    return lists
