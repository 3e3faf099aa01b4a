"""The one seam between a search and what it minimises."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from wfsim.evaluation.decoding import Solution
from wfsim.evaluation.models import Figures, Model
from wfsim.evaluation.scoring import goal_of, score_of
from wfsim.model.objective import Objective
from wfsim.model.plan import Plan, imbalance

_CEILING = 1e100


class Judge(Protocol):
    """Says what a solution's figures come to under chance."""

    effort: int

    def quantiles(self, solution: Solution, thorough: bool) -> Figures: ...


class Scorer:
    """Gives a solution one number. One that breaks a constraint scores over `ceiling`.

    `goal` is the objective for compiled code, on the model's guide. Where `is_compiled`, that is
    the score itself, and a search's hot loop never calls Python. Otherwise it is only a hint, and
    `score` decides. A new kind of objective overrides `value`.
    """

    def __init__(self, model: Model, objective: Objective, judge: Judge | None = None) -> None:
        self.model, self.objective, self._judge = model, objective, judge
        self.goal = goal_of(model.guide, objective)
        is_plain = objective.is_built_in and not objective.imbalance and judge is None
        self.is_compiled = is_plain and model.is_guide_exact
        self.ceiling = self.goal.ceiling if self.goal and self.is_compiled else _CEILING
        self._best = np.inf

    @property
    def effort(self) -> int:
        """About how many steps one score takes."""
        return self.model.effort + (self._judge.effort if self._judge else 0)

    def score(self, solution: Solution, limit: float = np.inf) -> float:
        """Where the score is over `limit`, any number over `limit` may stand for it."""
        if self.is_compiled:
            return score_of(self.model.guide, solution, self.goal)
        figures = self.model.figures(solution)
        value = self.value(solution, figures)
        if value > limit or (self.objective.is_makespan and not self._judge):
            return value
        if self._judge:  # only what would be the best so far is worth the whole sample
            figures = self._judge.quantiles(solution, thorough=value < self._best)
        excess = self.objective.excess(figures.makespan, figures.cost)
        if excess > 1e-12:
            return self.ceiling * (1 + excess)
        self._best = min(self._best, value)
        return value

    def value(self, solution: Solution, figures: Figures) -> float:
        spread = _imbalance(self.model, solution) if self.objective.imbalance else 0.0
        return self.objective.value(*figures, spread)

    def judged(self, solution: Solution) -> Figures:
        """The figures that the deadline and the budget are held against."""
        if self._judge:
            return self._judge.quantiles(solution, thorough=True)
        return self.model.figures(solution)


class OwnScorer(Scorer):
    """A user's function of a plan."""

    def __init__(
        self,
        model: Model,
        objective: Objective,
        judge: Judge | None,
        plan_of: Callable[[Solution], Plan],
    ) -> None:
        super().__init__(model, objective, judge)
        self._plan_of = plan_of

    @property
    def effort(self) -> int:
        return super().effort + 10 * self.model.instance.task_count

    def value(self, solution: Solution, figures: Figures) -> float:
        return self._plan_of(solution).value


def _imbalance(model: Model, solution: Solution) -> float:
    instance, arrays = model.instance, model.instance.arrays
    runtime = arrays.runtime[np.arange(instance.task_count), arrays.slot_type[solution.slot]]
    busy = np.bincount(arrays.slot_vm[solution.slot], runtime, len(instance.cores))
    return imbalance((busy / instance.cores).tolist())
