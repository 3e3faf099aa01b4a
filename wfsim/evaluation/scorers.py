"""The one seam between a search and what it minimises."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from wfsim.evaluation.exactness import figures_suffice, is_exact
from wfsim.evaluation.finalists import Finalists
from wfsim.evaluation.models import Figures, Model
from wfsim.evaluation.schedule import Schedule
from wfsim.evaluation.scoring import pricing_of, score_of
from wfsim.model.objective import Objective
from wfsim.model.plan import Plan, imbalance

if TYPE_CHECKING:
    from wfsim.evaluation.confidence import Sampler

_CEILING = 1e100


class Scorer:
    """Gives a schedule one number. One that breaks a constraint scores over `ceiling`.

    Where `is_compiled`, `pricing` gives the same score on the model's guide, and a search's hot
    loop never calls Python.
    """

    def __init__(
        self,
        model: Model,
        objective: Objective,
        sampler: "Sampler | None" = None,
        plan_of: Callable[[Schedule], Plan] | None = None,
    ) -> None:
        """`plan_of` is for a user's objective, which is a function of a plan."""
        self.model, self.objective, self.sampler, self._plan_of = model, objective, sampler, plan_of
        platform = model.instance.platform
        is_timed = is_exact("timeline", platform, model.name)
        self.is_compiled = is_timed and figures_suffice(objective, platform)
        self.pricing = pricing_of(model.guide, objective) if self.is_compiled else None
        self.ceiling = self.pricing.ceiling if self.pricing else _CEILING
        self.screens = True  # whether a schedule that cannot be the best gets only a few draws
        self.finalists = Finalists()
        self._best = np.inf

    @property
    def work(self) -> int:
        """About how many steps one score takes."""
        own = 10 * self.model.instance.task_count * bool(self.objective.function)
        return own + self.model.work + (self.sampler.work if self.sampler else 0)

    def score(self, schedule: Schedule, limit: float = np.inf) -> float:
        """Where the score is over `limit`, any number over `limit` may stand for it."""
        if self.is_compiled:
            return score_of(self.model.guide, schedule, self.pricing)
        figures = self.model.figures(schedule)
        value = self.value(schedule, figures)
        if value > limit or (self.objective.is_makespan and not self.sampler):
            return value
        if self.sampler:  # only what would be the best so far is worth the whole sample
            estimate = self.sampler.estimate(schedule, thorough=value < self._best)
            if self.screens and self.finalists.needs_whole_sample(value, estimate, schedule):
                estimate = self.sampler.estimate(schedule, thorough=True)
            self.finalists.add(value, estimate, schedule)
            figures = estimate.figures
        excess = self.objective.excess(figures.makespan, figures.cost)
        if excess > 1e-12:
            return self.ceiling * (1 + excess)
        self._best = min(self._best, value) if self.screens else np.inf
        return value

    def value(self, schedule: Schedule, figures: Figures) -> float:
        if self._plan_of and self.objective.function:
            return self._plan_of(schedule).value
        spread = _imbalance(self.model, schedule) if self.objective.imbalance else 0.0
        return self.objective.value(*figures, spread)


def _imbalance(model: Model, schedule: Schedule) -> float:
    instance, vm = model.instance, schedule.vm
    runtime = instance.arrays.runtime[np.arange(instance.task_count), instance.vm_type[vm]]
    busy = np.bincount(vm, runtime * instance.cores_held, len(instance.cores))
    return imbalance((busy / instance.cores).tolist())
