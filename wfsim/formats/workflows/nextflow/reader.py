"""A Nextflow run to a workflow. docs/recorded-runs.md gives the rules."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from wfsim.formats.text.files import read_text
from wfsim.formats.text.places import where
from wfsim.formats.text.remarks import Remarks
from wfsim.formats.workflows.barriers import joined
from wfsim.formats.workflows.demands import Stated, Usage
from wfsim.formats.workflows.draft import Draft
from wfsim.formats.workflows.nextflow.attempts import DONE, OTHER_FIELDS, READ_FIELDS, Attempt
from wfsim.formats.workflows.nextflow.files import are_namesakes, run_files
from wfsim.formats.workflows.nextflow.inference import has_times, joins_between
from wfsim.formats.workflows.nextflow.processes import ProcessGraph, process_graph
from wfsim.formats.workflows.nextflow.report import attempts_in_report, is_report
from wfsim.formats.workflows.nextflow.trace import (
    TraceHeader,
    attempts_in_trace,
    is_trace,
    trace_header,
)
from wfsim.formats.workflows.recorded import RecordedTask, add_recorded, distinct
from wfsim.support.errors import WfsimError, counted, few, located

_NO_EDGES = (
    "no task waits for another, so the makespan can be far too short and the fleet too large"
)


def is_nextflow(text: str, is_expected: bool = False) -> bool:
    """Whether it is a report or a trace. One that `is_expected` needs only the right headings."""
    return is_report(text) or (bool(trace_header(text)) if is_expected else is_trace(text))


def read_nextflow(text: str, path: Path, draft: Draft) -> None:
    """`text` is that of the trace or the report at `path`."""
    header = _header_of(text)
    if header and header.signs < 2 and not draft.options.dag:
        draft.remarks.warn(
            "its headings are Nextflow's, so it is read as a trace, in which a bare time is in ms; "
            "for a plain table, say what its columns are, as in --columns runtime=realtime"
        )
    _tell_of_format(text, header, draft)
    _read_run(_attempts_in(text, header), path, draft, _given_dag(draft))


def read_nextflow_folder(folder: Path, draft: Draft) -> bool:
    """Of several runs it takes the last. False if there is none."""
    traces = list(run_files(folder, "trace"))
    reports = [
        p for p in run_files(folder, "report") if not any(are_namesakes(p, t) for t in traces)
    ]
    if not (paths := [*traces, *reports]):
        return False
    moments = {each: _last_moment(each) if paths[1:] else 0 for each in paths}
    path = max(paths, key=lambda each: (moments[each], each in traces, each.name))
    if others := [other.name for other in paths if other != path]:
        draft.remarks.notice(
            f"took {path.name}, whose completed tasks are the latest, and not {few(others)}"
        )
    with located(path.name):
        text = read_text(path, draft.remarks.strict)
        _tell_of_format(text, header := _header_of(text), draft)
        attempts = _attempts_in(text, header)
        draft.remarks.took("format", f"the file {path.name}")
        dag = _given_dag(draft) or _dag_beside(path, attempts)
        _read_run(attempts, path, draft, dag)
    return True


def _given_dag(draft: Draft) -> Path | None:
    return Path(draft.options.dag) if draft.options.dag else None


def _header_of(text: str) -> TraceHeader | None:
    """None for a report."""
    return None if is_report(text) else trace_header(text)


def _attempts_in(text: str, header: TraceHeader | None) -> list[Attempt]:
    return attempts_in_trace(text, header) if header else attempts_in_report(text)


def _tell_of_format(text: str, header: TraceHeader | None, draft: Draft) -> None:
    draft.remarks.took("format", "Nextflow trace" if header else "Nextflow report")
    if header:
        draft.left_out |= dict.fromkeys(key for key in header.fields if key not in READ_FIELDS)
        draft.own_keys = OTHER_FIELDS | {""}
        if any(map(str.strip, text.split("\n", header.line)[: header.line - 1])):
            draft.remarks.notice(f"the text above the header at line {header.line} is left out")


def _last_moment(path: Path) -> float:
    """To the second, so that a trace ties with its report."""
    with suppress(WfsimError):
        attempts = _attempts_in(text := read_text(path), _header_of(text))
        return max((round(a.submit or 0) for a in attempts if a.status in DONE), default=-1)
    return -1


def _read_run(attempts: list[Attempt], path: Path, draft: Draft, dag: Path | None) -> None:
    once = list({attempt._replace(place=0): attempt for attempt in attempts}.values())
    if len(once) < len(attempts) and all(attempt.hash for attempt in attempts):
        draft.remarks.warn(f"left out {counted(len(attempts) - len(once), 'repeated row')}")
        attempts = once
    tasks = [attempt for attempt in attempts if attempt.status in DONE]
    if not tasks:
        raise WfsimError("no task of this run has completed")
    _tell_of_attempts(attempts, tasks, draft)
    source = ""
    if draft.options.demand != "none":
        tasks, source = _with_requests(tasks, path, draft.remarks)
    ids = distinct([task.name for task in tasks], [task.number for task in tasks])
    recorded = [_recorded(task, name, source) for task, name in zip(tasks, ids, strict=True)]
    draft.runtime_hint = "add realtime to Nextflow's trace.fields"
    add_recorded(draft, recorded, *_makespan(attempts))
    _tell_of_runtimes(tasks, draft)
    if source:
        draft.remarks.notice(f"the trace has no requests, so they are taken from {source}")
    if dag:
        _add_edges(tasks, ids, dag, draft)
    else:
        beside = _dag_beside(path, tasks)
        way = f"add --dag {beside}" if beside else "give --dag the file from Nextflow's -with-dag"
        draft.remarks.took("edges", "nothing, since there is no DAG")
        draft.remarks.warn(f"with no DAG, {_NO_EDGES}; {way}")


def _tell_of_attempts(attempts: Sequence[Attempt], tasks: Sequence[Attempt], draft: Draft) -> None:
    say = draft.remarks
    if lost := [attempt for attempt in attempts if attempt.status not in DONE]:
        counts = Counter(attempt.status.lower() for attempt in lost)
        kinds = " and ".join(counted(n, f"{status} attempt") for status, n in counts.items())
        seconds = sum(attempt.runtime or 0 for attempt in lost)
        say.notice(f"left out {kinds}, which ran for {seconds:,.0f} s in all")
        done = {task.name for task in tasks}
        if never := list(dict.fromkeys(a.name for a in lost if a.name not in done)):
            say.warn(
                f"these never completed, so they and what follows them are missing: {few(never)}"
            )
    if cached := sum(task.status == "CACHED" for task in tasks):
        say.notice(f"kept {counted(cached, 'cached task')}, each at the runtime of its earlier run")


def _tell_of_runtimes(tasks: Sequence[Attempt], draft: Draft) -> None:
    timed = [task for task in tasks if task.runtime is not None]
    for field in dict.fromkeys(task.runtime_field for task in timed):
        draft.remarks.took("runtimes", f"field {field}")
    if queued := [task for task in timed if task.runtime_field == "duration"]:
        draft.remarks.warn(
            f"no realtime for {counted(len(queued), 'task')}, the first at "
            f"{where(queued[0].place)}; took duration, which includes the wait in a queue"
        )


def _with_requests(
    tasks: list[Attempt], trace: Path, remarks: Remarks
) -> tuple[list[Attempt], str]:
    """Where the trace has none, they are those of the report that has the same tasks' hashes."""
    if any(task.cores for task in tasks) and any(task.memory for task in tasks):
        return tasks, ""
    for path in run_files(trace.parent, "report", like=trace):
        try:
            known = {(a.hash, a.name): a for a in attempts_in_report(read_text(path)) if a.cores}
        except WfsimError as error:
            if are_namesakes(path, trace):
                remarks.warn(f"the requests in {path.name} cannot be read: {error}")
            continue
        twins = [known.get((task.hash, task.name)) for task in tasks]
        filled = [
            task._replace(cores=task.cores or twin.cores, memory=task.memory or twin.memory)
            for task, twin in zip(tasks, twins, strict=True)
            if twin
        ]
        if len(filled) == len(tasks) and filled != tasks:
            return filled, path.name
    return tasks, ""


def _recorded(task: Attempt, name: str, report: str) -> RecordedTask:
    def stated(amount: float | None, origin: str) -> Stated | None:
        return None if amount is None else Stated(amount, origin)

    of = f" of {report}" * bool(report)
    requested = Usage(
        stated(task.cores, f"field cpus{of}"), stated(task.memory, f"field memory{of}")
    )
    measured = Usage(
        stated(task.used_cores, "field %cpu, as measured"),
        stated(task.used_memory, "field peak_rss, as measured"),
    )
    return RecordedTask(name, task.process, task.runtime, task.place, requested, measured)


def _makespan(attempts: Sequence[Attempt]) -> tuple[float | None, str]:
    if any(attempt.status == "CACHED" for attempt in attempts):
        return None, "the run was resumed, and took its cached tasks from another"
    if not has_times([attempt for attempt in attempts if attempt.status in DONE]):
        return None, "it lacks the times at which its tasks were submitted and completed"
    first = min(attempt.submit for attempt in attempts if attempt.submit is not None)
    return max(attempt.end or first for attempt in attempts) - first, ""


def _graph_at(path: Path, strict: bool = False) -> ProcessGraph:
    with located(f"--dag {path}"):
        if graph := process_graph(read_text(path, strict)):
            return graph
        raise WfsimError("this is not a DAG of processes, as Nextflow writes in DOT or HTML")


def _dag_beside(record: Path, attempts: Sequence[Attempt]) -> Path | None:
    """The one that draws most of the processes, and of those the one whose name is most alike."""
    processes, best, most = {attempt.process for attempt in attempts}, None, 0
    for path in run_files(record.parent, "DAG", like=record):
        if (count := len(_graph_at(path).feeders(processes))) > most:
            best, most = path, count
        if most == len(processes):
            break
    return best if 2 * most > len(processes) else None


def _add_edges(tasks: Sequence[Attempt], ids: list[str], dag: Path, draft: Draft) -> None:
    say, graph = draft.remarks, _graph_at(dag, draft.remarks.strict)
    processes = list(dict.fromkeys(task.process for task in tasks))
    if not (feeders := graph.feeders(processes)):
        raise WfsimError(f"--dag {dag}: it has none of this run's processes, as {processes[0]}")
    if graph.is_cut_short:
        say.warn(f"{dag.name} seems to be cut short, so edges may be missing")
    if absent := [process for process in processes if process not in feeders]:
        say.warn(f"{dag.name} lacks these processes, so their tasks have no edges: {few(absent)}")
    rule = "that had ended when it was submitted" if has_times(tasks) else "whatever their times"
    say.took(
        "edges",
        f"the processes of {dag.name} ({graph.form}), by inference: a task waits for the tasks of "
        f"each process before its own, {rule}, and only for those with its tag if there are any",
    )
    say.took("edge sizes", "nothing: Nextflow records no sizes of files")
    found = joined(joins_between(tasks, feeders), [task.runtime or 0.0 for task in tasks])
    names = distinct([*ids, *(f"barrier {n + 1}" for n in range(found.added))], [])
    for name in names[len(ids) :]:
        draft.add_task(name, 0.0, dag.name, kind="barrier")
    for parent, child in sorted(found.edges):
        draft.add_edge(names[parent], names[child], dag.name)
    way = "so that many tasks wait for many with few edges"
    if found.added:
        say.notice(f"added {counted(found.added, 'barrier')}, each a task of no time, {way}")
    if stand_ins := [ids[number] for number in dict.fromkeys(found.stand_ins)]:
        say.took("edges", f"these short tasks also serve as barriers, {way}: {few(stand_ins)}")
