"""Text to rows of cells, whatever separates them."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from wfsim.formats.tables.numerals import is_numeral, is_word
from wfsim.formats.text.places import fault
from wfsim.support.errors import WfsimError

_SEPARATOR_HINT = re.compile(r'\s*"?sep=(.)"?\n', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"\n]*"')
_SPACED_NUMBER = re.compile(r"[^\s,;|] +[-+]?\.?\d")
_SPACED_VALUES = re.compile(r"\d +(?!\d{3}\b)[-+]?\d")  # not the thousands of `1 000`
_GAP = re.compile(" {2,}")
_RULE = re.compile(r":?-{3,}:?")  # under a Markdown table's header
MOST_TITLES = 20  # rows above a header


class Row(NamedTuple):
    line: int
    cells: list[str]  # without the empty ones at its end
    span: int  # how many cells were written, those included
    is_comment: bool = False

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
    if delimiter == " " and _is_aligned(text):
        text, delimiter = _GAP.sub("\t", re.sub("(?m)^ +", "", text)), "\t"
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            is_rule = all(_RULE.fullmatch(cell) for cell in cells if cell)
            if not is_rule and (rows or not cells[0].lower().startswith("sep=")):
                rows.append(Row(reader.line_num, cells, len(cells if delimiter == " " else raw)))
    except csv.Error as error:
        raise fault(reader.line_num, f"broken CSV: {error}") from None
    rows = _with_comments_marked(rows)
    if all(row.is_comment for row in rows):
        raise WfsimError("the table is empty")
    margin = min(
        next(n for n, cell in enumerate(row.cells) if cell) for row in rows if not row.is_comment
    )
    if margin:
        shifted = (
            r if r.is_comment else Row(r.line, r.cells[margin:], r.span - margin) for r in rows
        )
        rows = _with_comments_marked(list(shifted))
    return Grid(delimiter, rows)


def _with_comments_marked(rows: list[Row]) -> list[Row]:
    """A row that starts with `#` is a comment, unless that is the start of a name.

    It is a name if another row refers to it, or if it is such as `#1` and no other row has a bare
    number there.
    """
    if not any(row.cells[0].startswith("#") for row in rows):
        return rows
    others = [row for row in rows if not row.cells[0].startswith("#")]
    named = {cell for row in others for cell in row.cells[1:] if len(cell) > 1}
    spans = {row.span for row in others or rows} - {1}
    has_numbers = any(is_numeral(row.cells[0]) for row in others)

    def is_comment(row: Row) -> bool:
        is_numbered = row.cells[0][1:].isdecimal() and row.span in spans and not has_numbers
        return row.cells[0].startswith("#") and not (is_numbered or row.cells[0] in named)

    return [row._replace(is_comment=is_comment(row)) for row in rows]


def uncommented(row: Row, delimiter: str) -> Row:
    """A header as numpy writes it, after a `#`. A lone `#` before a comma heads a column."""
    if not row.is_comment:
        return row
    if first := row.cells[0].removeprefix("#").strip():
        return row._replace(cells=[first, *row.cells[1:]])
    return row._replace(cells=row.cells[1:]) if delimiter == " " else row


def usual_width(rows: list[Row]) -> int:
    """Ties go to the later rows, as titles come first."""
    return Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]


def _is_aligned(text: str) -> bool:
    """Whether wide gaps part the columns, and single spaces only the words of a cell."""
    lines = [line.strip() for line in text[:100_000].split("\n")[:100]]
    lines = [line for line in lines if _GAP.search(line) and not line.startswith("#")]
    by_gaps, by_spaces = ({len(split(line)) for line in lines} for split in (_GAP.split, str.split))
    has_words = bool(lines) and not any(map(is_numeral, lines[0].split()))
    return has_words and len(by_gaps) == 1 < len(by_spaces) and "\t" not in text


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
