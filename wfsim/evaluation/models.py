"""What a timing model offers, and the ideal one."""

from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from wfsim.evaluation.billing import Tariff, tariff_of
from wfsim.evaluation.bounds import bounds_of
from wfsim.evaluation.decoding import timeline_of
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.schedule import Schedule
from wfsim.evaluation.scoring import cost_and_energy
from wfsim.support.arrays import Floats

Triple = tuple[float, float, float]  # the figures, as compiled code gives them


class Figures(NamedTuple):
    makespan: float
    cost: float
    energy: float


class Timing(NamedTuple):
    figures: Figures
    start: Floats  # [task]
    finish: Floats
    leased_from: Floats  # [vm]; infinite for one that is not used
    leased_until: Floats
    bill: Floats


class Model(Protocol):
    """Times the schedules of `instance`.

    A *guide* is an ideal instance with the same slots, which compiled searches can work on.
    """

    name: str
    instance: Instance

    @property
    def guide(self) -> Instance: ...

    @property
    def guides(self) -> list[Instance]: ...

    @property
    def work(self) -> int:
        """About how many steps an evaluation takes."""

    @property
    def lower_bound(self) -> float: ...

    def figures(self, schedule: Schedule) -> Figures: ...

    def timing(self, schedule: Schedule) -> Timing: ...


class IdealModel:
    name = "ideal"

    def __init__(self, instance: Instance) -> None:
        self.instance = self.guide = instance
        self.guides, self.work = [instance], instance.task_count
        self._tariff = tariff_of(instance)
        # With nothing to pay, a run is spared loading a kernel.
        self._is_free = not (np.any(self._tariff[:3]) or self._tariff.byte_price)

    @cached_property
    def lower_bound(self) -> float:
        return bounds_of(self.instance).makespan

    def figures(self, schedule: Schedule) -> Figures:
        return self.timing(schedule).figures

    def timing(self, schedule: Schedule) -> Timing:
        arrays, timeline = self.instance.arrays, timeline_of(self.instance, schedule)
        spent = (0.0, 0.0) if self._is_free else cost_and_energy(arrays, timeline, self._tariff)
        figures = Figures(float(timeline.finish.max()), *spent)
        return timing_of(figures, timeline.start, timeline.finish, self._tariff)


def timing_of(figures: Figures, start: Floats, finish: Floats, tariff: Tariff) -> Timing:
    columns = (start, finish, tariff.first_need, tariff.last_use, tariff.bill)
    return Timing(figures, *(column.copy() for column in columns))
