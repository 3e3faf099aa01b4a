"""The DOT language, as far as nodes, edges and their attributes.

pydot takes minutes on a graph of 100,000 nodes and pygraphviz needs a C library, hence our own.
"""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from wfsim.formats.text.document import TOO_DEEP
from wfsim.formats.text.places import fault
from wfsim.support import limits

Attributes = dict[str, str]

_COMMENT = r"//[^\n]*|\#[^\n]*|/\*.*?(?:\*/|\Z)"
_TOKEN = re.compile(
    rf"""(?:\s+|{_COMMENT})*+
    (?: "(?P<quoted>(?:[^"\\]+|\\.)*+)"
      | (?P<mark>->|--|[{{}}\[\];,=:+<]|\Z)
      | (?P<name>-?[\d.]+[eE][-+]\d+|-?[\w.\x80-\U0010ffff]+)
      | (?P<stray>.) )""",
    re.VERBOSE | re.DOTALL,
)
_START = re.compile(
    rf"(?:\s+|{_COMMENT})*+(strict\s+)?(digraph\b|graph\b[^\n,;]*\s*\{{)", re.IGNORECASE | re.DOTALL
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")


class _Token(NamedTuple):
    kind: str  # "name", a keyword, the mark itself, or "" at the end
    text: str
    line: int


@dataclass
class Graph:
    is_strict: bool = False
    attributes: Attributes = field(default_factory=dict)  # of the graph and its subgraphs
    nodes: dict[str, tuple[int, Attributes]] = field(default_factory=dict)  # with their lines
    edges: list[tuple[str, str, int, Attributes]] = field(default_factory=list)


@dataclass
class _Block:
    """A graph or subgraph. One with a name may be opened again, and goes on where it stopped."""

    own: dict[str, Attributes] = field(default_factory=dict)  # the defaults set in it
    members: dict[str, None] = field(default_factory=dict)
    named: dict[str, "_Block"] = field(default_factory=dict)
    defaults: dict[str, Attributes] = field(default_factory=dict)  # with those of outer blocks


def is_dot(text: str) -> bool:
    return bool(_START.match(text))


def parse_dot(text: str) -> Graph:
    """Attributes are in lower case but for `Weight`, as an edge's `weight` may be layout."""
    return _Parser(text).graph()


def _tokens(text: str) -> Iterator[_Token]:
    offset, line, counted_to = 0, 1, 0
    while match := _TOKEN.match(text, offset):
        kind = match.lastgroup or ""
        value, offset = match[kind], match.end()
        line += text.count("\n", counted_to, match.start(kind))
        counted_to = match.start(kind)
        if kind == "stray":
            raise fault(line, "a quote is not closed" if value == '"' else f"unexpected {value!r}")
        if kind == "quoted":
            escapes = {"\n": "", '"': '"', "\\": "\\"}
            value = re.sub(r'\\([\n"\\])', lambda m: escapes[m[1]], value)  # noqa: B023
            yield _Token("name", value, line)
        elif kind == "name":
            yield _Token(value.lower() if value.lower() in _KEYWORDS else "name", value, line)
        elif value == "<":
            offset = _end_of_html(text, counted_to, line)
            yield _Token("name", text[counted_to + 1 : offset - 1], line)
        else:
            yield _Token(value, value, line)


def _end_of_html(text: str, start: int, line: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if depth == 0:
            return angle.end()
    raise fault(line, "an HTML label is not closed")


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = _tokens(text)
        self._next = next(self._tokens)
        self._graph = Graph()

    def graph(self) -> Graph:
        self._graph.is_strict = self._accept("strict")
        if self._next.kind == "graph":
            raise fault(self._next.line, "the graph is undirected, and a workflow needs a digraph")
        self._expect("digraph")
        self._accept("name")
        self._block(_Block(), {"node": {}, "edge": {}, "graph": {}}, 1)
        self._accept(";")
        self._expect("")
        return self._graph

    def _accept(self, kind: str) -> bool:
        if self._next.kind != kind:
            return False
        self._next = next(self._tokens)
        return True

    def _expect(self, kind: str) -> str:
        token = self._next
        if not self._accept(kind):
            wanted = {"name": "a name", "": "the end"}.get(kind, repr(kind))
            found = repr(token.text[:40]) if token.kind else "the end of the file"
            raise fault(token.line, f"broken DOT: expected {wanted}, not {found}")
        return token.text

    def _name(self) -> str:
        name = self._expect("name")
        while self._accept("+"):
            name += self._expect("name")
        return name

    def _block(self, block: _Block, outer: dict[str, Attributes], depth: int) -> list[str]:
        """Read `{ ... }` and return its nodes."""
        if depth > limits.NESTING:
            raise fault(self._next.line, TOO_DEEP)
        block.defaults = {kind: values | block.own.get(kind, {}) for kind, values in outer.items()}
        self._expect("{")
        while not self._accept("}"):
            kind = self._next.kind
            if kind in outer:
                self._accept(kind)
                block.own[kind] = block.own.get(kind, {}) | self._attributes(
                    of_nodes=kind == "node"
                )
                block.defaults[kind] |= block.own[kind]
                self._graph.attributes |= block.own.get("graph", {})
            elif not self._accept(";"):
                block.members |= dict.fromkeys(self._statement(block, depth))
        return list(block.members)

    def _statement(self, block: _Block, depth: int) -> list[str]:
        line = self._next.line
        groups = [self._endpoints(block, depth)]
        while self._accept("->"):
            groups.append(self._endpoints(block, depth))
        attributes = self._attributes(of_nodes=len(groups) == 1)
        if len(groups) == 1 and attributes:
            for name in groups[0]:
                self._graph.nodes[name] = line, self._graph.nodes[name][1] | attributes
        edges, attributes = self._graph.edges, block.defaults["edge"] | attributes
        for parents, children in itertools.pairwise(groups):
            limits.check_limit(len(edges) + len(parents) * len(children), limits.EDGES, "edges")
            edges += [(parent, child, line, attributes) for parent in parents for child in children]
        return [name for group in groups for name in group]

    def _endpoints(self, block: _Block, depth: int) -> list[str]:
        if self._accept("subgraph") or self._next.kind == "{":
            is_named = self._next.kind == "name"
            inner = block.named.setdefault(self._name(), _Block()) if is_named else _Block()
            return self._block(inner, block.defaults, depth + 1)
        names: list[str] = []
        while not names or self._accept(","):
            line, name = self._next.line, self._name().strip()
            if self._accept("="):  # an attribute of the graph
                self._graph.attributes[name.lower()] = self._name()
                return []
            while self._accept(":"):  # a port
                self._name()
            self._graph.nodes.setdefault(name, (line, dict(block.defaults["node"])))
            names.append(name)
        return names

    def _attributes(self, of_nodes: bool) -> Attributes:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                key = self._name().strip()
                key = "Weight" if key in ("Weight", "WEIGHT") else key.lower()
                self._expect("=")
                attributes[key] = self._name()
                _ = self._accept(",") or self._accept(";")
        if of_nodes and "weight" in attributes:
            attributes.setdefault("Weight", attributes.pop("weight"))
        return attributes
