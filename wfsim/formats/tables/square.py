"""A square matrix whose rows and columns stand for the same things: tasks, or VMs."""

from dataclasses import dataclass, replace

from wfsim.formats.tables.amounts import Amounts, amounts_of
from wfsim.formats.tables.headings import bracketed_unit, is_aside, is_label
from wfsim.formats.tables.keys import SKIP
from wfsim.formats.tables.labels import family, find_names, is_counting, pair_up, plain
from wfsim.formats.tables.numerals import is_numeral, is_word
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.tables.table import Column, InputTable
from wfsim.formats.tables.units import TIME
from wfsim.formats.tables.vocabulary import NO_UNIT, Role
from wfsim.formats.text.places import fault
from wfsim.support.errors import WfsimError, counted

Cells = list[float | None]


@dataclass(frozen=True)
class Square:
    """Its columns are in the order of its rows."""

    names: list[str]  # empty if it has neither labels nor a header
    lines: list[int]
    cells: list[Cells]
    extra: Cells  # the row that `square_of` was asked to set apart, if there is one


def square_of(
    table: InputTable, role: Role, *, extra_row: str = "", may_be_symmetric: bool = False
) -> Square:
    """The cells of `extra_row` are seconds."""
    sheet = table.sheet
    texts = [place for place in table.free if sheet.is_text(place) and not sheet.has_amounts(place)]

    extra = _row_named(extra_row, sheet)
    spare = int(extra is not None)
    is_open = not sheet.header and sheet.keys.header_line() is None
    if is_open and _starts_with_header(sheet, texts, spare, may_be_symmetric):
        sheet.raise_header()
    _drop_total(table)
    label, places = _layout(table, texts, len(sheet.rows) - spare)
    labels = [] if label is None else table.take_cells(label)
    if extra is not None and extra not in labels:
        raise WfsimError(f"the row {extra_row!r} needs its name in the column of labels")
    rows = [n for n in range(len(sheet.rows)) if not labels or labels[n] != extra]
    names, columns = _paired(
        [name for name in labels if name != extra], _columns(sheet, places, role), table
    )
    amounts = amounts_of(table, *columns)
    cells = [[column.at(row) for column in amounts] for row in rows]
    times = (
        [] if extra is None else _seconds(amounts, labels.index(extra), bracketed_unit(extra)[1])
    )
    return Square(names, [sheet.lines[row] for row in rows], cells, times)


def _row_named(name: str, sheet: Sheet) -> str | None:
    """Its label as it is written, which may add a unit."""
    words = (cell for row in sheet.rows if name for cell in row if cell[:1].isalpha())
    found = [cell for cell in words if plain(bracketed_unit(cell)[0]) == name]
    if len(found) > 1:
        raise WfsimError(f"the row {name!r} is given {len(found)} times")
    return found[0] if found else None


def _drop_total(table: InputTable) -> None:
    sheet, last = table.sheet, table.sheet.rows[-1][0]
    if plain(last) == "total" and len(sheet.rows) > 1 and sheet.header and last not in sheet.header:
        table.drop_rows({len(sheet.rows) - 1: f"the row {last} is left out"})


def _columns(sheet: Sheet, places: list[int], role: Role) -> list[Column]:
    """Headings such as `P1 (Mbps)` state a unit, if all have one."""
    parts = [bracketed_unit(sheet.name(place)) for place in places]
    if not all(len(unit) > 1 and role.quantity.scale(unit) for _, unit in parts):
        parts = [(sheet.name(place), "") for place in places]
    pairs = zip(places, parts, strict=True)
    return [Column(p, name, role, NO_UNIT._replace(unit=unit)) for p, (name, unit) in pairs]


def _paired(
    labels: list[str], columns: list[Column], table: InputTable
) -> tuple[list[str], list[Column]]:
    """The names, and the columns in the order of the rows."""
    if not table.sheet.header:
        return labels, columns
    headings = [column.heading for column in columns]
    if is_counting(labels) and (not labels or find_names(labels, headings) is None):
        return headings, columns  # any labels are mere row numbers
    order = pair_up(labels, headings, ("rows", "columns"), table.remarks)
    return labels, [columns[place] for place in order]


def _seconds(amounts: list[Amounts], row: int, unit: str) -> Cells:
    return [
        replace(each, quantity=TIME, units=[unit] * len(each.cells)).at(row) for each in amounts
    ]


def _starts_with_header(
    sheet: Sheet, texts: list[int], extras: int, may_be_symmetric: bool
) -> bool:
    """Whether a first row of numbers names the columns. The shape mostly tells."""
    first, rows = sheet.rows[0], len(sheet.rows) - extras
    numbers = list(filter(is_numeral, first))
    if rows < 2:
        return False
    if not texts and rows == sheet.width:
        top, side = first[1:], sheet.column(0)[1:rows]
        if not first[0] or is_word(first[0]):
            return len(set(top)) == len(top) and all(top)
        if top != side or rows < 3 or not is_counting(top):
            return False
        if may_be_symmetric:
            ways = map(sheet.keys.header_option, (sheet.lines[0], 0))
            cause = (
                f"the first row and column may be labels or numbers; add {' or else '.join(ways)}"
            )
            raise fault(sheet.lines[0], cause)
        return True
    if rows != len(numbers) + 1:
        return False
    if not texts:
        return is_counting(numbers)
    corner, below = first[texts[0]], sheet.rows[1][texts[0]]
    return is_label(corner) or (is_counting(numbers) and family(corner) is None and bool(below))


def _layout(table: InputTable, texts: list[int], count: int) -> tuple[int | None, list[int]]:
    """The column of labels, and the `count` columns of the matrix."""
    sheet = table.sheet
    distinct = [p for p in texts if sheet.is_distinct(p)]
    label = distinct[0] if distinct else 0 if 0 in texts else None
    data = [place for place in table.free if place not in texts]
    if len(data) > count and sheet.header:
        label, data = _by_headings(table, label, data, count)
    if len(data) == count + 1 and data[0] == 0:
        first = sheet.column(0)[:count]
        if is_counting(first) or sorted(first) == sorted(sheet.header[1:]):
            table.excuse(0)
            return label or 0, data[1:]
    if len(data) != count:
        size = f"{counted(count, 'row')} and {counted(len(data), 'column')} of numbers"
        lines = f"lines {sheet.lines[0]} to {sheet.lines[-1]}"
        way = f"; leave columns out as in {table.option(SKIP, *data[count:])}"
        raise WfsimError(
            f"the matrix must be square, but has {size} at {lines}" + way * (len(data) > count)
        )
    return label, data


def _by_headings(
    table: InputTable, label: int | None, data: list[int], count: int
) -> tuple[int | None, list[int]]:
    """Of too many columns, those that are named as rows are; or else all but ids and averages."""
    header = table.sheet.header
    names = set() if label is None else set(table.sheet.column(label))
    named = [place for place in data if header[place] in names]
    ids = [place for place in data if header[place] not in names and is_label(header[place])]
    asides = [place for place in data if header[place] not in names and is_aside(header[place])]
    table.excuse(*ids, *asides)
    rest = named if len(named) == count else [p for p in data if p not in asides + ids]
    return ids[-1] if label is None and ids else label, rest
