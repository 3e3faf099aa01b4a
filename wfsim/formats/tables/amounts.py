"""The numbers of a column, in our units.

A cell's unit is its own, else the heading's, else that of a column of units, else a title's.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial

from wfsim.formats.tables import units
from wfsim.formats.tables.grid import MOST_TITLES
from wfsim.formats.tables.headings import bracketed_unit
from wfsim.formats.tables.numerals import is_doubtful, is_numeral, shown_mark
from wfsim.formats.tables.sheet import Sheet, is_amount
from wfsim.formats.tables.table import Column, InputTable
from wfsim.formats.tables.units import Quantity, duration, is_missing, parse_amount, split_amount
from wfsim.formats.tables.vocabulary import (
    DELAY,
    MEMORY,
    PRICE,
    RUNTIME,
    SIZE,
    Role,
    states_unit_of,
)
from wfsim.formats.text.places import fault, where
from wfsim.support.errors import WfsimError, counted, located
from wfsim.support.numbers import check_amount

# Where a title has a unit, it is about these and not about a boot time, say.
_MAIN_ROLES = (RUNTIME, SIZE, DELAY, PRICE, MEMORY)
_IN_TITLE = re.compile(
    r"[(\[](?:in )?([^()\[\]]{2,20}|h)[)\]]|\b(?:in|(?i:units?)\W+)\s*\b([\w/]+)(?!\W*[\d:=])\b"
)


@dataclass(frozen=True)
class Amounts:
    """Reads the cells of one column."""

    sheet: Sheet
    cells: list[str]
    quantity: Quantity
    units: list[str]  # of a bare number, in each row
    mark: str  # the decimal one, if the table shows it

    def at(self, row: int) -> float | None:
        cell, line = self.cells[row], self.sheet.lines[row]
        if not self.mark and is_doubtful(split_amount(cell)[0], self.sheet.delimiter):
            cause = "may have a decimal mark or a thousands mark; drop the mark or add a digit"
            raise fault(line, f"{cell!r} {cause}")
        return parse_amount(cell, self.quantity, self.units[row], self.mark or ".", line)

    def all(self) -> list[float | None]:
        return list(map(self.at, range(len(self.cells))))


def amounts_of(table: InputTable, *columns: Column) -> list[Amounts]:
    """Take the columns, and give a reader of each."""
    for column in columns:
        table.take(column)
    shared_mark, found = _table_mark(table), []
    units_for = cache(partial(_units, table))
    for column in columns:
        quantity = column.role.quantity or units.NUMBER
        cells = _without_foreign_unit(table, column, quantity)
        if not column.match.is_readable and quantity.examples and quantity is not units.MEMORY_SIZE:
            raise table.unknown_unit(column)
        if quantity.is_time and (clock := next((cell for cell in cells if ":" in cell), "")):
            table.remarks.notice(f"{clock[:40]!r} is taken as hours, minutes and seconds")
        row_units = units_for(column.role, column.match.unit * column.match.is_readable)
        if quantity is units.RATE and not any(row_units) and any(map(is_numeral, cells)):
            raise table.unknown_unit(column)
        mark = shown_mark(_numerals(cells)) or shared_mark
        found.append(Amounts(table.sheet, cells, quantity, row_units, mark))
    return found


def amounts_in(table: InputTable, column: Column | None) -> list[float | None]:
    return amounts_of(table, column)[0].all() if column else [None] * len(table.sheet.rows)


def holds_amounts(sheet: Sheet, column: Column) -> bool:
    """Whether every cell is empty or an amount of the right kind, and not all are empty."""
    quantity = column.role.quantity or units.NUMBER
    cells = {cell for cell in sheet.column(column.place) if not is_missing(cell)}
    try:
        for cell in cells:
            parse_amount(cell, quantity, column.match.unit, shown_mark(_numerals([cell])) or ".", 0)
    except WfsimError:
        return False
    return bool(cells)


def memories_in(table: InputTable, column: Column | None) -> list[float | None]:
    """Earlier releases skipped memory, so what cannot be read is left out and never refused."""
    sizes: list[float | None] = [None] * len(table.sheet.rows)
    if column is None:
        return sizes
    amounts, causes = amounts_of(table, column)[0], []
    if not any(amounts.cells):
        return sizes
    if not any(amounts.units) and not any(split_amount(cell)[1] for cell in amounts.cells):
        way = table.option(f"{column.role.key}_GB", column.place)
        table.give_back(
            column,
            f"a column of memory with no unit is left out: {column.heading}; "
            f"give its unit as in {way}",
        )
        return sizes
    for row, line in enumerate(table.sheet.lines):
        try:
            sizes[row] = _memory(amounts.at(row), line)
        except WfsimError as error:
            causes.append(error)
    if causes:
        rows = f" in {counted(len(causes), 'row')}" * (len(causes) < len(sizes))
        table.remarks.warn(f"the column {column.heading!r} is left out{rows}: {causes[0]}")
    return sizes


def _memory(size: float | None, line: int) -> float:
    if size is None:
        raise fault(line, "the cell is empty")
    with located(where(line)):
        check_amount(size, "the memory")
    return size


def _without_foreign_unit(table: InputTable, column: Column, quantity: Quantity) -> list[str]:
    """The cells. Where all have one unit that we do not know, `--columns` can say what it is."""
    cells = table.sheet.column(column.place)
    first = next((cell for cell in cells if is_amount(cell)), "")
    unit = split_amount(first)[1]
    if not unit or quantity.scale(unit) or (quantity.is_time and duration(first) is not None):
        return cells
    parts = [split_amount(cell) for cell in cells]
    shortest = min((unit for _, unit in parts if unit), key=len)  # as `jour` is of `jours`
    if not all(unit.startswith(shortest) for _, unit in parts if unit):
        return cells
    if column.has_said_unit or (column.is_said and not quantity.examples):
        return [numeral for numeral, _ in parts]
    is_shared = not any(is_numeral(cell) for cell in cells)
    if is_shared and quantity.examples and quantity is not units.MEMORY_SIZE:
        raise table.unknown_unit(column._replace(match=column.match._replace(unit=unit)))
    return cells


def _table_mark(table: InputTable) -> str:
    """Only columns of amounts show it, since `1,2` may be a list of tasks in another."""
    places = [place for place, column in table.taken.items() if column and column.role.quantity]
    return shown_mark(cell for place in places for cell in _numerals(table.sheet.column(place)))


def _numerals(cells: list[str]) -> Iterator[str]:
    return (split_amount(cell)[0] for cell in cells if "," in cell or "." in cell)


def _units(table: InputTable, role: Role, unit: str) -> list[str]:
    """Each row's unit for a bare number. `unit` is the heading's."""
    sheet, quantity = table.sheet, role.quantity or units.NUMBER
    has_unit = units.money_words(unit)[1] if quantity is units.MONEY else unit
    if has_unit or (role not in _MAIN_ROLES and role in table.kind.roles):
        return [unit] * len(sheet.rows)
    for place, heading in enumerate(sheet.header):
        if (trust := states_unit_of(heading, role)) and place not in sheet.said:
            cells = ["" if is_missing(cell) else cell for cell in sheet.column(place)]
            if trust == "sure" or any(cell and quantity.scale(cell) for cell in cells):
                table.take_cells(place)
                return cells
    return [_in_title(table, quantity) or unit] * len(sheet.rows)


def _in_title(table: InputTable, quantity: Quantity) -> str:
    """A unit in a title, in a comment or in a matrix's corner, if they state only one."""
    sheet = table.sheet
    texts = [" ".join(row.cells) for row in sheet.skipped[:MOST_TITLES]]
    found = [match[1] or match[2] for text in texts for match in _IN_TITLE.finditer(text)]
    found += [bracketed_unit(heading)[1] for heading in sheet.header[:1] if _is_corner(table)]
    if quantity is units.MONEY:
        found = [m[0] for text in texts for m in re.finditer(r"(?i)\b(per \w+|\w+ly)\b|/\w+", text)]
    # `in MS Project` is no time.
    found = [unit for unit in found if not (quantity.is_time and unit.isupper())]
    scales = {scale: unit for unit in found if unit and (scale := quantity.scale(unit))}
    if len(scales) != 1:
        return ""
    unit = scales.popitem()[1]
    table.remarks.notice(f"took the unit {unit!r} from the text around the table")
    return unit


def _is_corner(table: InputTable) -> bool:
    first = table.taken.get(0)
    return 0 in table.taken and not (first and first.role.quantity)
