"""The tasks of a pipeline's run, whichever engine recorded them."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from wfsim.formats.text.places import Place
from wfsim.formats.workflows.demands import Stated, Usage, cores_needed, whole_cores
from wfsim.formats.workflows.draft import Draft
from wfsim.model.recording import Footprint, Recording
from wfsim.support.errors import counted


class RecordedTask(NamedTuple):
    id: str
    process: str
    runtime: float | None
    place: Place
    requested: Usage
    measured: Usage


def add_recorded(
    draft: Draft, tasks: Sequence[RecordedTask], makespan: float | None, why_untimed: str
) -> None:
    """Where the record lacks a request, the measured use stands in for it."""
    draft.files_make_edges = False
    for name, process, seconds, place, requested, measured in tasks:
        held = requested._replace(cores=requested.cores or cores_needed(measured.cores))
        runtime = draft.number(seconds, "runtime", place)
        draft.add_task(name, runtime, place, kind=process, requested=held, measured=measured)
    draft.recording = Recording(
        [_footprint(*task.requested) for task in tasks],
        [_footprint(cores_needed(task.measured.cores), task.measured.memory) for task in tasks],
        makespan,
        why_untimed,
    )
    if draft.options.demand == "requested":
        _tell_of_requests(tasks, draft)


def distinct(names: Sequence[str], marks: Sequence[str]) -> list[str]:
    """A name that several tasks have gains each one's mark, or else a count."""
    uses, taken, ids = Counter(names), set(names), []
    for place, name in enumerate(names):
        if uses[name] > 1:
            mark = marks[place] if place < len(marks) and marks[place] else place + 1
            name = f"{name} #{mark}"
            while name in taken:
                name += f".{place + 1}"
            taken.add(name)
        ids.append(name)
    return ids


def _footprint(cores: Stated | None, memory: Stated | None) -> Footprint:
    return Footprint(cores and whole_cores(cores), memory and memory.amount)


def _tell_of_requests(tasks: Sequence[RecordedTask], draft: Draft) -> None:
    for field, default in (("cores", "1 core"), ("memory", "no memory")):
        unasked = [task for task in tasks if not getattr(task.requested, field)]
        measured = sum(bool(getattr(task.measured, field)) for task in unasked)
        for count, outcome in (
            (measured, "their measured use is taken"),
            (len(unasked) - measured, f"no use was measured either, so each holds {default}"),
        ):
            if count:
                lacking = f"no request of {field} is recorded for {counted(count, 'task')}"
                draft.remarks.notice(f"{lacking}; {outcome}")
