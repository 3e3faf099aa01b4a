"""Which tasks a task waited for, inferred from processes, tags and times.

Of each process that feeds its own, a task waits for the tasks that had ended when it was submitted.
If some of those have its tag, it waits for those alone.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence

from wfsim.formats.workflows.barriers import Join
from wfsim.formats.workflows.nextflow.attempts import Attempt

_Moment = tuple[float, int]  # a time, and what orders the tasks that begin and end at that time


def has_times(tasks: Sequence[Attempt]) -> bool:
    return all(task.submit is not None and task.end is not None for task in tasks)


def joins_between(tasks: Sequence[Attempt], feeders: Mapping[str, list[str]]) -> list[Join]:
    """Each edge leads to a task that began later, so there is no cycle, whatever the DAG has."""
    begins, ends = _moments(tasks) if has_times(tasks) else _stages(tasks)
    joins: dict[tuple[str, str], Join] = defaultdict(lambda: Join([], {}))
    for number in sorted(range(len(tasks)), key=ends.__getitem__):
        for tag in {"", tasks[number].tag}:
            joins[tasks[number].process, tag].parents.append(number)
    for number, task in enumerate(tasks):
        for feeder in feeders.get(task.process, ()):
            for join in filter(None, (joins.get((feeder, tag)) for tag in (task.tag, ""))):
                if count := bisect_left(join.parents, begins[number], key=ends.__getitem__):
                    join.children[number] = count
                    break
    return [joins[key] for key in sorted(joins) if joins[key].children]


def _moments(tasks: Sequence[Attempt]) -> tuple[list[_Moment], list[_Moment]]:
    begins = [(round(task.submit or 0, 3), number) for number, task in enumerate(tasks)]
    ends = [(round((task.end or 0) - task.rounding, 3), -1) for task in tasks]
    return begins, list(map(max, begins, ends))


def _stages(tasks: Sequence[Attempt]) -> tuple[list[_Moment], list[_Moment]]:
    """With no times, processes follow each other as their first tasks do in the record."""
    stage = {name: n for n, name in enumerate(dict.fromkeys(task.process for task in tasks))}
    moments = [(float(stage[task.process]), 0) for task in tasks]
    return moments, moments
