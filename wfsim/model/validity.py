"""Checks placements against what must hold in a timing model."""

from collections import Counter
from collections.abc import Sequence

from wfsim.model.clustering import seconds_on
from wfsim.model.plan import TOLERANCE, Placement
from wfsim.model.platform import Platform, route, sends_whole_edges
from wfsim.model.workflow import Workflow, task_numbers
from wfsim.support.errors import WfsimError, few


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
    turn = {task.id: number for number, task in enumerate(tasks)}
    for edge in workflow.edges:
        parent, child = tasks[turn[edge.parent]], tasks[turn[edge.child]]
        arrival = parent.finish
        if parent.vm != child.vm:
            latency, bandwidth = route(platform, parent.vm, child.vm)
            arrival += edge.delay + (latency + edge.size / bandwidth) * by_edge
        if child.start < arrival - slack or turn[edge.child] < turn[edge.parent]:
            raise WfsimError(f"invalid plan: {child.id} starts before the data of {parent.id}")
