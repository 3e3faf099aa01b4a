"""Text to rows of cells, whatever separates them."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from wfsim.formats.tables.numerals import is_word
from wfsim.formats.text.places import fault
from wfsim.support.errors import WfsimError

_SEPARATOR_HINT = re.compile(r'\s*"?sep=(.)"?\n', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"\n]*"')
_SPACED_NUMBER = re.compile(r"[^\s,;|] +[-+]?\.?\d")
_SPACED_VALUES = re.compile(r"\d +(?!\d{3}\b)[-+]?\d")  # not the thousands of `1 000`
_RULE = re.compile(r":?-{3,}:?")  # under a Markdown table's header
MOST_TITLES = 20  # rows above a header


class Row(NamedTuple):
    line: int
    cells: list[str]  # without the empty ones at its end
    span: int  # how many cells were written, those included

    @property
    def is_comment(self) -> bool:
        return self.cells[0].startswith("#")

    def padded(self, width: int) -> list[str]:
        return self.cells + [""] * (width - len(self.cells))


@dataclass(frozen=True)
class Grid:
    delimiter: str
    rows: list[Row]  # none is empty

    @property
    def has_numbers(self) -> bool:
        return any(cell and not is_word(cell) for row in self.rows for cell in row.cells)


def parse_grid(text: str) -> Grid:
    hint = _SEPARATOR_HINT.match(text)
    delimiter = hint[1] if hint else _delimiter(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            is_rule = all(_RULE.fullmatch(cell) for cell in cells if cell)
            if not is_rule and not cells[0].lower().startswith("sep="):
                rows.append(Row(reader.line_num, cells, len(cells if delimiter == " " else raw)))
    except csv.Error as error:
        raise fault(reader.line_num, f"broken CSV: {error}") from None
    if all(row.is_comment for row in rows):
        raise WfsimError("the table is empty")
    margin = min(
        next(n for n, cell in enumerate(row.cells) if cell) for row in rows if not row.is_comment
    )
    if margin:
        rows = [Row(n, cells[margin:], span - margin) for n, cells, span in rows if not cells[0]]
    return Grid(delimiter, rows)


def uncommented(row: Row, delimiter: str) -> Row:
    """A header as numpy writes it, after a `#`. A lone `#` before a comma heads a column."""
    if first := row.cells[0].removeprefix("#").strip():
        return row._replace(cells=[first, *row.cells[1:]])
    return row._replace(cells=row.cells[1:]) if delimiter == " " else row


def usual_width(rows: list[Row]) -> int:
    """Ties go to the later rows, as titles come first."""
    return Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]


def _delimiter(text: str) -> str:
    """The mark that most lines hold."""
    lines = [line.strip(" ") for line in _QUOTED.sub("0", text[:100_000]).split("\n")]
    lines = [line for line in lines if line.strip(",;\t") and not line.startswith("# ")]
    counts = {mark: sum(mark in line for line in lines) for mark in ";\t|,"}
    best = max(counts, key=counts.__getitem__)
    if sum(bool(_SPACED_NUMBER.search(line)) for line in lines) > counts[best] or not counts[best]:
        return " "
    has_decimal_commas = best == "," and not any(re.search(r",\D|\D,", line) for line in lines)
    return " " if has_decimal_commas and all(map(_SPACED_VALUES.search, lines[-2:])) else best
