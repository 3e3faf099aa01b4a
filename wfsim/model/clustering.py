"""Tasks merged into jobs, and the times of jobs shared out among their tasks again.

A job runs its tasks one after another, and holds the most cores and memory that any of them needs.
Engines and schedulers see only the workflow of jobs, so none of them knows of clustering.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, chain

from wfsim.model.dataflow import deliveries, tasks_with_files
from wfsim.model.plan import Placement
from wfsim.model.platform import Platform
from wfsim.model.workflow import Edge, File, Task, Workflow, edge_ends, task_numbers
from wfsim.support.errors import WfsimError

Jobs = tuple[tuple[str, ...], ...]  # the tasks of each job, in the order in which it runs them


def merged(workflow: Workflow, jobs: Jobs) -> Workflow:
    """A task for each job, in the same order. It reads and writes all that its tasks do.

    The edges between two jobs become one, with the sum of their sizes and the longest delay.
    """
    tasks, groups = _with_one_writer_a_file(workflow), members_of(workflow, jobs)
    wholes = [
        _job(name, [tasks[number] for number in group])
        for name, group in zip(job_names(jobs), groups, strict=True)
    ]
    job_of = {number: job for job, group in enumerate(groups) for number in group}
    delays: dict[tuple[int, int], float] = {}
    for edge, parent, child in zip(workflow.edges, *edge_ends(workflow), strict=True):
        if (ends := (job_of[parent], job_of[child]))[0] != ends[1]:
            delays[ends] = max(edge.delay, delays.get(ends, 0.0))
    # Summed from the files, so that not even rounding makes the two disagree.
    sizes = dict.fromkeys(delays, 0.0)
    for writer, reader, file in deliveries(wholes, ()):
        sizes[writer, reader] += file.size
    edges = [Edge(wholes[a].id, wholes[b].id, size, delays[a, b]) for (a, b), size in sizes.items()]
    return Workflow(wholes, edges, workflow.name)


def members_of(workflow: Workflow, jobs: Jobs) -> list[list[int]]:
    numbers = task_numbers(workflow)
    return [[numbers[name] for name in job] for job in jobs]


def job_names(jobs: Jobs) -> list[str]:
    """A job of 'a' and two more tasks is 'a+2', and a job of one task has that task's name."""
    taken, names = set(chain.from_iterable(jobs)), []
    for name, *others in jobs:
        if others:
            name = _unused(f"{name}+{len(others)}", taken)
        names.append(name)
    return names


def seconds_on(task: Task, platform: Platform, vm: int) -> float:
    return task.costs[vm] if task.costs else task.runtime / platform.vms[vm].speed


def shared_out(
    start: float, finish: float, seconds: Sequence[float]
) -> Iterator[tuple[float, float]]:
    """The start and the finish of each task of a job."""
    starts = [min(time, finish) for time in accumulate(seconds[:-1], initial=start)]
    return zip(starts, [*starts[1:], finish], strict=True)


def task_placements(
    workflow: Workflow, platform: Platform, jobs: Jobs, placed: Sequence[Placement]
) -> tuple[Placement, ...]:
    """The placements of jobs as those of the tasks of `workflow`."""
    groups = dict(zip(job_names(jobs), members_of(workflow, jobs), strict=True))
    placements = []
    for name, vm, core, start, finish in placed:
        tasks = [workflow.tasks[number] for number in groups[name]]
        spans = shared_out(start, finish, [seconds_on(task, platform, vm) for task in tasks])
        placements += [Placement(t.id, vm, core, *s) for t, s in zip(tasks, spans, strict=True)]
    return tuple(placements)


def check_jobs(jobs: Jobs, placed: Sequence[Placement]) -> None:
    """Jobs that are unbroken runs of a valid order of dispatch can form no cycle."""
    turn = {task.id: number for number, task in enumerate(placed)}
    for job in jobs:
        if not job:
            raise WfsimError("invalid plan: it has a job with no tasks")
        run = placed[turn[job[0]] : turn[job[0]] + len(job)]
        if [task[:3] for task in run] != [(name, *run[0][1:3]) for name in job]:
            raise WfsimError(f"invalid plan: the job of {job[0]} is not run in one go on one core")


def _job(name: str, tasks: Sequence[Task]) -> Task:
    return Task(
        name,
        math.fsum(task.runtime for task in tasks),
        "+".join(dict.fromkeys(task.kind for task in tasks if task.kind)),
        tuple(chain.from_iterable(task.inputs for task in tasks)),
        tuple(chain.from_iterable(task.outputs for task in tasks)),
        tuple(map(math.fsum, zip(*(task.costs for task in tasks), strict=True))),
        max(task.cores for task in tasks),
        max(task.memory for task in tasks),
    )


def _with_one_writer_a_file(workflow: Workflow) -> Sequence[Task]:
    """A name that several tasks write follows the edges, which merging blurs; so rename each."""
    tasks = tasks_with_files(workflow)
    writers = Counter(name for task in tasks for name in dict(task.outputs))
    if not (reused := {name for name, count in writers.items() if count > 1}):
        return tasks
    taken = {name for task in tasks for name, _ in (*task.inputs, *task.outputs)}
    renamed = {
        (number, name): _unused(f"{name} of {task.id}", taken)
        for number, task in enumerate(tasks)
        for name in dict((*task.inputs, *task.outputs))
        if name in reused
    }
    sources: dict[tuple[int, str], dict[str, None]] = defaultdict(dict)
    for writer, reader, (name, _) in deliveries(tasks, zip(*edge_ends(workflow), strict=True)):
        if name in reused:
            sources[reader, name][renamed[writer, name]] = None

    def rewired(number: int, task: Task) -> Task:
        inputs = [file for file in task.inputs if file.name not in reused]
        outputs = [File(renamed.get((number, name), name), size) for name, size in task.outputs]
        for name, size in (file for file in task.inputs if file.name in reused):
            first, *others = sources[number, name] or [renamed[number, name]]
            inputs += [File(first, size), *map(File, others)]  # its declared size counts once
            if not sources[number, name] and first not in dict(outputs):
                outputs.append(File(first))  # or it would be fetched, as a given file is
        return replace(task, inputs=tuple(inputs), outputs=tuple(outputs))

    return [rewired(number, task) for number, task in enumerate(tasks)]


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "'"
    taken.add(name)
    return name
