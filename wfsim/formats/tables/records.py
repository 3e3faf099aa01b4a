"""A table whose header says what each column is."""

from collections import Counter
from collections.abc import Callable, Collection

from wfsim.formats.tables.grid import MOST_TITLES, Grid, Row, uncommented
from wfsim.formats.tables.labels import plain
from wfsim.formats.tables.numerals import is_numeral
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.text.places import fault
from wfsim.support.errors import counted


def records_of(
    grid: Grid, is_header: Callable[[list[str]], bool], lists: Collection[str] = ()
) -> Sheet | None:
    """The rows under a header that passes the test; None if there is none.

    A last column whose plain name is among `lists` takes all further cells of its row.
    """
    tops = [uncommented(row, grid.delimiter) for row in grid.rows[:MOST_TITLES]]
    found = [n for n, row in enumerate(tops) if _has_no_numbers(row) and is_header(row.cells)]
    if not found:
        return None
    # A title may hold a heading's word too, but it is narrower or stands higher.
    below = {n: [row for row in grid.rows[n + 1 :] if not row.is_comment] for n in found}
    place = next((n for n in found if n + 1 not in found and _fits(tops[n], below[n])), found[0])
    header, rows = tops[place].cells, below[place]
    if not rows:
        raise fault(tops[place].line, "there are no rows under this header")
    names = [plain(heading) for heading in header]
    if len(rows) > 1 and {plain(row.cells[0]) for row in rows} <= set(names[1:]):
        return None  # a square matrix, in which a task or a VM has a heading's name
    for name, count in Counter(filter(None, names)).most_common(1):
        if count > 1:
            raise fault(tops[place].line, f"two columns are named {header[names.index(name)]!r}")
    cells = [_fitted(row, len(header), names[-1] in lists, grid.delimiter) for row in rows]
    return Sheet(grid.delimiter, header, [row.line for row in rows], cells)


def _has_no_numbers(row: Row) -> bool:
    return not any(map(is_numeral, row.cells))


def _fits(header: Row, rows: list[Row]) -> bool:
    return bool(rows) and len(rows[0].cells) <= len(header.cells) <= rows[0].span + 1


def _fitted(row: Row, width: int, ends_in_list: bool, delimiter: str) -> list[str]:
    if len(row.cells) > width and ends_in_list:
        return [*row.cells[: width - 1], ",".join(row.cells[width - 1 :])]
    # Between spaces, nothing shows which cell is missing.
    if len(row.cells) > width or (delimiter == " " and len(row.cells) < width - ends_in_list):
        cells = counted(len(row.cells), "cell")
        raise fault(row.line, f"this row has {cells}, and the header has {width}")
    return row.padded(width)
