"""Dependencies in JSON and YAML: each key that looks like them is read, or named to the user."""

from collections.abc import Collection, Iterator
from functools import lru_cache

from wfsim.formats.tables.headings import hints_at_dependencies, looks_like_dependencies
from wfsim.formats.tables.labels import plain
from wfsim.formats.tables.vocabulary import CHILD_KEYS, CHILDREN, PARENT_KEYS, PARENTS, names_any
from wfsim.formats.text.document import Node
from wfsim.formats.workflows.doubts import Doubt
from wfsim.formats.workflows.draft import Draft

# Keys that are understood, though what they list may share its name with a task.
_NO_LINKS = {
    *("id", "name", "type", "category", "runtime", "arguments", "args", "uses", "files"),
    *("inputfiles", "outputfiles", "machines", "tags", "costs", "tasks", "jobs", "nodes"),
    *("workflow", "specification", "execution", "taskgraph", "network"),
    *("replicacatalog", "transformationcatalog", "sitecatalog"),
}
_OWN_KEYS = ("parents", "children")
PARENTS_KEY = "each task's `parents`"


def links_of(task: Node, draft: Draft, is_free: bool = False) -> Iterator[tuple[str, bool]]:
    """Each task that this one names, and whether as a parent.

    A format that `is_free` has no schema, so a list such as `predecessor_ids` counts in it too.
    """
    is_free = is_free and task.values.keys().isdisjoint(_OWN_KEYS)
    for spelled, key, name in _other_keys(task.keys):
        value = task.values[key]
        is_usual, what = name in PARENT_KEYS or name in CHILD_KEYS, f"the key {spelled!r}"
        if is_free and isinstance(value, list) and not hints_at_dependencies(spelled):
            is_usual = is_usual or names_any([spelled], PARENTS, CHILDREN)
        if value in (None, "", [], {}) or isinstance(value, bool):
            if not value and (is_usual or looks_like_dependencies(spelled)):
                task.dismiss(key)
            continue
        if is_usual and (key in _OWN_KEYS or draft.takes_synonym(what)):
            draft.remarks.took("edges", f"key {spelled}")
            yield from ((other, bool(PARENTS.match(spelled))) for other in task.texts(key))
        elif is_usual or looks_like_dependencies(spelled):
            draft.doubt(Doubt(task.place, what, PARENTS_KEY, task.get(key)))
        else:
            _doubt_value(task, spelled, value, draft)


def _doubt_value(task: Node, key: str, value: object, draft: Draft) -> None:
    """For a key whose name is no sign of dependencies."""
    if isinstance(value, dict):
        for inner in filter(looks_like_dependencies, value):
            if isinstance(value[inner], list) and value[inner]:
                what = f"the key '{key}.{inner}'"
                draft.doubt(Doubt(task.place, what, PARENTS_KEY, value[inner]))
    elif _may_name_tasks(key, value):
        # A list of labels may well hold a task's name, most often its own.
        is_own = value in ([task.peek("id")], [task.peek("name")])
        is_unlikely = is_own or not task.values.keys().isdisjoint(_OWN_KEYS)
        draft.doubt(Doubt(task.place, f"the key {key!r}", PARENTS_KEY, value, "all", is_unlikely))


def doubt_links(part: Node, way: str, draft: Draft, read: Collection[str] = ()) -> None:
    """For a part of a document that should hold no dependencies beside the keys `read`."""
    for spelled, key, _ in _other_keys(part.keys):
        value = part.values[key]
        if key not in read and isinstance(value, list | dict) and value:
            doubt = Doubt(part.place, f"the key {spelled!r}", way, value)
            if looks_like_dependencies(spelled):
                part.dismiss(key)
                draft.doubt(doubt)
            else:
                draft.doubt(doubt._replace(sign="pair"))


def _may_name_tasks(key: str, value: object) -> bool:
    if hints_at_dependencies(key):
        return isinstance(value, str | list)
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


@lru_cache(maxsize=256)
def _other_keys(keys: tuple[str, ...]) -> list[tuple[str, str, str]]:
    """Each as spelled, as `Node` wants it, and plain."""
    return [(key, key.strip().lower(), plain(key)) for key in keys if plain(key) not in _NO_LINKS]
