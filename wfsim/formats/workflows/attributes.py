"""Runtimes, sizes and needs from the attributes of a graph's nodes and edges, in their units."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from wfsim.formats.tables.headings import is_aside
from wfsim.formats.tables.labels import plain
from wfsim.formats.tables.numerals import is_numeral
from wfsim.formats.tables.stated import is_initials
from wfsim.formats.tables.units import is_amount, parse_amount, rough_number, split_amount
from wfsim.formats.tables.vocabulary import (
    CORES,
    MEMORY,
    RUNTIME,
    SIZE,
    Match,
    Role,
    best_key,
    states_unit_of,
)
from wfsim.formats.text.places import Place, fault
from wfsim.formats.workflows.demands import Stated, Usage, stated_number
from wfsim.formats.workflows.draft import NO_BARS, Draft
from wfsim.formats.workflows.wiring import UNKNOWN
from wfsim.support.errors import WfsimError, few

_ABOUT = {"unit", "units", "meta", "metadata", "header", "info", "graph", "config", "settings"}
_DEEPEST = 3  # as in header.units.time


class Attributed(NamedTuple):
    """A node, an edge or a whole graph. `take` gives a key's value, and counts it as read."""

    values: Mapping[str, Any]
    take: Callable[[str], Any]
    place: Place


class AttributeReader:
    """`holder` is the format's word for an attribute. Those of `graphs` may state units."""

    def __init__(self, draft: Draft, holder: str, *graphs: Attributed) -> None:
        self._draft, self.holder, self._graphs = draft, holder, graphs
        self._units: dict[Role, str] = {}
        self._told: set[tuple[Role, str, str]] = set()

    def find(self, part: Attributed, role: Role) -> tuple[str, Match] | None:
        """A key whose name is loose, or whose unit is unknown, counts only if it holds a number."""
        found = best_key(tuple(k for k, value in part.values.items() if value is not None), role)
        if not found or (found[1].is_readable and found[1].trust != "loose"):
            return found
        is_meant = found[1].is_readable or found[1].trust == "sure"
        return found if is_meant and is_amount(str(part.values[found[0]])) else None

    def amounts(self, part: Attributed, role: Role, key: str, match: Match) -> list[float]:
        """One, or `UNKNOWN`; a runtime may be a list or a mapping with one for each VM."""
        value, unit = part.take(key), match.unit
        if not unit or match.trust == "vague":  # a `length` is in MI only if nothing else is said
            unit = self._unit(part, role) or unit
        if not match.is_readable:
            raise fault(part.place, f"the unit {unit!r} of the {self.holder} {key!r} is unknown")
        if (role, key, unit) not in self._told:
            self._told.add((role, key, unit))
            self._draft.took_amount(role, f"{self.holder} {key}", match._replace(unit=unit))
        if isinstance(value, dict) and value.keys() == {"value", "unit"}:
            value = f"{value['value']} {value['unit']}"
        if role is not RUNTIME or not isinstance(value, list | dict):
            return [self._converted(value, role, unit, part.place)]
        return self.each(self._in_vm_order(value, part.place), part, unit) or [UNKNOWN]

    def each(self, runtimes: list[Any], part: Attributed, unit: str = "") -> list[float]:
        """A task's seconds on each VM."""
        unit = unit or (self._unit(part, RUNTIME) if runtimes else "")
        seconds = [self._converted(runtime, RUNTIME, unit, part.place) for runtime in runtimes]
        is_negative = 0 in seconds and any(rough_number(str(each)) < 0 for each in runtimes)
        if UNKNOWN in seconds or is_negative:
            raise fault(part.place, f"a cost is missing or negative; {NO_BARS}")
        return seconds

    def amount(self, part: Attributed, role: Role) -> float:
        found = self.find(part, role)
        return self.amounts(part, role, *found)[0] if found else UNKNOWN

    def requested(self, part: Attributed) -> Usage:
        """Only the key `memory` needs no unit: it is bytes, as in a `Task`."""
        keys, remarks = tuple(part.values), self._draft.remarks
        cores = memory = None
        if (found := best_key(keys, CORES)) and found[1].is_readable:
            count = part.take(found[0])
            number, unit = split_amount(count) if isinstance(count, str) else (count, "")
            count = number if CORES.quantity.scale(unit) else count
            cores = stated_number(count, f"{self.holder} {found[0]}", remarks)
        if (found := best_key(keys, MEMORY)) and part.values[found[0]] not in (None, ""):
            memory = self._memory(part, found[0], found[1].unit or self._unit(part, MEMORY))
        return Usage(cores, memory)

    def _in_vm_order(self, runtimes: list[Any] | dict[str, Any], place: Place) -> list[Any]:
        """That of the first task's mapping."""
        if isinstance(runtimes, list):
            return runtimes
        if any(is_aside(key) or key in ("optimistic", "value") for key in runtimes):
            raise fault(place, f"the runtime has the parts {few(list(runtimes))}; give one number")
        names = self._draft.column_names = self._draft.column_names or list(runtimes)
        if runtimes.keys() != set(names):
            raise fault(
                place, f"this task has runtimes on {few(list(runtimes))}, not on {few(names)}"
            )
        return [runtimes[name] for name in names]

    def _memory(self, part: Attributed, key: str, unit: str) -> Stated | None:
        origin, remarks = f"{self.holder} {key}", self._draft.remarks
        try:
            size = parse_amount(str(part.values[key]), MEMORY.quantity, unit, ".", 0)
        except WfsimError:
            if key.lower() != "memory" or unit:
                return None
            stated = stated_number(part.take(key), f"{origin}, as bytes", remarks)
            if stated and stated.amount:
                remarks.notice(f"took memory from {stated.origin}")
            return stated
        part.take(key)
        return stated_number(size, origin, remarks)

    def _converted(self, value: object, role: Role, unit: str, place: Place) -> float:
        quantity = role.quantity
        if isinstance(value, str) and split_amount(value)[1]:
            value, unit = parse_amount(value, quantity, unit, ".", place), ""
        number, scale = self._draft.number(value, role.key, place), quantity.scale(unit)
        return scale.of(number) if scale else number

    def _unit(self, part: Attributed, role: Role) -> str:
        """That which the part states in a key such as `unit`, or else the graph."""
        if _may_state_unit(tuple(part.values)) and (own := self._stated(part, role)):
            return own
        if role not in self._units:
            stated = (self._stated(graph, role) for graph in self._graphs)
            self._units[role] = next(filter(None, stated), "")
        return self._units[role]

    def _stated(self, part: Attributed, role: Role) -> str:
        for path, unit in stated_units(part.values, role):
            if not role.quantity.scale(unit):
                raise fault(
                    part.place, f"the unit {unit!r} of the {self.holder} {path!r} is unknown"
                )
            if path in part.values:
                part.take(path)
            self._draft.remarks.notice(f"took the unit {unit!r} from the {self.holder} {path}")
            return unit
        return ""


def refuse_units(left_out: Mapping[str, Any], form: str) -> None:
    """For a format whose units are fixed."""
    for role in (RUNTIME, SIZE):
        for path, unit in stated_units(left_out, role):
            scale = role.quantity.scale(unit)
            if not scale or scale.of(1.0) != 1:
                cause = f"{path!r} states the unit {unit!r}, but {form} counts in seconds and bytes"
                raise WfsimError(f"{cause}; convert the numbers, and remove it")


def stated_units(values: Mapping[str, Any], role: Role) -> Iterator[tuple[str, str]]:
    """Each key such as `time_unit` or `units.time` that is about this role, with its text."""
    for path, value in _settings(values, "", _DEEPEST):
        keys = path.split(".")
        trust = states_unit_of(keys[-1], role) or states_unit_of("".join(keys[-2:]), role)
        is_unit = role.quantity.scale(value) or role.quantity.is_foreign(value)
        is_meant = trust == "sure" or (trust and is_unit and not is_initials(value))
        if is_meant and value not in ("", "1") and "env" not in keys:
            yield path, value


def _settings(values: Mapping[str, Any], path: str, depth: int) -> Iterator[tuple[str, str]]:
    """A `unit` under another key, such as `deadline`, is that key's own."""
    has_own_number = bool(path) and any(is_numeral(str(value)) for value in values.values())
    for key, value in values.items():
        if type(value) in (str, int, float) and not (has_own_number and plain(key) == "unit"):
            yield path + key, str(value).strip()
    for key, value in values.items():
        if isinstance(value, dict) and depth > 1 and plain(key.rpartition(".")[2]) in _ABOUT:
            yield from _settings(value, f"{path}{key}.", depth - 1)


@lru_cache(maxsize=1024)
def _may_state_unit(keys: tuple[str, ...]) -> bool:
    return bool(re.search("(?i)unit|uom", " ".join(keys)))
