"""Finds the header of a table in which each column has a meaning of its own."""

from collections.abc import Callable

from wfsim.formats.tables.grid import MOST_TITLES, Grid, Row, uncommented
from wfsim.formats.tables.keys import ColumnKeys
from wfsim.formats.tables.labels import plain
from wfsim.formats.tables.numerals import is_numeral, is_word
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.tables.units import is_amount, is_missing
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
        if header := _passing(test, tops, grid, keys):
            return _under(header, grid, keys)
    header = _words_over_numbers(_body(grid))
    sheet = _under(header, grid, keys)
    if header:
        way = keys.header_option(0)
        sheet.guessed = f"line {header.line} is taken as the header; if it is data, add {way}"
    elif any(map(is_word, sheet.rows[0])):
        line, way = sheet.lines[0], keys.header_option(sheet.lines[0])
        sheet.guessed = f"line {line} is taken as data; if it is the header, add {way}"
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
    width = max(len(header.cells), min(max(header.span, keys.width), widest))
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


def _passing(test: HeaderTest, tops: list[Row], grid: Grid, keys: ColumnKeys) -> Row | None:
    def is_title(number: int) -> bool:
        """Such as `Bandwidth in Mbps`."""
        below = (cell for row in tops[number + 1 : number + 2] for cell in row.cells[1:])
        return len(tops[number].cells) == 1 and any(map(is_word, below))

    rows = [n for n, row in enumerate(tops) if not any(map(is_numeral, row.cells))]
    found = [n for n in rows if not is_title(n) and test(tops[n].cells)]
    if not found:  # a header with a number in it must be the first row
        is_likely = keys.has_roles or (len(tops) > 1 and _heads_numbers(tops[0], tops[1]))
        return tops[0] if is_likely and not is_title(0) and test(tops[0].cells) else None
    # A title may hold a heading's word too, but it is narrower or stands higher.
    fitting = (n for n in found if n + 1 not in found and _fits(tops[n], _body(grid, tops[n])))
    return tops[next(fitting, found[0])]


def _fits(header: Row, rows: list[Row]) -> bool:
    return bool(rows) and len(rows[0].cells) <= len(header.cells) <= rows[0].span + 1


def _words_over_numbers(rows: list[Row]) -> Row | None:
    """The first row that has a number, or the widest of those above it, if it heads numbers."""
    first = next((n for n, r in enumerate(rows[:MOST_TITLES]) if any(map(is_amount, r.cells))), 0)
    above = max(reversed(rows[:first]), key=lambda row: len(row.cells), default=None)
    if above and len(above.cells) >= min(2, len(rows[first].cells)):
        return above if _heads_numbers(above, rows[first], start=0) else None
    is_header = rows[first + 1 :] and _heads_numbers(rows[first], rows[first + 1])
    return rows[first] if is_header else None


def _heads_numbers(row: Row, below: Row, start: int = 1) -> bool:
    """Whether a word stands over a number. The first column may mix both, as names do."""
    pairs = list(zip(row.cells, below.cells, strict=False))[start:]
    return any(
        not (is_missing(word) or is_amount(word)) and is_amount(under) for word, under in pairs
    )


def names_its_rows(sheet: Sheet) -> bool:
    """Whether the rows have the headings' names, as in a square matrix."""
    headings = set(map(plain, sheet.header[1:]))
    return len(sheet.rows) > 1 and all(plain(row[0]) in headings for row in sheet.rows)
