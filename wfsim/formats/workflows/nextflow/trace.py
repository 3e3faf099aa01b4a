"""A trace: a row for each attempt. Nextflow quotes nothing, so a cell may hold the separator."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from wfsim.formats.tables.grid import MOST_TITLES
from wfsim.formats.tables.vocabulary import CHILDREN, PARENTS, names_any
from wfsim.formats.text.places import fault
from wfsim.formats.workflows.nextflow.attempts import (
    OTHER_FIELDS,
    READ_FIELDS,
    STATUSES,
    Attempt,
    attempt_of,
)
from wfsim.support.errors import counted

_HASH = r"[0-9a-f]{2}/[0-9a-f]{6,}"
_FIRST_CELLS = {"task_id": r"\d+", "hash": _HASH}
_TIMESTAMP = r"\d{13}|\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{3}"


class TraceHeader(NamedTuple):
    line: int
    separator: str
    fields: list[str]
    signs: int  # that Nextflow wrote it, since a plain table may have a `name` and a `duration`


def trace_header(text: str) -> TraceHeader | None:
    """The first line that names tasks and a time, if the text could be a trace."""
    lines = text[:50_000].split("\n")
    for number, line in enumerate(lines[:MOST_TITLES], 1):
        separator = max("\t,;|", key=line.count)
        fields = _fields(line, separator)
        if {"name", "process"} & {*fields} and {"realtime", "duration", "complete"} & {*fields}:
            below = lines[number : number + 3]
            cells = [cell.strip('" ') for row in below for cell in row.split(separator)]
            return TraceHeader(number, separator, fields, _signs(fields, cells))
    return None


def is_trace(text: str) -> bool:
    if not (header := trace_header(text)) or names_any(header.fields, PARENTS, CHILDREN):
        return False
    is_all_known = {*header.fields} <= READ_FIELDS | OTHER_FIELDS
    return header.signs > 1 or (header.signs > 0 and is_all_known and "realtime" in header.fields)


def attempts_in_trace(text: str, header: TraceHeader) -> list[Attempt]:
    return [
        attempt_of(dict(zip(header.fields, _cells(row, header, line), strict=True)), line)
        for line, row in _rows(text, header)
    ]


def _fields(line: str, separator: str) -> list[str]:
    cells = line.rstrip(separator + " ").split(separator)
    return ["_".join(cell.strip('"').lower().split()) for cell in cells]


def _signs(fields: list[str], cells: list[str]) -> int:
    def holds(pattern: str, *keys: str) -> bool:
        return any(key in fields for key in keys) and any(re.fullmatch(pattern, c) for c in cells)

    has_status = holds("(?i)" + "|".join(STATUSES), "status")
    if any(cells) and "status" in fields and not has_status:
        return 0
    timed = holds(_TIMESTAMP, "submit", "start", "complete")
    return (
        2 * holds(_HASH, "hash") + has_status + timed + len({"realtime", "native_id"} & {*fields})
    )


def _rows(text: str, header: TraceHeader) -> Iterator[tuple[int, str]]:
    """With their lines. A script runs over several, and joined traces repeat their header."""
    _, separator, fields, _ = header
    first = re.compile(_FIRST_CELLS.get(fields[0], "[^ ].*?") + re.escape(separator))
    has_scripts = not {"script", "env"}.isdisjoint(fields)
    start, parts = 0, list[str]()
    for number, line in islice(enumerate(text.split("\n"), 1), header.line, None):
        if parts and has_scripts and not first.match(line):
            parts.append(line)
        elif line.strip(separator + " ") and (
            line[0].isdigit() or _fields(line, separator) != fields
        ):
            yield from [(start, "\n".join(parts))] * bool(parts)
            start, parts = number, [line]
    yield from [(start, "\n".join(parts))] * bool(parts)


def _cells(row: str, found: TraceHeader, line: int) -> list[str]:
    _, separator, header, _ = found
    cells = row.split(separator)
    if any(cell.startswith('"') for cell in cells):  # a spreadsheet has saved it
        with suppress(csv.Error):
            quoted = next(csv.reader([row], delimiter=separator))
            cells = quoted if len(quoted) >= len(header) else cells
    while len(cells) > len(header) and not cells[-1]:
        cells.pop()
    holders = [place for place, key in enumerate(header) if key in ("script", "env")][:1]
    holders = holders or [place for place, key in enumerate(header) if key in ("tag", "name")]
    extra, rest = divmod(len(cells) - len(header), len(holders) or len(cells))
    if extra < 0 or rest:
        cause = f"this row has {counted(len(cells), 'cell')}, and the header has {len(header)}"
        raise fault(line, cause + "; is the trace cut short?" * (extra < 0))
    for place in holders if extra else ():
        cells[place : place + extra + 1] = [separator.join(cells[place : place + extra + 1])]
    return cells
