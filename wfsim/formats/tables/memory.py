"""Memory in a table of tasks or of VMs. Its unit is in the heading or in each cell."""

from collections.abc import Iterable
from functools import lru_cache

from wfsim.formats.tables.headings import unit_after
from wfsim.formats.tables.numerals import DASHES, decimal_mark, is_numeral, parse_numeral
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.text.places import where
from wfsim.formats.text.remarks import Remarks
from wfsim.support.errors import WfsimError, located
from wfsim.support.numbers import BYTES, check_amount, parse_memory

MEMORY = ("memory", "mem", "ram", "memorysize", "requestedmemory", "instancememory")
USED_MEMORY = ("peakrss", "maxrss", "peakmemory", "usedmemory", "measuredmemory")
_NO_VALUE = ("", "na", "n/a", "nan", "none", "null", *DASHES)


def find_memory(keys: Iterable[str], names: tuple[str, ...] = MEMORY) -> tuple[str, str] | None:
    """The key and its unit, which may be empty. One with a unit comes before one with none."""
    return _find_memory(tuple(keys), names)


@lru_cache(maxsize=256)
def _find_memory(keys: tuple[str, ...], names: tuple[str, ...]) -> tuple[str, str] | None:
    found = [(key, unit_after(key, names)) for key in keys]
    usable = [
        (key, unit) for key, unit in found if unit is not None and unit.lower() in ("", *BYTES)
    ]
    return min(usable, key=lambda pair: not pair[1], default=None)


def bytes_in(text: str, unit: str) -> float:
    """`unit` is that of a bare number."""
    size = parse_memory(f"{text} {unit}" if text.rstrip()[-1:].isdigit() else text)
    check_amount(size, "the memory")
    return size


def memory_column(
    sheet: Sheet, remarks: Remarks, names: tuple[str, ...] = MEMORY
) -> tuple[int | None, list[float | None]]:
    """Its place, if there is one, and each row's bytes. One that is unclear gives none at all."""
    nothing: list[float | None] = [None] * len(sheet.rows)
    if not (found := find_memory(sheet.header, names)):
        return None, nothing
    heading, unit = found
    place = sheet.header.index(heading)
    try:
        return place, _sizes(list(zip(sheet.lines, sheet.column(place), strict=True)), unit, sheet)
    except WfsimError as error:
        advice = f"; or head it '{heading} (GB)'" * (not unit)
        remarks.warn(f"the column {heading!r} is left out: {error}{advice}")
        return place, nothing


def _sizes(cells: list[tuple[int, str]], unit: str, sheet: Sheet) -> list[float | None]:
    parts = [(line, *_number_and_unit(cell)) for line, cell in cells]
    mark = decimal_mark(((line, number) for line, number, _ in parts), sheet.delimiter)
    sizes: list[float | None] = []
    for line, number, own_unit in parts:
        if f"{number}{own_unit}".lower() in _NO_VALUE:
            sizes.append(None)
            continue
        text = f"{parse_numeral(number, mark, line):.17g}" if is_numeral(number) else number
        with located(where(line)):
            sizes.append(bytes_in(f"{text} {own_unit}".strip(), unit))
    return sizes


def _number_and_unit(cell: str) -> tuple[str, str]:
    number = cell.rstrip("BbEeGgIiKkMmSsTtYy")
    return (number.strip(), cell[len(number) :]) if is_numeral(number.strip()) else (cell, "")
