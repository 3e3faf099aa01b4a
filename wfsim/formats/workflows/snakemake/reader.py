"""A Snakemake run to a workflow. docs/recorded-runs.md gives the rules."""

from collections.abc import Iterator, Sequence, Set
from pathlib import Path, PurePosixPath

from wfsim.formats.workflows.demands import Stated, Usage
from wfsim.formats.workflows.draft import Draft
from wfsim.formats.workflows.recorded import RecordedTask, add_recorded, distinct
from wfsim.formats.workflows.snakemake.logs import LoggedJob, RunLog, logs_in, read_benchmark
from wfsim.formats.workflows.snakemake.metadata import RuleJob, finished_jobs
from wfsim.support.errors import WfsimError, counted, few

_Entry = tuple[RunLog, LoggedJob]


def read_snakemake(hidden: Path, draft: Draft) -> None:
    """`hidden` is the folder `.snakemake`. The tasks are the jobs that last made each output."""
    say = draft.remarks
    say.took("format", "Snakemake's working folder")
    if not (jobs := finished_jobs(hidden, say)):
        raise WfsimError(
            ".snakemake has no metadata of a finished job; if the Snakefile sets `workdir:`, give "
            "that folder, and else run Snakemake without --drop-metadata"
        )
    logs = list(logs_in(hidden))
    last = {
        (job.rule, name): (log, job) for log in logs for job in log.jobs for name in job.outputs
    }
    entries = [last.get((job.rule, job.outputs[0].split(", ")[-1])) for job in jobs]
    ids = distinct(list(map(_name, jobs, entries)), [])
    tasks = [
        _recorded(job, name, entry and entry[1], hidden.parent, draft)
        for job, name, entry in zip(jobs, ids, entries, strict=True)
    ]
    runs = {entry[0].name: entry[0] for entry in entries if entry}
    makespan, why = max(job.end for job in jobs) - min(job.start for job in jobs), ""
    if len(runs) > 1:
        why = f"its jobs come from {len(runs)} runs of Snakemake"
        say.notice(f"{why}; each counts once, as it last ran")
    elif any(job.runtime is None for job in jobs):
        why = "some of its jobs have no times"
    add_recorded(draft, tasks, None if why else makespan, why)
    pipes = {name for entry in entries if entry for name in entry[1].pipes}
    if pipes:
        say.notice(f"jobs that share a pipe do not wait for each other: {few(sorted(pipes))}")
    for parent, child in _edges(jobs, pipes):
        draft.add_edge(ids[parent], ids[child], tasks[child].place)
    say.took("edges", "the outputs of one job that are inputs of another")
    say.took("edge sizes", "nothing: Snakemake records no sizes of files")
    _tell_of_logs(list(runs.values()), jobs, entries, draft)


def _name(job: RuleJob, entry: _Entry | None) -> str:
    detail = entry[1].wildcards if entry else job.outputs[0]
    return job.rule + f" ({detail})" * bool(detail)


def _recorded(
    job: RuleJob, name: str, logged: LoggedJob | None, folder: Path, draft: Draft
) -> RecordedTask:
    """A benchmark times the job alone, where the metadata includes any wait in a queue."""
    runtime, requested, measured = job.runtime, Usage(), Usage()
    if logged:
        memory = Stated(logged.memory, "the log's mem_mb") if logged.memory else None
        requested = Usage(Stated(logged.threads, "the log's threads"), memory)
    if benchmark := logged and logged.benchmark and read_benchmark(folder / logged.benchmark):
        runtime, cores, peak = benchmark
        measured = Usage(
            Stated(cores, "the benchmarks' cpu_time, as measured") if cores else None,
            Stated(peak, "the benchmarks' max_rss, as measured") if peak else None,
        )
    elif logged and logged.benchmark:
        draft.remarks.notice(f"a benchmark of {job.rule} is gone or has no time, and is left out")
    origin = "the benchmarks' column s" if benchmark else "the metadata's endtime - starttime"
    draft.remarks.took("runtimes", origin)
    place = f"the metadata of {job.outputs[0]}"
    return RecordedTask(name, job.rule, runtime and max(0.0, runtime), place, requested, measured)


def _edges(jobs: Sequence[RuleJob], pipes: Set[str]) -> Iterator[tuple[int, int]]:
    """The reader of a pipe starts with its writer, so it waits for what that waits for."""
    makers = {output: number for number, job in enumerate(jobs) for output in job.outputs}
    for child, job in enumerate(jobs):
        inputs, parents = list(job.inputs), {child}
        for name in inputs:
            if (maker := _maker_of(name, makers)) is not None and name in pipes:
                inputs += [other for other in jobs[maker].inputs if other not in inputs]
            elif maker is not None and maker not in parents:
                parents.add(maker)
                yield maker, child


def _maker_of(name: str, makers: dict[str, int]) -> int | None:
    """An input may lie in a folder that is an output."""
    if name in makers:
        return makers[name]
    folders = map(str, PurePosixPath(name).parents)
    return next((makers[folder] for folder in folders if folder in makers), None)


def _tell_of_logs(
    logs: Sequence[RunLog], jobs: Sequence[RuleJob], entries: Sequence[_Entry | None], draft: Draft
) -> None:
    say = draft.remarks
    if failures := sum(log.failures for log in logs):
        say.notice(f"left out {counted(failures, 'failed attempt')}")
    if idle := sorted(
        {job.rule for log in logs for job in log.jobs if not (job.outputs or job.is_target)}
    ):
        say.notice(f"rules with no output have no times, and are left out: {few(idle)}")
    if touched := sorted({job.rule for log, job in filter(None, entries) if log.only_touched}):
        say.warn(
            f"--touch has replaced the times of these rules, so run them again: {few(touched)}"
        )
    if draft.options.demand == "none":
        return
    if unlogged := sorted(
        {job.rule for job, entry in zip(jobs, entries, strict=True) if not entry}
    ):
        say.warn(
            f"the logs do not give the threads and memory of {few(unlogged)}; "
            "Snakemake omits them for a rule with a `message`, and under --quiet"
        )
    if capped := {
        job.rule: job.threads for log, job in filter(None, entries) if job.threads == log.cores
    }:
        say.notice(
            f"Snakemake cuts threads to its --cores, which was {max(capped.values())}, "
            f"so these rules may ask for more: {few(sorted(capped))}"
        )
