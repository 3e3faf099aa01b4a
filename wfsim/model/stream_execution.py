"""What became of a stream's workflows under one policy."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from wfsim.model.execution import Event
from wfsim.model.plan import TOLERANCE, Lease, finite_or_none, ratio
from wfsim.model.platform import Platform
from wfsim.model.stream import Stream
from wfsim.model.vm import VM, type_name

_FEWEST_FOR_A_TREND = 60  # workflows
_GROWTH = 2.0  # of the mean slowdown, from the first third of the arrivals to the last


class WorkflowRow(NamedTuple):
    """One arrival. A workflow that failed has the reason, and ended at `finish`."""

    number: int
    workflow: str
    arrival: float
    finish: float
    deadline: float | None
    critical_path: float  # with each task on its fastest VM
    failure: str | None

    @property
    def flowtime(self) -> float:
        return math.inf if self.failure else self.finish - self.arrival

    @property
    def slowdown(self) -> float:
        return ratio(self.flowtime, self.critical_path)

    @property
    def lateness(self) -> float:
        """0 within rounding, which grows with the time on the clock."""
        if self.deadline is None:
            return 0.0
        late = math.inf if self.failure else self.finish - self.deadline
        rounding = TOLERANCE * (self.deadline - self.arrival) + 1e-14 * self.deadline
        return late if late > rounding else 0.0

    @property
    def on_time(self) -> bool:
        return not (self.failure or self.lateness)


@dataclass(frozen=True, repr=False, kw_only=True)
class StreamExecution:
    """`workflows` has a row for each arrival, and docs/streams.md defines each figure.

    Times are over the workflows that finished after the warm-up, and are infinite if none did.
    The cost, the energy and the utilisation are of the whole run. `events` number the VMs as `vms`
    does, and are kept only for a stream that is short enough to trace.
    """

    stream: Stream
    platform: Platform
    scheduler: str
    seed: int
    workflows: tuple[WorkflowRow, ...]
    warm_up: int  # how many of the first workflows are left out
    vms: tuple[VM, ...]
    events: tuple[Event, ...]
    cost: float
    cost_bound: float
    energy: float
    utilisation: float
    load: float | None  # the work that arrives, over the most that the VMs can do
    _leases: tuple[Lease, ...]  # each until its paid time is over
    _workflow_numbers: tuple[int, ...]  # each arrival's place in the stream's `workflows`

    def __repr__(self) -> str:
        return f"<StreamExecution of {self.stream.name!r}: mean flowtime {self.mean_flowtime:g} s>"

    @property
    def mean_flowtime(self) -> float:
        return _mean(row.flowtime for row in self._finished)

    @property
    def p95_flowtime(self) -> float:
        times = [row.flowtime for row in self._finished] or [math.inf]
        return float(np.percentile(times, 95, method="inverted_cdf"))

    @property
    def flowtime_bound(self) -> float:
        """No scheduler gives these workflows a lower mean flowtime."""
        return _mean(row.critical_path for row in self._finished)

    @property
    def mean_slowdown(self) -> float:
        """A workflow whose critical path is 0 is left out."""
        return _mean(row.slowdown for row in self._finished if row.critical_path)

    @property
    def success_rate(self) -> float:
        """The share on time, of those with a deadline. If none has one, the share that finish."""
        return fmean(row.on_time for row in judged_in(self) or self.workflows[self.warm_up :])

    @property
    def lateness(self) -> float:
        """The sum of the seconds by which workflows finish after their deadlines."""
        return math.fsum(row.lateness for row in self._finished)

    def to_dict(self) -> dict[str, Any]:
        """What `wfsim run --json` prints."""
        figures = ("mean_flowtime", "p95_flowtime", "flowtime_bound", "mean_slowdown")
        figures_too = ("success_rate", "lateness", "cost", "cost_bound", "energy", "utilisation")
        bills: dict[int, Lease] = {}
        for lease in self._leases:  # a VM's row includes those that replaced it
            first = bills.get(lease.vm, lease._replace(bill=0.0))
            bills[lease.vm] = lease._replace(start=first.start, bill=first.bill + lease.bill)
        return {
            "version": 1,
            "stream": self.stream.name,
            "platform": self.platform.name,
            "scheduler": self.scheduler,
            "seed": self.seed,
            "arrivals": len(self.workflows),
            "warm_up": self.warm_up,
            "failed": len(failures_in(self)),
            **{name: finite_or_none(getattr(self, name)) for name in figures + figures_too},
            "load": self.load,
            "overloaded": is_overloaded(self.load),
            "growth": growth_in(self),
            "vms": [
                {"name": vm.name, "type": type_name(vm)}
                | dict(zip(Lease._fields[1:], bills.get(n, (n, None, None, 0.0))[1:], strict=True))
                for n, vm in enumerate(self.vms)
            ],
            "workflows": [
                row._asdict()
                | {n: finite_or_none(getattr(row, n)) for n in ("flowtime", "slowdown", "lateness")}
                | {"on_time": row.on_time}
                for row in self.workflows
            ],
        }

    @cached_property
    def _finished(self) -> list[WorkflowRow]:
        return [row for row in self.workflows[self.warm_up :] if not row.failure]


def judged_in(done: StreamExecution) -> list[WorkflowRow]:
    """The workflows after the warm-up that have a deadline."""
    return [row for row in done.workflows[done.warm_up :] if row.deadline is not None]


def failures_in(done: StreamExecution) -> list[WorkflowRow]:
    return [row for row in done.workflows if row.failure]


def paid_leases(done: StreamExecution) -> tuple[Lease, ...]:
    return done._leases


def workflow_numbers(done: StreamExecution) -> tuple[int, ...]:
    return done._workflow_numbers


def is_overloaded(load: float | None) -> bool:
    """Whether work arrives as fast as any scheduler could do it, or faster."""
    return load is not None and load >= 1


def growth_in(done: StreamExecution) -> float | None:
    """The mean slowdown of the last third over that of the first, if it rises and doubles.

    This shows a backlog that `load` does not explain, as from a poor policy or a full network.
    """
    slowdowns = [row.slowdown for row in done._finished if row.critical_path]
    if len(slowdowns) < _FEWEST_FOR_A_TREND:
        return None
    first, middle, last = (float(third.mean()) for third in np.array_split(np.array(slowdowns), 3))
    return last / first if first < middle < last and last > _GROWTH * first else None


def _mean(values: Iterable[float]) -> float:
    return fmean(list(values) or [math.inf])
