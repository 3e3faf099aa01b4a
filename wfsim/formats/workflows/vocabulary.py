"""The names that tables and graphs give to runtimes, sizes and dependencies."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from wfsim.formats.tables.headings import bracketed_unit, unit_after
from wfsim.support.numbers import BYTES, SECONDS

PARENTS = {
    *("parents", "parent", "predecessors", "predecessor", "preds", "pred", "dependencies"),
    *("dependency", "dependson", "depends", "deps", "after", "needs", "requires", "upstream"),
    *("prerequisites", "immediatepredecessors", "immediatepredecessor", "parentids", "parentid"),
    *("parenttasks", "predecessortasks", "blockedby", "waitsfor", "waitfor"),
}
CHILDREN = {"children", "child", "successors", "successor", "succs", "succ", "downstream"}
SOURCES = {"source", "from", "parent", "src", "predecessor", "pred", "u", "sourceid", "fromtask"}
TARGETS = {
    *("target", "to", "child", "dst", "dest", "destination", "successor", "succ", "v"),
    *("targetid", "totask"),
}


class _Quantity(NamedTuple):
    names: tuple[str, ...]  # the plainest first
    units: Mapping[str, float]
    meaning: str
    divisor: float = 1.0


class Amount(NamedTuple):
    """A column or attribute that holds a quantity."""

    key: str
    noun: str
    meaning: str
    factor: float
    divisor: float
    is_guess: bool  # whether its name leaves open what it measures

    def convert(self, value: float) -> float:
        return value * self.factor / self.divisor if value > 0 else value


_TIMES = SECONDS | {"secs": 1.0, "milliseconds": 1e-3, "mins": 60.0, "hr": 3600.0, "hrs": 3600.0}
_BYTES = BYTES | {"": 1.0}
_RUNTIMES = (
    *("runtime", "duration", "executiontime", "exectime", "processingtime", "computationtime"),
    *("bursttime", "time", "seconds", "wcet"),
)
_LENGTHS = ("length", "mi", "cloudletlength", "instructions")
_WEIGHTS = ("weight", "computationcost", "compcost", "computation", "comp", "cost")
_DELAYS = ("delay", "weight", "communicationcost", "commcost", "communication", "comm", "cost")
_VAGUE = ("length", "instructions", "weight", "cost")
_QUANTITIES = {
    "runtimes": (
        _Quantity(_RUNTIMES, _TIMES, "seconds"),
        _Quantity(_LENGTHS, {"": 1.0, "mi": 1.0}, "MI, of which 1,000 take 1 s", 1000.0),
        _Quantity(_WEIGHTS, _TIMES, "seconds"),
    ),
    "edge sizes": (_Quantity(("size", "bytes", "data", "datasize", "volume"), _BYTES, "bytes"),),
    "edge delays": (_Quantity((*_DELAYS, "transfertime", "time"), _TIMES, "seconds"),),
}
RUNTIME, SIZE, DELAY = _QUANTITIES
_NOUNS = {RUNTIME: "runtime", SIZE: "size", DELAY: "delay"}


def seconds_in_unit(heading: str) -> float:
    """0.001 for `P1 (ms)`, and 1 for a heading with no unit of time."""
    return _TIMES.get(bracketed_unit(heading)[1].lower(), 1.0)


def find_amount(keys: Iterable[str], what: str) -> Amount | None:
    """The key that best gives `RUNTIME`, `SIZE` or `DELAY`, with its unit."""
    return _find_amount(tuple(keys), what)


@lru_cache(maxsize=256)
def _find_amount(keys: tuple[str, ...], what: str) -> Amount | None:
    for quantity in _QUANTITIES[what]:
        for name in quantity.names:
            for key in keys:
                unit = unit_after(key, (name, f"task{name}", f"job{name}"))
                is_bits = unit is not None and unit[:1].isupper() and unit[1:] in ("b", "ib")
                if unit is not None and unit.lower() in quantity.units and not is_bits:
                    factor = quantity.units[unit.lower()]
                    meaning = quantity.meaning if factor == 1 else unit
                    is_guess = name in _VAGUE and not unit
                    return Amount(key, _NOUNS[what], meaning, factor, quantity.divisor, is_guess)
    return None
