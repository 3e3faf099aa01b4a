"""Dependencies in a table of tasks: each column that looks like them is read, or named."""

from wfsim.formats.tables.headings import hints_at_dependencies, looks_like_dependencies
from wfsim.formats.tables.keys import SKIP
from wfsim.formats.tables.lists import could_be_links, names_in
from wfsim.formats.tables.table import Column, InputTable
from wfsim.formats.tables.vocabulary import CHILDREN, PARENTS
from wfsim.support.errors import WfsimError

Links = list[list[tuple[str, str]]]  # each row's edges


def take_links(table: InputTable, candidates: list[Column], names: list[str]) -> Links:
    """A column such as `previous` counts only if it names tasks."""
    known = set(names)
    links: Links = [[] for _ in names]
    for column in candidates:
        lists = [names_in(cell, known) for cell in table.sheet.column(column.place)]
        if column.match.trust == "loose":
            names_itself = any(name in own for name, own in zip(names, lists, strict=True))
            if names_itself or not could_be_links(lists, known):
                continue
            table.remarks.notice(f"took {column.role.key} from {column.title}")
        table.take(column)
        table.remarks.took("edges", column.title)
        for name, others, edges in zip(names, lists, links, strict=True):
            edges += [(o, name) if column.role is PARENTS else (name, o) for o in others]
    return links


def doubt_columns(table: InputTable, names: list[str]) -> None:
    """Refuse a column that is left and may hold dependencies. Other ids and names are harmless."""
    sheet, known = table.sheet, set(names)
    for place in table.free:
        heading, cells = sheet.name(place), sheet.column(place)
        listed = [name for cell in cells for name in names_in(cell, known)]
        tasks = sum(name in known for name in listed) * (cells != names)
        if table.is_label(place):
            is_doubtful = hints_at_dependencies(heading) and tasks > 0
            # Numbers may be those of tasks by chance, unless they leave some task out.
            is_telling = sheet.is_text(place) or not all(cells)
            if not (is_telling and 0 < len(listed) <= 2 * tasks) or _names_itself(cells, names):
                table.excuse(place)
        else:
            is_doubtful = sheet.is_text(place) and 0 < len(listed) == tasks
        if is_doubtful or (any(cells) and looks_like_dependencies(heading)):
            key = (CHILDREN if CHILDREN.match(heading) else PARENTS).key
            raise WfsimError(
                f"the column {sheet.heading(place)!r} looks like dependencies, but is not "
                f"understood; add {table.option(key, place)} or else {table.option(SKIP, place)}"
            )


def _names_itself(cells: list[str], names: list[str]) -> bool:
    return any(map(str.__eq__, cells, names))
