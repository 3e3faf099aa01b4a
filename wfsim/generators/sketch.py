"""A workflow being generated: seeded runtimes and sizes, and edges from the files read."""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from functools import lru_cache
from itertools import chain, repeat
from typing import Any, NamedTuple

import numpy as np

from wfsim.model.workflow import Edge, File, Task, Workflow, unchecked_workflow

Spread = tuple[float, float]  # a lognormal's mean and coefficient of variation
_named = tuple.__new__  # makes a named tuple without a call to Python code


class Output(NamedTuple):
    task: int
    file: File


class Sketch:
    """Keeps the fields of tasks and edges in flat lists, and makes the objects at the end."""

    def __init__(self, seed: int) -> None:
        rng = np.random.default_rng(seed)
        blocks = (rng.standard_normal(1024).tolist() for _ in repeat(None))
        self._normals: Iterator[float] = chain.from_iterable(blocks)
        self._ids: list[str] = []
        self._task_fields: list[Any] = []  # runtime, kind, inputs and outputs of each in turn
        self._edge_fields: list[Any] = []  # parent, child and size

    def given(self, name: str, mean: float, cv: float = 0.0) -> File:
        """An input of the whole workflow."""
        return _named(File, (name, float(round(self._draw(mean, cv)))))

    def task(
        self,
        kind: str,
        runtime: Spread,
        reads: Iterable[Output | File],
        writes: Spread,
        after: Sequence[Output] = (),
    ) -> Output:
        """`after` are parents that send no data."""
        number, name = self._next_task()
        file = self.given(f"{kind}_{name}_0.dat", *writes)
        self._add(number, kind, runtime, reads, (file,))
        for parent in after:
            self._edge_fields += parent.task, number, 0.0
        return _named(Output, (number, file))

    def task_with_outputs(
        self, kind: str, runtime: Spread, reads: Iterable[Output | File], writes: Sequence[Spread]
    ) -> list[Output]:
        number, name = self._next_task()
        files = tuple(self.given(f"{kind}_{name}_{n}.dat", *size) for n, size in enumerate(writes))
        self._add(number, kind, runtime, reads, files)
        return [Output(number, file) for file in files]

    def finish(self, name: str) -> Workflow:
        ids = self._ids
        drawn, defaults = (self._task_fields[n::4] for n in range(4)), map(repeat, ((), 1, 0.0))
        tasks = _made(Task, len(ids), ids, *drawn, *defaults)
        parents, children, sizes = (self._edge_fields[n::3] for n in range(3))
        ends = (map(ids.__getitem__, numbers) for numbers in (parents, children))
        edges = _made(Edge, len(sizes), *ends, sizes, repeat(0.0))
        return unchecked_workflow(tasks, edges, name, (parents, children))

    def _draw(self, mean: float, cv: float) -> float:
        deviation, shift = _lognormal(cv)
        return mean * math.exp(deviation * next(self._normals) - shift)

    def _next_task(self) -> tuple[int, str]:
        number = len(self._ids)
        self._ids.append(f"ID{number:05d}")
        return number, self._ids[-1]

    def _add(
        self,
        number: int,
        kind: str,
        runtime: Spread,
        reads: Iterable[Output | File],
        outputs: tuple[File, ...],
    ) -> None:
        inputs = []
        for source in reads:
            if isinstance(source, Output):
                parent, source = source
                self._edge_fields += parent, number, source.size
            inputs.append(source)
        seconds = round(self._draw(*runtime), 2) or 0.01
        self._task_fields += seconds, kind, tuple(inputs), outputs


@lru_cache
def _lognormal(cv: float) -> tuple[float, float]:
    variance = math.log1p(cv * cv)
    return math.sqrt(variance), variance / 2


def _made(kind: type, count: int, *columns: Iterable[Any]) -> tuple[Any, ...]:
    """Filling one field of all at a time is three times as fast as a frozen class's `__init__`."""
    made: tuple[Any, ...] = tuple(map(object.__new__, repeat(kind, count)))
    for field, column in zip(fields(kind), columns, strict=True):
        deque(map(getattr(kind, field.name).__set__, made, column), maxlen=0)
    return made


def shares(total: int, parts: int) -> list[int]:
    """`total` split as evenly as whole numbers allow."""
    return [total // parts + (part < total % parts) for part in range(parts)]
