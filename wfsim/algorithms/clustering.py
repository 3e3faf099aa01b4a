"""Which tasks share a job. The methods are those of Chen, Ferreira da Silva, Deelman and
Sakellariou 2015, "Using imbalance metrics to optimize task clustering".

None can make a cycle: no path joins two tasks of one level, and none leaves or enters a chain
except at its ends.
"""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise

from wfsim.model.clustering import Jobs, merged
from wfsim.model.demand import can_hold, tasks_at_once
from wfsim.model.platform import Platform, is_catalogue
from wfsim.model.shape import longest_paths_to
from wfsim.model.workflow import Workflow, edge_ends, largest_tasks, task_numbers
from wfsim.support.arrays import grouped
from wfsim.support.errors import WfsimError, located, unknown
from wfsim.support.spec import Count, bind, format_spec, parse_spec

Groups = list[list[int]]


@dataclass(frozen=True)
class _Limit:
    """How a level is divided: into jobs of `size` tasks, or into so many `jobs`. 0 is unset."""

    size: Count = 0
    jobs: Count = 0

    def jobs_for(self, tasks: int) -> int:
        return math.ceil(tasks / self.size) if self.size else min(tasks, self.jobs)


def horizontal(workflow: Workflow, limit: _Limit) -> Groups:
    """Neighbours in a level, by count. The last job of a level may be short."""
    groups = []
    for level in _levels(workflow):
        count = limit.jobs_for(len(level))
        cuts = [n * limit.size if limit.size else n * len(level) // count for n in range(count)]
        groups += [level[first:end] for first, end in pairwise([*cuts, len(level)])]
    return groups


def balanced(workflow: Workflow, limit: _Limit) -> Groups:
    """The tasks of a level, longest first, each to the job with the least runtime so far."""
    groups: Groups = []
    for level in _levels(workflow):
        loads = [(0.0, 0, len(groups) + job) for job in range(limit.jobs_for(len(level)))]
        groups += [[] for _ in loads]
        for task in sorted(level, key=lambda task: -workflow.tasks[task].runtime):
            seconds, count, job = loads[0]
            groups[job].append(task)
            heapq.heapreplace(loads, (seconds + workflow.tasks[task].runtime, count + 1, job))
    return [sorted(group) for group in groups]


def vertical(workflow: Workflow, limit: _Limit) -> Groups:
    """Chains, in which each task is the only child of its only parent."""
    parents, children = edge_ends(workflow)
    outgoing, incoming = Counter(parents), Counter(children)
    after = {
        p: c for p, c in zip(parents, children, strict=True) if outgoing[p] == incoming[c] == 1
    }
    groups = []
    for head in sorted(set(range(len(workflow.tasks))) - set(after.values())):
        tasks = [head]
        while tasks[-1] in after:
            tasks.append(after[tasks[-1]])
        size = limit.size or len(tasks)
        groups += [tasks[first : first + size] for first in range(0, len(tasks), size)]
    return groups


METHODS: dict[str, Callable[[Workflow, _Limit], Groups]] = {
    method.__name__: method for method in (horizontal, balanced, vertical)
}
_CHAINS_FIRST = "vertical+"
_NAMES = ("none", *METHODS, f"{_CHAINS_FIRST}horizontal", f"{_CHAINS_FIRST}balanced")


def clustering_label(spec: str | None) -> str | None:
    """The checked spec in one spelling, or None if it asks for no clustering."""
    name, limit = _parse(spec)
    options = {key: value for key, value in vars(limit).items() if value}
    return None if name == "none" else format_spec(name, options)


def cluster(workflow: Workflow, platform: Platform, spec: str | None) -> Jobs:
    """The jobs that `spec` makes, or none if every task stays alone."""
    name, limit = _parse(spec)
    if name == "none":
        return ()
    if name != "vertical" and limit == _Limit():
        if is_catalogue(platform):
            raise WfsimError(f"on a catalogue, clustering needs {name}:size=N or {name}:jobs=N")
        limit = _Limit(jobs=sum(tasks_at_once(workflow, platform.vms)))
    jobs: Jobs = tuple((task.id,) for task in workflow.tasks)
    if name.startswith(_CHAINS_FIRST):
        jobs = _joined(jobs, vertical(workflow, _Limit()))
    parts = merged(workflow, jobs) if len(jobs) < len(workflow.tasks) else workflow
    jobs = _joined(jobs, METHODS[name.removeprefix(_CHAINS_FIRST)](parts, limit))
    if len(largest_tasks(workflow)) > 1:
        jobs = tuple(piece for job in jobs for piece in _pieces_that_fit(workflow, platform, job))
    return jobs if len(jobs) < len(workflow.tasks) else ()


def _pieces_that_fit(
    workflow: Workflow, platform: Platform, job: tuple[str, ...]
) -> Iterator[tuple[str, ...]]:
    """A job ends before a task that none of the VMs that are large enough for it could hold."""
    first, vms = 0, platform.vms
    for place, name in enumerate(job):
        task = workflow.tasks[task_numbers(workflow)[name]]
        if not (vms := [vm for vm in vms if can_hold(vm, task)]):
            yield job[first:place]
            first, vms = place, [vm for vm in platform.vms if can_hold(vm, task)]
    yield job[first:]


def _parse(spec: object) -> tuple[str, _Limit]:
    if not isinstance(spec, str | None):
        raise WfsimError(f"clustering is a spec such as 'horizontal:size=4', not {spec!r:.60}")
    name, options = parse_spec("none" if spec is None else spec)
    name = name.lower().replace(" ", "")
    if name not in _NAMES:
        raise unknown("clustering", name, _NAMES)
    with located(f"clustering {spec}"):
        limit = _Limit(**bind(_Limit, options))
        if name == "none" and options:
            raise WfsimError("none takes no parameters")
        if name == "vertical" and limit.jobs:
            raise WfsimError("vertical takes only size, the most tasks in a job")
        if limit.size and limit.jobs:
            raise WfsimError(
                "give size (the tasks in a job) or jobs (the jobs in a level), not both"
            )
    return name, limit


def _joined(jobs: Jobs, groups: Groups) -> Jobs:
    """In the workflow's own order, which is what breaks a scheduler's ties."""
    return tuple(tuple(chain.from_iterable(jobs[n] for n in group)) for group in sorted(groups))


def _levels(workflow: Workflow) -> Groups:
    depth = longest_paths_to(workflow, [1.0] * len(workflow.tasks))
    return list(grouped(range(len(depth)), depth.__getitem__).values())
