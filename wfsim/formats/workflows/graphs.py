"""Nodes and edges with attributes: SAGA's JSON, and what networkx reads."""

from collections.abc import Iterable

from wfsim.formats.tables.labels import plain
from wfsim.formats.tables.memory import find_memory
from wfsim.formats.text.document import Node
from wfsim.formats.text.places import Place, fault
from wfsim.formats.workflows.demands import Usage, cores_key, stated_memory, stated_number
from wfsim.formats.workflows.draft import Draft, Use
from wfsim.formats.workflows.links import doubt_links, links_of
from wfsim.formats.workflows.vocabulary import (
    CHILDREN,
    DELAY,
    PARENTS,
    RUNTIME,
    SIZE,
    SOURCES,
    TARGETS,
    find_amount,
)
from wfsim.formats.workflows.wiring import UNKNOWN
from wfsim.support.errors import few

_EDGE_KEYS = ("dependencies", "edges", "links")
_WAY = "`dependencies`, with a `source` and a `target` in each entry"
_KNOWN = {"id", "name", "label", "kind", "costs", "cores", "key", "x", "y", *SOURCES, *TARGETS}
_KNOWN |= PARENTS | CHILDREN


def read_task_list(root: Node, draft: Draft) -> None:
    """SAGA's `tasks` and `dependencies`, and hand-made files of that shape."""
    graph = root.node("task_graph") if root.get("task_graph") else root
    is_saga = graph is not root
    draft.remarks.took("format", "SAGA instance" if is_saga else "list of tasks")
    doubt_links(graph, _WAY, draft, read=_EDGE_KEYS)
    if is_saga:
        doubt_links(root, f"{_WAY}, within `task_graph`", draft)
        draft.remarks.took("runtimes", "key cost, as seconds")  # no guess here, so no notice
    if root.get("network"):
        draft.remarks.notice("its network counts only where the file is the platform too")
    edges = [edge for key in _EDGE_KEYS for edge in graph.nodes(key, pair=("source", "target"))]
    add_graph(
        ((task.text("id", "name"), task) for task in graph.nodes("tasks")),
        ((_end(edge, SOURCES), _end(edge, TARGETS), edge) for edge in edges),
        "key",
        draft,
    )


def add_graph(
    nodes: Iterable[tuple[str, Node]],
    edges: Iterable[tuple[str, str, Node]],
    holder: str,
    draft: Draft,
) -> None:
    """`holder` is the format's word for an attribute."""
    draft.runtime_hint = f"set each task's {holder} `runtime`"
    draft.files_make_edges = False  # as `Workflow.to_networkx` gives them, edges have their sizes
    unread: dict[str, None] = {}

    for name, node in nodes:
        (runtime,) = _amounts(node, [RUNTIME], holder, unread, draft)
        costs = draft.costs(node.texts("costs"), node.place)
        runtime = sum(costs) / len(costs) if costs and runtime == UNKNOWN else runtime
        uses = [use for link in ("input", "output") for use in _uses(node, link, draft)]
        requested = _requested(node, holder, unread, draft)
        kind = node.text("kind")
        draft.add_task(
            name, runtime, node.place, kind=kind, uses=uses, requested=requested, costs=costs
        )
        for other, is_parent in links_of(node, draft):
            draft.add_edge(*((other, name) if is_parent else (name, other)), node.place)
    bare: list[Place] = []
    for parent, child, edge in edges:
        draft.remarks.took("edges", "each edge's source and target")
        size, delay = _amounts(edge, [SIZE, DELAY], holder, unread, draft)
        if size == delay == UNKNOWN:
            bare.append(edge.place)
        draft.add_edge(parent, child, edge.place, max(size, 0.0), max(delay, 0.0))
    draft.warn_of_bare_edges(bare, "size or delay")
    if names := [key for key in unread if plain(key) not in _KNOWN]:
        draft.remarks.warn(f"numbers that are not understood are left out: {few(names)}")


def _requested(node: Node, holder: str, unread: dict[str, None], draft: Draft) -> Usage:
    values = {key: node.get(key.strip().lower()) for key in node.keys}
    cores, key = draft.cores(node.get("cores"), f"{holder} cores", node.place), cores_key(values)
    if key and not cores:
        cores = stated_number(values[key], f"{holder} {key}", draft.remarks)
    if memory := stated_memory(values, holder, draft.remarks):
        unread.pop((find_memory(values) or [""])[0], None)
    unread.pop(key, None)
    return Usage(cores, memory)


def _amounts(
    part: Node, wanted: list[str], holder: str, unread: dict[str, None], draft: Draft
) -> list[float]:
    """Each wanted amount, or `UNKNOWN`. The keys of other numbers are added to `unread`."""
    values = {
        key: value for key in part.keys if (value := part.get(key.strip().lower())) is not None
    }
    found = []
    for what in wanted:
        if amount := find_amount(values, what):
            draft.took_amount(what, amount, holder)
            number = draft.number(values.pop(amount.key), amount.noun, part.place)
        found.append(amount.convert(number) if amount else UNKNOWN)
    unread |= {key: None for key, value in values.items() if type(value) in (int, float)}
    return found


def _end(edge: Node, keys: set[str]) -> str:
    for key in edge.values:
        if plain(key) in keys:
            return edge.text(key)
    raise fault(edge.place, "an edge needs a source and a target")


def _uses(node: Node, link: str, draft: Draft) -> list[Use]:
    files = node.get(f"{link}s") or []
    if isinstance(files, list) and all(isinstance(f, list) and len(f) == 2 for f in files):
        return [draft.use(str(name), link, size, node.place) for name, size in files]
    raise fault(node.place, f"`{link}s` must be pairs of a file's name and size; edges go apart")
