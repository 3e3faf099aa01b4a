"""What Snakemake's logs and benchmark files add to a job: its requests and its measured use."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from wfsim.formats.tables.grid import parse_grid
from wfsim.formats.text.files import files_in, read_text
from wfsim.support import limits
from wfsim.support.errors import WfsimError

_JOB = re.compile(
    r"^( *)(?:local)?(?:rule|checkpoint) (\S+): *\n((?:\1 +\w+: .*\n)*)", re.MULTILINE
)
_FAILURE = re.compile(r"^ *Error in rule \S+: *$", re.MULTILINE)
_CAP = re.compile(r"^Provided cores: (\d+)", re.MULTILINE)
_TOUCH = re.compile(r"^ *Command: .* (--touch|-t)( |$)", re.MULTILINE)
_BENCHMARKED = ("s", "cpu_time", "max_rss")
_MEMORY_UNITS = {"mem_mb": 1e6, "mem_mib": 2.0**20, "mem_gb": 1e9, "mem_gib": 2.0**30}


class LoggedJob(NamedTuple):
    rule: str
    outputs: list[str]  # a name with a comma and a space in it comes in pieces
    wildcards: str
    threads: int
    memory: float | None
    benchmark: str
    pipes: list[str]  # the outputs that are read while it runs
    is_target: bool  # as the rule `all` is


class RunLog(NamedTuple):
    name: str
    jobs: list[LoggedJob]  # a job that was tried again comes again
    failures: int
    cores: int | None  # to which Snakemake cut each job's threads
    only_touched: bool


class JobUse(NamedTuple):
    """The mean of a benchmark's repeats, but the most memory."""

    seconds: float
    cores: float | None
    memory: float | None


def logs_in(hidden: Path) -> Iterator[RunLog]:
    """The oldest first, as their names are times. With a `workdir:`, they stay further up."""
    folders = (folder / hidden.name / "log" for folder in hidden.resolve().parents)
    for path in files_in(hidden / "log") or next(filter(None, map(files_in, folders)), []):
        with suppress(WfsimError):  # a run that was killed may leave an empty one
            text = read_text(path) + "\n"
            jobs = [_logged_job(match[2], match[3]) for match in _JOB.finditer(text)]
            cap = _CAP.search(text)
            yield RunLog(
                path.name,
                jobs,
                len(_FAILURE.findall(text)),
                cap and int(cap[1]),
                bool(_TOUCH.search(text)),
            )


def _logged_job(rule: str, lines: str) -> LoggedJob:
    fields = dict(re.findall(r"(\w+): (.*\S)", lines))
    resources = dict(re.findall(r"(\w+)=([^,]*)", fields.get("resources", "")))
    sizes = [_amount(resources.get(key)) * unit for key, unit in _MEMORY_UNITS.items()]
    outputs = re.sub(
        r" \((pipe|service|access: \w+|send to storage|in storage)\)", "", fields.get("output", "")
    )
    return LoggedJob(
        rule,
        outputs.split(", ") if outputs else [],
        fields.get("wildcards", ""),
        int(_amount(fields.get("threads"))) or 1,
        next(filter(None, sizes), None),
        fields.get("benchmark", ""),
        re.findall(r"(?:^|, )([^,]+) \((?:pipe|service)\)", fields.get("output", "")),
        fields.get("jobid") == "0",
    )


def read_benchmark(path: Path) -> JobUse | None:
    """None if it is gone, or has no row with a time."""
    try:
        rows = [row for row in _benchmark_rows(read_text(path)) if _amount(row.get("s"))]
    except WfsimError:
        return None
    if not rows:
        return None
    seconds, busy, peaks = ([_amount(row.get(key)) for row in rows] for key in _BENCHMARKED)
    return JobUse(fmean(seconds), sum(busy) / sum(seconds) or None, max(peaks) * 2**20 or None)


def _benchmark_rows(text: str) -> list[dict[str, str]]:
    """It is a table, or has a JSON object on each line."""
    if text.lstrip().startswith("{"):
        return [dict(re.findall(r'"(\w+)": "?([^,"}]*)', line)) for line in text.split("\n")]
    rows = [["_".join(cell.lower().split()) for cell in row.cells] for row in parse_grid(text).rows]
    header = next((row for row in rows if "s" in row), [])
    return [dict(zip(header, row, strict=False)) for row in rows]


def _amount(text: str | None) -> float:
    """0 for what is no amount, such as `<TBD>` or `NA`."""
    with suppress(ValueError):
        if 0 <= (number := float((text or "0").replace(",", "."))) <= limits.MAGNITUDE / 2**30:
            return number
    return 0.0
