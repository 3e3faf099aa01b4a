"""Platform files. docs/platforms.md lists the keys."""

from collections import Counter
from dataclasses import replace
from typing import Any

from wfsim.formats.text.settings import Reader, Section, flag, number, seconds, whole, words
from wfsim.model.platform import OVERHEADS, VM, Link, Platform, names_replacement
from wfsim.model.vm import REPLACE
from wfsim.support import limits
from wfsim.support.errors import WfsimError, unknown
from wfsim.support.numbers import check_count, parse_memory, parse_rate

_RECOVERIES = {"never": None, "inf": None, REPLACE: REPLACE}


def _recovery(value: Any) -> float | str | None:
    word = str(value).strip().lower()
    if word in _RECOVERIES:
        return _RECOVERIES[word]
    if not any(map(str.isdigit, word)):
        raise WfsimError(f'expected a time, "never" or "replace", not {value!r}')
    return seconds(value)


def _count(value: Any) -> int | str:
    if str(value).strip().lower() == "any":
        return "any"
    try:
        return int(whole(value))
    except WfsimError:
        raise WfsimError(f'expected a whole number or "any", not {value!r}') from None


_ROUTE_KEYS: dict[str, Reader | None] = {"bandwidth": parse_rate, "latency": seconds}
_CLOUD_KEYS: dict[str, Reader | None] = _ROUTE_KEYS | {
    "name": words,
    "contention": flag,
    "storage_bandwidth": parse_rate,
    "billing_interval": seconds,
    "minimum_charge": seconds,
    "transfer_price": number,
    "noise": lambda value: words(value).lower(),
    "noise_cv": number,
    "failure_probability": number,
    "retries": whole,
    "transfers": lambda value: words(value).strip().lower().replace("_", "-"),
    **dict.fromkeys(OVERHEADS, seconds),
    "max_vms": whole,
}
_OUTAGE_KEYS: dict[str, Reader] = {"mean_uptime": seconds, "recovery": _recovery}
# At the top level, these hold for every VM that does not set its own.
_SHARED_VM_KEYS: dict[str, Reader | None] = {
    "memory": parse_memory,
    "boot": seconds,
    "price": number,
    "idle_power": number,
    "busy_power": number,
    **_OUTAGE_KEYS,
}
LIST_KEYS = ("price_list", "types", "region")  # which become `[[vm]]` tables before they come here
_VM_KEYS: dict[str, Reader | None] = {
    "name": words,
    "count": _count,
    "speed": number,
    "mips": number,
    "cores": whole,
    **_ROUTE_KEYS,
    **_SHARED_VM_KEYS,
}


def platform_from(section: Section, name: str) -> Platform:
    values = section.read(_CLOUD_KEYS | _SHARED_VM_KEYS | dict.fromkeys(["vm", "link", *LIST_KEYS]))
    shared = {key: values.pop(key) for key in _SHARED_VM_KEYS if key in values}
    groups = [(table, _vm_settings(table)) for table in section.sections("vm")]
    if not groups:
        raise WfsimError("the platform has no VMs; add a [[vm]] table or a price_list")
    counts = [1 if own["count"] == "any" else own.pop("count") for _, own in groups]
    limits.check_limit(sum(counts), limits.VMS, "VMs")

    totals: Counter[str] = Counter()
    for (_, own), count in zip(groups, counts, strict=True):
        totals[own["name"]] += count
    vms: list[VM] = []
    members: dict[str, list[int]] = {}
    for (table, own), count in zip(groups, counts, strict=True):
        kind = own.pop("name")
        for _ in range(count):
            group = members.setdefault(kind, [])
            vm_name = kind if totals[kind] == 1 else f"{kind}-{len(group)}"
            group.append(len(vms))
            members.setdefault(vm_name, [len(vms)])
            with table.at():
                vms.append(VM(vm_name, type=vm_name if "count" in own else kind, **(shared | own)))
    links = [link for table in section.sections("link") for link in _links(table, members)]
    with section.at():
        return Platform(vms, links=links, name=values.pop("name", name), **values)


def with_cloud(platform: Platform, section: Section, name: str) -> Platform:
    """The platform with a scenario's cloud settings laid over it, and over every VM.

    Beside VMs that are replaced, the others are on demand, and keep their own outages or none.
    """
    values = section.read(_CLOUD_KEYS | _SHARED_VM_KEYS)
    shared = {key: values.pop(key) for key in _SHARED_VM_KEYS if key in values}
    suffix = values.pop("name", name)
    on_demand = without_outages(shared) if names_replacement(platform) else shared
    with section.at():
        vms = [
            replace(vm, **(shared if vm.recovery == REPLACE else on_demand)) for vm in platform.vms
        ]
        whole_name = f"{platform.name}+{suffix}" if suffix else platform.name
        return replace(platform, vms=vms, name=whole_name, **values)


def outages_in(section: Section) -> dict[str, Any]:
    """The keys of outages as they are written, once they are known to be right."""
    given = {key: section.values[key] for key in _OUTAGE_KEYS if key in section.values}
    for key, value in given.items():
        with section.at(key):
            VM(**{key: _OUTAGE_KEYS[key](value)})
    return given


def amended(values: dict[str, Any], later: dict[str, Any]) -> dict[str, Any]:
    """The values of a `[[vm]]` with those of a later one laid over them."""
    replaced = ("speed", "mips") if later.keys() & {"speed", "mips"} else ()
    return {key: value for key, value in values.items() if key not in replaced} | later


def without_outages(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key not in _OUTAGE_KEYS}


def vm_values(table: Section) -> dict[str, Any]:
    """Those that a `[[vm]]` sets."""
    return table.read(_VM_KEYS)


def _vm_settings(table: Section) -> dict[str, Any]:
    values: dict[str, Any] = {"name": "vm", "count": 1} | vm_values(table)
    with table.at():
        if values["count"] != "any":
            check_count(values["count"], "count", least=0, most=limits.VMS)
        if "mips" in values and "speed" in values:
            raise WfsimError("give speed or mips, not both")
    return values


def _links(table: Section, members: dict[str, list[int]]) -> list[Link]:
    values = table.read(_ROUTE_KEYS | dict.fromkeys(["between", "from", "to"]))
    both_ways = "between" in table.values
    ends = table.values.get("between") or [table.values.get("from"), table.values.get("to")]
    with table.at():
        if not isinstance(ends, list) or len(ends) != 2 or None in ends:
            raise WfsimError('a link needs between = ["a", "b"], or from and to')
        for end in ends:
            if words(end) not in members:
                raise unknown("VM", end, members)
        first, second = (members[words(end)] for end in ends)
        limits.check_limit(len(first) * len(second), limits.LINKS, "links")
        pairs = [(a, b) for a in first for b in second if a != b]
        if both_ways:
            pairs += [(b, a) for a, b in pairs]
        return [Link(*pair, **values) for pair in dict.fromkeys(pairs)]
