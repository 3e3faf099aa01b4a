"""The files that a command is about to write."""

import logging
import warnings
from collections.abc import Iterable
from pathlib import Path

from wfsim.support.errors import WfsimError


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
    check_outputs([figure, trace, file], inputs)


def check_not_an_input(option: str, path: Path | None, plans_too: bool = True) -> None:
    """With its name forgotten, `-o *.json` takes the first of the inputs for the output."""
    from wfsim.formats.own.plans import is_plan
    from wfsim.formats.text.outputs import is_stream

    if not (path and path.is_file()) or is_stream(path):
        return
    kind = ("a saved plan" if plans_too else "") if is_plan(path) else _workflow_in(path)
    if kind:
        raise WfsimError(
            f"{option} {path}: it holds {kind}, which would be lost; was the output's name left "
            "out? Give another name, or delete the file first"
        )


def _workflow_in(path: Path) -> str:
    from wfsim.formats.inputs import load_workflow

    before = logging.root.manager.disable
    logging.disable()
    try:
        with warnings.catch_warnings(action="ignore"):
            load_workflow(path, default_runtime=1)
    except WfsimError:
        return ""
    finally:
        logging.disable(before)
    return "a workflow"
