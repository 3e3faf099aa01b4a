"""Formats that we know and do not read, each refused by name and with the way forward."""

import re

from wfsim.support.errors import WfsimError

_TABLE = "write its tasks as a table with the columns task, runtime and predecessors"
_GRAPHML = "read it with networkx, and write it with write_graphml"
_DOT = "and give the runtimes with --costs or --default-runtime"
_SETTING = re.compile(r"\s*(- +[^\s,;|]+(: .*)?$|[\w./-]+(:( |$)| ?=))")
_FORMATS = {
    "a SimGrid platform": (
        r"(?=\s*<)[\s\S]*<platform\b",
        "write its hosts as [[vm]] tables of a TOML platform, or as a table of name, speed, cores",
    ),
    "an Excel XML workbook": (r"(?=\s*<)[\s\S]*<Workbook\b", "save the sheet as CSV"),
    "GEXF": (r"(?=\s*<)[\s\S]*<gexf\b", _GRAPHML),
    "GML": (r"(.*\n){0,3}?\s*graph\s*\[\s*(directed|node|multigraph|name|label)\s", _GRAPHML),
    "a networkx edge list with dictionaries": (
        r"\S+ \S+ \{('.*)?\}\n",
        "write it with write_weighted_edgelist, or as node-link JSON",
    ),
    "TGFF": (r"(.*\n)*?\s*@(TASK_GRAPH|HYPERPERIOD|GRAPH)\b", _TABLE),
    "CWL": (r"(.*\n)*?\W*cwlVersion\W*:", f"draw it with `cwltool --print-dot`, {_DOT}"),
    "WDL": (r"( *#.*\n)*version (1\.\d|draft)", f"draw it with `womtool graph`, {_DOT}"),
    "a Snakefile": (r"(.*\n)*?rule \w+:\s*\n", "run it, and give its working folder"),
    "a Nextflow script": (
        r"(.*\n)*?(process \w+ *\{|nextflow\.enable)",
        "run it with -with-trace -with-report -with-dag, and give the folder of those files",
    ),
    "a Mermaid chart": (
        r"\s*(flowchart|graph) (TB|TD|LR|RL|BT);?\s*\n(?!\s*\{)",
        "write it as DOT, or if Nextflow drew it, give it to --dag beside the run's trace",
    ),
    "an HTCondor DAGMan file": (r"( *#.*\n)*JOB +\S+ +\S+\.(sub|submit|condor)\b", _TABLE),
}


def refuse_if_foreign(text: str) -> None:
    """It looks only at the start of the text."""
    start = "\n".join(line for line in text[:4000].split("\n") if line.strip()) + "\n"
    for name, (pattern, way) in _FORMATS.items():
        if re.match(pattern, start):
            raise WfsimError(f"this is {name}, which wfsim does not read; {way}")


def is_settings(text: str) -> bool:
    """Whether most of its first lines are such as `key: value` or `key = value`."""
    lines = [line for line in text[:4000].split("\n") if line.strip()[:1] not in ("", "#")][:20]
    count = sum(bool(_SETTING.match(line)) for line in lines)
    return 2 * count > len(lines)
