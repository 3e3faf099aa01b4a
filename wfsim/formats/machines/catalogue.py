"""A catalogue from a price list: alone, or as a TOML platform chooses and amends its types."""

import copy
import os
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

from wfsim.formats.machines import price_list
from wfsim.formats.machines.price_list import BY_THE_SECOND, ListedType, matching
from wfsim.formats.machines.spot import (
    has_spot_prices,
    matching_spot_types,
    spot_name,
    with_spot_types,
)
from wfsim.formats.own.platforms import (
    LIST_KEYS,
    amended,
    outages_in,
    platform_from,
    vm_values,
    without_outages,
)
from wfsim.formats.tables.grid import parse_grid
from wfsim.formats.tables.keys import ColumnKeys
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.text.files import peek_text, read_text
from wfsim.formats.text.remarks import Remarks
from wfsim.formats.text.settings import Section, as_list, parse_settings, words
from wfsim.model.platform import Platform
from wfsim.support.errors import WfsimError, located, unknown


def read_price_list(sheet: Sheet, name: str, remarks: Remarks) -> Platform:
    types = price_list.in_region(price_list.listed_types(sheet, remarks), None, remarks)
    chosen = price_list.ordinary(types, remarks)
    lines = {
        name: listed.line for listed in chosen for name in (listed.name, spot_name(listed.name))
    }
    offered = with_spot_types({listed.name: listed.values for listed in chosen}, types, remarks)
    price_list.tell_of_speeds(offered, remarks)
    vms = [Section(values, path=f"line {lines[values['name']]}") for values in offered]
    return platform_from(Section(BY_THE_SECOND | {"vm": vms}), name)


def toml_platform(section: Section, name: str, folder: Path, keys: ColumnKeys) -> Platform:
    """The path of a `price_list` starts from `folder`, and `keys` are about that list."""
    given = {key: section.values[key] for key in LIST_KEYS if key in section.values}
    if not given:
        return platform_from(section, name)
    with section.at(next(iter(given))):
        if "price_list" not in given:
            raise WfsimError('it chooses from a list; add one, as price_list = "prices.csv"')
        path = _list_path(section, folder)
        with located(path):
            sheet = price_list.vm_sheet(parse_grid(read_text(path)), keys)
            types = price_list.listed_types(sheet, remarks := Remarks(str(path)))
    with section.at("region"):
        types = price_list.in_region(types, words(given.get("region", "")).strip(), remarks)
    with section.at("types"):
        chosen = _chosen(types, given.get("types"), remarks)
    whole = copy.copy(section)
    whole.values = dict(BY_THE_SECOND) if price_list.is_price_list(sheet) else {}
    whole.values |= {key: value for key, value in section.values.items() if key not in LIST_KEYS}
    outages = outages_in(section) if has_spot_prices(types) else {}
    if outages:  # they are about the spot types alone
        whole.values = without_outages(whole.values)
    elif "mean_uptime" in section.values and "recovery" not in section.values:
        remarks.notice(
            "it has no spot prices beside its prices, so all types have outages that keep their "
            'disks; for spot VMs, add recovery = "replace"'
        )
    whole.values["vm"] = _amended(chosen, types, section.sections("vm"), outages, remarks)
    return platform_from(whole, name)


def price_list_of(platform: Path) -> Path | None:
    """The list from which a file takes its types, if it is such a TOML platform."""
    with suppress(WfsimError):
        if "price" in (text := peek_text(platform, 2**20)).lower():
            section = parse_settings(text)
            return _list_path(section, platform.parent) if "price_list" in section.values else None
    return None


def _list_path(section: Section, folder: Path) -> Path:
    given = section.values["price_list"]
    return folder / os.path.expanduser(given if isinstance(given, os.PathLike) else words(given))


def _chosen(types: list[ListedType], patterns: Any, remarks: Remarks) -> list[ListedType]:
    if patterns is None:
        return price_list.ordinary(types, remarks)
    if not as_list(patterns):
        raise WfsimError('give at least one name or pattern, as ["c6i.*"]')
    names = set()
    for pattern in map(words, as_list(patterns)):
        if not (found := matching(types, pattern)):
            if matching_spot_types(types, [listed.name for listed in types], pattern):
                raise WfsimError(f"in place of {pattern!r}, give the type that it comes with")
            raise unknown("type", pattern, [listed.name for listed in types])
        names |= {listed.name for listed in found}
    chosen = [listed for listed in types if listed.name in names]
    price_list.tell_of_odd(chosen, "`types` also asks for", remarks)
    return chosen


def _amended(
    chosen: list[ListedType],
    types: list[ListedType],
    tables: list[Section],
    outages: dict[str, Any],
    remarks: Remarks,
) -> list[Section]:
    """A `[[vm]]` amends the chosen types that its name matches, or else adds VMs of its own."""
    values, own = {listed.name: outages | listed.values for listed in chosen}, []
    for_spot: dict[str, dict[str, Any]] = defaultdict(dict)
    for table in tables:
        pattern = vm_values(table).get("name", "vm")
        by_name = [listed for listed in types if listed.name.casefold() == pattern.casefold()]
        for listed in (found := by_name or matching(chosen, pattern)):
            known = values.get(listed.name, outages | listed.values)
            values[listed.name] = amended(known, table.values) | {"name": listed.name}
        if found:
            continue
        for name in (names := matching_spot_types(types, values, pattern)):
            for_spot[name] = amended(for_spot[name], table.values)
        if not names:
            own.append(table)
            with table.at("name"):
                if table.values.keys().isdisjoint({"name", "count"}):
                    raise WfsimError('say which types this is for, as name = "*", or give a count')
                if matching(types, pattern):
                    raise WfsimError(f"no chosen type matches {pattern!r}; add it to `types`")
                if "count" not in table.values or "*" in pattern:
                    cause = unknown("type", pattern, values)
                    raise WfsimError(f"{cause} (a VM that is not in the list needs a count)")
    offered = with_spot_types(values, types, remarks, for_spot)
    price_list.tell_of_speeds(offered, remarks)
    return [*own, *(Section(each, path=f"the type {each['name']}") for each in offered)]
