"""Finds the files of a run. Their content says what they are, and their names whose they are."""

import re
from collections.abc import Iterator
from contextlib import suppress
from difflib import SequenceMatcher
from pathlib import Path
from typing import Literal

from wfsim.formats.text.files import files_in, peek_text
from wfsim.formats.workflows.nextflow.processes import process_graph
from wfsim.formats.workflows.nextflow.report import is_report
from wfsim.formats.workflows.nextflow.trace import is_trace
from wfsim.support.errors import WfsimError

RunFile = Literal["trace", "report", "DAG"]

_SUFFIXES: dict[RunFile, str] = {
    "trace": "txt|tsv|csv|tab|trace",
    "report": "html?",
    "DAG": "html?|dot|gv|mmd",
}
_RECORDS: tuple[RunFile, ...] = ("trace", "report")
_HEADER_BYTES = 8192  # a working folder may hold tables of any size
_ROLE_WORDS = re.compile(r"(?i)execution|pipeline|trace|report|dag|flowchart|\.[a-z]+")


def run_files(folder: Path, kind: RunFile, like: Path | None = None) -> Iterator[Path]:
    """Those whose names are most `like` another file of the run come first."""
    paths = files_in(folder)
    if like:
        paths.sort(key=lambda p: -SequenceMatcher(None, _run_name(like), _run_name(p)).ratio())
    return (path for path in paths if is_run_file(path, kind))


def is_run_file(path: Path, kind: RunFile) -> bool:
    """Nextflow keeps an older file as `trace.txt.1`."""
    if not re.search(rf"(?i)\.({_SUFFIXES[kind]})(\.\d+)?(\.gz)?$", path.name):
        return False
    with suppress(WfsimError):
        if kind == "trace":
            return is_trace(peek_text(path, _HEADER_BYTES))
        return bool((is_report if kind == "report" else process_graph)(peek_text(path)))
    return False


def holds_run(folder: Path) -> bool:
    return any(any(run_files(each, kind)) for each in folders_of(folder) for kind in _RECORDS)


def folders_of(results: Path) -> tuple[Path, Path]:
    """nf-core's pipelines keep these files in a folder of their own among the results."""
    return results, results / "pipeline_info"


def are_namesakes(path: Path, other: Path) -> bool:
    """Whether their names differ only in the words for their roles."""
    return _run_name(path) == _run_name(other)


def _run_name(path: Path) -> str:
    return _ROLE_WORDS.sub("", path.name)
