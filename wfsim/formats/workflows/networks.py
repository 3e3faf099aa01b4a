"""GraphML and node-link JSON, both read by networkx.

networkx merges nodes of one id and invents those that only an edge names, so that is refused first.
"""

import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from wfsim.formats.tables.vocabulary import SOURCE, TARGET
from wfsim.formats.text.document import Node
from wfsim.formats.text.places import Place, fault, where
from wfsim.formats.text.xml_tree import children, tag_of, top_elements, undeclared
from wfsim.formats.workflows.attributes import AttributeReader
from wfsim.formats.workflows.draft import Draft
from wfsim.formats.workflows.graphs import add_graph, attributed, end_of, id_of
from wfsim.formats.workflows.links import doubt_links
from wfsim.support import limits
from wfsim.support.errors import WfsimError

_WHAT_BAD_VALUES_RAISE = (SyntaxError, LookupError, ValueError, TypeError, AttributeError)
_GRAPHML_OWN = ("id", "source", "target", "directed", "key", "edgedefault", "data", "node", "edge")
_UNDIRECTED = "the graph is undirected, and a workflow needs a directed one"


def read_node_link(root: Node, top: Node, draft: Draft) -> None:
    """`top` is the whole document, of which `root` may be a part."""
    import networkx

    draft.remarks.took("format", "node-link JSON")
    if str(root.get("directed")).lower() == "false":
        raise WfsimError(_UNDIRECTED)
    root.dismiss("multigraph")  # edges between the same tasks add up either way
    key = "links" if root.get("links") else "edges"
    if root.get("adjacency"):
        raise WfsimError("this is networkx's adjacency JSON; write it with node_link_data instead")
    doubt_links(root, f"one list `{key}`", draft, read=[key])
    named, edges = list(root.named_nodes("nodes")), list(root.nodes(key, pair=("source", "target")))
    nodes = [node for _, node in named]
    # Without ids, edges count the nodes from 0, as D3 does, or use their names.
    is_counted = all(type(edge.peek("source")) is int for edge in edges) and bool(edges)
    ids = [
        name or node.text("id") or (str(number) if is_counted else id_of(node, "label"))
        for number, (name, node) in enumerate(named)
    ]
    ends = [(end_of(edge, SOURCE), end_of(edge, TARGET)) for edge in edges]
    _check(
        [(name, node.place) for name, node in zip(ids, nodes, strict=True)],
        [(pair, edge.place) for pair, edge in zip(ends, edges, strict=True)],
    )
    data = {
        "nodes": [{"id": name, "part": node} for name, node in zip(ids, nodes, strict=True)],
        "edges": [
            {"source": source, "target": target, "part": edge}
            for (source, target), edge in zip(ends, edges, strict=True)
        ],
    }
    graph = networkx.node_link_graph(data, directed=True, edges="edges")
    about = [root.node("graph")] if isinstance(root.peek("graph"), dict) else []
    reader = AttributeReader(draft, "key", *map(attributed, [*about, root, top]))
    add_graph(graph.nodes(data="part"), graph.edges(data="part"), reader, draft)


def read_graphml(text: str, draft: Draft) -> None:
    import networkx

    draft.remarks.took("format", "GraphML")
    graphs = [element for element in top_elements(text) if tag_of(element) == "graph"]
    if len(graphs) != 1 or any(g is not graphs[0] for g in graphs[0].iter("{*}graph")):
        raise WfsimError("expected one <graph>, with no other within it; ungroup the nodes")
    parts = [(tag_of(part), part) for part in children(graphs[0])]
    nodes = [(n.get("id", ""), n.sourceline) for tag, n in parts if tag == "node"]
    edges = [
        ((e.get("source", ""), e.get("target", "")), e.sourceline)
        for tag, e in parts
        if tag == "edge"
    ]
    _check(nodes, edges)
    try:
        with warnings.catch_warnings(action="ignore"):  # of ports and untyped keys
            graph = networkx.parse_graphml(undeclared(text).lstrip(), force_multigraph=True)
    except (networkx.NetworkXError, *_WHAT_BAD_VALUES_RAISE) as error:
        raise WfsimError(f"broken GraphML: {error}") from None
    if not graph.is_directed():
        raise WfsimError(f'{_UNDIRECTED}; set edgedefault="directed"')
    if (len(graph), graph.number_of_edges()) != (len(nodes), len(edges)):
        raise WfsimError("broken GraphML: two edges share an id, or an element is misspelled")
    node_lines, edge_lines = dict(nodes), dict(edges)
    defaults = {kind: graph.graph.pop(f"{kind}_default", {}) for kind in ("node", "edge")}
    root = Node({str(key): value for key, value in graph.graph.items()})

    def part(kind: str, values: dict[Any, Any], line: int) -> Node:
        merged = defaults[kind] | values
        return root.part({str(key): value for key, value in merged.items()}, where(line), kind)

    add_graph(
        ((name, part("node", values, node_lines[name])) for name, values in graph.nodes(data=True)),
        ((a, b, part("edge", values, edge_lines[a, b])) for a, b, values in graph.edges(data=True)),
        AttributeReader(draft, "attribute", attributed(root)),
        draft,
    )
    draft.left_out |= root.unread() | dict.fromkeys(_passed_over(graphs[0]))


def _passed_over(graph: Any) -> Iterator[str]:
    """The XML that networkx does not read."""
    for element in (graph, *children(graph)):
        tag, inner = tag_of(element), map(tag_of, children(element))
        yield from (f"{tag}.{key}" for key in element.attrib if key not in _GRAPHML_OWN)
        yield from (f"{tag}.<{own}>" for own in inner if own not in _GRAPHML_OWN)


def _check(
    nodes: Iterable[tuple[str, Place]], edges: Iterable[tuple[tuple[str, str], Place]]
) -> None:
    places: dict[str, Place] = {}
    for name, place in nodes:
        if not name:
            raise fault(place, "a node has no id")
        if name in places:
            raise fault(place, f"duplicate task id {name!r}, first used at {where(places[name])}")
        places[name] = place
    limits.check_limit(len(places), limits.TASKS, "tasks")
    for count, (ends, place) in enumerate(edges, 1):
        limits.check_limit(count, limits.EDGES, "edges")
        for role, name in zip(("source", "target"), ends, strict=True):
            if name not in places:
                raise fault(place, f"unknown {role} {name!r} in the edge {ends[0]} -> {ends[1]}")
