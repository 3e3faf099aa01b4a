"""Finds the header of a table in which each column has a meaning of its own."""

from collections.abc import Callable

from wfsim.formats.tables.grid import MOST_TITLES, Grid, Row, uncommented
from wfsim.formats.tables.keys import HEADER, ColumnKeys
from wfsim.formats.tables.labels import plain
from wfsim.formats.tables.numerals import is_numeral
from wfsim.formats.tables.sheet import Sheet, is_amount
from wfsim.formats.text.places import fault

HeaderTest = Callable[[list[str]], bool]


def records_of(grid: Grid, keys: ColumnKeys, *tests: HeaderTest) -> Sheet:
    """The header is the row that `--columns` points to, or else one that passes a test.

    Failing both, it is a row of words over numbers, and there may be none.
    """
    tops = [uncommented(row, grid.delimiter) for row in grid.rows[:MOST_TITLES]]
    if (line := keys.header_line()) is not None:
        return _under(_row_at(line, grid) if line else None, grid, keys)
    named = max(tops, key=lambda row: (sum(s.is_in(row.cells) for s in keys.said), len(row.cells)))
    if any(said.is_in(named.cells) for said in keys.said):
        return _under(named, grid, keys)
    for test in tests:
        if header := _passing(test, tops, grid):
            return _under(header, grid, keys)
    header = _words_over_numbers(_body(grid))
    sheet = _under(header, grid, keys)
    # `option` counts from 0.
    if header:
        way = keys.option({HEADER: [-1]})
        sheet.guessed = f"line {header.line} is taken as the header; if it is data, add {way}"
    elif not any(map(is_amount, sheet.rows[0])):
        way = keys.option({HEADER: [sheet.lines[0] - 1]})
        sheet.guessed = f"line {sheet.lines[0]} is taken as data; if it is the header, add {way}"
    return sheet


def _under(header: Row | None, grid: Grid, keys: ColumnKeys) -> Sheet:
    rows = _body(grid, header)
    if header and not rows:
        raise fault(header.line, "there are no rows under this header")
    widest = max(len(row.cells) for row in rows)
    if header is None:
        start = next(n for n, row in enumerate(rows) if not _is_title(row, widest))
        return Sheet.cut_from(grid, None, rows[start:], widest, keys)
    # A column with no heading is one all the same, where the header has room for it.
    width = max(len(header.cells), min(header.span, widest))
    return Sheet.cut_from(grid, header, rows, width, keys)


def _body(grid: Grid, header: Row | None = None) -> list[Row]:
    return [
        row for row in grid.rows if not row.is_comment and (not header or row.line > header.line)
    ]


def _row_at(line: int, grid: Grid) -> Row:
    for row in grid.rows:
        if row.line == line:
            return uncommented(row, grid.delimiter)
    raise fault(line, f"there is no row here, as --columns header={line} says")


def _is_title(row: Row, width: int) -> bool:
    return row.span == 1 < width and " " in row.cells[0]


def _passing(test: HeaderTest, tops: list[Row], grid: Grid) -> Row | None:
    found = [
        n for n, row in enumerate(tops) if not any(map(is_numeral, row.cells)) and test(row.cells)
    ]
    if not found:
        return None
    # A title may hold a heading's word too, but it is narrower or stands higher.
    fitting = (n for n in found if n + 1 not in found and _fits(tops[n], _body(grid, tops[n])))
    return tops[next(fitting, found[0])]


def _fits(header: Row, rows: list[Row]) -> bool:
    return bool(rows) and len(rows[0].cells) <= len(header.cells) <= rows[0].span + 1


def _words_over_numbers(rows: list[Row]) -> Row | None:
    """The last row with no number before the first that has one, if it stands over that number."""
    first = next((n for n, r in enumerate(rows[:MOST_TITLES]) if any(map(is_amount, r.cells))), 0)
    if not first:
        return None
    header = max(reversed(rows[:first]), key=lambda row: len(row.cells))
    pairs = zip(header.cells, rows[first].cells, strict=False)
    return header if any(plain(word) and is_amount(under) for word, under in pairs) else None


def names_its_rows(sheet: Sheet) -> bool:
    """Whether the rows have the headings' names, as in a square matrix."""
    headings = set(map(plain, sheet.header[1:]))
    return len(sheet.rows) > 1 and all(plain(row[0]) in headings for row in sheet.rows)
