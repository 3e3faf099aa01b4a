"""The files that a command is about to write."""

import logging
import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wfsim.support.errors import WfsimError

# What stands near the start of a file that each option wrote before.
_MARKS_OF_OUTPUTS = {
    "--save-plan": ["wfsim-plan"],
    "--trace": ["wfsim-trace", "kind,name,vm,core,"],
    "-o": ["wfsim calibrate"],
}


def check_before_work(
    inputs: Iterable[Path | str | None],
    figure: Path | None,
    trace: Path | None = None,
    file: Path | None = None,
    replications: int | None = None,
) -> None:
    """Refuse a bad name now, so that it does not cost the result of a search."""
    from wfsim.formats.own.traces import trace_format
    from wfsim.formats.text.files import figure_format
    from wfsim.formats.text.outputs import check_outputs
    from wfsim.support import limits, numbers

    numbers.check_count(replications or 0, "replications", 0, limits.REPLICATIONS)
    if figure:
        figure_format(figure)
    if trace:
        trace_format(trace)
    inputs, present = list(inputs), [path for path in (trace, file) if path and path.is_file()]
    for given in [Path(path) for path in inputs if path and present]:
        inputs += _read_through(given, present)
    check_outputs([figure, trace, file], inputs)


def _read_through(given: Path, outputs: list[Path]) -> list[Path | None]:
    """A platform's price list is an input too, and so are the outputs that are a run's files."""
    from wfsim.formats.machines.catalogue import price_list_of
    from wfsim.formats.workflows.nextflow.files import is_run_file

    if os.path.isfile(given):
        return [price_list_of(given)]
    inside = [path for path in outputs if path.resolve().is_relative_to(given.resolve())]
    return [path for path in inside if is_run_file(path, "trace") or is_run_file(path, "DAG")]


def check_not_an_input(option: str, path: Path | None, argument: Path | str) -> None:
    """With its name forgotten, `-o *.json` takes the first of the inputs for the output.

    `argument` is the command's own input. A file that is named like it may be a faulty one.
    """
    from wfsim.formats.text.outputs import is_stream

    if not (path and path.is_file() and path.stat().st_size) or is_stream(path):
        return
    start = _start_of(path)
    if any(mark in start for mark in _MARKS_OF_OUTPUTS[option]):
        return
    if path.suffix.lower() == Path(argument).suffix.lower() != "" or _is_workflow(path):
        raise WfsimError(
            f"{option} {path}: it looks like an input, which would be lost; was the output's name "
            "left out? Give another name, or delete the file first"
        )


def _start_of(path: Path) -> str:
    from wfsim.formats.text.files import read_text

    with _quiet(), suppress(WfsimError):
        return read_text(path)[:200]
    return ""


def _is_workflow(path: Path) -> bool:
    from wfsim.formats.inputs import load_workflow

    with _quiet(), suppress(WfsimError):
        return bool(load_workflow(path, default_runtime=1))
    return False


@contextmanager
def _quiet() -> Iterator[None]:
    before = logging.root.manager.disable
    logging.disable()
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.disable(before)
