"""The DAG that Nextflow draws, as DOT, Cytoscape or Mermaid. It joins processes, never tasks."""

import html
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from wfsim.formats.workflows.dot_syntax import is_dot, parse_dot
from wfsim.formats.workflows.junctions import Arc, bridged

_CYTOSCAPE_NODE = re.compile(r"\bid: '(\w+)', label: '([^\n]*?)' ?\}, classes: 'PROCESS'")
_CYTOSCAPE_EDGE = re.compile(r"\bsource: '(\w+)', target: '(\w+)'")
_FLOWCHART = re.compile(r"(^|>)[ \t]*flowchart (TB|TD|LR)\b", re.MULTILINE)
# Up to Nextflow 23.04, nodes are p0, p1... and a process is a box. Since then it is a rounded one.
_MERMAID_NODE = re.compile(r"""(v\d+)\(\["?(.*?)"?\]\)|(p\d+)\["?(.*?)"?\]""")
_SUBGRAPH = re.compile(r"subgraph\b.*?(?:\[(.*)\])?\"?")


class ProcessGraph(NamedTuple):
    form: str
    names: dict[str, str]  # of the nodes that are processes
    arcs: list[tuple[str, str]]
    is_cut_short: bool = False

    def feeders(self, processes: Iterable[str]) -> dict[str, list[str]]:
        """For each of a trace's processes that is drawn, those whose output reaches it."""
        processes = list(processes)
        known = {
            node: process
            for node, name in self.names.items()
            if (process := _process_named(name, processes))
        }
        others = {node for arc in self.arcs for node in arc} - self.names.keys()
        if self.form == "Mermaid":  # with dag.verbose, it draws an operator as it does a process
            unknown = self.names.keys() - known.keys()
            others |= {n for n in unknown if self.names[n].rpartition(":")[2][:1].islower()}
        feeders: dict[str, dict[str, None]] = defaultdict(dict)
        for parent, child, *_ in bridged([Arc(*arc, 0) for arc in self.arcs], others):
            if parent in known and child in known and known[parent] != known[child]:
                feeders[known[child]][known[parent]] = None
        return {process: list(feeders[process]) for process in known.values()}


def process_graph(text: str) -> ProcessGraph | None:
    """None for a text that draws no processes."""
    if is_dot(text):
        graph = _from_dot(text)
    elif chart := _FLOWCHART.search(text):
        lines, end, _ = text[chart.end() :].partition("</pre>")
        graph = _from_mermaid(html.unescape(lines))._replace(
            is_cut_short="<pre" in text and not end
        )
    else:
        names = dict(_CYTOSCAPE_NODE.findall(text))
        is_cut = text.rfind("<script") > text.rfind("</script")
        graph = ProcessGraph("Cytoscape", names, _CYTOSCAPE_EDGE.findall(text), is_cut)
    return graph if graph.names else None


def _process_named(name: str, processes: list[str]) -> str | None:
    """A drawing may leave out the workflows that a process is in, if no other has its name."""
    if name in processes:
        return name
    alike = [process for process in processes if process.endswith(f":{name}")]
    return alike[0] if len(alike) == 1 else None


def _from_dot(text: str) -> ProcessGraph:
    graph = parse_dot(text)
    names = {
        node: attributes["label"]
        for node, (_, attributes) in graph.nodes.items()
        if attributes.get("label") and attributes.get("shape") not in ("point", "circle")
    }
    return ProcessGraph("DOT", names, [(parent, child) for parent, child, *_ in graph.edges])


def _from_mermaid(chart: str) -> ProcessGraph:
    names, arcs, workflows = {}, list[tuple[str, str]](), list[str]()
    for line in map(str.strip, chart.split("\n")):
        if subgraph := _SUBGRAPH.fullmatch(line):
            workflows.append((subgraph[1] or line.removeprefix("subgraph")).strip('" '))
        elif line == "end":
            del workflows[-1:]
        elif "-->" in line:
            arcs += pairwise(re.findall(r"(?:^|-->(?:\|[^|]*\|)?)\s*(\w+)", line))
        elif node := _MERMAID_NODE.fullmatch(line):
            label = node[2] or node[4] or ""
            path = [*workflows * (":" not in label), label]
            names[node[1] or node[3]] = ":".join(filter(None, path))
    return ProcessGraph("Mermaid", names, arcs)
