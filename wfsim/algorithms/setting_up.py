"""Runs a plug-in's file once more, for what it sets up in other modules, as DEAP code does."""

import importlib
import io
import sys
import tempfile
import warnings
from contextlib import redirect_stdout, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from wfsim.algorithms.plugin_files import PluginFile, left_by, note_run, run_file, source_digest
from wfsim.support.algorithm import Blame, Source
from wfsim.support.errors import WfsimError, log
from wfsim.support.seeding import seeded_globals

_is_setting_up = ContextVar("is_setting_up", default=False)


def set_up(source: Source, module: str = "") -> None:
    """`module` is the name to import it by, if it has one."""
    if module in sys.modules or _still_holds(source_digest(source)):
        return
    try:
        _names_in(source, module)
    except (WfsimError, OSError) as error:  # as for want of a data file, whose content was sent
        log.warning(f"a worker goes on without the rest of what {source.path} sets up: {error}")
        note_run(source, {})


def function_in(source: Source, module: str, name: str) -> Any:
    """For a function that cannot be pickled. Its file is run anew, so no state outlives a run."""
    return _names_in(source, module)[name]


def _names_in(source: Source, module: str) -> dict[str, Any]:
    token = _is_setting_up.set(True)
    try:
        # What it prints, warns of or seeds, it has done once already.
        quiet = warnings.catch_warnings(action="ignore")
        with redirect_stdout(io.StringIO()), quiet, seeded_globals(0):
            if module and _imports(module):
                return vars(sys.modules[module])
            names = _run_here_or_from_a_copy(source).names
            note_run(source, names)  # under this digest, which for a module lacks its neighbours
            return names
    finally:
        _is_setting_up.reset(token)


def refuse_while_setting_up() -> None:
    """Or each worker would repeat a study that stands at the top of the plug-in's file."""
    if _is_setting_up.get():
        raise WfsimError('it starts a study; put that under `if __name__ == "__main__"`')


def _still_holds(digest: str) -> bool:
    """Whether it has run, and no later file has given the same names other values."""
    if digest not in left_by or digest == next(reversed(left_by)):
        return digest in left_by
    return all(
        vars(module).get(name) is value
        for module, names in left_by[digest].items()
        for name, value in names.items()
    )


def _imports(module: str) -> bool:
    with Blame(f"module {module}"):
        try:
            importlib.import_module(module)
        except ModuleNotFoundError as error:
            if f"{module}.".startswith(f"{error.name}."):
                return False
            raise
    return True


def _run_here_or_from_a_copy(source: Source) -> PluginFile:
    with suppress(OSError):
        if all((source.path.parent / n).read_bytes() == code for n, code in source.files.items()):
            return run_file(source.path)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for name, code in source.files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(code)
        return run_file(Path(folder, source.path.name))
