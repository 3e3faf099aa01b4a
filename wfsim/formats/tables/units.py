"""The units that a heading, a cell or a key may state, and amounts that are written with them."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from wfsim.formats.tables.headings import words_of
from wfsim.formats.tables.numerals import DASHES, NUMERAL, is_word, parse_numeral, shown_mark
from wfsim.formats.text.places import Place, fault
from wfsim.support.errors import WfsimError
from wfsim.support.numbers import BYTES, SECONDS, parse_rate


class Scale(NamedTuple):
    """A divisor of its own keeps 4,321 MI at exactly the float that 4321 / 1000 gives."""

    factor: float = 1.0
    divisor: float = 1.0

    def of(self, number: float) -> float:
        return number * self.factor / self.divisor if number > 0 else number


@dataclass(frozen=True)
class Quantity:
    scale: Callable[[str], Scale | None]  # of a unit; None if it is unknown. "" is a bare number's
    examples: tuple[str, ...] = ()  # of units; the first is that of a bare number, if it has one
    is_time: bool = False
    is_optional: bool = False  # whether earlier releases skipped it, so that it refuses no file
    foreign: str = ""  # a pattern of what is surely meant as its unit, though we cannot convert it

    @property
    def refuses_unknown(self) -> bool:
        return bool(self.examples) and not self.is_optional

    def is_foreign(self, unit: str) -> bool:
        return bool(self.foreign and re.fullmatch(self.foreign, unit))

    def is_whole(self, unit: str) -> bool:
        """Whether it leaves nothing for another place to state."""
        return bool(unit) or not self.examples

    def joined(self, nearer: str, farther: str) -> str:
        """The unit that two places state together."""
        return nearer or farther


class _Money(Quantity):
    """Its currency and its period may be stated in different places."""

    def is_whole(self, unit: str) -> bool:
        return bool(money_words(unit)[1])

    def joined(self, nearer: str, farther: str) -> str:
        (currencies, periods, _), others = money_words(nearer), money_words(farther)
        return " ".join([nearer, *others[0] * (not currencies), *others[1] * (not periods)]).strip()


_THOUSANDTH = Scale(1.0, 1000.0)
_HOUR, _DAY = 3600.0, 86400.0
_TIMES = SECONDS | {
    **dict.fromkeys(["ns", "nanoseconds"], 1e-9),
    **dict.fromkeys(["μs", "usec", "microseconds"], 1e-6),
    **dict.fromkeys(["msec", "msecs", "millis", "millisecond", "milliseconds"], 1e-3),
    **dict.fromkeys(["secs", "unit", "units", "time units"], 1.0),
    "mins": 60.0,
    **dict.fromkeys(["hr", "hrs"], _HOUR),
    **dict.fromkeys(["wk", "wks", "week", "weeks"], 7 * _DAY),
    **dict.fromkeys(["month", "months"], 730 * _HOUR),  # as cloud providers count it
    **dict.fromkeys(["yr", "year", "years"], 365 * _DAY),
    # So that the option that a refusal shows for a table in another language is right as it is.
    **dict.fromkeys(["sekunden", "secondes", "segundos", "秒"], 1.0),
    **dict.fromkeys(["minuten", "minutos", "分钟"], 60.0),
    **dict.fromkeys(["stunden", "heures", "horas", "小时"], _HOUR),
    **dict.fromkeys(["tage", "jour", "jours", "día", "días", "dias", "天"], _DAY),
}
_ADVERBS = {"hourly": "h", "daily": "d", "weekly": "week", "monthly": "month"}
_PERIODS = _TIMES | {
    word: _TIMES[unit]
    for word, unit in (_ADVERBS | {"mo": "month", "yearly": "year", "annually": "year"}).items()
}
_PREFIXES = {"": 1.0, "kilo": 1e3, "mega": 1e6, "giga": 1e9, "tera": 1e12}
_PREFIXES |= {name[0]: size for name, size in _PREFIXES.items() if name}
_SIZES = BYTES | {f"{p}byte{s}": size for p, size in _PREFIXES.items() for s in ("", "s")}
_BITS = {f"{p}bit{s}": size / 8 for p, size in _PREFIXES.items() for s in ("", "s")}
# Kubernetes writes 4Gi, and Slurm 4G.
_MEMORIES = _SIZES | {f"{p}{i}": BYTES[f"{p}ib"] for p in "kmgt" for i in ("", "i")}
_SIGNS = {"$": "usd", "€": "eur", "£": "gbp", "¥": "jpy", "₹": "inr", "¢": "cents"}
_CURRENCIES = {
    **{code: code for code in (*_SIGNS.values(), "cny", "rmb", "chf", "cad", "aud", "brl", "rub")},
    **dict.fromkeys(["dollar", "dollars", "us"], "usd"),
    **dict.fromkeys(["euro", "euros"], "eur"),
}
_AMOUNT = re.compile(rf"((?:[A-Z]{{1,3}} ?)??[$€£¥₹]|[A-Z]{{3}}|) ?({NUMERAL})(.*)", re.DOTALL)
_MISSING = {"", "n/a", "na", "n.a.", "none", "null", "unavailable", "unknown", *DASHES}
_CLOCK = re.compile(r"(?:(\d{1,6})-)?(\d{1,6}):([0-5]\d):([0-5]\d(?:\.\d+)?)")
_STEP = re.compile(r"(\d{1,12}(?:\.\d+)?) ?([a-z]+)[ ,]*")
_CORE_UNITS = re.compile(r"(x|v?(cpu|core|thread)s?(\s+for a\s.*\sburst)?)?", re.IGNORECASE)


def _among(units: dict[str, float]) -> Callable[[str], Scale | None]:
    @lru_cache(maxsize=256)
    def scale(unit: str) -> Scale | None:
        factor = units.get(unit.lower().rstrip("."))
        return None if factor is None else Scale(factor)

    return scale


def _or_thousands(name: str, units: dict[str, float]) -> Callable[[str], Scale | None]:
    others = _among(units)
    return lambda unit: _THOUSANDTH if unit.lower() == name else others(unit)


_bytes = _among(_SIZES | _BITS | {"": 1.0})


@lru_cache(maxsize=256)
def _size(unit: str) -> Scale | None:
    """`Mb` is written for megabits and for megabytes alike."""
    return None if unit[:1].isupper() and unit[1:] in ("b", "ib") else _bytes(unit)


@lru_cache(maxsize=256)
def _rate(unit: str) -> Scale | None:
    with suppress(WfsimError):
        return Scale(parse_rate(f"1 {unit}"))
    return None


def money_words(text: str) -> tuple[list[str], list[str], list[str]]:
    """Its currencies, its periods and its other words."""
    spelled = "".join(f" {_SIGNS[sign]} " if sign in _SIGNS else sign for sign in text)
    words = [word for word in words_of(spelled) if word not in ("per", "a", "an", "in", "1")]
    return (
        [_CURRENCIES[word] for word in words if word in _CURRENCIES],
        [word for word in words if word in _PERIODS and word not in _CURRENCIES],
        [word for word in words if word not in _CURRENCIES and word not in _PERIODS],
    )


@lru_cache(maxsize=256)
def _price(unit: str) -> Scale | None:
    currencies, periods, others = money_words(unit)
    seconds = {_PERIODS[period] for period in periods} or {_HOUR}
    if others or len(seconds) > 1:
        return None
    period, cents = seconds.pop(), 100.0 if "cents" in currencies else 1.0
    return Scale(max(1.0, _HOUR / period), max(1.0, period / _HOUR) * cents)


_TICKS = "(?i)(cycle|tick|flop|slot|sprint|shift|fortnight|quarter)s?"
TIME = Quantity(_among(_TIMES), ("s", "ms", "min", "h", "d"), is_time=True, foreign=_TICKS)
WORK = replace(TIME, scale=_or_thousands("mi", _TIMES))  # 1,000 MI take 1 s
BYTE_COUNT = Quantity(_size, ("B", "MB", "GiB", "Mbit"), foreign="[KMGT]i?b|(block|word|packet)s?")
MEMORY_SIZE = Quantity(_among(_MEMORIES), ("GB", "GiB", "MB"), is_optional=True)
RATE = Quantity(_rate, ("Mbps", "MB/s"))
BYTE_RATE = Quantity(lambda unit: _rate(unit or "B/s"), ("B/s", "MB/s", "Mbps"))
MONEY = _Money(_price, ("per hour", "per s", "per month"), foreign=r"\d\d+ \w+")
POWER = Quantity(_among({"": 1.0, "w": 1.0, "watt": 1.0, "watts": 1.0, "kw": 1e3}), ("W", "kW"))
RATIO = Quantity(_or_thousands("mips", {"": 1.0, "x": 1.0}))
MIPS = Quantity(_among({"": 1.0, "mips": 1.0}))
CORE_COUNT = Quantity(lambda unit: Scale() if _CORE_UNITS.fullmatch(unit) else None)
NUMBER = Quantity(_among({"": 1.0}))
TEXT = Quantity(lambda _: None)


def split_amount(cell: str) -> tuple[str, str]:
    """`$0.05 hourly` is `0.05` and `$ hourly`. A date, or a cell with no number, is kept whole."""
    parts = None if _is_plain(cell) else _AMOUNT.fullmatch(cell)
    if (
        not parts
        or re.match(r"[-/]\d", parts[3])
        or (parts[1].isalpha() and parts[1].lower() not in _CURRENCIES)
    ):
        return cell, ""
    return parts[2].strip(), f"{parts[1]} {parts[3]}".strip()


def _is_plain(cell: str) -> bool:
    return len(cell) < 30 and cell.replace(".", "", 1).isdecimal()


def is_amount(cell: str) -> bool:
    return not is_missing(cell) and not is_word(split_amount(cell)[0])


def is_missing(cell: str) -> bool:
    return cell.strip("$€£ ").lower() in _MISSING


def rough_number(cell: str) -> float:
    """For telling what a cell is. It is NaN where there is no number, and ignores the unit."""
    numeral = split_amount(cell)[0]
    with suppress(WfsimError):
        number = parse_numeral(numeral, shown_mark([numeral]) or ".", 0)
        return math.nan if number is None or math.isinf(number) else number
    return math.nan


def last_digit(cell: str) -> float:
    """0.01 for `2.50`: what the number may have been rounded to."""
    return 10.0 ** -min(9, len(split_amount(cell)[0].replace(",", ".").partition(".")[2]))


def parse_amount(cell: str, quantity: Quantity, unit: str, mark: str, place: Place) -> float | None:
    """None for a cell that says there is none. `unit` is that of a bare number."""
    if mark == "." and _is_plain(cell) and (scale := quantity.scale(unit)):  # as most cells are
        return scale.of(float(cell))
    if is_missing(cell):
        return None
    numeral, own = split_amount(cell)
    if scale := quantity.scale(quantity.joined(own, unit)):
        return scale.of(parse_numeral(numeral, mark, place) or 0.0)
    if quantity.is_time and (seconds := duration(cell)) is not None:
        return seconds
    if not own:
        parse_numeral(numeral, mark, place)
    if not quantity.examples:
        raise fault(place, f"{cell[:40]!r} is not a finite number")
    cause = "is not a finite number with a known unit" if own or unit else "needs a unit"
    raise fault(place, f"{cell[:40]!r} {cause}, such as {' or '.join(quantity.examples)}")


def duration(cell: str) -> float | None:
    """The seconds of `1h 30m` or `01:30:00`."""
    if clock := _CLOCK.fullmatch(cell):
        parts = zip(clock.groups(), (_DAY, _HOUR, 60, 1), strict=True)
        return sum(float(part or 0) * seconds for part, seconds in parts)
    steps, units = _STEP.findall(cell), _TIMES | {"m": 60.0}
    if not steps or _STEP.sub("", cell) or not all(unit in units for _, unit in steps):
        return None
    return sum(float(number) * units[unit] for number, unit in steps)
