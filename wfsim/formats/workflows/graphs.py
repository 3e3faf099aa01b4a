"""Nodes and edges with attributes: SAGA's JSON, and what networkx reads."""

from collections.abc import Iterable

from wfsim.formats.tables.labels import plain
from wfsim.formats.tables.vocabulary import (
    DELAY,
    NO_UNIT,
    RUNTIME,
    SIZE,
    SOURCE,
    TARGET,
    TASK,
    Role,
    best_key,
)
from wfsim.formats.text.document import Node
from wfsim.formats.text.places import Place, fault
from wfsim.formats.workflows.attributes import Attributed, AttributeReader
from wfsim.formats.workflows.draft import Draft, Use
from wfsim.formats.workflows.links import doubt_links, links_of
from wfsim.formats.workflows.wiring import UNKNOWN

_EDGE_KEYS = ("dependencies", "edges", "links")
_WAY = "`dependencies`, with a `source` and a `target` in each entry"
_HARMLESS = {"id", "name", "label", "kind", "key", "x", "y"}  # though they may hold numbers


def read_task_list(graph: Node, root: Node, draft: Draft) -> None:
    """SAGA's `tasks` and `dependencies`, and hand-made files of that shape."""
    outer, is_saga = graph, bool(graph.peek("task_graph"))
    graph = graph.node("task_graph") if is_saga else graph
    draft.remarks.took("format", "SAGA instance" if is_saga else "list of tasks")
    doubt_links(graph, _WAY, draft, read=_EDGE_KEYS)
    if is_saga:
        doubt_links(outer, f"{_WAY}, within `task_graph`", draft)
        draft.remarks.took("runtimes", "key cost, as seconds")  # no guess here, so no notice
        draft.own_keys = frozenset({"name"})
    if outer.get("network"):
        draft.remarks.notice("its network counts only where the file is the platform too")
    edges = [edge for key in _EDGE_KEYS for edge in graph.nodes(key, pair=("source", "target"))]
    add_graph(
        ((name or id_of(task), task) for name, task in graph.named_nodes("tasks")),
        ((end_of(edge, SOURCE), end_of(edge, TARGET), edge) for edge in edges),
        AttributeReader(draft, "key", attributed(graph), attributed(root)),
        draft,
    )


def add_graph(
    nodes: Iterable[tuple[str, Node]],
    edges: Iterable[tuple[str, str, Node]],
    reader: AttributeReader,
    draft: Draft,
) -> None:
    draft.runtime_hint = f"set each task's {reader.holder} `runtime`"
    draft.files_make_edges = False  # as `Workflow.to_networkx` gives them, edges have their sizes
    numbers: dict[str, None] = {}
    for name, node in nodes:
        _add_task(name, node, reader, draft)
        numbers |= _unread_numbers(node)
    bare: list[Place] = []
    for parent, child, edge in edges:
        draft.remarks.took("edges", "each edge's source and target")
        part = attributed(edge)
        size, delay = reader.amount(part, SIZE), reader.amount(part, DELAY)
        if size == delay == UNKNOWN:
            bare.append(edge.place)
        draft.add_edge(parent, child, edge.place, max(size, 0.0), max(delay, 0.0))
        numbers |= _unread_numbers(edge)
    draft.warn_of_bare_edges(bare, "size or delay")
    if numbers:
        draft.remarks.warn(f"numbers that are not understood are left out: {', '.join(numbers)}")


def attributed(node: Node) -> Attributed:
    values = dict(zip(node.keys, map(node.values.get, node.lower_keys), strict=True))
    return Attributed(values, lambda key: node.get(key.strip().lower()), node.place)


def id_of(node: Node, *others: str) -> str:
    """A key such as `task_id` serves where there is no `id` or `name`."""
    found = best_key(node.keys, TASK)
    return node.text("id", "name", *others, *([found[0].strip().lower()] if found else []))


def end_of(edge: Node, role: Role) -> str:
    if found := best_key(edge.keys, role):
        return edge.text(found[0].strip().lower())
    raise fault(edge.place, "an edge needs a source and a target")


def _add_task(name: str, node: Node, reader: AttributeReader, draft: Draft) -> None:
    part = attributed(node)
    found = reader.find(part, RUNTIME)
    times = reader.amounts(part, RUNTIME, *found) if found else [UNKNOWN]
    costs = times if len(times) > 1 else []
    if node.peek("costs") not in (None, "", [], {}) and not costs:
        costs = reader.amounts(part, RUNTIME, node.first_key("costs"), NO_UNIT)
    elif not costs:
        node.dismiss("costs")
    runtime = sum(costs) / len(costs) if costs and times in (costs, [UNKNOWN]) else times[0]
    uses = [use for link in ("input", "output") for use in _uses(node, link, draft)]
    draft.add_task(
        name,
        runtime,
        node.place,
        kind=node.text("kind"),
        uses=uses,
        requested=reader.requested(part),
        costs=draft.costs(costs, node.place),
    )
    for other, is_parent in links_of(node, draft, is_free=True):
        draft.add_edge(*((other, name) if is_parent else (name, other)), node.place)


def _unread_numbers(part: Node) -> dict[str, None]:
    """They count as read, since the warning names them."""
    keys = [key for key in part.own_unread() if plain(key) not in _HARMLESS]
    keys = [key for key in keys if type(part.peek(key.strip().lower())) in (int, float)]
    keys = [key for key in keys if not (SOURCE.match(key) or TARGET.match(key))]
    for key in keys:
        part.dismiss(key)
    return dict.fromkeys(keys)


def _uses(node: Node, link: str, draft: Draft) -> list[Use]:
    files = node.get(f"{link}s") or []
    if isinstance(files, list) and all(isinstance(f, list) and len(f) == 2 for f in files):
        return [draft.use(str(name), link, size, node.place) for name, size in files]
    raise fault(node.place, f"`{link}s` must be pairs of a file's name and size; edges go apart")
