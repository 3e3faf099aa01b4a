"""Which column of a cost matrix names the tasks, and which columns are VMs."""

import statistics

from wfsim.formats.tables.headings import is_aside, is_label, looks_like_dependencies
from wfsim.formats.tables.keys import SKIP
from wfsim.formats.tables.labels import family, find_names, is_counting, series_of
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.tables.table import Column, InputTable
from wfsim.formats.tables.units import TIME, is_amount, last_digit, rough_number, split_amount
from wfsim.formats.tables.vocabulary import CORES, MEMORY, RUNTIME, TASK, names_any
from wfsim.formats.text.places import fault
from wfsim.support.errors import WfsimError

_TOO_LONG_FOR_CHANCE = 6  # so many runtimes do not count 1, 2, 3... by chance


def take_labels(table: InputTable, names: list[str]) -> Column | None:
    """The column that best names the tasks. No other column of ids is a VM."""
    sheet = table.sheet
    if table.said(TASK):
        return table.find(TASK)
    free = [place for place in table.free if place not in sheet.said]
    if table.said(RUNTIME):
        found = _naming(sheet, free, names)
    else:
        words = sorted(_texts(sheet) & set(free))
        ids = [place for place in free if place not in words and _holds_ids(table, place, names)]
        table.excuse(*ids)
        distinct = [p for p in words + ids[::-1] if sheet.is_distinct(p)]
        found = _naming(sheet, distinct, names) or distinct or sorted({0} & {*words, *ids}) or ids
        if found[:1] and found[0] in ids and not table.is_label(found[0]):
            table.remarks.notice(
                f"{sheet.heading(found[0])} holds the tasks' numbers, so it is no VM"
            )
    return table.take(table.column(found[0], TASK)) if found else None


def vm_columns(table: InputTable) -> list[int]:
    """The table names the others, as it does every column that is not taken."""
    sheet = table.sheet
    if said := table.said(RUNTIME):
        return [column.place for column in said]
    places = _numeric(table)
    if not sheet.header and _ends_in_average(sheet, places):
        ways = table.option(SKIP, places[-1]), table.option("runtime", *places)
        raise WfsimError(f"the last column may be an average or a VM; add {' or else '.join(ways)}")
    if series := sorted(series_of(sheet.header) & set(places)):
        return [p for p in places if p in series or not _is_no_vm(sheet, p, series)]
    timed = [c.place for c in table.named(RUNTIME) if c.place in places and _is_runtime(c.heading)]
    named = places[: len(places) - _ends_in_average(sheet, places)]
    return timed[:1] or [p for p in named if not looks_like_dependencies(sheet.heading(p))]


def _naming(sheet: Sheet, places: list[int], names: list[str]) -> list[int]:
    exact = [place for place in places if set(names) <= set(sheet.column(place))]
    return exact or [p for p in places if find_names(names, sheet.column(p)) is not None]


def _numeric(table: InputTable) -> list[int]:
    """The columns of numbers, but for ids and for facts such as a level or an average."""
    sheet, texts, names = table.sheet, _texts(table.sheet), table.sheet.names
    places = [
        p
        for p in table.open
        if p not in texts and (names[p] or any(sheet.column(p)) or not sheet.header)
    ]
    others = [place for place in places if len(places) == 1 or not is_aside(names[place])]
    # Beside a single other VM, `priority` may as well be the name of a second.
    if len(others) > 1 or any(_is_runtime(names[place]) for place in others):
        table.excuse(*set(places) - set(others))
    return others


def _texts(sheet: Sheet) -> set[int]:
    """Words under a VM's heading are faults, not notes."""
    places = set(range(sheet.width)) - series_of(sheet.header)
    return {p for p in places if sheet.is_text(p) and not (p == 0 and _has_times(sheet))}


def _has_times(sheet: Sheet) -> bool:
    """Whether the first column holds such cells as `5 min`."""
    return all(
        is_amount(cell) and len(split_amount(cell)[1]) > 1 and TIME.scale(split_amount(cell)[1])
        for cell in sheet.column(0)
    )


def _is_runtime(heading: str) -> bool:
    """`CPU time` may be the time on one of the VMs."""
    match = RUNTIME.match(heading)
    return bool(match and match.is_readable and match.trust != "loose")


def _is_headed_as_ids(sheet: Sheet, place: int) -> bool:
    """An empty heading stands over row numbers, or over a VM that the header forgot."""
    heading = sheet.header[place]
    return is_label(heading) if heading else not any(sheet.header[:place])


def _holds_ids(table: InputTable, place: int, names: list[str]) -> bool:
    sheet = table.sheet
    if sheet.header and _is_headed_as_ids(sheet, place):
        return True
    if place > 0 or sheet.width == 1:
        return False
    heading = sheet.header[0] if sheet.header else ""
    if family(heading) is not None or _is_runtime(heading) or is_aside(heading):
        return False
    column = sheet.column(0)
    is_names = set(names) <= set(column)
    in_order = sorted(column, key=lambda cell: (len(cell), cell))
    is_long = len(column) >= _TOO_LONG_FOR_CHANCE
    is_numbered = is_names or is_counting(in_order if is_long else column)
    is_odd_one = sheet.header and all(family(heading) for heading in sheet.header[1:])
    is_before_words = 1 in _texts(sheet)
    if is_numbered and (is_long or is_odd_one or is_before_words):
        return True
    if is_numbered and len(column) > 2 and (is_names or column[0] == "0") and not heading:
        return True
    could_be_ids = all(map(str.isdecimal, column)) and len(set(column)) == len(column) > 1
    if is_numbered or (is_odd_one and could_be_ids):
        cause = "the first column may hold the tasks' numbers or a VM's runtimes"
        ways = table.option("task", 0), table.option("runtime", *table.free)
        raise fault(sheet.lines[0], f"{cause}; add {' or else '.join(ways)}")
    return False


def _is_no_vm(sheet: Sheet, place: int, numbered: list[int]) -> bool:
    heading = sheet.header[place]
    if (
        looks_like_dependencies(heading)
        or _is_runtime(heading)
        or names_any([heading], CORES, MEMORY)
    ):
        return True
    return len(numbered) > 1 and _is_average(sheet, place, numbered, whole_slack=0.51)


def _ends_in_average(sheet: Sheet, places: list[int]) -> bool:
    """With no heading to go by, it must be too regular for chance."""
    if min(len(places), len(sheet.rows)) < 3 or sheet.column(places[0]) == sheet.column(places[1]):
        return False
    return _is_average(sheet, places[-1], places[:-1], whole_slack=1e-9)


def _is_average(sheet: Sheet, place: int, others: list[int], whole_slack: float) -> bool:
    """Within the rounding that its digits show."""
    for row in sheet.rows:
        digit = last_digit(row[place])
        mean = statistics.fmean(rough_number(row[other]) for other in others)
        if not abs(rough_number(row[place]) - mean) <= (0.51 * digit if digit < 1 else whole_slack):
            return False
    return True
