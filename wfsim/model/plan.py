"""A plan: where and when each task runs."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, get_args

from wfsim.model.bottleneck import Bottleneck, TimedTasks, find_bottleneck
from wfsim.model.objective import Objective
from wfsim.model.platform import Platform, can_beat_its_model, certain_effects, without_effects
from wfsim.model.table import TaskTable, table_of
from wfsim.model.vm import type_name
from wfsim.model.workflow import Workflow
from wfsim.support.errors import unknown

TOLERANCE = 1e-9
ModelName = Literal["ideal", "cloud"]
MODELS = get_args(ModelName)


def model_named(name: object) -> str:
    """In any letter case."""
    if str(name).lower() not in MODELS:
        raise unknown("model", str(name), MODELS)
    return str(name).lower()


class Placement(NamedTuple):
    """A task's VM and the lowest of its cores, both counted from 0, and its times in seconds."""

    id: str
    vm: int
    core: int
    start: float
    finish: float


class Lease(NamedTuple):
    vm: int
    start: float
    finish: float
    bill: float


class Impossible(NamedTuple):
    """What the lower bounds prove of a deadline and a budget."""

    alone: dict[str, float]  # each limit that no plan can keep, with the bound that shows it
    together: bool = False  # each may be kept, but no plan keeps both

    def to_dict(self) -> dict[str, Any]:
        return {"impossible": list(self.alone), "impossible_together": self.together}


@dataclass(frozen=True, repr=False, kw_only=True)
class Plan:
    """A valid schedule and how it was found. `tasks` is in the order of dispatch.

    Its times, cost and energy are those of its `model`, 'ideal' or 'cloud'. A plan for the cloud
    has in `requests` the time at which to ask for each VM, or None for one that it does not use.
    On a catalogue, `platform` is the fleet that the plan leases.
    """

    workflow: Workflow
    platform: Platform
    tasks: tuple[Placement, ...]
    scheduler: str
    seed: int
    evaluations: int
    history: tuple[tuple[int, float], ...]  # (evaluations, best value) at each improvement
    lower_bound: float
    cost: float
    energy: float
    interrupted: bool = False
    model: str = "ideal"
    requests: tuple[float | None, ...] = ()
    cost_bound: float = 0.0  # on a catalogue, no plan that meets the deadline costs less
    _critical_path: float
    _serial_time: float
    _objective: Objective
    _least_cost: float = 0.0  # where there is a deadline: no plan costs less, however late
    _own_value: float | None = None  # of a user's objective
    _fleet: tuple[int, ...] = ()  # for each VM, its entry in the catalogue
    _leases: tuple[Lease, ...] = ()
    _jobs: tuple[tuple[str, ...], ...] = ()  # the tasks of each job, where they are clustered
    _write_time: float = 0.0  # when the last output is in the shared storage
    _pooled: bool = False  # whether each VM, and not each core, takes its tasks in their order
    _confidence_unmet: bool = False  # whether its search found no plan that keeps the share
    _policy: Callable[..., Any] | None = field(default=None, compare=False)
    # What that policy leased from: the workflow with a runtime for each entry, and the catalogue.
    _offered: tuple[Workflow, Platform] | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"<Plan of {self.workflow.name!r} by {self.scheduler}: {self.makespan:g} s>"

    @cached_property
    def makespan(self) -> float:
        return max(self._write_time, max(task.finish for task in self.tasks))

    @property
    def gap(self) -> float:
        """How far the makespan is over the lower bound: 0.05 is 5%."""
        return ratio(self.makespan, self.lower_bound) - 1

    @property
    def optimal(self) -> bool:
        """Whether no schedule of its model can be shorter by more than a millionth."""
        return reaches_bound(self.makespan, self.lower_bound)

    @property
    def speedup(self) -> float:
        """The time on the best single core, over the makespan."""
        return ratio(self._serial_time, self.makespan)

    @property
    def slr(self) -> float:
        """Schedule length ratio: the makespan over the critical path at each task's fastest."""
        return ratio(self.makespan, self._critical_path)

    @property
    def utilisation(self) -> tuple[float, ...]:
        """The share of the makespan for which each VM's cores are busy."""
        return utilisation(self, self.platform, self.tasks, self.makespan)

    @property
    def imbalance(self) -> float:
        """The degree of imbalance: the busiest VM's load less the idlest's, over the mean load."""
        return imbalance(self.utilisation)

    @property
    def value(self) -> float:
        """The value of the objective."""
        if self._own_value is not None:
            return self._own_value
        spread = self.imbalance if self._objective.imbalance else 0.0
        return self._objective.value(self.makespan, self.cost, self.energy, spread)

    @property
    def unmet(self) -> tuple[str, ...]:
        """The constraints that the plan breaks: 'deadline', 'budget', 'confidence'."""
        limits = self._objective.unmet(self.makespan, self.cost)
        return limits + ("confidence",) * self._confidence_unmet

    def table(self) -> TaskTable:
        """Each task's upward rank, VM, EST, AST and EFT, as the textbooks print them."""
        return table_of(self.workflow, self.platform, self.tasks)

    def to_dict(self) -> dict[str, Any]:
        """What `wfsim run --json` prints."""
        numbers = ("makespan", "lower_bound", "gap", "speedup", "slr", "cost", "energy", "value")
        return {
            "version": 1,
            "workflow": self.workflow.name,
            "platform": self.platform.name,
            "scheduler": self.scheduler,
            "objective": self._objective.name,
            "seed": self.seed,
            "evaluations": self.evaluations,
            **{name: finite_or_none(getattr(self, name)) for name in numbers},
            "optimal": self.optimal,
            "interrupted": self.interrupted,
            "unmet": list(self.unmet),
            "utilisation": list(self.utilisation),
            "model": self.model,
            "ignored_effects": ignored_effects(self),
            **impossible(self).to_dict(),
            "deadline": self._objective.deadline,
            "budget": self._objective.budget,
            "cost_bound": finite_or_none(self.cost_bound),
            "imbalance": self.imbalance,
            "held_back_by": bottleneck_of(self).cause,
            "vms": [
                {"name": vm.name, "type": type_name(vm), "speed": vm.speed}
                | {"cores": vm.cores, "price": vm.price}
                | ({"memory": vm.memory} if vm.memory else {})
                for vm in self.platform.vms
            ],
            "requests": list(self.requests),
            "jobs": [list(job) for job in self._jobs],
            "tasks": [task._asdict() for task in self.tasks],
        }


def objective_of(plan: Plan) -> Objective:
    return plan._objective


def policy_of(plan: Plan) -> Callable[..., Any] | None:
    """The online policy that made the plan, which an execution asks again."""
    return plan._policy


def offered_to(plan: Plan) -> tuple[Workflow, Platform]:
    """What an execution starts from. A policy that leased its VMs does so anew."""
    return plan._offered or (plan.workflow, plan.platform)


def fleet_of(plan: Plan) -> tuple[int, ...]:
    """The entry of the catalogue behind each VM; empty for a plan on fixed VMs."""
    return plan._fleet


def fleet_counts(plan: Plan) -> dict[str, int]:
    """How many VMs of each type have a task."""
    used = sorted({task.vm for task in plan.tasks})
    return dict(Counter(type_name(plan.platform.vms[vm]) for vm in used))


def leases_of(plan: Plan) -> tuple[Lease, ...]:
    """The lease of each VM of a plan on a catalogue."""
    return plan._leases


def jobs_of(plan: Plan) -> tuple[tuple[str, ...], ...]:
    """The tasks of each job; empty for a plan without clustering."""
    return plan._jobs


def is_pooled(plan: Plan) -> bool:
    return plan._pooled


def sizes_held(plan: Plan) -> dict[str, tuple[int, float]]:
    """The cores and memory of each task. A job holds the most that any of its tasks needs."""
    sizes = {task.id: (task.cores, task.memory) for task in plan.workflow.tasks}
    for job in plan._jobs:
        cores, memory = zip(*map(sizes.__getitem__, job), strict=True)
        sizes |= dict.fromkeys(job, (max(cores), max(memory)))
    return sizes


def bottleneck_of(plan: Plan) -> Bottleneck:
    platform = without_effects(plan.platform) if ignored_effects(plan) else plan.platform
    sizes = sizes_held(plan) if plan._pooled else None
    timed = TimedTasks(plan.workflow, platform, plan.tasks, plan._jobs, sizes)
    return find_bottleneck(timed, plan.makespan, plan._critical_path)


def ignored_effects(plan: Plan) -> list[str]:
    """The platform's effects that the cloud model would have planned for, and this plan did not."""
    return certain_effects(plan.platform) if plan.model == "ideal" else []


def impossible(plan: Plan) -> Impossible:
    """It holds for every execution on the plan's platform, and not only in the plan's model."""
    if can_beat_its_model(plan.platform, plan.model):
        return Impossible({})
    unmet, has_deadline = plan._objective.unmet, plan._objective.deadline is not None
    least_cost = plan._least_cost if has_deadline else plan.cost_bound
    bounds = {"deadline": plan.lower_bound, "budget": least_cost}
    alone = {name: bounds[name] for name in unmet(plan.lower_bound, least_cost)}
    return Impossible(alone, not alone and bool(unmet(0.0, plan.cost_bound)))


def reaches_bound(figure: float, bound: float) -> bool:
    """Whether nothing can be lower by more than a millionth."""
    return ratio(figure, bound) - 1 <= 1e-6


def imbalance(loads: Sequence[float]) -> float:
    total = sum(loads)
    return (max(loads) - min(loads)) * len(loads) / total if total else 0.0


def utilisation(
    plan: Plan, platform: Platform, tasks: Iterable[Placement], makespan: float
) -> tuple[float, ...]:
    """`platform` and `tasks` are the plan's, or those of an execution of it."""
    busy, sizes = [0.0] * len(platform.vms), plan._pooled and sizes_held(plan)
    for task in tasks:
        busy[task.vm] += (task.finish - task.start) * (sizes[task.id][0] if sizes else 1)
    return tuple(
        seconds / (makespan * vm.cores) if makespan else 0.0
        for seconds, vm in zip(busy, platform.vms, strict=True)
    )


def finite_or_none(value: float) -> float | None:
    """JSON has no infinity."""
    return value if abs(value) < float("inf") else None


def ratio(numerator: float, denominator: float) -> float:
    if denominator == 0:
        return 1.0 if numerator == 0 else float("inf")
    return numerator / denominator
