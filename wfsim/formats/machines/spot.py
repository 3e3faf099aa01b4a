"""A price list's spot prices as types beside the on-demand ones."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from wfsim.formats.machines.price_list import ListedType, matches
from wfsim.formats.own.platforms import amended, without_outages
from wfsim.formats.text.remarks import Remarks
from wfsim.model.vm import REPLACE
from wfsim.support.errors import counted, few

Values = dict[str, Any]  # as in a `[[vm]]` table


def spot_name(name: str) -> str:
    return f"{name}-spot"


def has_spot_prices(types: Sequence[ListedType]) -> bool:
    return any(listed.spot_price for listed in types)


def matching_spot_types(
    types: Sequence[ListedType], chosen: Collection[str], pattern: str
) -> list[str]:
    """The names of the chosen types whose spot types the pattern matches."""
    names = (listed.name for listed in types if listed.spot_price and listed.name in chosen)
    return [name for name in names if matches(spot_name(name), pattern)]


def with_spot_types(
    chosen: Mapping[str, Values],
    types: Sequence[ListedType],
    remarks: Remarks,
    for_spot: Mapping[str, Values] | None = None,
) -> list[Values]:
    """Where a list has spot prices, the outages that a type is given are those of its spot type.

    `for_spot` has, by the name of a type, what is said of its spot type alone.
    """
    if not has_spot_prices(types):
        return list(chosen.values())
    prices, spot_types, unpriced = {each.name: each.spot_price for each in types}, [], []
    for name, values in chosen.items():
        spot = {"recovery": REPLACE} | values | {"price": prices[name], "count": "any"}
        spot = amended(spot, (for_spot or {}).get(name, {})) | {"name": spot_name(name)}
        if "mean_uptime" in spot and spot["price"] is None:
            unpriced.append(name)
        elif "mean_uptime" in spot:
            spot_types.append(spot)
        elif for_spot and name in for_spot:
            remarks.warn(f"{spot['name']} has no mean_uptime, and so is not on offer")
    if spot_types:
        names = few([spot["name"] for spot in spot_types])
        remarks.notice(f"its spot prices add {counted(len(spot_types), 'type')}: {names}")
    if unpriced:
        tell = remarks.notice if spot_types else remarks.warn
        tell(f"these types have no spot price, and are on demand only: {few(unpriced)}")
    elif not spot_types:
        remarks.notice("left out its spot prices; a TOML platform asks for them with `mean_uptime`")
    return [*map(without_outages, chosen.values()), *spot_types]
