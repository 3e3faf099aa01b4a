"""A connectivity matrix: row i, column j is the bytes that task i sends to task j."""

import itertools
import math

from wfsim.formats.tables.numerals import DASHES
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.tables.square import Square, square_of
from wfsim.formats.tables.table import reading
from wfsim.formats.tables.vocabulary import SIZE, TableKind
from wfsim.formats.text.places import fault
from wfsim.formats.workflows.draft import Draft
from wfsim.formats.workflows.wiring import UNKNOWN

_KIND = TableKind("connectivity matrix")


def read_connectivity(sheet: Sheet, draft: Draft) -> None:
    for cells in sheet.rows:  # unlike an empty cell, a dash is a choice not to write 0
        cells[:] = ["-1" if cell in DASHES else cell for cell in cells]
    with reading(sheet, _KIND, draft.remarks) as table:
        square = square_of(table, SIZE)
        _refuse_unlabelled_gaps(sheet, square)
        for number, row in enumerate(square.cells):
            if 0 < (row[number] or 0) < math.inf:
                raise fault(square.lines[number], "the diagonal is not 0, so there is a cycle")
    names = square.names or [str(number) for number in range(len(square.cells))]
    zero_is_edge = _zero_is_edge(square, names, draft)
    draft.remarks.took("format", _KIND.name)
    draft.remarks.took("tasks", "the labels" if square.names else "the rows, numbered from 0")
    draft.remarks.took("edge sizes", "the cells, in bytes from row to column")
    draft.runtime_hint = "a connectivity matrix has none, so give their matrix with --costs FILE"
    for number, (line, row) in enumerate(zip(square.lines, square.cells, strict=True)):
        draft.add_task(names[number], UNKNOWN, line)
        for child, cell in enumerate(row):
            if cell is None or _is_mark(cell):
                continue
            if draft.number(cell, "size", line) or (zero_is_edge and not cell and child != number):
                draft.add_edge(names[number], names[child], line, cell)


def _is_mark(cell: float | None) -> bool:
    return cell in (-1, math.inf)


def _refuse_unlabelled_gaps(sheet: Sheet, square: Square) -> None:
    """Empty rows and columns vanish, and without labels the rest would shift."""
    for number, row in enumerate([] if square.names else square.cells):
        if any(cell is None for place, cell in enumerate(row) if place != number):
            raise fault(sheet.lines[number], "a matrix with no labels needs 0 in its empty cells")


def _zero_is_edge(square: Square, names: list[str], draft: Draft) -> bool:
    """It is, where the matrix has another mark for no edge. The diagonal shows nothing."""
    cells = square.cells
    pairs = list(itertools.permutations(range(len(cells)), 2))
    marked = [(i, j) for i, j in pairs if _is_mark(cells[i][j])]
    zeros = [(i, j) for i, j in pairs if cells[i][j] == 0]
    if not (marked and zeros):
        return False
    for i, j in zeros:
        if cells[j][i] is not None and not _is_mark(cells[j][i]):
            cause = f"{names[i]} and {names[j]} would depend on each other"
            raise fault(square.lines[i], f"where -1 or - is no edge, 0 is an edge, so {cause}")
    # Marks in one triangle alone may only be blanking it out.
    is_doubtful = len(cells) > 2 and len({i < j for i, j in marked}) == 1
    say = draft.remarks.warn if is_doubtful else draft.remarks.notice
    say("-1 or - means no edge here, so each 0 off the diagonal is an edge with no data")
    return True
