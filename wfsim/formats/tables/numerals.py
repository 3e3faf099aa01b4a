"""Numbers in cells, with either decimal mark."""

import math
import re
import unicodedata
from collections.abc import Iterable

from wfsim.formats.text.places import Place, fault
from wfsim.support import limits
from wfsim.support.numbers import why_unusable

DASHES = ("-", "--", "\u2013", "\u2014")
_INFINITIES = ("inf", "+inf", "infinity", "\u221e")
NUMERAL = r"[-+\u2212]?[.,]?\d[\d.,'\s\uff0e]*(?:[eE][-+]?\d+)?"
_NUMERAL = re.compile(NUMERAL)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '](?=\d{3}\b)")


def is_numeral(cell: str) -> bool:
    return bool(_NUMERAL.fullmatch(cell))


def is_word(cell: str) -> bool:
    """Whether a cell holds something other than a number, or a sign that there is none."""
    return bool(cell) and not (is_numeral(cell) or cell.lower() in (*DASHES, *_INFINITIES, "nan"))


def shown_mark(numerals: Iterable[str]) -> str:
    """The decimal mark of the first that shows one, or else nothing. `1,234` shows none."""
    for cell in numerals:
        if ("," in cell or "." in cell) and is_numeral(cell) and not _GROUPED.fullmatch(cell):
            mark = max(".,", key=cell.rfind)
            return mark if cell.count(mark) == 1 else ".,".replace(mark, "")
    return ""


def is_doubtful(numeral: str, delimiter: str) -> bool:
    """Whether it can be read in two ways, where no other number shows the decimal mark."""
    return ("," in numeral or delimiter == ";") and bool(_GROUPED.fullmatch(numeral))


def parse_numeral(cell: str, decimal: str, place: Place) -> float | None:
    """None for an empty cell or a dash, and infinity for `inf`."""
    if not cell or cell in DASHES:
        return None
    if cell.lower() in _INFINITIES:
        return math.inf
    grouping = ".,".replace(decimal, "")
    plain = cell
    if not cell.isdecimal():
        plain = _SPACED_THOUSANDS.sub("", unicodedata.normalize("NFKC", cell))
        plain = plain.replace("\u2212", "-")
        if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}([{grouping}]\d{{3}})+([{decimal}]\d*)?", plain):
            plain = plain.replace(grouping, "")
    try:
        number = float("nan" if grouping in plain or "_" in plain else plain.replace(decimal, "."))
    except ValueError:
        number = math.nan
    if not abs(number) <= limits.MAGNITUDE:
        hint = f" with {decimal!r} as decimal mark" * (grouping in cell)
        raise fault(place, f"{cell[:40]!r} {why_unusable(number)}{hint}")
    return number
