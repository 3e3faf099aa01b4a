"""The numbers of a column, in our units."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial

from wfsim.formats.tables.numerals import is_doubtful, is_numeral, shown_mark
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.tables.stated import cells_of, row_units
from wfsim.formats.tables.table import Column, InputTable
from wfsim.formats.tables.units import (
    TEXT,
    Quantity,
    is_missing,
    parse_amount,
    split_amount,
)
from wfsim.formats.text.places import fault, where
from wfsim.support.errors import WfsimError, counted, located
from wfsim.support.numbers import check_amount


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
    units_for = cache(partial(row_units, table))
    for column in columns:
        quantity, cells = column.role.quantity, cells_of(table, column)
        unit = column.match.unit * column.match.is_readable
        if column.match.trust == "vague":  # a `length` is in MI only if nothing else is said
            units = [stated or unit for stated in units_for(column.role, "")]
        else:
            units = units_for(column.role, unit)
        if quantity.refuses_unknown and not any(units) and any(map(is_numeral, cells)):
            _settle_bare_numbers(table, column)
        mark = shown_mark(_numerals(cells)) or shared_mark
        found.append(Amounts(table.sheet, cells, quantity, units, mark))
    return found


def _settle_bare_numbers(table: InputTable, column: Column) -> None:
    """A heading in another language may state a unit that we do not see."""
    role = column.role
    if not role.quantity.scale(""):
        raise table.unknown_unit(column)
    if column.is_said and table.sheet.header and not role.match(column.heading):
        unit = role.quantity.examples[0]
        table.remarks.notice(
            f"no unit is known for the {role.key} that --columns names; took {unit}"
        )


def amounts_in(table: InputTable, column: Column | None) -> list[float | None]:
    return amounts_of(table, column)[0].all() if column else [None] * len(table.sheet.rows)


def holds_amounts(sheet: Sheet, column: Column) -> bool:
    """Whether every cell is empty or an amount of the right kind, and not all are empty."""
    quantity = column.role.quantity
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


def _table_mark(table: InputTable) -> str:
    """Only columns of amounts show it, since `1,2` may be a list of tasks in another."""
    places = [column.place for column in table.columns if column.role.quantity is not TEXT]
    return shown_mark(cell for place in places for cell in _numerals(table.sheet.column(place)))


def _numerals(cells: list[str]) -> Iterator[str]:
    return (split_amount(cell)[0] for cell in cells if "," in cell or "." in cell)
