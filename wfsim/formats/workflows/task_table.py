"""A table of tasks: a name, a runtime or a length, and optional predecessors in each row."""

import re
from collections.abc import Collection

from wfsim.formats.tables.grid import Grid
from wfsim.formats.tables.headings import is_label, is_row_number, looks_like_dependencies
from wfsim.formats.tables.labels import family, plain
from wfsim.formats.tables.memory import MEMORY, USED_MEMORY, memory_column
from wfsim.formats.tables.numerals import DASHES
from wfsim.formats.tables.records import records_of
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.text.places import fault
from wfsim.formats.workflows.amounts import LINK_COLUMN, amounts_in, warn_of_unread
from wfsim.formats.workflows.costs import runtimes_in
from wfsim.formats.workflows.demands import MORE_CORES, Stated, Usage
from wfsim.formats.workflows.doubts import not_understood
from wfsim.formats.workflows.draft import Draft
from wfsim.formats.workflows.vocabulary import CHILDREN, PARENTS, RUNTIME, find_amount

_NOBODY = {"", "none", "null", "na", "n/a", "nan", "nil", "-1", "0", *DASHES}
_LINKS = PARENTS | CHILDREN
_KINDS = ("kind", "type", "category")
_CORES = ("cores", "cpus", "pes", "pesnumber")


def find_task_table(grid: Grid) -> Sheet | None:
    def is_header(cells: list[str]) -> bool:
        return bool(find_amount(cells, RUNTIME)) or any(
            looks_like_dependencies(cell) or plain(cell) in _LINKS for cell in cells
        )

    return records_of(grid, is_header, _LINKS)


def read_task_table(sheet: Sheet, draft: Draft) -> None:
    draft.remarks.took("format", "table of tasks")
    keys = [plain(heading).rstrip("0123456789") for heading in sheet.header]  # as in pred1, pred2
    links = [place for place, key in enumerate(keys) if key in _LINKS]
    # A task may well be named `sum`, but then it has a parent, or it is a child.
    last = next(cell for cell in sheet.rows[-1] if cell)
    if not any(sheet.rows[-1][p] or any(last in cell for cell in sheet.column(p)) for p in links):
        sheet.drop_totals(draft.remarks)
    kind, (size_places, sizes) = _place(keys, _KINDS), _sizes_in(sheet, keys, draft)
    runtime_place, runtimes = amounts_in(sheet, RUNTIME, draft)
    used = {*links, kind, *size_places, runtime_place}
    ids = [p for p, heading in enumerate(sheet.header) if p not in used and is_label(heading)]
    ids = [p for p in ids if any(sheet.column(p)) and not looks_like_dependencies(sheet.header[p])]
    if not ids and 0 not in used and (links or sheet.is_text(0)):
        ids = [0]
    names = _names(sheet, ids, links, draft)
    draft.runtime_hint = "name their column runtime, duration or length"

    known = set(names)
    rows = zip(names, runtimes, sizes, sheet.lines, sheet.rows, strict=True)
    for name, runtime, (requested, measured), line, row in rows:
        label = "" if kind is None else row[kind]
        draft.add_task(name, runtime, line, kind=label, requested=requested, measured=measured)
        for place in links:
            for other in _listed(row[place], known):
                ends = (other, name) if keys[place] in PARENTS else (name, other)
                draft.add_edge(*ends, line)
    for place in links:
        draft.remarks.took("edges", f"column {sheet.header[place]}")

    rest = [place for place in range(sheet.width) if place not in {*used, *ids}]
    vms = [place for place in rest if family(sheet.header[place]) and not sheet.is_text(place)]
    vms = [place for place in vms if not looks_like_dependencies(sheet.header[place])]
    if runtime_place is None and len(vms) > 1 and not draft.options.costs:
        draft.set_runtimes(runtimes_in(sheet, vms, draft.remarks))
        rest = [place for place in rest if place not in vms]
    for place in filter(sheet.is_text, rest):
        listed = {name for cell in sheet.column(place) for name in _listed(cell, known)}
        if listed and listed <= known and sheet.column(place) != names:
            raise not_understood("the header", f"the column {sheet.heading(place)!r}", LINK_COLUMN)
    warn_of_unread(sheet, rest, draft)


def _sizes_in(
    sheet: Sheet, keys: list[str], draft: Draft
) -> tuple[list[int | None], list[tuple[Usage, Usage]]]:
    """The columns of cores and memory, and what each row requested and what it used."""
    place = _place(keys, _CORES)
    if place is None:  # such a column may as well hold words, or with a number be a VM's
        place = _place(list(map(plain, sheet.header)), MORE_CORES)
        is_count = place is not None and all(
            c.isdecimal() or c in ("", *DASHES) for c in sheet.column(place)
        )
        place = place if is_count else None
    places = [place]
    cores = [
        None
        if place is None
        else draft.cores(
            row[place] * (row[place] not in DASHES), f"column {sheet.header[place]}", line
        )
        for line, row in zip(sheet.lines, sheet.rows, strict=True)
    ]
    memories = []
    for names in (MEMORY, USED_MEMORY):
        place, sizes = memory_column(sheet, draft.remarks, names)
        origin = "" if place is None else f"column {sheet.header[place]}"
        memories.append([None if size is None else Stated(size, origin) for size in sizes])
        places.append(place)
    rows = zip(cores, *memories, strict=True)
    return places, [(Usage(count, asked), Usage(None, used)) for count, asked, used in rows]


def _place(keys: list[str], known: Collection[str]) -> int | None:
    return next((place for place, key in enumerate(keys) if key in known), None)


def _names(sheet: Sheet, ids: list[int], links: list[int], draft: Draft) -> list[str]:
    """Of an id and a name, the one that tells the tasks apart and that the links refer to."""
    if not ids:
        if links:
            raise fault(sheet.lines[0], "dependencies need a column named task, id or name")
        draft.remarks.took("tasks", "the rows, numbered from 0")
        return [str(number) for number in range(len(sheet.rows))]

    def merit(place: int) -> tuple[bool, bool, bool, int]:
        known = set(sheet.column(place))
        listed = [name for p in links for cell in sheet.column(p) for name in _listed(cell, known)]
        are_ids = not is_row_number(sheet.header[place])
        return len(known) == len(sheet.rows), known.issuperset(listed), are_ids, len(listed)

    best = max(ids, key=merit)
    draft.remarks.took("tasks", f"column {sheet.heading(best)}")
    return sheet.column(best)


def _listed(cell: str, known: set[str]) -> list[str]:
    """The names in `B,C`, `B; C`, `B C` or `['B', 'C']`. A name may hold spaces itself."""
    if cell in known:
        return [cell]
    names: list[str] = []
    for piece in re.split(r"[,;|\n]", cell.strip("[](){}")):
        piece = piece.strip(" '\"")
        names += [piece] if piece in known else piece.split()
    # A spreadsheet writes 2.0 for 2 in a column that has gaps.
    names = [name if name in known else name.removesuffix(".0") for name in names]
    return [name for name in names if name in known or name.lower() not in _NOBODY]
