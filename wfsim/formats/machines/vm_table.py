"""A table of VMs. Each row is what a `[[vm]]` of a TOML platform is, with the keys as columns."""

import re
from collections.abc import Sequence
from typing import Any

from wfsim.formats.own.platforms import platform_from
from wfsim.formats.tables.amounts import Amounts, amounts_of, holds_amounts, memories_in
from wfsim.formats.tables.guesses import looks_like_matrix
from wfsim.formats.tables.labels import plain, twins
from wfsim.formats.tables.numerals import DASHES
from wfsim.formats.tables.records import names_its_rows
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.tables.summaries import drop_summaries
from wfsim.formats.tables.table import Column, InputTable, reading
from wfsim.formats.tables.units import (
    is_amount,
    is_missing,
    money_words,
    rough_number,
    split_amount,
)
from wfsim.formats.tables.vocabulary import (
    BANDWIDTH,
    MEMORY,
    NO_UNIT,
    PRICE,
    SPEED,
    VM_CORES,
    VM_NAME,
    VMS,
    Role,
    surely_names,
)
from wfsim.formats.text.remarks import Remarks
from wfsim.formats.text.settings import Section
from wfsim.model.platform import Platform
from wfsim.support.errors import WfsimError, counted, few

_MIPS_LIKE = 100
_FIGURES = [role for role in VMS.roles if role not in (VM_NAME, MEMORY)]
_DEFAULTS = ({"speed", "mips"}, "speed 1"), ({"price"}, "0"), ({"cores"}, "1")
_MOST_VMS_NAMED = 50


def is_vm_header(names: list[str]) -> bool:
    return any(role.reads(name) for name in names for role in _FIGURES)


def holds_vms(sheet: Sheet) -> bool:
    is_said = any(VM_NAME.match(said.key) or MEMORY.match(said.key) for said in sheet.said.values())
    is_matrix = names_its_rows if surely_names(sheet.names, *_FIGURES) else looks_like_matrix
    return is_said or (is_vm_header(sheet.names) and not is_matrix(sheet))


def read_vm_table(sheet: Sheet, name: str, remarks: Remarks) -> Platform:
    with reading(sheet, VMS, remarks) as table:
        rows = vm_rows(table)
        sections = [Section(values, path=f"line {line}") for line, values in rows]
        platform = platform_from(Section({"vm": sections}), name)
    if remark := twins([values.get("name", "") for _, values in rows]):
        remarks.warn(remark)
    return platform


def vm_rows(table: InputTable) -> list[tuple[int, dict[str, Any]]]:
    """Each with its line, and its values as in TOML."""
    drop_summaries(table)
    columns = [column for role in _FIGURES if (column := table.find(role, _fits))]
    if not any(column.role is PRICE for column in columns):
        columns += _price_by_cells(table)
    memory = table.find(MEMORY)
    _drop_rows_of_text(table)
    names = _names(table)
    figures = dict(zip(columns, amounts_of(table, *columns), strict=True))
    vms = [_values(figures, row) for row in range(len(table.sheet.rows))]
    _add_memory(vms, table, memory)
    _tell_of_guesses(figures, table.remarks)
    return [
        (line, vm | ({"name": name} if name else {}))
        for line, name, vm in _usable(table, names, vms)
    ]


def values_in(table: InputTable, roles: Sequence[Role]) -> list[dict[str, Any]]:
    """For each row, those of the columns that have these roles."""
    columns = [column for role in roles if (column := table.find(role, _fits))]
    figures = dict(zip(columns, amounts_of(table, *columns), strict=True))
    return [_values(figures, row) for row in range(len(table.sheet.rows))]


def _fits(sheet: Sheet, column: Column) -> bool:
    """A column `CPU` may as well hold a clock rate or MIPS."""
    if column.role is PRICE:
        return any(map(is_amount, sheet.column(column.place)))
    numbers = [rough_number(cell) for cell in sheet.column(column.place) if not is_missing(cell)]
    are_cores = all(n.is_integer() for n in numbers) and 0 < min(numbers, default=0) < _MIPS_LIKE
    return holds_amounts(sheet, column) and (column.role is not VM_CORES or are_cores)


def _price_by_cells(table: InputTable) -> list[Column]:
    """The one column whose cells are such as `$0.05 per hour`, whatever its heading."""
    sheet = table.sheet
    places = [
        place
        for place in table.free
        if sheet.has_amounts(place)
        and any(all(money_words(split_amount(cell)[1])[:2]) for cell in sheet.column(place))
    ]
    columns = [Column(p, sheet.heading(p), PRICE, NO_UNIT._replace(trust="loose")) for p in places]
    return [table.take(columns[0])] if len(columns) == 1 else []


def _drop_rows_of_text(table: InputTable) -> None:
    """Such as the name of a family of types, or a footnote."""
    places, rows = [column.place for column in table.columns], table.sheet.rows
    bare = [n for n, row in enumerate(rows) if all(row[p] in ("", *DASHES) for p in places)]
    if len(bare) == len(rows):
        raise WfsimError("no row gives a speed, cores or a price")
    names = {number: next(filter(None, rows[number])) for number in bare}
    cause = "has no value of a VM, and is left out"
    table.drop_rows({number: f"the row {name!r} {cause}" for number, name in names.items()})


def _names(table: InputTable) -> list[str]:
    sheet, named = table.sheet, table.named(VM_NAME)
    labels = [p for p in table.free if table.is_label(p) or (p == 0 and sheet.is_text(0))]
    sure = [column.place for column in named if column.match.trust == "sure"]
    places = [p for p in (*sure, *labels, *(c.place for c in named)) if any(sheet.column(p))]
    if not places:
        return [""] * len(sheet.rows)
    table.excuse(*places)
    column = table.take(table.column(places[0], VM_NAME))
    if len(set(places)) > 1 and not column.is_said:
        table.remarks.notice(f"took the VMs' names from {column.title}")
    return sheet.column(column.place)


def _values(figures: dict[Column, Amounts], row: int) -> dict[str, Any]:
    """As in TOML."""
    values = {column.role.key: _value(column.role, cells, row) for column, cells in figures.items()}
    return {key: value for key, value in values.items() if value is not None}


def _value(role: Role, amounts: Amounts, row: int) -> Any:
    cell = amounts.cells[row]
    if not re.search(r"\d", cell) and not is_missing(cell):
        if role is PRICE:  # such as `on request`
            return 0 if cell.lower() == "free" else None
        return cell  # such as a count of `any`
    if (number := amounts.at(row)) is None:
        return None
    return (
        f"{number!r} B/s" if role is BANDWIDTH else int(number) if number.is_integer() else number
    )


def _add_memory(vms: list[dict[str, Any]], table: InputTable, column: Column | None) -> None:
    sizes = memories_in(table, column)
    for vm, size in zip(vms, sizes, strict=True):
        vm |= {"memory": f"{size!r} B"} if size else {}
    if 0 in sizes:
        line = table.sheet.lines[sizes.index(0)]
        table.remarks.warn(f"line {line}: a memory of 0 is taken as no limit")


def _usable(
    table: InputTable, names: list[str], vms: list[dict[str, Any]]
) -> list[tuple[int, str, dict[str, Any]]]:
    """With their lines and names. A VM with no price is free only if the row says how many."""
    keys = {column.role.key for column in table.columns}
    has_prices = any("price" in vm for vm in vms)
    kept, unpriced = [], []
    for line, name, vm in zip(table.sheet.lines, names, vms, strict=True):
        if has_prices and "price" not in vm and not isinstance(vm.get("count"), int):
            unpriced.append(f"{name} at line {line}" if name else f"line {line}")
            continue
        for wanted, default in _DEFAULTS:
            if wanted & keys and not wanted & vm.keys():
                lacking = " or ".join(sorted(wanted))
                table.remarks.warn(f"line {line}: no {lacking}, so {default} is taken")
        kept.append((line, name, vm))
    if unpriced:
        table.remarks.warn(
            f"left out {counted(len(unpriced), 'type')} with no price: "
            f"{few(unpriced, _MOST_VMS_NAMED)}; write 0 for one that is free"
        )
    return kept


def _tell_of_guesses(figures: dict[Column, Amounts], remarks: Remarks) -> None:
    for column, amounts in figures.items():
        stated = {*amounts.units, *(split_amount(cell)[1] for cell in amounts.cells)}
        if column.role is PRICE:
            _check_currency(column, amounts.cells)
        is_bare = column.role is PRICE and not any(money_words(unit)[1] for unit in stated)
        if column.match.trust == "loose" or (is_bare and plain(column.heading) != "price"):
            period = ", as that of an hour" * is_bare
            remarks.notice(f"took {column.role.key} from {column.title}{period}")
        is_bare_speed = column.role is SPEED and not any(stated)
        if is_bare_speed and not any(rough_number(cell) < _MIPS_LIKE for cell in amounts.cells):
            remarks.notice(
                "speed 100 is 100 times as fast as speed 1; for MIPS, name the column mips"
            )


def _check_currency(column: Column, cells: list[str]) -> None:
    """`$` is the sign of several currencies, so a code beside it decides."""
    found = {"".join(money_words(split_amount(cell)[1])[0][-1:]) for cell in cells} - {"", "cents"}
    if len(found) > 1:
        raise WfsimError(f"the column {column.heading!r} mixes currencies: {few(sorted(found))}")
