"""A solution to a `Plan`, with its metrics, and back."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import repeat

import numpy as np

from wfsim.evaluation.decoding import Solution
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.models import Model, Timing
from wfsim.model.objective import Objective
from wfsim.model.plan import TOLERANCE, Lease, Placement, Plan
from wfsim.model.workflow import task_numbers
from wfsim.support.arrays import INDEX
from wfsim.support.memory import collector_paused


def make_plan(
    model: Model,
    solution: Solution,
    objective: Objective,
    bound: float,
    yardstick: Instance,
    fleet: Sequence[int] = (),
) -> Plan:
    """The caller adds how the plan was found.

    The SLR and the speedup are measured against `yardstick`. `fleet` is the catalogue's entry
    behind each VM.
    """
    instance, timing = model.instance, model.timing(solution)
    makespan, cost, energy = timing.figures
    spans = zip(*(column.tolist() for column in timing[3:]), strict=True)
    leases = [Lease(number, *span) for number, span in enumerate(spans) if span[0] < np.inf]
    requests = dict.fromkeys(range(len(instance.cores))) | {row.vm: row.start for row in leases}
    return Plan(
        workflow=instance.workflow,
        platform=instance.platform,
        tasks=_placements(instance, solution, timing),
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
        _write_time=makespan if makespan > timing.finish.max() else 0.0,
    )


def _placements(instance: Instance, solution: Solution, timing: Timing) -> tuple[Placement, ...]:
    ids = np.array([task.id for task in instance.workflow.tasks], dtype=object)
    vm = instance.arrays.slot_vm[solution.slot]
    columns = ids, vm, solution.slot - instance.first_slot[vm], timing.start, timing.finish
    rows = zip(*(column[solution.order].tolist() for column in columns), strict=True)
    with collector_paused():
        # As `Placement._make`, but with no call of Python code for each task.
        return tuple(map(tuple.__new__, repeat(Placement), rows))


def with_own_value(plan: Plan, objective: Objective) -> Plan:
    """A user's objective is asked once, and its answer kept, since a saved plan has no code."""
    if not objective.function:
        return plan
    return replace(plan, _own_value=float(objective.function(plan)))


def solution_in(instance: Instance, placements: Sequence[Placement]) -> Solution:
    """The reverse of `make_plan`, for valid placements."""
    numbers = task_numbers(instance.workflow)
    order = np.array([numbers[placement.id] for placement in placements], dtype=INDEX)
    slot = np.zeros_like(order)
    slot[order] = [instance.first_slot[placement.vm] + placement.core for placement in placements]
    return Solution(order, slot)
