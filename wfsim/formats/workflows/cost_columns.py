"""Which column of a cost matrix names the tasks, which columns are VMs, and their runtimes."""

import math
import re
import statistics
from collections import Counter

from wfsim.formats.tables.amounts import amounts_of
from wfsim.formats.tables.headings import is_aside, is_label, looks_like_dependencies
from wfsim.formats.tables.keys import SKIP
from wfsim.formats.tables.labels import family, find_names, is_counting, numbered_order
from wfsim.formats.tables.sheet import Sheet, is_amount
from wfsim.formats.tables.table import Column, InputTable
from wfsim.formats.tables.units import TIME, last_digit, rough_number, split_amount
from wfsim.formats.tables.vocabulary import CORES, MEMORY, NO_UNIT, RUNTIME, TASK, names_any
from wfsim.formats.text.places import fault
from wfsim.formats.workflows.draft import NO_BARS, Draft
from wfsim.support import limits
from wfsim.support.errors import WfsimError, few

_TOO_LONG_FOR_CHANCE = 6  # so many runtimes do not count 1, 2, 3... by chance


def take_labels(table: InputTable, names: list[str]) -> Column | None:
    """The column that best names the tasks. No other column of ids is a VM."""
    sheet = table.sheet
    if table.said(TASK):
        return table.find(TASK)
    free = [place for place in table.free if place not in sheet.said]
    words = [place for place in _texts(sheet) if place in free]
    has_vms = bool(table.said(RUNTIME))
    ids = [p for p in free if p not in words and (has_vms or _holds_ids(table, p, names))]
    distinct = [p for p in words + ids[::-1] if len(set(sheet.column(p))) == len(sheet.rows)]
    exact = [p for p in distinct if set(names) <= set(sheet.column(p))]
    matching = [p for p in distinct if find_names(names, sheet.column(p)) is not None]
    found = exact + matching + ([] if has_vms else distinct + [0] * (0 in words + ids) + ids)
    if not has_vms:
        table.excuse(*ids)
    if found and found[0] in ids and not (sheet.header and is_label(sheet.header[found[0]])):
        table.remarks.notice(f"{sheet.heading(found[0])} holds the tasks' numbers, so it is no VM")
    return table.take(table.column(found[0], TASK)) if found else None


def vm_columns(table: InputTable) -> list[int]:
    """The table names the others, as it does every column that is not taken."""
    sheet = table.sheet
    if said := table.said(RUNTIME):
        return [column.place for column in said]
    texts = _texts(sheet)
    places = [p for p in table.open if p not in texts]
    if not sheet.header:
        if _ends_in_average(sheet, places):
            ways = table.option(SKIP, places[-1]), table.option("runtime", *places)
            raise WfsimError(
                f"the last column may be an average or a VM; add {' or else '.join(ways)}"
            )
        return places
    places = [p for p in places if sheet.header[p] or any(sheet.column(p))]
    table.excuse(*(p for p in places if is_aside(sheet.header[p]) and len(places) > 1))
    places = sorted(set(places) & set(table.open))
    if numbered := sorted(set(places) & series_of(sheet)):
        return [p for p in places if p in numbered or not _is_no_vm(sheet, p, numbered)]
    timed = [c.place for c in table.named(RUNTIME) if c.place in places and _is_runtime(c.heading)]
    places = places[: len(places) - _ends_in_average(sheet, places)]
    return timed[:1] or [place for place in places if not _is_no_vm(sheet, place, [])]


def runtimes_in(table: InputTable, places: list[int], draft: Draft) -> list[tuple[float, ...]]:
    """Take these columns, and give each row's seconds in them."""
    sheet, remarks = table.sheet, table.remarks
    if not places:
        way = table.option("runtime", sheet.width - 1)
        raise fault(sheet.lines[0], f"there is no column of runtimes; name one as in {way}")
    limits.check_limit(len(places), limits.VMS, "VMs")
    places = [places[n] for n in numbered_order([sheet.heading(place) for place in places])]
    columns = _with_units(table, [table.column(place, RUNTIME) for place in places])
    headings = [column.heading for column in columns]
    series = series_of(sheet)
    usual = {family(sheet.header[place]) for place in sorted(series & set(places))[:1]}
    if odd := [
        c.heading for c in columns if usual and {family(c.heading)} != usual and not c.is_said
    ]:
        remarks.notice(f"these columns are taken as VMs too: {few(odd)}")
    if len(columns) == 1:
        draft.took_amount(RUNTIME, f"column {headings[0]} of {remarks.source}", columns[0].match)
    else:
        remarks.took("runtimes", f"{few(headings)} of {remarks.source}, as the time on each VM")
    draft.vm_names = headings * (len(columns) > 1)
    rows = list(zip(*(amounts.all() for amounts in amounts_of(table, *columns)), strict=True))
    for line, row in zip(sheet.lines, rows, strict=True):
        for heading, cell in zip(headings, row, strict=True):
            if cell is None or not 0 <= cell < math.inf:
                found = "no runtime" if cell is None else f"the runtime {cell:g}"
                raise fault(line, f"{found} in {heading}; {NO_BARS}")
    return rows


def _with_units(table: InputTable, columns: list[Column]) -> list[Column]:
    """A VM's name may end as a unit does, or hold brackets. A unit is what all columns share."""
    is_shared = len({column.match.unit for column in columns}) == 1
    unit, found = columns[0].match.unit, []
    for column in columns:
        is_stated = column.is_said or column.heading.endswith((")", "]")) or is_shared
        if column.match.is_readable:
            found.append(column if is_stated else column._replace(match=NO_UNIT))
        elif is_shared and re.fullmatch(r"\D*s|\W+", unit):  # such as cycles or %
            raise table.unknown_unit(*columns)
        else:
            table.remarks.notice(f"{column.heading} is taken as seconds")
            found.append(column._replace(match=NO_UNIT))
    return found


def series_of(sheet: Sheet) -> set[int]:
    """The columns whose headings are of a series, such as P1, P2."""
    families = list(map(family, sheet.header))
    sizes = Counter(own for own in families if own not in (None, "unnamed"))
    return {place for place, own in enumerate(families) if own is not None and sizes[own] > 1}


def _texts(sheet: Sheet) -> list[int]:
    """Words under a VM's heading are faults, not notes."""
    numbered = series_of(sheet)
    places = [place for place in range(sheet.width) if place not in numbered]
    return [p for p in places if sheet.is_text(p) and not (p == 0 and _has_times(sheet))]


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
    if looks_like_dependencies(heading) or (numbered and _is_runtime(heading)):
        return True
    if numbered and names_any([heading], CORES, MEMORY):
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
