"""What every search is given, and what a scheduler gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from wfsim.evaluation.finalists import Finalist
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.offer import offer_of
from wfsim.evaluation.schedule import Schedule, moved
from wfsim.evaluation.scorers import Scorer
from wfsim.model.fleet import most_in_pool
from wfsim.model.objective import Objective
from wfsim.schedulers.setting import Setting
from wfsim.support import limits
from wfsim.support.allowance import Allowance
from wfsim.support.arrays import Integers

PLACEMENTS_A_CALL = 100_000  # between calls of a kernel, we look at the clock and for a Ctrl-C
WORK_OF_AN_EVENT = 8  # of a model, where placing a task in the ledger is 1


@dataclass
class Context:
    """One run of one algorithm, for a schedule or for a front."""

    setting: Setting
    allowance: Allowance
    seed: int

    @property
    def instance(self) -> Instance:
        return self.setting.instance

    @property
    def objective(self) -> Objective:
        return self.setting.objective

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    @cached_property
    def scorer(self) -> Scorer:
        """For schedules on `instance`."""
        return self.setting.scorer(self.seed)

    @cached_property
    def _pool(self) -> "_GrowingPool":
        return _GrowingPool(self.setting, self.seed)

    def scorer_for(self, schedule: Schedule) -> tuple[Scorer, Schedule]:
        """For a schedule on any fleet: a scorer with VMs enough, and the schedule on those."""
        return self._pool.host(schedule)


class _GrowingPool:
    """Setting up a model is dear, so one serves until a schedule needs more VMs of some entry."""

    def __init__(self, setting: Setting, seed: int) -> None:
        self._setting, self._seed = setting, seed
        self._stock = offer_of(setting.offered.guide).stock
        self._counts = np.zeros_like(self._stock)

    def host(self, schedule: Schedule) -> tuple[Scorer, Schedule]:
        needed = np.bincount(schedule.fleet, minlength=len(self._counts))
        if (needed > self._counts).any():
            self._grow(needed)
        by_entry, hosts = schedule.fleet.argsort(), np.empty_like(schedule.fleet)
        spare = self._counts - needed
        hosts[by_entry] = np.arange(len(hosts)) + (spare.cumsum() - spare)[schedule.fleet[by_entry]]
        return self._scorer, moved(schedule, hosts, self._fleet)

    def _grow(self, needed: Integers) -> None:
        setting = self._setting
        counts = np.minimum(self._stock, np.maximum(self._counts, 2 * needed + 2))
        fits = counts.sum() <= max(most_in_pool(setting.platform), len(counts))
        fits &= counts @ setting.offered.instance.cores <= limits.SLOTS
        self._counts = counts if fits else needed
        self._fleet = np.repeat(np.arange(len(needed)), self._counts)
        self._scorer = setting.on_fleet(tuple(self._fleet.tolist())).scorer(
            self._seed, setting.plan
        )


class Found(NamedTuple):
    schedule: Schedule
    proven_bound: float = 0.0
    ceiling: float = np.inf  # a score over it in the history is a penalty, and not a value
    fixed: Mapping[str, Any] | None = None  # fields of the plan that the scheduler has set itself
    finalists: Sequence[Finalist] = ()  # under chance: executions choose from these, the best first
    by_mean_cost: bool = False  # as in a setting
