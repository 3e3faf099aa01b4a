"""The block of a grid that holds a matrix: its header, if it has one, and its rows."""

import itertools

from wfsim.formats.tables.grid import MOST_TITLES, Grid, Row, uncommented, usual_width
from wfsim.formats.tables.keys import ColumnKeys
from wfsim.formats.tables.labels import family, is_counting
from wfsim.formats.tables.numerals import is_numeral, is_word
from wfsim.formats.tables.records import records_of
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.text.places import fault
from wfsim.support.errors import counted


def matrix_of(grid: Grid, keys: ColumnKeys) -> Sheet:
    if keys.header_line() is not None or not grid.has_numbers:  # as where each cell has a unit
        return records_of(grid, keys)
    is_spaced = grid.delimiter == " "
    rows = [row for row in grid.rows if not row.is_comment] or grid.rows
    if is_spaced:  # a title may have more words than the table has columns
        width = usual_width([row for row in rows if not is_word(row.cells[-1])] or rows)
    else:
        width = max(len(row.cells) for row in rows)
    rows = _without_titles(rows, width, is_spaced)
    header: Row | None
    if len(rows) > 1 and rows[0].span == width - 1 and _may_be_header(rows[0]):
        header = _short_header(rows.pop(0), rows)
    elif len(rows) > 1 and _is_header(rows[0], rows[1], width):
        header = rows.pop(0)
    elif rows:
        header = _header_in_comment(grid, rows[0].line, width)
    else:
        raise fault(grid.rows[0].line, "expected rows of numbers")
    for row in rows:
        # Only under a header is it plain that the cells missing are the last ones.
        if len(row.cells) > width or (row.span < width and (is_spaced or not header)):
            raise fault(row.line, f"this row has {counted(row.span, 'cell')}, and others {width}")
    return Sheet.cut_from(grid, header, rows, width, keys)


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


def _short_header(row: Row, body: list[Row]) -> Row | None:
    """R and pandas write no heading over the labels. Other text that is one short is a title."""
    labels = [below.cells[0] for below in body]
    has_labels = is_counting(labels) or all(map(is_word, labels))
    starts_well = family(row.cells[0]) is not None or is_word(body[0].padded(2)[1])
    if row.cells == labels or (has_labels and starts_well):
        return row._replace(cells=["", *row.cells])
    if any(map(family, row.cells)) or all(map(is_numeral, row.cells[1:] or row.cells)):
        raise fault(row.line, f"this row has {counted(row.span, 'cell')}, and others one more")
    return None


def _header_in_comment(grid: Grid, first_line: int, width: int) -> Row | None:
    above = [row for row in grid.rows if row.line < first_line and row.is_comment]
    cells = uncommented(above[-1], grid.delimiter).cells if above else []
    is_prose = grid.delimiter == " " and not any(map(family, cells))
    is_header = len(cells) == width and is_word(cells[-1]) and not is_prose
    return above[-1]._replace(cells=cells) if is_header else None
