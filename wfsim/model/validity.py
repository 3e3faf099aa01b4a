"""Checks placements against what must hold in a timing model."""

import heapq
from collections import Counter
from collections.abc import Sequence

from wfsim.model.clustering import seconds_on
from wfsim.model.demand import check_holds, has_demands, memory_limit
from wfsim.model.plan import TOLERANCE, Placement
from wfsim.model.platform import Platform, route, sends_whole_edges
from wfsim.model.workflow import Workflow, task_numbers
from wfsim.support.errors import WfsimError, few, located


def check_tasks_once(workflow: Workflow, ids: Sequence[str]) -> None:
    counts = Counter(ids)
    faults = {
        "leaves out": [task.id for task in workflow.tasks if task.id not in counts],
        "has unknown tasks": [name for name in counts if name not in task_numbers(workflow)],
        "repeats": [name for name, count in counts.items() if count > 1],
    }
    for fault, names in faults.items():
        if names:
            raise WfsimError(f"invalid plan: it {fault} {few(names)}")


def check_placements(
    workflow: Workflow, platform: Platform, tasks: Sequence[Placement], model: str = "ideal"
) -> None:
    """Refuse placements, given in the order of dispatch, that break the model."""
    # Files that travel apart, or through the storage, can arrive sooner than their edge would.
    by_edge = model == "ideal" or sends_whole_edges(platform)
    check_tasks_once(workflow, [task.id for task in tasks])
    slack = TOLERANCE * max(task.finish for task in tasks)
    free_at: dict[tuple[int, int], float] = {}
    for name, vm, core, start, finish in tasks:
        if vm not in range(len(platform.vms)) or core not in range(platform.vms[vm].cores):
            raise WfsimError(f"invalid plan: {name} is on VM {vm}, core {core}; there is none")
        task = workflow.tasks[task_numbers(workflow)[name]]
        runtime = seconds_on(task, platform, vm)
        if not abs(finish - start - runtime) <= slack:
            raise WfsimError(f"invalid plan: {name} should take {runtime:g} s on VM {vm}")
        if start < free_at.get((vm, core), 0.0) - slack:
            raise WfsimError(f"invalid plan: {name} starts before its core is free")
        free_at[vm, core] = finish
    if has_demands(workflow):
        with located("invalid plan"):
            _check_sizes(workflow, platform, tasks, slack)
    turn = {task.id: number for number, task in enumerate(tasks)}
    for edge in workflow.edges:
        parent, child = tasks[turn[edge.parent]], tasks[turn[edge.child]]
        arrival = parent.finish
        if parent.vm != child.vm:
            latency, bandwidth = route(platform, parent.vm, child.vm)
            arrival += edge.delay + (latency + edge.size / bandwidth) * by_edge
        if child.start < arrival - slack or turn[edge.child] < turn[edge.parent]:
            raise WfsimError(f"invalid plan: {child.id} starts before the data of {parent.id}")


def _check_sizes(
    workflow: Workflow, platform: Platform, placed: Sequence[Placement], slack: float
) -> None:
    running: list[list[tuple[float, int, float]]] = [[] for _ in platform.vms]
    cores, memory = [0] * len(running), [0.0] * len(running)
    for name, vm, _, start, finish in sorted(placed, key=lambda task: task[3:]):
        task, machine = workflow.tasks[task_numbers(workflow)[name]], platform.vms[vm]
        check_holds(machine, task)
        while running[vm] and running[vm][0][0] <= start + slack:
            _, its_cores, its_memory = heapq.heappop(running[vm])
            cores[vm], memory[vm] = cores[vm] - its_cores, memory[vm] - its_memory
        if finish > start + slack:
            heapq.heappush(running[vm], (finish, task.cores, task.memory))
            cores[vm], memory[vm] = cores[vm] + task.cores, memory[vm] + task.memory
        if cores[vm] > machine.cores or memory[vm] > memory_limit(machine) * (1 + TOLERANCE):
            lacking = "cores" if cores[vm] > machine.cores else "memory"
            raise WfsimError(f"{name} starts before {machine.name} has the {lacking} for it")
