"""An attempt at a task, from the fields that a trace and a report share."""

import math
import re
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from typing import NamedTuple

from wfsim.formats.tables.units import MEMORY_SIZE, duration, is_missing
from wfsim.formats.text.places import Place, fault
from wfsim.support import limits

DONE = ("COMPLETED", "CACHED")
STATUSES = (*DONE, "FAILED", "ABORTED", "NEW", "SUBMITTED", "RUNNING")
READ_FIELDS = {
    *("task_id", "hash", "name", "process", "tag", "status", "cpus", "memory"),
    *("submit", "start", "complete", "duration", "realtime", "%cpu", "peak_rss"),
}
OTHER_FIELDS = {
    *("native_id", "exit", "module", "container", "time", "disk", "attempt", "queue", "hostname"),
    *("%mem", "rss", "vmem", "peak_vmem", "rchar", "wchar", "syscr", "syscw", "read_bytes"),
    *("write_bytes", "vol_ctxt", "inv_ctxt", "env", "workdir", "script", "scratch"),
    *("error_action", "cpu_model"),
}
_NAME = re.compile(r"(.*?)\s\((.*)\)", re.DOTALL)
_SIZE = re.compile(r"([\d.]+) ?([KMGT]?)i?B", re.IGNORECASE)


class Attempt(NamedTuple):
    """Times are in seconds and sizes in bytes. None stands for what was not recorded."""

    place: Place
    number: str
    hash: str
    name: str
    process: str
    tag: str
    status: str
    submit: float | None
    end: float | None
    rounding: float  # by which `end` may be too late
    runtime: float | None
    runtime_field: str
    cores: float | None
    memory: float | None
    used_cores: float | None
    used_memory: float | None


def attempt_of(fields: Mapping[str, str], place: Place) -> Attempt:
    """Each value may be raw or formatted."""
    given = {key: text for key, value in fields.items() if not is_missing(text := value.strip())}

    def amount(key: str, parse: Callable[[str], float | None], example: str) -> float | None:
        if key not in given:
            return None
        try:
            value = parse(given[key].replace(",", "."))  # Java follows the locale
        except (ValueError, OverflowError):
            value = None
        if value is None or not 0 <= value <= limits.MAGNITUDE:
            raise fault(place, f"the {key} {given[key][:40]!r} is not such as {example}")
        return value

    status, names = given.get("status", DONE[0]).upper(), _names(fields)
    if status not in STATUSES:
        raise fault(place, f"the status {status[:40]!r} is none of {', '.join(STATUSES)}")
    if not names[0]:
        raise fault(place, "this attempt has no name")
    if given.get("%cpu", "").startswith(("NaN", "Inf")):  # of a task that took no time
        del given["%cpu"]
    submit, start, complete = (
        amount(key, _timestamp, "2025-03-04 21:06:07.625 or 1741122367625")
        for key in ("submit", "start", "complete")
    )
    waited, ran = (amount(key, _seconds, "1h 2m 3s or 3723000") for key in ("duration", "realtime"))
    size, used_size = (
        amount(key, _bytes, "6.7 GB or 7194070221") for key in ("memory", "peak_rss")
    )
    load = amount("%cpu", lambda text: float(text.removesuffix("%")), "97.8%")
    end, rounding = complete, 0.0
    if end is None and submit is not None and waited is not None:
        end, rounding = submit + waited, _rounding_of(given["duration"])
    between = None if start is None or complete is None else max(0.0, complete - start)
    runtimes = {"realtime": ran, "complete - start": between, "duration": waited}
    field = next((key for key, seconds in runtimes.items() if seconds is not None), "realtime")
    return Attempt(
        place,
        given.get("task_id", ""),
        given.get("hash", ""),
        *names,
        status,
        start if submit is None else submit,
        end,
        rounding,
        runtimes[field],
        field,
        amount("cpus", float, "4"),
        size,
        None if load is None else load / 100,
        used_size,
    )


def _names(fields: Mapping[str, str]) -> tuple[str, str, str]:
    """The task's, its process's and its tag. A number in the brackets only counts the tasks."""
    name, process, tag = (fields.get(key, "").strip() for key in ("name", "process", "tag"))
    tag = "" if tag == "-" else tag
    parts = _NAME.fullmatch(name)
    process, tag = process or (parts[1] if parts else name), tag or (parts[2] if parts else "")
    return name or process + f" ({tag})" * bool(tag), process, "" if tag.isdecimal() else tag


def _seconds(text: str) -> float | None:
    seconds = duration(text)
    return float(text) / 1000 if seconds is None else seconds


def _rounding_of(text: str) -> float:
    """`9.7s` is rounded to a tenth of a second, and `1m 7s` to a second."""
    if text.endswith("ms") or text[-1].isdigit():
        return 0.0
    return 0.05 if (duration(text.replace(",", ".")) or 0) < 60 else 0.5


def _bytes(text: str) -> float | None:
    """Nextflow's GB are powers of 1,024."""
    if not (parts := _SIZE.fullmatch(text)):
        return float(text)
    scale = MEMORY_SIZE.scale(parts[2] or "B")
    return scale and math.floor(scale.of(float(parts[1])))


def _timestamp(text: str) -> float:
    """One with no zone is taken as UTC, since only differences count."""
    if not re.match(r"\d{4}-", text):
        return float(text) / 1000
    moment = datetime.fromisoformat(text)
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
