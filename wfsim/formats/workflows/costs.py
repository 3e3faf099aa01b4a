"""The file given with --costs: each task's seconds on each VM, or one column of runtimes."""

from dataclasses import replace

from wfsim.formats.tables.grid import parse_grid
from wfsim.formats.tables.headings import bracketed_unit, is_aside, is_label, is_row_number
from wfsim.formats.tables.keys import COST_FILE, SKIP
from wfsim.formats.tables.labels import find_names, is_counting, pair_up, plain
from wfsim.formats.tables.matrix import matrix_of
from wfsim.formats.tables.numerals import is_numeral, is_word
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.tables.table import InputTable, reading
from wfsim.formats.tables.vocabulary import COSTS
from wfsim.formats.text.files import read_text
from wfsim.formats.text.places import fault
from wfsim.formats.text.remarks import Remarks
from wfsim.formats.workflows.cost_columns import take_labels, vm_columns
from wfsim.formats.workflows.draft import Draft
from wfsim.formats.workflows.runtime_columns import runtimes_in
from wfsim.formats.workflows.wiring import UNKNOWN
from wfsim.support.errors import WfsimError, counted, few, located


def apply_costs(path: str, draft: Draft) -> None:
    if replaced := draft.remarks.origins.pop("runtimes", None):
        draft.remarks.notice(f"--costs replaces the runtimes from {'; '.join(replaced)}")
    remarks = replace(draft.remarks, source=path, read_as="")  # the origins stay shared
    names = [task.id for task in draft.tasks]
    with located(path):
        grid = parse_grid(read_text(path, remarks.strict))
        sheet = _by_task(matrix_of(grid, draft.options.columns.of(COST_FILE)), names, remarks)
        with reading(sheet, COSTS, remarks) as table:
            _set_apart_other_rows(table, names)
            rows = _row_of_each_task(table, names, draft)
            costs = runtimes_in(table, vm_columns(table), draft)
    draft.set_runtimes([costs[row] for row in rows])


def _row_of_each_task(table: InputTable, names: list[str], draft: Draft) -> list[int]:
    sheet, column = table.sheet, take_labels(table, names)
    labels = sheet.column(column.place) if column else []
    if draft.lacks_lone_tasks and find_names(names, labels) is not None:
        names = names + _add_lone_tasks(sheet, labels, names, draft, table.remarks)
    if len(sheet.rows) != len(names):
        raise WfsimError(_miscount(sheet, names, labels))
    if column and not column.is_said and find_names(names, labels) is None:
        heading = sheet.name(column.place)
        if is_counting(labels) and is_row_number(heading):
            labels = []
        elif sheet.delimiter == " " and all(map(is_numeral, labels)) and not is_counting(labels):
            # The words of a title may have passed for a header.
            raise fault(sheet.lines[0], f"the column under {heading!r} does not name the tasks")
    return pair_up(names, labels, ("tasks", "rows"), table.remarks)


def _by_task(sheet: Sheet, names: list[str], remarks: Remarks) -> Sheet:
    """The sheet, turned round if its header names the tasks."""
    columns = [sheet.column(place) for place in range(sheet.width)]
    is_named = any(set(map(plain, names)) <= set(map(plain, column)) for column in columns[:2])
    # `P1, P2` must not pass for the tasks `T1, T2`, so here the numbers alone do not count.
    across = set(map(plain, sheet.header))
    if is_named or not all(plain(name) in across and is_word(name) for name in names):
        return sheet
    remarks.notice("the header names the tasks, so each row is taken as a VM")
    rows = [[heading, *cells] for heading, cells in zip(sheet.header, columns, strict=True)]
    for place in sorted(sheet.said, reverse=True):
        if sheet.said[place].key == SKIP:
            sheet.keys.use(sheet.said[place])
            del rows[place]
    header = [] if plain(rows[0][0]) in map(plain, names) else rows.pop(0)
    header[:1] = [
        f"task ({unit})" if (unit := bracketed_unit(c)[1]) else "task" for c in header[:1]
    ]
    lines = [sheet.lines[0]] * len(rows)
    return replace(
        sheet, header=header, lines=lines, rows=rows, width=len(rows[0]), said={}, is_turned=True
    )


def _set_apart_other_rows(table: InputTable, names: list[str]) -> None:
    """Totals at the end, and a header of numbers."""
    sheet = table.sheet
    while (
        len(sheet.rows) > len(names) and is_aside(last := sheet.rows[-1][0]) and last not in names
    ):
        table.drop_rows({len(sheet.rows) - 1: f"the row {last} is left out"}, is_harmless=True)
    if not sheet.header and len(sheet.rows) > 1 and sheet.keys.header_line() is None:
        corner, *rest = sheet.rows[0]
        is_corner = corner not in names and not corner[:1].isdigit() and is_label(corner)
        is_spare = len(sheet.rows) == len(names) + 1
        counts = is_counting(sheet.rows[0]) or (is_word(corner) and is_counting(rest))
        counts = counts or set(names) == set(sheet.column(0)[1:])
        if (is_corner and (is_spare or is_counting(rest))) or (is_spare and counts):
            sheet.raise_header()


def _add_lone_tasks(
    sheet: Sheet, labels: list[str], names: list[str], draft: Draft, remarks: Remarks
) -> list[str]:
    known = set(find_names(names, labels) or ())
    lone = [row for row in range(len(labels)) if row not in known]
    for row in lone:
        draft.add_task(labels[row], UNKNOWN, sheet.lines[row])
    if lone:
        remarks.notice(f"added tasks that are in no edge: {few([labels[row] for row in lone])}")
    return [labels[row] for row in lone]


def _miscount(sheet: Sheet, names: list[str], labels: list[str]) -> str:
    message = f"it has {counted(len(sheet.rows), 'row')} of runtimes for {len(names):,} tasks"
    missing, spare = sorted(set(names) - set(labels)), sorted(set(labels) - set(names))
    if len(missing) == len(names) or not (missing or any(spare)):
        return message
    return message + (f"; none is for {few(missing)}" if missing else f"; no task is {few(spare)}")
