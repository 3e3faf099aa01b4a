"""Results to stdout; notices, warnings and progress to stderr."""

import json
import logging
import shutil
import sys
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

from wfsim.reports.text import printable
from wfsim.support.errors import WfsimWarning, log

_WIDEST_TEXT = 100
_QUIET_SECONDS = 1.0
_SECONDS_A_LINE = 10.0  # where stderr is a file or a pipe


def tell(text: str) -> None:
    print(printable(text), file=sys.stderr)


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(f"note: {record.getMessage()}")


def route_messages() -> None:
    log.handlers, log.propagate = [_Notices()], False
    log.setLevel(logging.INFO)
    warnings.simplefilter("always", WfsimWarning)
    tell_once = cache(tell)  # a plug-in may warn in every run of a study
    warnings.showwarning = lambda message, *_, **__: tell_once(f"warning: {message}")
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="replace")  # a name must not fail on a console that lacks its letters


def print_json(value: Any) -> None:
    print(json.dumps(value, allow_nan=False))


def print_facts(facts: dict[str, str]) -> None:
    width = max(map(len, facts))
    for name, value in facts.items():
        print(f"{name:<{width}}  {printable(value)}")


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """No cell is wrapped or cut. Columns that do not fit follow in a table of their own."""
    columns = [list(map(printable, column)) for column in zip(header, *rows, strict=True)]
    names, *others = columns
    names = [name.ljust(max(map(len, names))) for name in names]
    lines = names
    for column in others:
        size = 2 + max(map(len, column))
        if lines is not names and len(lines[0]) + size > width():
            print(*(line.rstrip() for line in lines), sep="\n", end="\n\n")
            lines = names
        lines = [line + cell.rjust(size) for line, cell in zip(lines, column, strict=True)]
    print(*(line.rstrip() for line in lines), sep="\n")


def print_wrapped(text: str, lead: str = "") -> None:
    """Breaks lines only at spaces. Lines after the first are indented as far as `lead` is long."""
    wrapper = textwrap.TextWrapper(
        min(width(), _WIDEST_TEXT),
        lead,
        " " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )
    print(wrapper.fill(printable(text)))


def width() -> int:
    """The terminal's columns; 80 in a pipe or a file."""
    return shutil.get_terminal_size().columns


@contextmanager
def progress(what: str) -> Iterator[Callable[[float], None]]:
    """A callback for the share done. Short work shows nothing."""
    from wfsim.support.compiled import clock

    due, bar = clock() + _QUIET_SECONDS, None

    def update(share: float) -> None:
        nonlocal due, bar
        if clock() < due:
            return
        if sys.stderr.isatty():
            bar = bar or _start_bar(what)
            bar.update(bar.task_ids[0], completed=share)
            due = clock() + 0.1
        else:
            tell(f"{what}: {share:.0%}")
            due = clock() + _SECONDS_A_LINE

    try:
        yield update
    finally:
        if bar:
            bar.stop()


def _start_bar(what: str) -> Any:
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task(what, total=1)
    bar.start()
    return bar
