"""The one error and the one warning that users meet."""

import difflib
import importlib
import logging
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from types import ModuleType

log = logging.getLogger("wfsim")


class WfsimError(ValueError):
    """Bad input. The message names the file, the place and the cause."""


class WfsimWarning(UserWarning):
    """Input that was repaired, or that a format cannot hold."""


def warn(message: str, strict: bool = False) -> None:
    if strict:
        raise WfsimError(f"{message} (refused because of --strict)")
    warnings.warn(message, WfsimWarning, stacklevel=2)


@contextmanager
def each_note_once() -> Iterator[None]:
    """For work that does one thing many times, as a study does."""
    said: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        was_said = record.getMessage() in said
        said.add(record.getMessage())
        return not was_said

    log.addFilter(is_new)
    try:
        yield
    finally:
        log.removeFilter(is_new)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` in front of any error raised inside."""
    try:
        yield
    except WfsimError as error:
        raise WfsimError(f"{place}: {error}") from None


def unknown(what: str, name: str, choices: Iterable[str]) -> WfsimError:
    """An error for a name that is not among the choices, suggesting the nearest."""
    known = list(choices)
    nearest = difflib.get_close_matches(name.lower(), known, n=1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {few(known, 40)}"
    return WfsimError(f"unknown {what} {name!r}; {hint if known else 'there are none'}")


def few(names: Sequence[object], most: int = 5) -> str:
    shown = ", ".join(map(str, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def optional_module(name: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise WfsimError(
            f'this needs the {extra!r} extra: run pip install ".[{extra}]" in the wfsim checkout'
        ) from None
