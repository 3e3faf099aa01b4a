"""The Standard Task Graph format: a count, then `id time predecessors...` for each task."""

import itertools
import re
from collections.abc import Iterator

from wfsim.formats.text.places import fault
from wfsim.formats.workflows.draft import Draft

Row = tuple[int, list[str]]


def is_stg(text: str) -> bool:
    """Whether a count comes first. Where two numbers a line go on, it is a table."""
    lines = [fields for _, fields in itertools.islice(_rows(text[:1_000_000]), 2)]
    if not lines or not re.fullmatch(r"\d+|0*[1-9]\d* \d+", " ".join(lines[0])):
        return False
    return len(lines) == 1 or len(lines[1]) != 2 or len(lines[0]) == 1


def read_stg(text: str, draft: Draft) -> None:
    draft.remarks.took("format", "STG")
    draft.remarks.took("runtimes", "the second column, as seconds")
    draft.remarks.took("edges", "the predecessors; their costs are delays in seconds")
    rows = _rows(text)
    header_line, header = next(rows)  # the task count, and sometimes a processor count
    promised = _whole(header[0], header_line)
    if header[1:]:
        draft.remarks.notice(f"line {header_line}: the number of processors is left out; see --vms")
    edges = []
    for line, fields in rows:
        if len(fields) < 3:
            raise fault(line, "expected a task number, a time and a count of predecessors")
        name = str(_whole(fields[0], line))
        draft.add_task(name, draft.number(fields[1], "runtime", line), line)
        for parent, cost in _predecessors(_whole(fields[2], line), fields[3:], rows, line):
            delay = draft.number(cost, "delay", line)
            edges.append((str(_whole(parent, line)), name, line, delay))
    for parent, child, line, delay in edges:
        if parent != "0" or "0" in draft.index:  # the dummy entry may be named but not listed
            draft.add_edge(parent, child, line, delay=delay)
    if not promised <= len(draft.tasks) <= promised + 2:
        count = len(draft.tasks)
        draft.remarks.warn(f"line {header_line} says {promised} tasks, but there are {count}")


def _rows(text: str) -> Iterator[Row]:
    for line, content in enumerate(text.split("\n"), 1):
        if fields := content.partition("#")[0].split():
            yield line, fields


def _predecessors(
    count: int, fields: list[str], rows: Iterator[Row], line: int
) -> list[tuple[str, str]]:
    """Each with its communication cost. Files that have costs give a pair a line."""
    if len(fields) == count:
        return [(parent, "0") for parent in fields]
    if fields:
        raise fault(line, f"it says {count} predecessors, but lists {len(fields)}")
    pairs: list[tuple[str, str]] = []
    for _ in range(count):
        _, pair = next(rows, (line, []))
        if len(pair) != 2:
            raise fault(line, f"it says {count} predecessors, but lists {len(pairs)}")
        pairs.append((pair[0], pair[1]))
    return pairs


def _whole(field: str, line: int) -> int:
    if not (field.isdecimal() and len(field) < 19):
        raise fault(line, f"expected a whole number, not {field[:40]!r}")
    return int(field)
