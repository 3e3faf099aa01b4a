"""Runs an optimizer on a function or a project, and holds what it found."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from wfsim.formats.projects import read_project
from wfsim.model.plan import finite_or_none
from wfsim.optimizers.driver import drive
from wfsim.problems.landscape import Landscape, benchmark, is_function
from wfsim.problems.projects import ProjectProblem
from wfsim.support.algorithm import Algorithm
from wfsim.support.allowance import Allowance
from wfsim.support.arrays import Floats
from wfsim.support.errors import WfsimError
from wfsim.support.seeding import seeded_globals

_TRAIL_POINTS = 50_000


@dataclass(frozen=True, repr=False, kw_only=True)
class Minimum:
    """The best position found. `starts` and `schedules` are for projects, and else None."""

    problem: str
    optimizer: str
    seed: int
    value: float
    position: tuple[float, ...]
    evaluations: int
    history: tuple[tuple[int, float], ...]
    lower_bound: float | None  # a function's known minimum, or a project's critical path
    starts: tuple[int, ...] | None
    schedules: int | None
    _subject: Landscape | ProjectProblem
    _trail: list[Floats]  # the positions tried, in two dimensions only

    def __repr__(self) -> str:
        return f"<Minimum of {self.problem} by {self.optimizer}: {self.value:g}>"

    def to_dict(self) -> dict[str, Any]:
        """What `wfsim optimize --json` prints."""
        project = {"schedules": self.schedules, "starts": list(self.starts)} if self.starts else {}
        return {
            "version": 1,
            "problem": self.problem,
            "optimizer": self.optimizer,
            "seed": self.seed,
            "value": finite_or_none(self.value),
            "lower_bound": self.lower_bound,
            "evaluations": self.evaluations,
            **project,
            "position": list(self.position),
        }


def names_a_project(spec: str, folder: Path = Path()) -> bool:
    looks_like_path = any(mark in spec for mark in "./\\*") and "=" not in spec
    return not is_function(spec) and (looks_like_path or os.path.isfile(folder / spec))


def load_problem(spec: str, seed: int, justify: bool) -> Landscape | ProjectProblem:
    if names_a_project(spec):
        return ProjectProblem(read_project(spec), justify=justify)
    return benchmark(spec, seed)


def find_minimum(
    problem: Landscape | ProjectProblem,
    optimizer: Algorithm,
    parameters: Mapping[str, Any],
    label: str,
    allowance: Allowance,
    seed: int,
) -> Minimum:
    trail: list[Floats] = []

    def watch(batch: Floats) -> None:
        if batch.shape[1] == 2 and allowance.spent < _TRAIL_POINTS:
            trail.append(batch.copy())

    rng, is_own = np.random.default_rng(seed), isinstance(problem, Landscape) and problem.is_own
    with seeded_globals(seed, optimizer.may_draw_globally or is_own):
        best = drive(optimizer, parameters, problem, allowance, rng, watch=watch)
    starts = schedules = None
    if isinstance(problem, ProjectProblem):
        starts, schedules = tuple(problem.starts(best)), allowance.spent * problem.passes
        if faults := problem.project.faults(starts):
            raise WfsimError(f"{problem.name}: the schedule is not feasible: {faults[0]}")
    return Minimum(
        problem=problem.name,
        optimizer=label,
        seed=seed,
        value=allowance.best,
        position=tuple(best.tolist()),
        evaluations=allowance.spent,
        history=tuple(allowance.history),
        lower_bound=problem.lower_bound,
        starts=starts,
        schedules=schedules,
        _subject=problem,
        _trail=trail,
    )
