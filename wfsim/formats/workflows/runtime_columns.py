"""The runtimes in a table's columns, of which there may be one for each VM."""

import math
import re

from wfsim.formats.tables.amounts import amounts_of
from wfsim.formats.tables.labels import family, numbered_order, series_of
from wfsim.formats.tables.stated import is_initials
from wfsim.formats.tables.table import Column, InputTable
from wfsim.formats.tables.vocabulary import NO_UNIT, RUNTIME
from wfsim.formats.text.places import fault
from wfsim.formats.workflows.draft import NO_BARS, Draft
from wfsim.support import limits
from wfsim.support.errors import few


def runtimes_in(table: InputTable, places: list[int], draft: Draft) -> list[tuple[float, ...]]:
    """Take these columns, and give each row's seconds in them."""
    sheet = table.sheet
    if not places:
        way = table.option("runtime", sheet.width - 1)
        raise fault(sheet.lines[0], f"there is no column of runtimes; name one as in {way}")
    limits.check_limit(len(places), limits.VMS, "VMs")
    places = [places[n] for n in numbered_order([sheet.heading(place) for place in places])]
    columns = _with_units(table, [table.column(place, RUNTIME) for place in places])
    _tell_of(columns, table, draft)
    rows = list(zip(*(amounts.all() for amounts in amounts_of(table, *columns)), strict=True))
    for line, row in zip(sheet.lines, rows, strict=True):
        for column, cell in zip(columns, row, strict=True):
            if cell is None or not 0 <= cell < math.inf:
                found = "no runtime" if cell is None else f"the runtime {cell:g}"
                raise fault(line, f"{found} in {column.heading}; {NO_BARS}")
    return rows


def _tell_of(columns: list[Column], table: InputTable, draft: Draft) -> None:
    remarks, headings = table.remarks, [column.heading for column in columns]
    if len(columns) == 1:
        draft.took_amount(RUNTIME, f"{columns[0].title} of {remarks.source}", columns[0].match)
        return
    draft.column_names = headings
    remarks.took("runtimes", f"{few(headings)} of {remarks.source}, as the time on each VM")
    series = [headings[place] for place in sorted(series_of(headings))]
    odd = [heading for heading in headings if series and family(heading) != family(series[0])]
    if odd and not columns[0].is_said:
        remarks.notice(f"these columns are taken as VMs too: {', '.join(odd)}")


def _with_units(table: InputTable, columns: list[Column]) -> list[Column]:
    """A VM's name may hold brackets, as `small (US)` does, or end as a unit does."""
    units = [column.match.unit for column in columns]
    is_shared, first = len(set(units)) == 1, units[0]
    looks_like_unit = re.fullmatch(r"\D*s|\W+", first) or RUNTIME.quantity.is_foreign(first)
    if is_shared and not columns[0].match.is_readable and looks_like_unit:
        raise table.unknown_unit(*columns)
    all_have_one = all(units) and max(map(len, units)) > 1

    def is_stated(column: Column) -> bool:
        is_marked = all_have_one or column.heading.endswith((")", "]"))
        is_unit = is_shared or (is_marked and not is_initials(column.match.unit))
        return column.has_said_unit or (column.match.is_readable and is_unit)

    if named := [
        column.heading for column in columns if column.match.unit and not is_stated(column)
    ]:
        table.remarks.notice(f"these headings are taken as names, with no unit: {few(named)}")
    return [column if is_stated(column) else column._replace(match=NO_UNIT) for column in columns]
