"""Dependencies in a table of tasks: each column that looks like them is read, or named."""

from collections.abc import Set

from wfsim.formats.tables.headings import hints_at_dependencies, is_label, looks_like_dependencies
from wfsim.formats.tables.keys import SKIP
from wfsim.formats.tables.lists import names_in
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
            if not _may_be_links(lists, names, known):
                continue
            table.remarks.notice(f"took {column.role.key} from column {column.heading}")
        table.take(column)
        table.remarks.took("edges", f"column {column.heading}")
        for name, others, edges in zip(names, lists, links, strict=True):
            edges += [(o, name) if column.role is PARENTS else (name, o) for o in others]
    return links


def doubt_columns(table: InputTable, names: list[str]) -> None:
    """Refuse a column that is left and may hold dependencies. Other ids and names are harmless."""
    sheet, known = table.sheet, set(names)
    for place in table.free:
        heading, cells = sheet.names[place], sheet.column(place)
        lists = [names_in(cell, known) for cell in cells]
        listed = [name for own in lists for name in own]
        if is_label(heading) and not looks_like_dependencies(heading):
            is_doubtful = bool(hints_at_dependencies(heading) and known.intersection(listed))
            if not is_doubtful and (all(cells) or not _may_be_links(lists, names, known)):
                table.excuse(place)
        else:
            names_tasks = listed and sheet.is_text(place) and known.issuperset(listed)
            is_doubtful = bool(names_tasks and cells != names)
        if is_doubtful or (any(cells) and looks_like_dependencies(heading)):
            key = (CHILDREN if CHILDREN.match(heading) else PARENTS).key
            raise WfsimError(
                f"the column {sheet.heading(place)!r} looks like dependencies, but is not "
                f"understood; add {table.option(key, place)}, or else {table.option(SKIP, place)}"
            )


def _may_be_links(lists: list[list[str]], names: list[str], known: Set[str]) -> bool:
    """Some task has none, and none has itself."""
    names_itself = any(name in own for name, own in zip(names, lists, strict=True))
    return (
        any(lists)
        and not all(lists)
        and not names_itself
        and all(set(own) <= known for own in lists)
    )
