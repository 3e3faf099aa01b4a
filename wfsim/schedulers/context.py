"""What every scheduler is given, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from wfsim.evaluation.decoding import Solution
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.scorers import Scorer
from wfsim.model.objective import Objective
from wfsim.schedulers.setting import Setting
from wfsim.support.allowance import Allowance


@dataclass(frozen=True)
class Context:
    setting: Setting
    budget: Allowance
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
        return self.setting.scorer(self.seed)


class Found(NamedTuple):
    solution: Solution
    proven_bound: float = 0.0
    interrupted: bool = False
    fleet: Sequence[int] | None = None  # the entries that the solution is on, if not the pool's
    fixed: Mapping[str, Any] | None = None  # fields of the plan that the scheduler has set itself


Scheduler = Callable[[Context], Found]
