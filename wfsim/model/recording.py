"""What the record of a pipeline's run holds beyond its workflow: requests beside measured use."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from wfsim.model.workflow import Task, Workflow

_FAR_MORE = 2  # times the most that was used
_LEAST_SPARE_MEMORY = 2**30  # less than this is not worth a change


class Footprint(NamedTuple):
    """Whole cores and bytes. Either is None where the record lacks it."""

    cores: int | None = None
    memory: float | None = None


class Recording(NamedTuple):
    requested: Sequence[Footprint]  # of each task but the barriers at the end, like the next
    measured: Sequence[Footprint]
    makespan: float | None
    why_untimed: str = ""  # if there is no makespan


class ProcessUse(NamedTuple):
    """The tasks of one kind: the most that any asked for, and the most that any used."""

    name: str
    tasks: int
    requested: Footprint
    measured: Footprint

    @property
    def is_oversized(self) -> bool:
        (cores, memory), (used_cores, used_memory) = self.requested, self.measured
        if cores and used_cores and cores >= _FAR_MORE * used_cores:
            return True
        if not (memory and used_memory):
            return False
        return memory >= max(_FAR_MORE * used_memory, used_memory + _LEAST_SPARE_MEMORY)


def with_recording(workflow: Workflow, recording: Recording) -> Workflow:
    """For a workflow that was just built. It is no field, so the stored formats lack it."""
    vars(workflow)["_recording"] = recording
    return workflow


def recording_of(workflow: Workflow) -> Recording | None:
    return vars(workflow).get("_recording")


def process_uses(workflow: Workflow, recording: Recording) -> list[ProcessUse]:
    """Those that leave most of what they hold unused, over all their runtime, come first."""
    members: dict[str, list[int]] = defaultdict(list)
    for number, task in enumerate(workflow.tasks[: len(recording.requested)]):
        members[task.kind].append(number)
    uses = {
        name: ProcessUse(
            name,
            len(numbers),
            _largest(recording.requested[number] for number in numbers),
            _largest(recording.measured[number] for number in numbers),
        )
        for name, numbers in members.items()
    }
    held = [
        sum((asked[resource] or 0) * task.runtime for task, asked in pairs) or 1.0
        for resource in range(2)
        for pairs in [zip(workflow.tasks, recording.requested, strict=False)]
    ]

    def unused_share(use: ProcessUse) -> float:
        seconds = sum(workflow.tasks[number].runtime for number in members[use.name])
        amounts = zip(use.requested, use.measured, held, strict=True)
        return sum(max(0, a - used) * seconds / whole for a, used, whole in amounts if a and used)

    return sorted(uses.values(), key=unused_share, reverse=True)


def right_sized(workflow: Workflow, uses: Iterable[ProcessUse]) -> Workflow:
    """No task holds more than the most that its process used. Requests are set by process."""
    peaks = {use.name: use.measured for use in uses}

    def lowered(task: Task) -> Task:
        cores, memory = peaks.get(task.kind, Footprint())
        return replace(
            task,
            cores=min(task.cores, cores or task.cores),
            memory=min(task.memory, memory or task.memory),
        )

    return replace(workflow, tasks=list(map(lowered, workflow.tasks)))


def _largest(footprints: Iterable[Footprint]) -> Footprint:
    cores, memory = zip(*footprints, strict=True)
    return Footprint(*(max(filter(None, column), default=None) for column in (cores, memory)))
