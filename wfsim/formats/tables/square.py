"""A square matrix whose rows and columns stand for the same things: tasks, or VMs."""

from dataclasses import dataclass, replace

from wfsim.formats.tables.amounts import amounts_of
from wfsim.formats.tables.headings import bracketed_unit, is_aside, is_label
from wfsim.formats.tables.keys import SKIP
from wfsim.formats.tables.labels import family, find_names, is_counting, pair_up, plain
from wfsim.formats.tables.numerals import is_numeral, is_word
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.tables.table import Column, InputTable
from wfsim.formats.tables.units import TIME
from wfsim.formats.tables.vocabulary import NO_UNIT, Match, Role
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

    def is_extra(cell: str) -> bool:
        return plain(bracketed_unit(cell)[0]) == extra_row

    extras = sum(any(map(is_extra, filter(is_word, row))) for row in sheet.rows) if extra_row else 0
    is_open = not sheet.header and sheet.keys.header_line() is None
    if is_open and _starts_with_header(sheet, texts, extras, may_be_symmetric):
        sheet.raise_header()
    last = sheet.rows[-1][0]
    is_spare = len(sheet.rows) > 1 and sheet.header and last not in sheet.header
    if is_spare and plain(last) == "total":
        table.drop_row(-1, f"the row {last} is left out")
    count = len(sheet.rows) - extras
    label, data = _roles(table, texts, count)
    if len(data) != count:
        size = f"{counted(count, 'row')} and {counted(len(data), 'column')} of numbers"
        where = f"lines {sheet.lines[0]} to {sheet.lines[-1]}"
        way = (
            f"; leave a column out as in {table.option(SKIP, data[-1])}"
            if len(data) > count
            else ""
        )
        raise WfsimError(f"the matrix must be square, but has {size} at {where}{way}")

    labels = [] if label is None else table.take_cells(label)
    apart = [n for n, name in enumerate(labels) if extras and is_extra(name)]
    if len(apart) != extras or extras > 1:
        raise WfsimError(f"the row {extra_row!r} must stand once, named in the column of labels")
    rows = [number for number in range(len(sheet.rows)) if number not in apart]
    times_unit = bracketed_unit(labels[apart[0]])[1] if apart else ""
    labels = labels and [labels[number] for number in rows]
    units = _shared_units(sheet, data, role)
    headings = [sheet.header[place] for place in data] if sheet.header else []
    headings = [bracketed_unit(heading)[0] for heading in headings] if units else headings
    if headings and is_counting(labels) and find_names(labels, headings) is None:
        labels = []  # mere row numbers
    if labels and headings:
        data = [data[n] for n in pair_up(labels, headings, ("rows", "columns"), table.remarks)]
    columns = amounts_of(
        table, *(Column(p, sheet.heading(p), role, units.get(p, NO_UNIT)) for p in data)
    )
    times = [
        replace(c, quantity=TIME, units=[times_unit] * len(sheet.rows)) for c in columns if apart
    ]
    return Square(
        labels or headings,
        [sheet.lines[number] for number in rows],
        [[column.at(number) for column in columns] for number in rows],
        [column.at(apart[0]) for column in times],
    )


def _shared_units(sheet: Sheet, places: list[int], role: Role) -> dict[int, Match]:
    """Those of headings such as `P1 (Mbps)`, if all have one."""
    units = {place: bracketed_unit(sheet.name(place))[1] for place in places}
    are_known = all(len(unit) > 1 and role.quantity.scale(unit) for unit in units.values())
    return {place: NO_UNIT._replace(unit=unit) for place, unit in units.items() if are_known}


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


def _roles(table: InputTable, texts: list[int], count: int) -> tuple[int | None, list[int]]:
    """The column of labels, and those of the matrix."""
    sheet = table.sheet
    distinct = [p for p in texts if len(set(sheet.column(p))) == len(sheet.rows)]
    label = distinct[0] if distinct else 0 if 0 in texts else None
    data = [place for place in table.free if place not in texts]
    if len(data) > count and sheet.header:
        names = sheet.column(label) if label is not None else []
        others = [p for p in data if sheet.header[p] not in names]
        ids = [p for p in others if is_label(sheet.header[p])]
        asides = [p for p in others if is_aside(sheet.header[p])]
        table.excuse(*ids, *asides)
        label = ids[-1] if label is None and ids else label
        data = [place for place in data if place not in asides + ids]
        if len(named := [place for place in data if sheet.header[place] in names]) == count:
            data = named
    if len(data) == count + 1 and data[0] == 0:
        first = sheet.column(0)[:count]
        if is_counting(first) or (sheet.header and sorted(first) == sorted(sheet.header[1:])):
            table.excuse(0)
            return label or 0, data[1:]
    return label, data
