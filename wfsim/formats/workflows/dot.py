"""DOT task graphs. `Weight` is a time; `size` is flops on a node and bytes on an edge."""

import math
import re

from wfsim.formats.tables.numerals import is_numeral
from wfsim.formats.tables.units import duration, rough_number
from wfsim.formats.tables.vocabulary import (
    CHILD_KEYS,
    DELAY,
    NO_UNIT,
    PARENT_KEYS,
    RUNTIME,
    SIZE,
    Role,
)
from wfsim.formats.text.places import Place
from wfsim.formats.workflows.attributes import Attributed, AttributeReader
from wfsim.formats.workflows.dot_syntax import Attributes, Graph, parse_dot
from wfsim.formats.workflows.doubts import Doubt
from wfsim.formats.workflows.draft import Draft
from wfsim.formats.workflows.junctions import Arc, bridged
from wfsim.formats.workflows.wiring import UNKNOWN
from wfsim.support.errors import counted, few

_LINK_KEYS = PARENT_KEYS | CHILD_KEYS
# Also those that are then refused, such as NaN.
_NUMBER = re.compile(r"(?i)([-+]?([\d.,]*\d(\.|e[-+]?\d+)?\s*[a-zµ]*|nan|inf(inity)?))?")


def read_dot(text: str, draft: Draft) -> None:
    """An attribute is removed as it is read, and those that remain are named to the user."""
    draft.remarks.took("format", "DOT")
    draft.runtime_hint = "set `Weight` or `runtime` in seconds, or `size` in flops, on each node"
    graph = parse_dot(text)
    reader = AttributeReader(draft, "attribute", _attributed(graph.attributes, 1))
    junctions, labelled = set(), []
    for name, (line, attributes) in graph.nodes.items():
        part = _attributed(attributes, line)
        if not _add_task(name, part, attributes, reader, draft):
            junctions.add(name)
        elif draft.tasks[-1].runtime == UNKNOWN:
            label = attributes.get("label", "")
            labelled += [name] * (is_numeral(label) and label != name)
        draft.left_out |= {f"node.{key}": value for key, value in attributes.items()}
    if junctions:
        count = counted(len(junctions), "node")
        draft.remarks.notice(f"channels and operators are no work, so edges bypass {count}")
    if labelled and draft.options.default_runtime is not None and not draft.options.costs:
        draft.remarks.warn(f"a number in a label is not taken as a runtime: {few(labelled)}")
    for arc in bridged(_arcs(graph, reader, draft), junctions):
        draft.add_edge(*arc)
    draft.left_out |= graph.attributes


def _attributed(attributes: Attributes, line: int) -> Attributed:
    """Its values stay, since one key may give the unit of two amounts."""
    values = dict(attributes)
    return Attributed(values, lambda key: attributes.pop(key, values[key]), line)


def _add_task(
    name: str, part: Attributed, attributes: Attributes, reader: AttributeReader, draft: Draft
) -> bool:
    """Unless the node is no work."""
    for key in sorted(attributes.keys() & _LINK_KEYS):
        draft.doubt(Doubt(part.place, f"the attribute {key!r}", "a -> b", attributes.pop(key)))
    runtime = _runtime(name, part, reader, draft)
    costs = draft.costs(reader.each(attributes.pop("costs", "").split(), part), part.place)
    if runtime == UNKNOWN and costs:
        runtime = sum(costs) / len(costs)
    if runtime == UNKNOWN and _is_junction(attributes):
        return False
    kind, requested = attributes.pop("kind", ""), reader.requested(part)
    draft.add_task(name, runtime, part.place, kind=kind, requested=requested, costs=costs)
    return True


def _is_junction(attributes: Attributes) -> bool:
    """Nextflow draws a channel as a point, and an operator as a circle with its name beside it."""
    shape = attributes.get("shape", "").lower()
    return shape == "point" or (shape == "circle" and attributes.get("label") == "")


def _runtime(name: str, part: Attributed, reader: AttributeReader, draft: Draft) -> float:
    for key in ("runtime", "Weight"):
        if key in part.values:
            [runtime] = reader.amounts(part, RUNTIME, key, NO_UNIT)
            if math.isclose(rough_number(part.values.get("size", "")), runtime * 1e9):
                part.take("size")  # the same in flops, as we write it
            return runtime
    if part.values.get("size", "").strip() not in ("", "None", "null"):
        draft.remarks.took(
            "runtimes", f"attribute size, as flops at {draft.options.flops:g} a second"
        )
        return draft.number(part.take("size"), "runtime", part.place) / draft.options.flops
    runtime = _amount(part, RUNTIME, reader, draft)
    is_dummy = name.lower() in ("root", "end")  # SimGrid's two
    return 0.0 if runtime == UNKNOWN and is_dummy else runtime


def _amount(part: Attributed, role: Role, reader: AttributeReader, draft: Draft) -> float:
    if not (found := reader.find(part, role)):
        return UNKNOWN
    key, match = found
    # A graph may use any other attribute for words of its own, as in data="in.txt".
    value = part.values[key].strip()
    is_meant = _NUMBER.fullmatch(value) or (role.quantity.is_time and duration(value) is not None)
    if not (is_meant or key.lower() in ("weight", "size")):
        draft.remarks.warn(f"the attribute {key!r} is left out where it is not a number")
        part.take(key)
        others = {other: value for other, value in part.values.items() if other != key}
        return _amount(part._replace(values=others), role, reader, draft)
    # What `Weight` means is settled in DOT.
    return reader.amounts(part, role, key, NO_UNIT if key.lower() == "weight" else match)[0]


def _arcs(graph: Graph, reader: AttributeReader, draft: Draft) -> list[Arc]:
    edges = graph.edges
    if graph.is_strict:  # a repeated edge is the same edge
        merged: dict[tuple[str, str], tuple[str, str, int, Attributes]] = {}
        for parent, child, line, attributes in edges:
            before = merged[parent, child][3] if (parent, child) in merged else {}
            merged[parent, child] = parent, child, line, before | attributes
        edges = list(merged.values())
    arcs, bare = [], list[Place]()
    for parent, child, line, shared in edges:
        attributes = dict(shared)
        part = _attributed(attributes, line)
        if "Weight" in attributes:  # then `weight` is for the layout
            part = part._replace(values={k: v for k, v in shared.items() if k != "weight"})
        size, delay = (_amount(part, role, reader, draft) for role in (SIZE, DELAY))
        draft.left_out |= {f"edge.{key}": value for key, value in attributes.items()}
        if size == delay == UNKNOWN:
            bare.append(line)
        arcs.append(Arc(parent, child, line, max(size, 0.0), max(delay, 0.0)))
    draft.warn_of_bare_edges(bare, "size or Weight")
    return arcs
