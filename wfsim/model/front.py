"""A front: the plans that no other beats on two or three of makespan, cost and energy."""

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, overload

import numpy as np

from wfsim.model.plan import Plan
from wfsim.model.platform import Platform, certain_effects
from wfsim.model.workflow import Workflow
from wfsim.support.arrays import Floats
from wfsim.support.errors import WfsimError, unknown

REFERENCE = 1.1  # the corner that bounds a hypervolume, where the worst figure of any front is 1
_making = threading.Lock()  # the plans of a front are timed in the same scratch arrays


class Point(NamedTuple):
    makespan: float
    cost: float
    energy: float


class LazyPlans(Sequence[Plan]):
    """Builds a plan when it is first asked for, since a front has many and few are ever used."""

    def __init__(self, makers: Sequence[Callable[[], Plan]]) -> None:
        self._makers, self._made = makers, dict[int, Plan]()

    def __len__(self) -> int:
        return len(self._makers)

    @overload
    def __getitem__(self, index: int) -> Plan: ...

    @overload
    def __getitem__(self, index: slice) -> list[Plan]: ...

    def __getitem__(self, index: int | slice) -> Plan | list[Plan]:
        if isinstance(index, slice):
            return [self[number] for number in range(len(self))[index]]
        index = range(len(self))[index]
        with _making:
            if index not in self._made:
                self._made[index] = self._makers[index]()
        return self._made[index]

    def __repr__(self) -> str:
        return f"<{len(self)} plans>"


@dataclass(frozen=True, repr=False, kw_only=True, eq=False)
class Front:
    """Plans of which none beats another on all the metrics in `of`, sorted by the first of those.

    `points[i]` is the makespan, cost and energy of `plans[i]`, and `fleets[i]` counts the VMs of
    each type that it uses.
    """

    workflow: Workflow
    platform: Platform
    of: tuple[str, ...]
    plans: Sequence[Plan]
    points: tuple[Point, ...]
    fleets: tuple[dict[str, int], ...]
    scheduler: str
    model: str
    seed: int
    evaluations: int
    interrupted: bool = False
    complete: bool = False  # every other plan was tried or ruled out

    def __repr__(self) -> str:
        return f"<Front of {self.workflow.name!r} by {self.scheduler}: {len(self.points)} plans>"

    @property
    def knee(self) -> int:
        """The index of the plan with the least sum of metrics, each scaled to run from 0 to 1."""
        figures = columns(self.points, self.of)
        scaled = (figures - figures.min(axis=0)) / _or_one(np.ptp(figures, axis=0))
        return int(scaled.sum(axis=1).round(9).argmin())

    def to_dict(self) -> dict[str, Any]:
        """What `wfsim front --json` prints."""
        return {
            "version": 1,
            "workflow": self.workflow.name,
            "platform": self.platform.name,
            "scheduler": self.scheduler,
            "of": list(self.of),
            "seed": self.seed,
            "evaluations": self.evaluations,
            "interrupted": self.interrupted,
            "complete": self.complete,
            "model": self.model,
            "ignored_effects": certain_effects(self.platform) if self.model == "ideal" else [],
            "knee": self.knee,
            "plans": [
                point._asdict() | {"fleet": dict(fleet)}
                for point, fleet in zip(self.points, self.fleets, strict=True)
            ],
        }


def parse_metrics(of: str | Iterable[str]) -> tuple[str, ...]:
    """Two or three metrics, from 'makespan,cost' or a list."""
    given = of.split(",") if isinstance(of, str) else of if isinstance(of, Iterable) else [of]
    names = tuple(str(name).strip().lower() for name in given)
    for name in names:
        if name not in Point._fields:
            raise unknown("metric", name, Point._fields)
        if names.count(name) > 1:
            raise WfsimError(f"the metric {name} is named twice")
    if len(names) < 2:
        raise WfsimError("a front needs two or three metrics, such as makespan,cost")
    return names


def columns(points: Sequence[Sequence[float]], of: Sequence[str]) -> Floats:
    """A row for each (makespan, cost, energy), with the metrics in `of` alone."""
    return np.array(points, dtype=float).reshape(-1, 3)[:, [Point._fields.index(m) for m in of]]


def hypervolumes(fronts: Sequence[Sequence[Sequence[float]]], of: Sequence[str]) -> list[float]:
    """The volume that each front dominates, with each metric over its greatest value in any."""
    import moocore

    tables = [columns(points, of) for points in fronts]
    worst = _or_one(np.vstack([np.zeros(len(of)), *tables]).max(axis=0))
    corner = [REFERENCE] * len(of)
    return [float(moocore.hypervolume(t / worst, ref=corner)) if len(t) else 0.0 for t in tables]


def _or_one(scales: Floats) -> Floats:
    return np.where(scales > 0, scales, 1.0)
