"""DOT task graphs. `Weight` is a time; `size` is flops on a node and bytes on an edge."""

import re

from wfsim.formats.tables.numerals import is_numeral
from wfsim.formats.text.places import Place
from wfsim.formats.workflows.demands import Usage, cores_key, stated_memory, stated_number
from wfsim.formats.workflows.dot_syntax import Attributes, Graph, parse_dot
from wfsim.formats.workflows.doubts import Doubt
from wfsim.formats.workflows.draft import Draft
from wfsim.formats.workflows.junctions import Arc, bridged
from wfsim.formats.workflows.vocabulary import CHILDREN, DELAY, PARENTS, RUNTIME, SIZE, find_amount
from wfsim.formats.workflows.wiring import UNKNOWN
from wfsim.support.errors import counted, few

# Also those that are then refused, such as 10MB and NaN.
_QUANTITY = re.compile(r"(?i)([-+]?([\d.,]*\d(\.|e[-+]?\d+)?\s*[a-zµ]*|nan|inf(inity)?))?")


def read_dot(text: str, draft: Draft) -> None:
    draft.remarks.took("format", "DOT")
    draft.runtime_hint = "set `Weight` or `runtime` in seconds, or `size` in flops, on each node"
    graph = parse_dot(text)
    junctions, labelled = set(), []
    for name, (line, attributes) in graph.nodes.items():
        for key in sorted(attributes.keys() & (PARENTS | CHILDREN)):
            draft.doubt(Doubt(line, f"the attribute {key!r}", "a -> b", attributes[key]))
        runtime = _runtime(name, attributes, line, draft)
        costs = draft.costs(attributes.get("costs", "").split(), line)
        if runtime == UNKNOWN and costs:
            runtime = sum(costs) / len(costs)
        if runtime == UNKNOWN and _is_junction(attributes):
            junctions.add(name)
            continue
        if (
            runtime == UNKNOWN
            and is_numeral(label := attributes.get("label", ""))
            and label != name
        ):
            labelled.append(name)
        key = cores_key(attributes)
        cores = (
            stated_number(attributes.get(key), f"attribute {key}", draft.remarks) if key else None
        )
        requested = Usage(cores, stated_memory(attributes, "attribute", draft.remarks))
        kind = attributes.get("kind", "")
        draft.add_task(name, runtime, line, kind=kind, requested=requested, costs=costs)
    if junctions:
        count = counted(len(junctions), "node")
        draft.remarks.notice(f"channels and operators are no work, so edges bypass {count}")
    if labelled and draft.options.default_runtime is not None and not draft.options.costs:
        draft.remarks.warn(f"a number in a label is not taken as a runtime: {few(labelled)}")
    for arc in bridged(_arcs(graph, draft), junctions):
        draft.add_edge(*arc)


def _is_junction(attributes: Attributes) -> bool:
    """Nextflow draws a channel as a point, and an operator as a circle with its name beside it."""
    shape = attributes.get("shape", "").lower()
    return shape == "point" or (shape == "circle" and attributes.get("label") == "")


def _runtime(name: str, attributes: Attributes, line: int, draft: Draft) -> float:
    for key in ("runtime", "Weight"):
        if key in attributes:
            draft.remarks.took(RUNTIME, f"attribute {key}, as seconds")
            return draft.number(attributes[key], "runtime", line)
    if (flops := draft.number(attributes.get("size"), "runtime", line)) != UNKNOWN:
        draft.remarks.took(RUNTIME, f"attribute size, as flops at {draft.options.flops:g} a second")
        return flops / draft.options.flops
    runtime = _amount(attributes, RUNTIME, line, draft)
    is_dummy = name.lower() in ("root", "end")  # SimGrid's two
    return 0.0 if runtime == UNKNOWN and is_dummy else runtime


def _amount(attributes: Attributes, what: str, line: int, draft: Draft) -> float:
    amount = find_amount(attributes, what)
    if amount is None:
        return UNKNOWN
    # A graph may use any other attribute for words of its own, as in data="in.txt".
    is_dots_own = amount.key.lower() in ("weight", "size")
    if not (is_dots_own or _QUANTITY.fullmatch(attributes[amount.key].strip())):
        draft.remarks.warn(f"the attribute {amount.key!r} is left out where it is not a number")
        others = {key: value for key, value in attributes.items() if key != amount.key}
        return _amount(others, what, line, draft)
    # What `Weight` means is settled in DOT.
    is_guess = amount.is_guess and amount.key.lower() != "weight"
    draft.took_amount(what, amount._replace(is_guess=is_guess), "attribute")
    return amount.convert(draft.number(attributes[amount.key], amount.noun, line))


def _arcs(graph: Graph, draft: Draft) -> list[Arc]:
    edges = graph.edges
    if graph.is_strict:  # a repeated edge is the same edge
        merged: dict[tuple[str, str], tuple[str, str, int, Attributes]] = {}
        for parent, child, line, attributes in edges:
            before = merged[parent, child][3] if (parent, child) in merged else {}
            merged[parent, child] = parent, child, line, before | attributes
        edges = list(merged.values())
    arcs, bare = [], list[Place]()
    for parent, child, line, attributes in edges:
        if "Weight" in attributes:  # then `weight` is for the layout
            attributes = {key: value for key, value in attributes.items() if key != "weight"}
        size, delay = (
            _amount(attributes, SIZE, line, draft),
            _amount(attributes, DELAY, line, draft),
        )
        if size == delay == UNKNOWN:
            bare.append(line)
        arcs.append(Arc(parent, child, line, max(size, 0.0), max(delay, 0.0)))
    draft.warn_of_bare_edges(bare, "size or Weight")
    return arcs
