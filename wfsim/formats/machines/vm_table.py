"""A table of VMs. Each row is what a `[[vm]]` of a TOML platform is, with the keys as columns."""

import re
from typing import Any

from wfsim.formats.own.platforms import VM_KEYS, platform_from
from wfsim.formats.tables.grid import Grid
from wfsim.formats.tables.headings import is_label, unit_after
from wfsim.formats.tables.labels import plain
from wfsim.formats.tables.memory import memory_column
from wfsim.formats.tables.numerals import DASHES, decimal_mark, is_numeral, parse_numeral
from wfsim.formats.tables.records import records_of
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.text.places import fault
from wfsim.formats.text.remarks import Remarks
from wfsim.formats.text.settings import Section, seconds
from wfsim.model.platform import Platform
from wfsim.support.errors import WfsimError, few

_OTHER_NAMES = {
    "count": ("quantity", "instances", "numberofvms"),
    "cores": ("cpus", "vcpu", "vcpus", "pes", "pesnumber", "numberofcores"),
    "bandwidth": ("bw",),
    "boot": ("boottime",),
    "price": ("cost", "priceperhour", "costperhour", "hourlyprice"),
}
_MIPS_LIKE = 100
_NAMES = ("name", "vm", "vmname", "type", "vmtype", "instance", "instancetype", "machine", "host")
# Units that change nothing. Times and bandwidths take theirs as TOML does.
_PLAIN_UNITS = {
    "price": r"(?i)(\$|€|£|usd|eur)?\s*((/|per)\s*(h|hr|hour))?",
    "idle_power": "(?i)w?|watts",
    "busy_power": "(?i)w?|watts",
}


def find_vm_table(grid: Grid) -> Sheet | None:
    return records_of(grid, lambda cells: any(map(_key_of, cells)))


def read_vm_table(sheet: Sheet, name: str, remarks: Remarks) -> Platform:
    sheet.drop_totals(remarks)
    columns: dict[str, tuple[int, str]] = {}
    for place, heading in enumerate(sheet.header):
        key, unit = _key_of(heading) or ("", "")
        if key in columns:
            raise WfsimError(f"both {sheet.header[columns[key][0]]!r} and {heading!r} give {key}")
        if key:
            columns[key] = place, unit
    memory_place, memories = memory_column(sheet, remarks)
    rest = [p for p in range(sheet.width) if not _key_of(sheet.header[p]) and any(sheet.column(p))]
    rest = [place for place in rest if place != memory_place]
    labels = [p for known in _NAMES for p in rest if plain(sheet.header[p]) == known]
    labels += [p for p in rest if is_label(sheet.header[p]) or (p == 0 and sheet.is_text(0))]
    if unread := [sheet.heading(place) for place in rest if place not in labels]:
        remarks.warn(f"these columns are not understood, and are left out: {few(unread)}")

    tables = _vm_sections(sheet, columns, labels, remarks)
    for table, memory in zip(tables, memories, strict=True):
        table.values |= {"memory": f"{memory!r} B"} if memory else {}
    if 0 in memories:
        remarks.warn(f"line {sheet.lines[memories.index(0)]}: a memory of 0 is taken as no limit")
    platform = platform_from(Section({"vm": tables}), name)
    if "speed" in columns and min(vm.speed for vm in platform.vms) >= _MIPS_LIKE:
        remarks.notice("speed 100 is 100 times as fast as speed 1; for MIPS, name the column mips")
    return platform


def _vm_sections(
    sheet: Sheet, columns: dict[str, tuple[int, str]], labels: list[int], remarks: Remarks
) -> list[Section]:
    """`columns` has each key's place and unit, and the first of `labels` names the VMs."""
    rows = [[cell.strip("$€£ ") for cell in row] for row in sheet.rows]
    lined = list(zip(sheet.lines, rows, strict=True))
    cells = [(line, row[place]) for line, row in lined for place, _ in columns.values()]
    mark = decimal_mark((cell for cell in cells if is_numeral(cell[1])), sheet.delimiter)
    sections = []
    for line, row in lined:
        values = {
            key: _value(row[place], unit, mark, line)
            for key, (place, unit) in columns.items()
            if row[place] and row[place] not in DASHES
        }
        if not values:
            raise fault(line, "this row has no value of a VM")
        for keys in ({"speed", "mips"}, {"price"}):
            if keys & columns.keys() and not keys & values.keys():
                remarks.warn(f"line {line}: no {' or '.join(sorted(keys))}; the default is taken")
        if labels and row[labels[0]]:
            values["name"] = row[labels[0]]
        sections.append(Section(values, path=f"line {line}"))
    return sections


def _key_of(heading: str) -> tuple[str, str] | None:
    """The `[[vm]]` key that a heading means, and the unit to put after its numbers."""
    if unit_after(heading, ("speed", "cpu", "capacity")) in ("MIPS", "mips", "Mips"):
        return "mips", ""
    for key, reader in VM_KEYS.items():
        unit = unit_after(heading, (plain(key), *_OTHER_NAMES.get(key, ())))
        if unit is None or key in ("name", "memory"):
            continue
        if reader is seconds or key in ("bandwidth", "recovery"):
            return key, unit
        if re.fullmatch(_PLAIN_UNITS.get(key, ""), unit):
            return key, ""
    return None


def _value(cell: str, unit: str, mark: str, line: int) -> Any:
    if not is_numeral(cell):
        return cell
    number = parse_numeral(cell, mark, line) or 0.0
    return f"{number!r} {unit}" if unit else int(number) if number.is_integer() else number
