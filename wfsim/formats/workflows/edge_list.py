"""A list of edges: a source, a target, and an optional size or delay in each row."""

from dataclasses import replace

from wfsim.formats.tables.amounts import amounts_in, holds_amounts
from wfsim.formats.tables.grid import Grid, Row
from wfsim.formats.tables.headings import is_label
from wfsim.formats.tables.keys import HEADER, SKIP, ColumnKeys, Said
from wfsim.formats.tables.labels import plain
from wfsim.formats.tables.lists import names_in
from wfsim.formats.tables.numerals import is_numeral, is_word
from wfsim.formats.tables.records import names_its_rows
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.tables.summaries import drop_summaries
from wfsim.formats.tables.table import Column, InputTable, reading
from wfsim.formats.tables.vocabulary import (
    CHILDREN,
    DELAY,
    EDGES,
    PARENTS,
    RUNTIME,
    SIZE,
    SOURCE,
    TARGET,
    TASK,
    Role,
    names_any,
    surely_names,
)
from wfsim.formats.text.places import fault
from wfsim.formats.workflows.draft import Draft
from wfsim.formats.workflows.wiring import UNKNOWN
from wfsim.support.errors import WfsimError


def is_edge_header(names: list[str]) -> bool:
    """`task, parent, child` describes tasks."""
    has_ends = names_any(names, SOURCE) and names_any(names, TARGET)
    return has_ends and {"task", "job", "activity"}.isdisjoint(map(plain, names))


def holds_edges(sheet: Sheet) -> bool:
    keys = [said.key for said in sheet.said.values() if said.is_routed]
    if names_any(keys, SOURCE, TARGET) and not names_any(keys, PARENTS, CHILDREN):
        return True
    if names_its_rows(sheet) or (names_any(keys, TASK) and names_any(sheet.names, RUNTIME)):
        return False
    if not is_edge_header(sheet.names):
        return bool(_task_and_link(sheet))
    return not _has_a_row_for_each_task(sheet)


def _has_a_row_for_each_task(sheet: Sheet) -> bool:
    """As `id, pred, succ` may. Then some task has no parent, and some task no child."""
    ends = [_places(sheet, role)[0] for role in (SOURCE, TARGET)]
    ids = [place for place in _labels(sheet) if place not in ends]
    is_timed = surely_names([name for name in sheet.names if not DELAY.match(name)], RUNTIME)
    if is_timed and not all(surely_names(sheet.names, role) for role in (SOURCE, TARGET)):
        return True
    if not ids:
        return False
    known = {*sheet.column(ids[0]), *["0"] * (not is_timed)}  # which may be the name of an end
    return not any(all(names_in(cell, known) for cell in sheet.column(place)) for place in ends)


def _task_and_link(sheet: Sheet) -> tuple[int, int] | None:
    """The source and the target where every row is a task with exactly one parent, or one child."""
    parents, children = _places(sheet, PARENTS), _places(sheet, CHILDREN)
    links = parents + children
    tasks = _places(sheet, TASK) or [place for place in _labels(sheet) if place not in links]
    if len(links) != 1 or len(tasks) != 1 or names_any(sheet.names, RUNTIME):
        return None
    known = set(sheet.column(tasks[0]))
    for row in sheet.rows:
        if len(row) > sheet.width or names_in(row[links[0]], known) != [row[links[0]]]:
            return None
    return (links[0], tasks[0]) if parents else (tasks[0], links[0])


def _labels(sheet: Sheet) -> list[int]:
    return [place for place, name in enumerate(sheet.names) if name and is_label(name)]


def _places(sheet: Sheet, role: Role) -> list[int]:
    return [place for place, name in enumerate(sheet.names) if role.match(name)]


def guess_edge_list(grid: Grid, keys: ColumnKeys, draft: Draft) -> Sheet | None:
    """Rows of two names and perhaps a number, if they cannot be a matrix."""
    rows = [row for row in grid.rows if not row.is_comment]
    widths, ends = {len(row.cells) for row in rows}, [c for row in rows for c in row.cells[:2]]
    if not (widths <= {2, 3} and _may_be_edges(rows, ends)):
        return None
    if not set(ends[:2]) & set(ends[2:]) and widths == {2} and is_word(ends[0]):
        way = f"{keys.option({'source': [0], 'target': [1]})},{HEADER}={rows[0].line}"
        draft.remarks.warn(
            f"line {rows[0].line} is taken as an edge; if it is the header, add {way}"
        )
    header = ["source", "target", "size"][: max(widths)]
    draft.remarks.notice(f"it has no header, so each row is taken as an edge: {', '.join(header)}")
    guessed = [Said(key, str(n), [str(n)], [keys.file]) for n, key in enumerate(header, 1)]
    skipped = [said for said in keys.said if said.key == SKIP]
    guessed = [said for said in guessed if not any(said.parts == s.parts for s in skipped)]
    return Sheet.cut_from(grid, None, rows, len(header), replace(keys, said=guessed + skipped))


def _may_be_edges(rows: list[Row], ends: list[str]) -> bool:
    if not all(is_numeral(cell) for row in rows for cell in row.cells[2:]):
        return False
    widest = max(len(row.cells) for row in rows)
    if not all(end.isdecimal() and len(end) < 10 for end in ends):
        return all(map(is_word, ends)) and (len(rows), widest) != (1, 2)
    numbers = set(map(int, ends))
    is_gapless = min(numbers) <= 1 and max(numbers) - min(numbers) < len(numbers)
    ends_in_diagonal = len(rows) <= widest + 1 and not rows[-1].cells[-1].strip("0.")
    return is_gapless and not ends_in_diagonal and all(r.cells[0] != r.cells[1] for r in rows)


def read_edge_list(sheet: Sheet, draft: Draft) -> None:
    draft.remarks.took("format", EDGES.name)
    draft.runtime_hint = "a list of edges has none, so give them with --costs FILE"
    draft.lacks_lone_tasks = True
    paired = None if is_edge_header(sheet.names) else _task_and_link(sheet)
    kind = EDGES._replace(roles=(*EDGES.roles, TASK, PARENTS, CHILDREN)) if paired else EDGES
    with reading(sheet, kind, draft.remarks) as table:
        source, target = _ends(table, paired)
        drop_summaries(table, [target.place])
        table.excuse(*(place for place in table.free if table.is_label(place)))
        columns = [table.find(role, holds_amounts) for role in (SIZE, DELAY)]
        for column in filter(None, columns):
            draft.took_amount(column.role, column.title, column.match)
        sizes, delays = (amounts_in(table, column) for column in columns)
        bare = []
        for line, row, size, delay in zip(sheet.lines, sheet.rows, sizes, delays, strict=True):
            ends = row[source.place], row[target.place]
            if not all(ends):
                raise fault(line, "an edge needs a source and a target")
            for name in ends:
                if name not in draft.index:
                    draft.add_task(name, UNKNOWN, line)
            load = draft.number(size, "size", line), draft.number(delay, "delay", line)
            draft.add_edge(*ends, line, max(load[0], 0.0), max(load[1], 0.0))
            if size is None and delay is None and any(columns):
                bare.append(line)
        draft.warn_of_bare_edges(bare, "size or delay")


def _ends(table: InputTable, paired: tuple[int, int] | None) -> tuple[Column, Column]:
    if paired:
        source, target = (
            table.take(table.column(*each)) for each in zip(paired, (SOURCE, TARGET), strict=True)
        )
        table.remarks.notice(
            f"each row is taken as an edge from {source.heading} to {target.heading}"
        )
    else:
        found = [table.find(role) for role in (SOURCE, TARGET)]
        if not (found[0] and found[1]):
            way = table.option("target" if found[0] else "source", [*table.free, 0][0])
            raise WfsimError(f"a list of edges needs a source and a target; add such as {way}")
        source, target = found[0], found[1]
    table.remarks.took("edges", f"{source.title} and {target.title}")
    return source, target
