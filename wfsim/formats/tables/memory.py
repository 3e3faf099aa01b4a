"""Memory in a table of tasks or of VMs. Its unit is in the heading or in each cell."""

from collections.abc import Iterable
from functools import lru_cache

from wfsim.formats.tables.headings import unit_after
from wfsim.formats.tables.numerals import decimal_mark, is_numeral, parse_numeral
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.text.places import where
from wfsim.formats.text.remarks import Remarks
from wfsim.support.errors import WfsimError, counted, located
from wfsim.support.numbers import BYTES, check_amount, parse_memory

MEMORY = ("memory", "mem", "ram", "memorysize", "requestedmemory", "instancememory")
USED_MEMORY = ("peakrss", "maxrss", "peakmemory", "usedmemory", "measuredmemory")


def find_memory(keys: Iterable[str], names: tuple[str, ...] = MEMORY) -> tuple[str, str] | None:
    """The key and its unit, which may be empty. One with a unit comes before one with none."""
    return _find_memory(tuple(keys), names)


@lru_cache(maxsize=256)
def _find_memory(keys: tuple[str, ...], names: tuple[str, ...]) -> tuple[str, str] | None:
    found = [(key, unit_after(key.replace("InBytes", "_bytes"), names)) for key in keys]
    usable = [
        (key, unit) for key, unit in found if unit is not None and unit.lower() in ("", *BYTES)
    ]
    return min(usable, key=lambda pair: not pair[1], default=None)


def bytes_in(text: str, unit: str) -> float:
    """`unit` is that of a bare number."""
    size = parse_memory(f"{text} {unit}".strip() if text.rstrip()[-1:].isdigit() else text)
    check_amount(size, "the memory")
    return size


def memory_column(
    sheet: Sheet, remarks: Remarks, names: tuple[str, ...] = MEMORY
) -> tuple[int | None, list[float | None]]:
    """Its place, if there is one, and each row's bytes. A row with none gets a warning."""
    sizes: list[float | None] = [None] * len(sheet.rows)
    if not (found := find_memory(sheet.header, names)):
        return None, sizes
    (heading, unit), place, causes = found, sheet.header.index(found[0]), []
    cells = list(map(_number_and_unit, sheet.column(place)))
    if not unit and any(sheet.column(place)) and not any(own_unit for _, own_unit in cells):
        advice = f"give one in each cell, or head it as in '{heading} (GB)'"
        remarks.warn(f"a column of memory with no unit is left out: {heading}; {advice}")
        return place, sizes
    numbers = [(line, number) for line, (number, _) in zip(sheet.lines, cells, strict=True)]
    others = (
        (line, cell) for line, row in zip(sheet.lines, sheet.rows, strict=True) for cell in row
    )
    try:
        mark = _mark_of(numbers, others, sheet.delimiter)
    except WfsimError as error:
        remarks.warn(f"the column {heading!r} is left out: {error}")
        return place, sizes
    for row, (line, cell) in enumerate(zip(sheet.lines, cells, strict=True)):
        try:
            sizes[row] = _size(*cell, unit, mark, line)
        except WfsimError as error:
            causes.append(error)
    if causes and any(sheet.column(place)):
        rows = f" in {counted(len(causes), 'row')}" * (len(causes) < len(sizes))
        remarks.warn(f"the column {heading!r} is left out{rows}: {causes[0]}")
    return place, sizes


def _mark_of(own: list[tuple[int, str]], others: Iterable[tuple[int, str]], delimiter: str) -> str:
    """Only where the column leaves it open do other columns count, as they may be lists."""
    numerals = [cell for cell in own if is_numeral(cell[1])]
    try:
        return decimal_mark(numerals, delimiter)
    except WfsimError:
        if delimiter == ",":
            raise
    return decimal_mark([*numerals, *(cell for cell in others if is_numeral(cell[1]))], delimiter)


def _size(number: str, own_unit: str, unit: str, mark: str, line: int) -> float:
    text = f"{parse_numeral(number, mark, line):.17g}" if is_numeral(number) else number
    with located(where(line)):
        if not text:
            raise WfsimError("the cell is empty")
        return bytes_in(f"{text} {own_unit}".strip(), unit)


def _number_and_unit(cell: str) -> tuple[str, str]:
    number = cell.rstrip("BbEeGgIiKkMmSsTtYy")
    return (number.strip(), cell[len(number) :]) if is_numeral(number.strip()) else (cell, "")
