"""A table of tasks: a name, a runtime or a length, and optional predecessors in each row."""

import math

from wfsim.formats.tables.amounts import amounts_in, holds_amounts, memories_in
from wfsim.formats.tables.guesses import looks_like_matrix
from wfsim.formats.tables.headings import is_row_number, looks_like_dependencies
from wfsim.formats.tables.labels import family, series_of
from wfsim.formats.tables.lists import names_in
from wfsim.formats.tables.records import names_its_rows
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.tables.summaries import drop_summaries
from wfsim.formats.tables.table import Column, InputTable, reading
from wfsim.formats.tables.vocabulary import (
    CHILDREN,
    CORES,
    KIND,
    MEMORY,
    PARENTS,
    RUNTIME,
    TASK,
    TASKS,
    USED_MEMORY,
    names_any,
    surely_names,
)
from wfsim.formats.text.places import fault
from wfsim.formats.workflows.demands import Stated, Usage
from wfsim.formats.workflows.draft import Draft
from wfsim.formats.workflows.link_columns import Links, doubt_columns, take_links
from wfsim.formats.workflows.runtime_columns import runtimes_in


def is_task_header(names: list[str]) -> bool:
    """A loose name needs company, since a row of data may hold such a word as `next`."""
    is_named = names_any if names_any(names, TASK) else surely_names
    return is_named(names, RUNTIME, PARENTS, CHILDREN) or any(map(looks_like_dependencies, names))


def holds_tasks(sheet: Sheet) -> bool:
    """Runtimes under P1, P2 are a table of tasks too, unless they may be a matrix of edges."""
    names = sheet.names
    if names_any([said.key for said in sheet.said.values()], TASK, RUNTIME, PARENTS, CHILDREN):
        return True
    if surely_names(names, RUNTIME, PARENTS, CHILDREN) or any(map(looks_like_dependencies, names)):
        return not names_its_rows(sheet)
    families = {family(names[place]) for place in series_of(sheet.header)}
    has_vms = bool(families - {"", "t", "task", "job"})
    has_sign = has_vms or names_any(names, RUNTIME, PARENTS, CHILDREN)
    return has_sign and not looks_like_matrix(sheet)


def read_task_table(sheet: Sheet, draft: Draft) -> None:
    draft.remarks.took("format", TASKS.name)
    if series_of(sheet.header):  # which shows that the header is one
        sheet.guessed = ""
    with reading(sheet, TASKS, draft.remarks) as table:
        candidates = [*table.named(PARENTS), *table.named(CHILDREN)]
        drop_summaries(table, [column.place for column in candidates])
        kind, timed = table.find(KIND), _runtime_columns(table, candidates, draft)
        needs = [table.find(CORES, holds_amounts), table.find(MEMORY), table.find(USED_MEMORY)]
        names = _names(table, candidates)
        links = take_links(table, candidates, names)
        runtimes = _runtimes(table, timed, draft)
        kinds = sheet.column(kind.place) if kind else [""] * len(names)
        rows = zip(names, kinds, runtimes, _usages(table, needs, draft), strict=True)
        _add_tasks(list(rows), links, sheet.lines, draft)
        doubt_columns(table, names)
        if not (timed or draft.options.costs):
            place = next(filter(sheet.has_amounts, table.free), sheet.width - 1)
            way = table.option("runtime", place)
            draft.runtime_hint = f"head their column runtime, or name it as in {way}"
            draft.check_runtimes()


def _runtime_columns(table: InputTable, links: list[Column], draft: Draft) -> list[Column]:
    """One, or one for each VM. With `--costs` they are not needed, so nothing is guessed."""
    sheet = table.sheet
    if said := table.said(RUNTIME):
        return list(map(table.take, said))
    if draft.options.costs:
        table.excuse(*(column.place for column in table.named(RUNTIME)))
        return []
    listing = {column.place for column in links}
    series = [
        p for p in table.free if sheet.header and family(sheet.header[p]) and p not in listing
    ]
    series = [p for p in series if sheet.has_amounts(p) or not sheet.is_text(p)]
    series = [p for p in series if not looks_like_dependencies(sheet.header[p])]
    if column := table.find(RUNTIME, lambda *pair: len(series) < 2 and holds_amounts(*pair)):
        return [column]
    return [table.take(table.column(p, RUNTIME)) for p in series if len(series) > 1]


def _runtimes(table: InputTable, columns: list[Column], draft: Draft) -> list[tuple[float, ...]]:
    if len(columns) > 1:
        return runtimes_in(table, [column.place for column in columns], draft)
    for column in columns:
        draft.took_amount(column.role, column.title, column.match)
    lines, amounts = table.sheet.lines, amounts_in(table, next(iter(columns), None))
    seconds = [draft.number(own, "runtime", line) for own, line in zip(amounts, lines, strict=True)]
    if len(seconds) > 3 and min(seconds) > 0 and math.isclose(seconds[-1], sum(seconds[:-1])):
        table.remarks.notice(f"line {lines[-1]} is the sum of the others, but is taken as a task")
    return [(own,) for own in seconds]


def _usages(
    table: InputTable, columns: list[Column | None], draft: Draft
) -> list[tuple[Usage, Usage]]:
    """What each row requested and what it used, from the columns of cores and of two memories."""
    origins = [column.title if column else "" for column in columns]
    counts = zip(amounts_in(table, columns[0]), table.sheet.lines, strict=True)
    cores = [draft.cores(count, origins[0], line) for count, line in counts]
    asked, used = (
        [None if size is None else Stated(size, origin) for size in memories_in(table, column)]
        for column, origin in zip(columns[1:], origins[1:], strict=True)
    )
    return [(Usage(*row[:2]), Usage(None, row[2])) for row in zip(cores, asked, used, strict=True)]


def _names(table: InputTable, links: list[Column]) -> list[str]:
    sheet = table.sheet
    column = table.find(TASK) if table.said(TASK) else _name_column(table, links)
    if column is None and links:
        way = table.option("task", [*table.free, 0][0])
        raise fault(sheet.lines[0], f"dependencies need the tasks' names, as in {way}")
    table.remarks.took("tasks", column.title if column else "the rows, numbered from 0")
    if column is None:
        return [str(number) for number in range(len(sheet.rows))]
    if not TASK.match(sheet.name(column.place)):
        table.remarks.notice(f"took the tasks' names from {column.title}")
    return sheet.column(column.place)


def _name_column(table: InputTable, links: list[Column]) -> Column | None:
    """Of an id and a name, the one that tells the tasks apart and that the links refer to."""
    sheet, names = table.sheet, table.sheet.names
    barred = {*sheet.said, *(column.place for column in links)}
    free = [p for p in table.free if p not in barred and any(sheet.column(p))]
    ids = [p for p in free if table.is_label(p) and not looks_like_dependencies(names[p])]

    def references(place: int) -> int:
        """How often the links name its cells; -1 if they name anything else."""
        known = set(sheet.column(place))
        listed = [n for c in links for cell in sheet.column(c.place) for n in names_in(cell, known)]
        return len(listed) if known.issuperset(listed) else -1

    def merit(place: int) -> tuple[int, ...]:
        is_distinct, count = sheet.is_distinct(place), references(place)
        return is_distinct, count >= 0, place in ids, not is_row_number(names[place]), count

    places = ids
    if free[:1] == [0] and 0 not in ids and (links or sheet.is_text(0)):
        # Beside a usual heading, the first column counts only if the links refer to it.
        is_needed = not names_any([names[place] for place in ids], TASK) or references(0) > 0
        places = ids + [0] * is_needed
    if not places:
        return None
    return table.take(table.column(max(places, key=merit) if places[1:] else places[0], TASK))


def _add_tasks(
    rows: list[tuple[str, str, tuple[float, ...], tuple[Usage, Usage]]],
    links: Links,
    lines: list[int],
    draft: Draft,
) -> None:
    """A task may have a row for each of its dependencies, if the rows agree on the rest."""
    first: dict[str, int] = {}
    for number, (row, edges, line) in enumerate(zip(rows, links, lines, strict=True)):
        name, kind, times, (requested, measured) = row
        before = first.setdefault(name, number)
        if before == number or rows[before] != row or not edges or links[before] == edges:
            runtime, costs = sum(times) / len(times), times if len(times) > 1 else ()
            draft.add_task(
                name, runtime, line, kind=kind, requested=requested, measured=measured, costs=costs
            )
        else:
            draft.remarks.notice(
                "rows that differ only in their dependencies are taken as one task"
            )
        for parent, child in edges:
            draft.add_edge(parent, child, line)
