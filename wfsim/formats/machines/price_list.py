"""A price list as the types of a catalogue. docs/price-lists.md gives the rules."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

from wfsim.formats.machines.families import TELLING, oddity
from wfsim.formats.machines.vm_table import holds_vms, is_vm_header, values_in, vm_rows
from wfsim.formats.tables.amounts import amounts_in, amounts_of
from wfsim.formats.tables.grid import Grid
from wfsim.formats.tables.keys import ColumnKeys
from wfsim.formats.tables.labels import plain
from wfsim.formats.tables.records import records_of
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.tables.table import Column, InputTable, reading
from wfsim.formats.tables.vocabulary import (
    COUNT,
    MEMORY,
    NO_UNIT,
    PRICE,
    VM_CORES,
    VM_NAME,
    VMS,
    Role,
    names_any,
)
from wfsim.formats.text.remarks import Remarks
from wfsim.support.errors import WfsimError, counted, few, unknown

BY_THE_SECOND = {"billing_interval": 1.0, "minimum_charge": 60.0}

# Those of ec2instances.info, and then SkyPilot's.
_HEADINGS = {
    VM_NAME: ("apiname", "instancetype"),
    VM_CORES: ("vcpus",),
    MEMORY: ("instancememory", "memory", "memorygib"),
    PRICE: ("ondemand", "linuxondemandcost", "ondemandcost", "linuxondemand", "price"),
}
_SPOT_PRICES = ("spotprice", "linuxspotaveragecost", "linuxspotcost", "linuxspotminimumcost")
_SKYPILOTS_OWN = ("region", "availabilityzone", "acceleratorname", "gpuinfo", "arch")
_REGIONS = ("region", "location", "regioncode")
_MOST_FAMILIES_NAMED = 8


class ListedType(NamedTuple):
    line: int
    values: dict[str, Any]  # as in a `[[vm]]` table
    region: str
    oddity: str  # why it is left out unless it is asked for
    spot_price: float | None

    @property
    def name(self) -> str:
        return self.values["name"]


def is_price_list(sheet: Sheet) -> bool:
    """A table that says how many VMs there are is the user's own, wherever its columns are from."""
    return _is_providers_header(sheet.header) and not names_any(sheet.names, COUNT)


def vm_sheet(grid: Grid, keys: ColumnKeys) -> Sheet:
    return records_of(grid, keys, _is_providers_header, is_vm_header)


def _is_providers_header(headings: Sequence[str]) -> bool:
    names = set(map(plain, headings))
    is_skypilots = {"instancetype", "memorygib", "price"} <= names and (
        "spotprice" in names or ("MemoryGiB" in headings and not names.isdisjoint(_SKYPILOTS_OWN))
    )
    is_export = "apiname" in names and any("ondemand" in name for name in names)
    return (is_skypilots or is_export) and "vcpus" in names


def listed_types(sheet: Sheet, remarks: Remarks) -> list[ListedType]:
    """Every row with a price, of a provider's list or of a plain table of VMs."""
    headings = list(map(plain, sheet.header))
    cells = {
        line: dict(zip(headings, row, strict=False))
        for line, row in zip(sheet.lines, sheet.rows, strict=True)
    }
    if not (is_price_list(sheet) or holds_vms(sheet)):
        raise WfsimError("this is not a price list, or a table of VMs with names and prices")
    with reading(sheet, VMS, remarks) as table:
        for place, heading in enumerate(headings):
            if heading in (*_REGIONS, *TELLING) and place not in sheet.said:
                table.take_cells(place)
        spot_prices = _spot_prices(table)
        rows = _priced_rows(table) if is_price_list(sheet) else vm_rows(table)
    if not any("price" in values and "name" in values for _, values in rows):
        raise WfsimError("no row of this list has a name and a price")
    return [
        ListedType(
            line,
            {"name": f"line-{line}", "count": "any"} | values,
            next(filter(None, map(cells[line].get, _REGIONS)), ""),
            oddity(values.get("name", ""), cells[line]),
            spot_prices.get(line) or None,
        )
        for line, values in rows
    ]


def _spot_prices(table: InputTable) -> dict[int, float | None]:
    """By line. There are none where the spot prices are the only ones, or stand for the price."""
    sheet, headings = table.sheet, list(map(plain, table.sheet.header))
    places = [headings.index(name) for name in _SPOT_PRICES if name in headings]
    others = [name for place, name in enumerate(sheet.names) if place not in places]
    has_other = is_price_list(sheet) or names_any(others, PRICE)
    if not (places and has_other) or any(place in sheet.said for place in places):
        return {}
    column, prices = table.column(places[0], PRICE), {}
    try:
        prices = dict(zip(sheet.lines, amounts_in(table, column), strict=True))
    except WfsimError as error:  # they may not be wanted at all
        table.remarks.warn(f"left out the spot prices: {error}")
    table.take_cells(column.place)  # so that it does not count as the price
    if len(places) > 1 or "minimum" in headings[column.place]:
        table.remarks.notice(f"its spot prices are those of {column.title}")
    return prices


def _priced_rows(table: InputTable) -> list[tuple[int, dict[str, Any]]]:
    """The cheapest first. Providers write 0 for a price that they lack."""
    sheet = table.sheet
    name, *figures = (_column(table, role) for role in _HEADINGS)
    added = values_in(table, [role for role in VMS.roles if role not in _HEADINGS])
    table.excuse(*table.free)
    table.remarks.notice(f"took the price from {figures[-1].title}")
    cores, memory, price = amounts_of(table, *figures)
    rows, unpriced = [], set()
    for row, (line, label) in enumerate(zip(sheet.lines, sheet.column(name.place), strict=True)):
        if not label:  # Google Cloud's accelerators have rows of their own
            continue
        if (cost := price.at(row)) and (count := cores.at(row)) and (size := memory.at(row)):
            values = {"cores": max(1, math.floor(count)), "memory": f"{size!r} B", "price": cost}
            rows.append((line, {"name": label} | values | added[row]))
        else:
            unpriced.add(label)
    if names := sorted(unpriced - {values["name"] for _, values in rows}):
        types = counted(len(names), "type")
        table.remarks.notice(f"left out {types} with no price, cores or memory: {few(names)}")
    return sorted(rows, key=lambda row: (row[1]["price"], row[1]["name"]))


def _column(table: InputTable, role: Role) -> Column:
    headings = list(map(plain, table.sheet.header))
    places = [headings.index(name) for name in _HEADINGS[role] if name in headings]
    columns = [*table.said(role), *(table.column(p, role) for p in places if p in table.free)]
    if not columns:
        way = f"--columns {role.key}=HEADING"
        raise WfsimError(f"no column of this price list is known to give {role.key}; add {way}")
    if plain(columns[0].heading) == "memorygib":  # in any letter case
        return table.take(columns[0]._replace(match=NO_UNIT._replace(unit="GiB")))
    return table.take(columns[0])


def in_region(types: list[ListedType], region: str | None, remarks: Remarks) -> list[ListedType]:
    """Each type once, at its least prices there. By default it is the region with most types."""
    regions: dict[str, dict[str, ListedType]] = defaultdict(dict)
    for listed in types:
        known = regions[listed.region.casefold()].setdefault(listed.name, listed)
        if listed.values | {"price": 0} != known.values | {"price": 0}:
            lines = f"lines {min(known.line, listed.line)} and {max(known.line, listed.line)}"
            remarks.warn(f"{lines} describe {listed.name} differently; the cheaper one is taken")
        spot_price = min(filter(None, (known.spot_price, listed.spot_price)), default=None)
        cheaper = min(known, listed, key=lambda each: each.values.get("price", 0))
        regions[listed.region.casefold()][listed.name] = cheaper._replace(spot_price=spot_price)
    if len(regions) > 1 and (nowhere := regions.pop("", None)):
        lines = few([listed.line for listed in nowhere.values()])
        remarks.warn(f"these lines name no region, and are left out: {lines}")
    if region and list(regions) == [""]:
        remarks.warn(f"the list names no region, so its prices are taken to be those of {region}")
    elif region:
        if region.casefold() not in regions:
            raise unknown("region", region, sorted(regions))
        return list(regions[region.casefold()].values())
    largest = max(sorted(regions), key=lambda name: len(regions[name]))
    if len(regions) > 1:
        remarks.notice(
            f"took {largest}, which has most types of its {len(regions)} regions; "
            "a TOML platform chooses another with `price_list` and `region`"
        )
    return list(regions[largest].values())


def matching(types: Sequence[ListedType], pattern: str) -> list[ListedType]:
    return [each for each in types if matches(each.name, pattern)]


def matches(name: str, pattern: str) -> bool:
    return fnmatchcase(name.casefold(), pattern.casefold())


def ordinary(types: list[ListedType], remarks: Remarks) -> list[ListedType]:
    """A list that has only odd types was made for their sake."""
    if not (kept := [listed for listed in types if not listed.oddity]):
        tell_of_odd(types, "the list has no ordinary type, so it offers", remarks)
        return types
    if odd := _odd_in_words(types):
        way = "a TOML platform asks for them with `price_list` and `types`"
        remarks.notice(f"left out {odd}; {way}")
    return kept


def tell_of_odd(types: Sequence[ListedType], lead: str, remarks: Remarks) -> None:
    if odd := _odd_in_words(types):
        remarks.notice(f"{lead} {odd}; see that your tasks can run on them")


def tell_of_speeds(types: Sequence[dict[str, Any]], remarks: Remarks) -> None:
    unknown_speeds = sum(values.keys().isdisjoint({"speed", "mips"}) for values in types)
    offered = f"{counted(len(types), 'type')} on offer"
    which = "all" if unknown_speeds == len(types) else f"{unknown_speeds:,}"
    assumed = f"; the cores of {which} are taken to be as fast as those that gave the runtimes"
    remarks.notice(offered + assumed * bool(unknown_speeds))


def _odd_in_words(types: Sequence[ListedType]) -> str:
    parts = []
    for kind, count in Counter(listed.oddity for listed in types if listed.oddity).items():
        families = sorted({each.name.partition(".")[0] for each in types if each.oddity == kind})
        parts.append(f"{count:,} {kind} ({few(families, _MOST_FAMILIES_NAMED)})")
    return f"these types: {', '.join(parts)}" if parts else ""
