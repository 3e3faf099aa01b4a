"""A trace: a row for each attempt. Nextflow quotes nothing, so a cell may hold the separator."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress

from wfsim.formats.text.places import fault
from wfsim.formats.workflows.nextflow.attempts import (
    OTHER_FIELDS,
    READ_FIELDS,
    Attempt,
    attempt_of,
)
from wfsim.support.errors import counted

_FIRST_LINE = re.compile(r"\s*(?:sep=.\n)?([^\n]{1,4000})")
_ONLY_NEXTFLOWS = {"hash", "native_id", "%cpu", "peak_rss"}
_FIRST_CELLS = {"task_id": r"\d+", "hash": r"[0-9a-f]{2}/[0-9a-f]+"}


def trace_fields(text: str) -> tuple[str, list[str]]:
    """The separator and the headings, if the text were a trace."""
    line = match[1] if (match := _FIRST_LINE.match(text)) else ""
    separator = max("\t,;|", key=line.count)
    return separator, [cell.strip('" ').lower() for cell in line.split(separator)]


def is_trace(text: str, is_expected: bool = False) -> bool:
    """A plain table of tasks may well have a `name`, a `status` and a `duration`."""
    fields = set(trace_fields(text)[1]) - {""}
    if not (fields & {"name", "process"} and fields & {"realtime", "duration", "complete"}):
        return False
    known = fields & (READ_FIELDS | OTHER_FIELDS)
    if "realtime" in fields and known == fields and len(fields) > 2:
        return True
    return is_expected or (len(fields & {"realtime", *_ONLY_NEXTFLOWS}) > 1 and len(known) > 3)


def attempts_in_trace(text: str) -> list[Attempt]:
    separator, header = trace_fields(text)
    while not header[-1]:
        header.pop()
    return [
        attempt_of(dict(zip(header, _cells(row, separator, header, line), strict=True)), line)
        for line, row in _rows(text, separator, header)
    ]


def _rows(text: str, separator: str, header: list[str]) -> Iterator[tuple[int, str]]:
    """With their lines. A script runs over several, and joined traces repeat their header."""
    first = re.compile(_FIRST_CELLS.get(header[0], "[^ ].*?") + re.escape(separator))
    has_scripts = not {"script", "env"}.isdisjoint(header)
    start, parts, is_under_header = 0, list[str](), False
    for number, line in enumerate(text.split("\n"), 1):
        if line[:1] not in "0123456789" and trace_fields(line)[1][: len(header)] == header:
            is_under_header = True
        elif parts and has_scripts and not first.match(line):
            parts.append(line)
        elif is_under_header and line.strip(separator + " "):
            yield from [(start, "\n".join(parts))] * bool(parts)
            start, parts = number, [line]
    yield from [(start, "\n".join(parts))] * bool(parts)


def _cells(row: str, separator: str, header: list[str], line: int) -> list[str]:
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
