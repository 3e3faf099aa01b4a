"""The block of a grid that holds a matrix: its header, if it has one, and its rows."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from wfsim.formats.tables.grid import MOST_TITLES, Grid, Row, uncommented, usual_width
from wfsim.formats.tables.labels import family, is_counting, plain
from wfsim.formats.tables.numerals import decimal_mark, is_numeral, is_word, parse_numeral
from wfsim.formats.text.places import fault
from wfsim.formats.text.remarks import Remarks
from wfsim.support.errors import counted, few


@dataclass
class Sheet:
    """All rows are equally long. A header of numbers looks like data, so it starts as a row."""

    delimiter: str
    header: list[str]  # empty if there is none
    lines: list[int]
    rows: list[list[str]]

    @property
    def width(self) -> int:
        return len(self.rows[0])

    def column(self, place: int) -> list[str]:
        return [row[place] for row in self.rows]

    def heading(self, place: int) -> str:
        return (self.header[place] if self.header else "") or f"column {place + 1}"

    def is_text(self, place: int) -> bool:
        """A column that is text by a typing error, or has units in it, is still numbers."""
        cells = [cell for cell in self.column(place) if cell]
        if place == 0:
            return 2 * sum(map(is_word, cells)) > len(cells)
        return bool(cells) and all(is_word(cell) and not cell[0].isdigit() for cell in cells)

    def raise_header(self) -> None:
        self.header, _ = self.rows.pop(0), self.lines.pop(0)

    def drop_row(self, place: int) -> list[str]:
        del self.lines[place]
        return self.rows.pop(place)

    def drop_totals(self, remarks: Remarks) -> None:
        """A last row named Total is no task and no VM."""
        name = next((cell for cell in self.rows[-1] if cell), "")
        if len(self.rows) > 1 and plain(name) in ("total", "totals", "sum", "grandtotal"):
            remarks.warn(f"line {self.lines[-1]}: the row {name} is left out")
            self.drop_row(-1)

    def numbers(self, places: Sequence[int]) -> list[list[float | None]]:
        rows = list(zip(self.lines, self.rows, strict=True))
        cells = ((line, row[place]) for line, row in rows for place in places)
        mark = decimal_mark(cells, self.delimiter)
        return [[parse_numeral(row[place], mark, line) for place in places] for line, row in rows]

    def warn_of_text(self, places: Sequence[int], remarks: Remarks) -> None:
        if places:
            remarks.warn(f"columns of text are left out: {few([self.heading(p) for p in places])}")


def sheet_of(grid: Grid) -> Sheet:
    is_spaced = grid.delimiter == " "
    rows = [row for row in grid.rows if not row.is_comment] or grid.rows
    if is_spaced:  # a title may have more words than the table has columns
        width = usual_width([row for row in rows if not is_word(row.cells[-1])] or rows)
    else:
        width = max(len(row.cells) for row in rows)
    rows = _without_titles(rows, width, is_spaced)
    if len(rows) > 1 and rows[0].span == width - 1 and _may_be_header(rows[0]):
        header = _short_header(rows.pop(0), rows)
    elif len(rows) > 1 and _is_header(rows[0], rows[1], width):
        header = rows.pop(0).padded(width)
    elif rows and grid.has_numbers:
        header = _header_in_comment(grid, rows[0].line, width)
    else:
        raise fault(grid.rows[0].line, "expected rows of numbers")
    for row in rows:
        # Only under a header is it plain that the cells missing are the last ones.
        if len(row.cells) > width or (row.span < width and (is_spaced or not header)):
            raise fault(row.line, f"this row has {counted(row.span, 'cell')}, and others {width}")
    lines = [row.line for row in rows]
    return Sheet(grid.delimiter, header, lines, [row.padded(width) for row in rows])


def _without_titles(rows: list[Row], width: int, is_spaced: bool) -> list[Row]:
    full = [n for n, row in enumerate(rows) if len(row.cells) == width]
    for place in full[:MOST_TITLES]:
        if place + 1 < len(rows) and _is_header(rows[place], rows[place + 1], width):
            return rows[place:]
        if any(map(is_numeral, rows[place].cells)) and not is_word(rows[place].cells[-1]):
            break

    def is_title(row: Row) -> bool:
        words = sum(map(is_word, row.cells))
        if row.span >= width and not is_spaced:
            return words == len(row.cells) < max(width - 1, min(width, 2))
        return words > 0 and row.span not in (width - 1, width)

    return list(itertools.dropwhile(is_title, rows))


def _is_header(row: Row, below: Row, width: int) -> bool:
    """Whether a word stands over a number. The first column may mix both, as labels do."""
    pairs = list(zip(row.padded(width), below.padded(width), strict=False))[width > 1 :]
    has_numbers = not all(map(is_word, below.cells)) or len(below.cells) == 1 < below.span
    return has_numbers and any(is_word(cell) and not is_word(under) for cell, under in pairs)


def _may_be_header(row: Row) -> bool:
    return is_counting(row.cells) or is_word(row.cells[-1]) or not is_numeral(row.cells[0])


def _short_header(row: Row, body: list[Row]) -> list[str]:
    """R and pandas write no heading over the labels. Other text that is one short is a title."""
    labels = [below.cells[0] for below in body]
    has_labels = is_counting(labels) or all(map(is_word, labels))
    starts_well = family(row.cells[0]) is not None or is_word(body[0].padded(2)[1])
    if row.cells == labels or (has_labels and starts_well):
        return ["", *row.padded(row.span)]
    if any(map(family, row.cells)) or all(map(is_numeral, row.cells[1:] or row.cells)):
        raise fault(row.line, f"this row has {counted(row.span, 'cell')}, and others one more")
    return []


def _header_in_comment(grid: Grid, first_line: int, width: int) -> list[str]:
    above = [row for row in grid.rows if row.line < first_line and row.is_comment]
    cells = uncommented(above[-1], grid.delimiter).cells if above else []
    is_prose = grid.delimiter == " " and not any(map(family, cells))
    return cells if len(cells) == width and is_word(cells[-1]) and not is_prose else []
