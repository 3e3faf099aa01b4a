"""What a Gantt chart shows, whether it is drawn in a file or on the page."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from wfsim.cloud.billing import paid_times
from wfsim.cloud.executing import execute, runs_pooled
from wfsim.model.demand import has_demands
from wfsim.model.execution import Event, Execution
from wfsim.model.plan import (
    Plan,
    fleet_of,
    ignored_effects,
    jobs_of,
    leases_of,
    objective_of,
    offered_to,
    sizes_held,
)
from wfsim.model.platform import Platform, certain_effects, ideal_transfer, without_chance
from wfsim.model.workflow import task_numbers
from wfsim.reports.figures.lanes import Bands, CoreLanes
from wfsim.reports.text import number
from wfsim.support.arrays import grouped

_FARTHEST_PAID = 1.25  # of the makespan; an hour that was paid for must not squeeze the tasks
_FARTHEST_DEADLINE = 3.0  # and neither must a loose deadline
# The name, colour and hatch of each kind of event that is drawn behind the tasks.
Effects = dict[str, tuple[str, str, str]]
_EFFECTS: Effects = {
    "paid": ("paid, unused", "#FFFFFF", "////"),
    "lease": ("leased, idle", "#E8E8E8", ""),
    "wait": ("waiting for data", "#FFFFFF", "...."),
    "overhead": ("overhead", "#D9D2F0", "\\\\\\\\\\\\"),
    "boot": ("boot", "#B0B0B0", "||||"),
    "outage": ("outage", "#555555", "----"),
    "failed": ("failed attempt", "#FFAABB", "xxxx"),
    "preempted": ("preempted", "#EE8866", "\\\\\\\\"),
    "redone": ("done again", "#FFDD44", "++++"),
    "replaced": ("VM taken back", "#000000", ""),
}
INSTANTS = {"replaced"}  # drawn as lines


class Mark(NamedTuple):
    """A line across the chart."""

    name: str
    time: float
    colour: str
    dashes: tuple[int, int]


@dataclass(frozen=True)
class Chart:
    plan: Plan
    platform: Platform  # that it ran on
    events: list[Event]
    is_executed: bool
    paid: dict[int, float]  # the seconds billed for each VM that was leased from a catalogue

    @classmethod
    def of(cls, result: Plan | Execution) -> "Chart":
        if isinstance(result, Execution):
            return cls.of_events(result.plan, result.events, result.platform)
        return cls.of_events(result, _planned_events(result), result.platform, is_executed=False)

    @classmethod
    def of_events(
        cls, plan: Plan, events: Iterable[Event], platform: Platform, is_executed: bool = True
    ) -> "Chart":
        shown = [event for event in events if event.kind != "transfer"]
        shown, paid = with_paid_time(shown, platform) if fleet_of(plan) else (shown, {})
        return cls(
            plan, platform, [e for e in shown if e.vm in paid or not paid], is_executed, paid
        )

    @cached_property
    def tasks(self) -> list[Event]:
        return [event for event in self.events if event.kind == "task"]

    @cached_property
    def effects(self) -> Effects:
        return effects_in(self.events, self.plan.platform)

    @cached_property
    def end(self) -> float:
        ends = (event.finish for event in self.events if event.kind != "paid")
        return max(ends, default=0.0) if self.is_executed else self.plan.makespan

    @cached_property
    def extent(self) -> float:
        """The length of the time axis."""
        last = max((event.finish for event in self.events), default=0.0)
        marked = (mark.time for mark in self.marks if mark.time < math.inf)
        return max(self.end, min(last, _FARTHEST_PAID * self.end), *marked) or 1.0

    @cached_property
    def marks(self) -> list[Mark]:
        """The makespan's bound if a short plan was asked for, and any deadline."""
        objective = objective_of(self.plan)
        marks = [Mark("lower bound", self.plan.lower_bound, "#444444", (1, 2))]
        marks *= bool(objective.weights[0])
        if deadline := objective.deadline:
            is_near = deadline <= _FARTHEST_DEADLINE * self.end
            name = f"deadline {number(deadline, 4)} s" + ", off the chart" * (not is_near)
            marks.append(Mark(name, deadline if is_near else math.inf, "#C00000", (5, 2)))
        return marks

    @property
    def title(self) -> str:
        plan = self.plan
        outcome = f"makespan {number(self.end)} s"
        if len(self.tasks) < len(plan.tasks):
            outcome = f"failed at {number(self.end)} s"
        if self.is_executed:
            outcome += f" (planned {number(plan.makespan)} s)"
        elif ignored_effects(plan):
            outcome += " in the ideal model"
        elif self.paid:
            outcome += f", cost {number(plan.cost, 4)}"
        return f"{plan.workflow.name}, {plan.scheduler}: {outcome}"

    @cached_property
    def lanes(self) -> CoreLanes | Bands:
        vms = sorted(self.paid) or range(len(self.platform.vms))
        if has_demands(self.plan.workflow):
            sizes, pooled = sizes_held(self.plan), runs_pooled(self.plan, self.platform)
            return Bands(self.platform.vms, vms, self.events, sizes, pooled, jobs_of(self.plan))
        return CoreLanes(self.platform.vms, vms)

    @cached_property
    def lane_notes(self) -> dict[int, str]:
        """The paid time, beside the name of each leased VM."""
        return {self.lanes.first[vm]: f"{_duration(s)} paid" for vm, s in self.paid.items()}

    def kind_of(self, task: Event) -> str:
        workflow = self.plan.workflow
        return workflow.tasks[task_numbers(workflow)[task.name]].kind

    @cached_property
    def critical(self) -> set[str]:
        """The chain back from the last task, through whatever each task waited for longest."""
        by_name = {task.name: task for task in self.tasks}
        causes: dict[str, list[tuple[float, bool, str]]] = {name: [] for name in by_name}
        for task, before in self._room_makers():
            causes[task.name].append((before.finish, False, before.name))
        job_of = {name: job for job in jobs_of(self.plan) for name in job}
        for edge in self.plan.workflow.edges:  # a job waits for the whole of each parent job
            source, target = (job_of.get(name, (name,)) for name in (edge.parent, edge.child))
            if source is not target and source[-1] in by_name and target[0] in by_name:
                parent, child = by_name[source[-1]], by_name[target[0]]
                transfer = ideal_transfer(self.platform, edge, parent.vm, child.vm)
                causes[child.name].append((parent.finish + transfer, True, parent.name))
        chain = [task.name for task in sorted(self.tasks, key=lambda task: task.finish)[-1:]]
        while chain and causes[chain[-1]]:
            chain.append(max(causes[chain[-1]])[2])
        return set(chain)

    def _room_makers(self) -> Iterator[tuple[Event, Event]]:
        """Each task with the one before it on its core, or the last to leave its pooled VM."""
        if not runs_pooled(self.plan, self.platform):
            for own in grouped(self.tasks, lambda task: (task.vm, task.core)).values():
                yield from zip(own[1:], own, strict=False)
            return
        for own in grouped(self.tasks, lambda task: task.vm).values():
            lasting = sorted((t for t in own if t.finish > t.start), key=lambda task: task.finish)
            for task in own:
                if ended := bisect_right(lasting, task.start, key=lambda other: other.finish):
                    yield task, lasting[ended - 1]


def with_paid_time(events: list[Event], platform: Platform) -> tuple[list[Event], dict[int, float]]:
    """Adds the time that is paid for after each lease, and gives each VM's billed seconds."""
    paid = paid_times(platform, events)
    unused = [
        own.lease._replace(kind="paid", start=own.lease.finish, finish=own.until)
        for leases in paid.values()
        for own in leases
    ]
    return events + unused, {vm: sum(own.seconds for own in paid[vm]) for vm in paid}


def effects_in(events: Iterable[Event], platform: Platform) -> Effects:
    looks = dict(_EFFECTS)
    if platform.dispatch_interval:
        looks["wait"] = ("waiting for data or dispatch", *looks["wait"][1:])
    present = {
        event.kind for event in events if event.finish > event.start or event.kind in INSTANTS
    }
    return {kind: look for kind, look in looks.items() if kind in present}


def _planned_events(plan: Plan) -> Iterable[Event]:
    """A plan holds no boots or overheads, but a cloud without chance repeats one made for it."""
    if plan.model == "cloud" and certain_effects(plan.platform):
        execution = execute(plan, without_chance(offered_to(plan)[1]), plan.seed, 0)
        # A policy that was stored as a fixed plan may run otherwise.
        if math.isclose(execution.makespan, plan.makespan, rel_tol=1e-6):
            return execution.events
    leases = [Event("lease", "", vm, None, start, end) for vm, start, end, _ in leases_of(plan)]
    return leases + [Event("task", *task) for task in plan.tasks]


def _duration(seconds: float) -> str:
    for size, unit in ((3600, "h"), (60, "min")):
        if seconds and seconds % size == 0:
            return f"{seconds // size:.0f} {unit}"
    return f"{number(seconds, 4)} s"
