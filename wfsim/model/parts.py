"""The parts of a workflow, and the checks of their fields.

Parts from a reader or a generator are plain already: text, floats in range, and tuples. That is
tested a whole column at a time, and only other parts are converted one by one.
"""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from numbers import Real
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

from wfsim.support import limits
from wfsim.support.errors import WfsimError
from wfsim.support.expect import expect
from wfsim.support.numbers import check_amount, check_count


class File(NamedTuple):
    """A file that a task reads or writes, and its size in bytes."""

    name: str
    size: float = 0.0


@dataclass(frozen=True, slots=True)
class Task:
    """`runtime` is in seconds at speed 1. `costs`, if given, is the seconds on each VM instead.

    While it runs, it holds `cores` cores and `memory` bytes of one VM.
    """

    id: str
    runtime: float
    kind: str = ""
    inputs: tuple[File, ...] = ()
    outputs: tuple[File, ...] = ()
    costs: tuple[float, ...] = ()
    cores: int = 1
    memory: float = 0.0


@dataclass(frozen=True, slots=True)
class Edge:
    """`size` bytes and a fixed `delay` in seconds, both paid between different VMs only."""

    parent: str
    child: str
    size: float = 0.0
    delay: float = 0.0


def plain_tasks(given: object) -> tuple[Task, ...]:
    tasks = _items(given, "tasks")
    limits.check_limit(len(tasks), limits.TASKS, "tasks")
    return tasks if _are_plain_tasks(tasks) else tuple(map(_plain_task, tasks))


def plain_edges(given: object) -> tuple[Edge, ...]:
    edges = _items(given, "edges")
    limits.check_limit(len(edges), limits.EDGES, "edges")
    are_plain = (
        _are_all(Edge, edges)
        and _are_all(str, _fields(edges, "parent", "child"))
        and _are_amounts(_fields(edges, "size", "delay"))
    )
    return edges if are_plain else tuple(map(_plain_edge, edges))


def plain_name(value: object, what: str) -> str:
    if not isinstance(value, str | Real | os.PathLike | None):
        raise WfsimError(f"{what} must be text, not {value!r:.60}")
    return "" if value is None else str(value)


def _are_plain_tasks(tasks: tuple[Any, ...]) -> bool:
    if not (
        _are_all(Task, tasks) and _are_all(tuple, _fields(tasks, "inputs", "outputs", "costs"))
    ):
        return False
    files = list(chain.from_iterable(_fields(tasks, "inputs", "outputs")))
    return (
        _are_all(str, _fields(tasks, "id", "kind"))
        and _are_amounts(_fields(tasks, "runtime", "memory"))
        and _are_counts(_fields(tasks, "cores"))
        and _are_amounts(chain.from_iterable(_fields(tasks, "costs")))
        and _are_all(File, files)
        and _are_all(str, map(itemgetter(0), files))
        and _are_amounts(map(itemgetter(1), files))
    )


def _fields(parts: tuple[Any, ...], *names: str) -> Iterable[Any]:
    return chain.from_iterable(map(attrgetter(name), parts) for name in names)


def _are_all(kind: type, values: Iterable[object]) -> bool:
    return all(issubclass(found, kind) for found in set(map(type, values)))


def _are_amounts(given: Iterable[Any]) -> bool:
    values = list(given)
    if set(map(type, values)) - {float}:
        return False
    # The sum is NaN if any value is, and else at least the largest.
    return sum(values) <= limits.MAGNITUDE and min(values, default=0) >= 0


def _are_counts(given: Iterable[Any]) -> bool:
    values = list(given)
    return set(map(type, values)) <= {int} and all(0 < n <= limits.TASK_CORES for n in set(values))


def _items(given: Any, what: str) -> tuple[Any, ...]:
    is_one_number = getattr(given, "ndim", 1) == 0
    if not isinstance(given, Iterable) or is_one_number or isinstance(given, str | Mapping | File):
        raise WfsimError(f"{what} must be a list, not {given!r:.60}")
    return tuple(given)


def _amount(value: Any, what: str) -> float:
    check_amount(value, what)
    return float(value)


def _id(value: object, what: str) -> str:
    if not isinstance(value, str):
        raise WfsimError(f"{what} must be text, not {value!r:.60}")
    return value


def _plain_task(task: Task) -> Task:
    expect(task, Task, "wfsim.Task(id, runtime)")
    name = _id(task.id, "a task's id")
    runtime, *costs = (
        _amount(seconds, f"the runtime of {name!r}")
        for seconds in (task.runtime, *_items(task.costs, f"the costs of {name!r}"))
    )
    inputs, outputs = (
        tuple(map(_plain_file, _items(getattr(task, side), f"the {side} of {name!r}")))
        for side in ("inputs", "outputs")
    )
    kind = plain_name(task.kind, f"the kind of {name!r}")
    check_count(task.cores, f"the cores of {name!r}", most=limits.TASK_CORES)
    memory = _amount(task.memory, f"the memory of {name!r}")
    return Task(name, runtime, kind, inputs, outputs, tuple(costs), int(task.cores), memory)


def _plain_file(file: Any) -> File:
    if not (isinstance(file, tuple | list) and len(file) == 2):
        expect(file, File, "wfsim.File(name, size)")
    name = plain_name(file[0], "a file's name")
    return File(name, _amount(file[1], f"the size of {name!r}"))


def _plain_edge(edge: Edge) -> Edge:
    expect(edge, Edge, "wfsim.Edge(parent, child, size)")
    parent, child = (_id(end, "a task's id in an edge") for end in (edge.parent, edge.child))
    what = f"the size or delay of edge {parent} -> {child}"
    return Edge(parent, child, _amount(edge.size, what), _amount(edge.delay, what))
