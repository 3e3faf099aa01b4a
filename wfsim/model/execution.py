"""An execution: what happened to a plan on the cloud."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from wfsim.model.plan import (
    Placement,
    Plan,
    finite_or_none,
    imbalance,
    objective_of,
    offered_to,
    utilisation,
)
from wfsim.model.platform import Platform

STORAGE = -1  # stands for a VM's number at the storage's end of a transfer


class Event(NamedTuple):
    """Something that took time on a VM.

    `kind` is task, failed, preempted, redone (a finished task that runs again, since its output was
    lost), wait (a core kept for data or for the dispatcher), overhead, boot, outage, replaced (the
    instant at which the VM is taken back), lease or transfer. A transfer moves `size` bytes from
    VM `source` to `vm`; -1 is the shared storage.
    """

    kind: str
    name: str
    vm: int
    core: int | None
    start: float
    finish: float
    source: int | None = None
    size: float | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class Execution:
    """If the run could not finish, `failure` says why and the makespan is infinite.

    Under a policy that leases, `platform` is the fleet that it leased this time.
    """

    plan: Plan
    platform: Platform
    seed: int
    replication: int
    events: tuple[Event, ...]
    makespan: float
    cost: float
    energy: float
    failure: str | None
    _catalogue: Platform | None = None  # from which a policy leased

    def __repr__(self) -> str:
        outcome = f"failed, {self.failure}" if self.failure else f"{self.makespan:g} s"
        return f"<Execution of {self.plan.workflow.name!r}: {outcome}>"

    @cached_property
    def tasks(self) -> tuple[Placement, ...]:
        """The attempt that first completed each task."""
        return completed_tasks(self.events)

    @property
    def utilisation(self) -> tuple[float, ...]:
        """The share of the makespan that each VM's cores spend on attempts that complete."""
        return utilisation(self.plan, self.platform, self.tasks, self.makespan)

    @property
    def imbalance(self) -> float:
        """The degree of imbalance: the busiest VM's load less the idlest's, over the mean load."""
        return imbalance(utilisation(self.plan, self.platform, self.tasks, 1.0))

    @property
    def value(self) -> float:
        """The value of the plan's objective."""
        if self.failure:
            return math.inf
        objective = objective_of(self.plan)
        if objective.function:
            return float(objective.function(self._as_plan()))
        if not objective.is_built_in:  # a saved plan does not hold a user's code
            return self.plan.value
        spread = self.imbalance if objective.imbalance else 0.0
        return objective.value(self.makespan, self.cost, self.energy, spread)

    @property
    def unmet(self) -> tuple[str, ...]:
        """The constraints that the execution breaks: 'deadline', 'budget'."""
        return objective_of(self.plan).unmet(self.makespan, self.cost)

    def to_dict(self) -> dict[str, Any]:
        """The executed figures, beside the plan's makespan and bound."""
        return {
            "version": 1,
            "platform": self.platform.name,
            "seed": self.seed,
            "replication": self.replication,
            "evaluations": self.plan.evaluations,
            "lower_bound": self.plan.lower_bound,
            "planned_makespan": self.plan.makespan,
            "makespan": finite_or_none(self.makespan),
            "cost": self.cost,
            "energy": self.energy,
            "value": finite_or_none(self.value),
            "unmet": list(self.unmet),
            "failure": self.failure,
            "lost_attempts": sum(event.kind in ("failed", "preempted") for event in self.events),
            "redone_tasks": sum(event.kind == "redone" for event in self.events),
            "utilisation": list(self.utilisation),
            "imbalance": self.imbalance,
            "tasks": [task._asdict() for task in self.tasks],
        }

    def _as_plan(self) -> Plan:
        """What happened, in the form that a user's objective takes."""
        return replace(
            self.plan,
            platform=self.platform,
            tasks=self.tasks,
            cost=self.cost,
            energy=self.energy,
            _write_time=self.makespan,
            _own_value=None,
        )


def is_elsewhere(execution: Execution) -> bool:
    """Whether it had other VMs or types to run on than its plan had."""
    if execution._catalogue:
        return execution._catalogue != offered_to(execution.plan)[1]
    return execution.platform != execution.plan.platform


def completed_tasks(events: Iterable[Event]) -> tuple[Placement, ...]:
    return tuple(
        Placement(event.name, event.vm, event.core or 0, event.start, event.finish)
        for event in events
        if event.kind == "task"
    )
