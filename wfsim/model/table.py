"""A schedule as the textbooks print it: each task's rank, VM and times."""

import html
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from wfsim.model.platform import Platform, ideal_transfer
from wfsim.model.ranks import upward_ranks
from wfsim.model.workflow import Workflow, edge_ends, task_numbers

_HEADER = ("task", "rank", "VM", "EST", "AST", "EFT")
_NAME_COLUMNS = (0, 2)
_MOST_HTML_ROWS = 1000


class TaskRow(NamedTuple):
    """The inputs can be on the VM at `est`. The task starts at `ast` and ends at `eft`."""

    task: str
    rank: float
    vm: int
    est: float
    ast: float
    eft: float


class TaskTable(tuple[TaskRow, ...]):
    """The rows by falling upward rank. It prints as text, and shows as a table in a notebook."""

    _vm_names: Sequence[str]

    def __repr__(self) -> str:
        lines = [_HEADER, *self._cells()]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        pads = [str.ljust if n in _NAME_COLUMNS else str.rjust for n in range(len(widths))]
        return "\n".join(
            "  ".join(pad(cell, width) for pad, cell, width in zip(pads, line, widths, strict=True))
            for line in lines
        )

    def _repr_html_(self) -> str:
        def line(tag: str, cells: Sequence[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"

        body = "\n".join(line("td", cells) for cells in self._cells()[:_MOST_HTML_ROWS])
        left_out = len(self) - _MOST_HTML_ROWS
        note = f"<p>{left_out:,} more rows; print() shows them all.</p>" if left_out > 0 else ""
        return f"<table><thead>{line('th', _HEADER)}</thead><tbody>{body}</tbody></table>{note}"

    def _cells(self) -> list[tuple[str, ...]]:
        rank_places = _decimals([row.rank for row in self])
        time_places = _decimals([time for row in self for time in row[3:]])
        return [
            (
                _printable(row.task),
                f"{row.rank:.{rank_places}f}",
                _printable(self._vm_names[row.vm]),
                *(f"{time:.{time_places}f}" for time in row[3:]),
            )
            for row in self
        ]


def table_of(workflow: Workflow, platform: Platform, placements: Sequence[Any]) -> TaskTable:
    """EST follows the ideal model, except that a task never starts before it."""
    placed = sorted(placements, key=lambda task: task_numbers(workflow)[task.id])
    arrival = [0.0] * len(placed)
    for edge, parent, child in zip(workflow.edges, *edge_ends(workflow), strict=True):
        transfer = ideal_transfer(platform, edge, placed[parent].vm, placed[child].vm)
        arrival[child] = max(arrival[child], placed[parent].finish + transfer)
    ranks = upward_ranks(workflow, platform)
    rows = [
        TaskRow(task.id, rank, task.vm, min(ready, task.start), task.start, task.finish)
        for task, rank, ready in zip(placed, ranks, arrival, strict=True)
    ]
    # Rounded, so that ranks that are equal on paper keep the workflow's order.
    table = TaskTable(sorted(rows, key=lambda row: -float(f"{row.rank:.12g}")))
    names = [vm.name for vm in platform.vms]
    table._vm_names = names if len(set(names)) == len(names) else list(map(str, range(len(names))))
    return table


def _decimals(values: Sequence[float]) -> int:
    """The fewest that lose nothing, up to three, or up to four digits of the largest value."""
    most = max(3, 3 - math.floor(math.log10(max(values) or 1)))
    return next(
        places
        for places in range(most + 1)
        if all(round(value, places) == round(value, most) for value in values)
    )


def _printable(name: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in name)
