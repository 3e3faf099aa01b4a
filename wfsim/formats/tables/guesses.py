"""What a table that is not understood most likely is, and the `--columns` that would say so."""

import itertools
import re

from wfsim.formats.tables import units
from wfsim.formats.tables.headings import is_label
from wfsim.formats.tables.labels import plain
from wfsim.formats.tables.lists import could_be_links, names_in
from wfsim.formats.tables.numerals import DASHES
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.tables.units import split_amount
from wfsim.formats.tables.vocabulary import EDGES, TASKS, VMS, TableKind, stated_unit

Guess = dict[str, list[int]]  # the columns that may have each key, the likeliest first
_BLANK = re.compile(rf"|0*[.,]?0*|-1([.,]0*)?|inf|{'|'.join(DASHES)}", re.IGNORECASE)


def looks_like_matrix(sheet: Sheet) -> bool:
    """Whether rows and columns share names, or it has the gaps of a graph's matrix."""
    headings = set(map(plain, sheet.header)) - {""}
    if any(
        len(headings & set(map(plain, sheet.column(p)))) > 1 for p in range(min(2, sheet.width))
    ):
        return True
    places = [p for p in range(sheet.width) if not sheet.is_text(p) and not _is_ids(sheet, p)]
    blanks = [[bool(_BLANK.fullmatch(row[place])) for place in places] for row in sheet.rows]
    diagonal = [row[number] for number, row in enumerate(blanks[: len(places)])]
    spare_gaps = 2 * sum(map(sum, blanks)) - len(places) * len(blanks)
    return (len(diagonal) > 1 and all(diagonal)) or (bool(places) and spare_gaps >= bool(headings))


def likely_workflow(sheet: Sheet) -> tuple[TableKind, Guess]:
    """A table of tasks or a list of edges."""
    places = range(sheet.width)
    cells = [sheet.column(place) for place in places]
    numbers = [place for place in places if sheet.has_amounts(place)]
    numbers.sort(key=lambda place: not _is_in(units.TIME, sheet, place))
    full = [place for place in places if all(cells[place])]
    ids = [place for place in full if sheet.is_distinct(place)]
    if linked := _linked(cells, list(dict.fromkeys(full[:1] + ids[:2]))):
        times = [place for place in numbers if place not in linked]
        return TASKS, {"task": [linked[0]], "runtime": times, "predecessors": [linked[1]]}
    sizes = [place for place in numbers if place > 1 and _is_in(units.BYTE_COUNT, sheet, place)]
    is_chained = full[:2] == [0, 1] and (2 in sizes or not set(cells[0]).isdisjoint(cells[1]))
    if is_chained and not (0 in ids and 1 in numbers):
        return EDGES, {"source": [0], "target": [1], "size": sizes + [p for p in numbers if p > 1]}
    names = [place for place in ids if place not in numbers or len(numbers) > 1][:1]
    times = [place for place in numbers if place not in names and not _is_ids(sheet, place)]
    return TASKS, {"task": names, "runtime": times}


def _linked(cells: list[list[str]], candidates: list[int]) -> tuple[int, int] | None:
    """A column of names, and another that lists only those, though not in every row."""
    for task, place in itertools.product(candidates, range(len(cells))):
        known = set(cells[task])
        if could_be_links([names_in(cell, known) for cell in cells[place]], known):
            return task, place
    return None


def _is_in(quantity: units.Quantity, sheet: Sheet, place: int) -> bool:
    """Whether its heading or its first number has a unit of this quantity."""
    first = next(filter(units.is_amount, sheet.column(place)), "")
    unit = split_amount(first)[1] or stated_unit(sheet.name(place), quantity)
    return bool(unit and quantity.scale(unit))


def likely_vms(sheet: Sheet) -> str:
    """The option for a table of VMs."""
    places = [p for p in range(sheet.width) if any(sheet.column(p))]
    texts = [p for p in places if not sheet.has_amounts(p) or _is_ids(sheet, p)]
    found = {"name": sorted(texts, key=lambda place: -len(set(sheet.column(place))))}
    for place in places:
        if place not in texts:
            usual = [role.key for role in VMS.roles if role.match(sheet.name(place))]
            found.setdefault([*usual, _vm_key(sheet, place)][0], []).append(place)
    return option_for(sheet, found)


def _vm_key(sheet: Sheet, place: int) -> str:
    parts = [split_amount(cell) for cell in sheet.column(place) if cell]
    texts = [sheet.heading(place), *(unit for _, unit in parts)]
    if _is_in(units.MEMORY_SIZE, sheet, place):
        return "memory"
    if any(units.money_words(text)[0] for text in texts):
        return "price"
    if all(number.isdecimal() for number, _ in parts):
        return "cores" if min(len(number) for number, _ in parts) < 3 else "mips"
    return "price" if any(re.match("0[.,]", number) for number, _ in parts) else "speed"


def _is_ids(sheet: Sheet, place: int) -> bool:
    return bool(sheet.header) and is_label(sheet.header[place])


def option_for(sheet: Sheet, places: Guess) -> str:
    """With the first column for each key."""
    firsts = {key: found[:1] for key, found in places.items() if found}
    return sheet.keys.option(firsts or {"task": [0]}, sheet.header)
