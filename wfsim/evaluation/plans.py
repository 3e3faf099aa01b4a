"""A schedule to a `Plan`, with its metrics, and back."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import repeat

import numpy as np

from wfsim.evaluation.instance import Instance
from wfsim.evaluation.models import Model, Timing
from wfsim.evaluation.schedule import Schedule
from wfsim.model.objective import Objective
from wfsim.model.occupancy import first_cores
from wfsim.model.plan import TOLERANCE, Lease, Placement, Plan
from wfsim.model.workflow import task_numbers
from wfsim.support.arrays import INDEX
from wfsim.support.memory import collector_paused


def make_plan(
    model: Model,
    schedule: Schedule,
    objective: Objective,
    bound: float,
    yardstick: Instance,
    fleet: Sequence[int] = (),
) -> Plan:
    """The caller adds how the plan was found.

    The SLR and the speedup are measured against `yardstick`. `fleet` is the catalogue's entry
    behind each VM.
    """
    instance, timing = model.instance, model.timing(schedule)
    makespan, cost, energy = timing.figures
    spans = zip(*(column.tolist() for column in timing[3:]), strict=True)
    leases = [Lease(number, *span) for number, span in enumerate(spans) if span[0] < np.inf]
    requests = dict.fromkeys(range(len(instance.cores))) | {row.vm: row.start for row in leases}
    return Plan(
        workflow=instance.workflow,
        platform=instance.platform,
        tasks=_placements(instance, schedule, timing),
        scheduler="",
        seed=0,
        evaluations=0,
        history=(),
        # The same sum in another order must not look like a gap.
        lower_bound=makespan if abs(bound - makespan) <= TOLERANCE * makespan else bound,
        cost=cost,
        energy=energy,
        model=model.name,
        requests=tuple(requests.values()) if model.name == "cloud" else (),
        _critical_path=yardstick.critical_path,
        _serial_time=yardstick.serial_time,
        _objective=objective,
        _fleet=tuple(fleet),
        _leases=tuple(leases) if fleet else (),
        _pooled=bool(instance.demand),
        _write_time=makespan if makespan > timing.finish.max() else 0.0,
    )


def _placements(instance: Instance, schedule: Schedule, timing: Timing) -> tuple[Placement, ...]:
    ids = np.array([task.id for task in instance.workflow.tasks], dtype=object)
    columns = ids, schedule.vm, schedule.core, timing.start, timing.finish
    names, vms, cores, starts, finishes = (column[schedule.order].tolist() for column in columns)
    if instance.demand:
        holds = zip(
            vms, instance.cores_held[schedule.order].astype(int).tolist(), finishes, strict=True
        )
        cores = first_cores(instance.cores.tolist(), holds, timing.figures.makespan)
    rows = zip(names, vms, cores, starts, finishes, strict=True)
    with collector_paused():
        # As `Placement._make`, but with no call of Python code for each task.
        return tuple(map(tuple.__new__, repeat(Placement), rows))


def with_own_value(plan: Plan, objective: Objective) -> Plan:
    """A user's objective is asked once, and its answer kept, since a saved plan has no code."""
    if not objective.function:
        return plan
    return replace(plan, _own_value=float(objective.function(plan)))


def schedule_in(instance: Instance, placements: Sequence[Placement]) -> Schedule:
    """The reverse of `make_plan`, for valid placements."""
    numbers = task_numbers(instance.workflow)
    order = np.array([numbers[placement.id] for placement in placements], dtype=INDEX)
    vm, core = np.zeros((2, len(order)), dtype=INDEX)
    vm[order], core[order] = zip(*((task.vm, task.core) for task in placements), strict=True)
    return Schedule(order, vm, core * (instance.demand is None), instance.fleet)
