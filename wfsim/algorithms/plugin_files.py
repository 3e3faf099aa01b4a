"""Runs a plug-in's file: to load it, and once more for what it sets up, as DEAP code does."""

import hashlib
import importlib
import io
import re
import sys
import tempfile
import warnings
from collections.abc import Iterable
from contextlib import redirect_stdout, suppress
from contextvars import ContextVar
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from wfsim.support.algorithm import Blame, Source
from wfsim.support.errors import WfsimError, log
from wfsim.support.seeding import seeded_globals

Bindings = dict[ModuleType, dict[str, Any]]

# For each file that this process has run, by its digest and the latest last: the public names of
# the packages that it imports, as it left them.
left_by: dict[str, Bindings] = {}
_is_setting_up = ContextVar("is_setting_up", default=False)


class PluginFile(NamedTuple):
    names: dict[str, Any]  # all that it defines or imports
    own_modules: set[str]  # itself, and what it imports from its own folder
    source: Source


def run_file(path: Path) -> PluginFile:
    try:
        code = path.read_bytes()
    except OSError as error:
        raise WfsimError(f"{path}: {(error.strerror or '').lower()}") from None
    module = ModuleType("wfsim_plugin_" + re.sub(r"\W", "_", path.stem))
    module.__file__ = str(path)
    folder, loaded_before = path.resolve().parent, set(sys.modules)
    # Listed only while it runs, so that workers are sent its code and not its name.
    sys.modules[module.__name__] = module
    sys.path.append(str(folder))
    try:
        with Blame(f"plug-in {path}"):
            exec(compile(code, str(path), "exec", dont_inherit=True), module.__dict__)
    finally:
        del sys.modules[module.__name__]
        sys.path.pop()
        neighbours = _unlist_neighbours(folder, set(sys.modules) - loaded_before)
    files = {file.relative_to(folder).as_posix(): file.read_bytes() for file in neighbours.values()}
    source = Source(folder / path.name, {path.name: code} | files)
    note_run(source, vars(module))
    return PluginFile(vars(module), {module.__name__, *neighbours}, source)


def _unlist_neighbours(folder: Path, names: set[str]) -> dict[str, Path]:
    """What it imports from its own folder is a part of it, and is likewise sent and not listed."""
    neighbours = {}
    for name in sorted(names):
        file = Path(getattr(sys.modules[name], "__file__", None) or "")
        top = name.partition(".")[0]
        if file == folder / f"{top}.py" or file.is_relative_to(folder / top):
            neighbours[name] = file
            del sys.modules[name]
    return neighbours


def note_run(source: Source, names: dict[str, Any]) -> None:
    imported = [value for value in names.values() if isinstance(value, ModuleType)]
    packages = {module.__name__.partition(".")[0] for module in imported} - {"sys", "wfsim"}
    left_by.pop(source_digest(source), None)
    left_by[source_digest(source)] = {
        module: {key: value for key, value in vars(module).copy().items() if key[:1] != "_"}
        for name, module in sys.modules.copy().items()
        if name.partition(".")[0] in packages and isinstance(module, ModuleType)
    }


def source_digest(source: Source) -> str:
    return digest_of(b"\0".join(source.files.values()))


def digest_of(data: bytes, files: Iterable[Path] = ()) -> str:
    return hashlib.sha256(b"\0".join([data, *(file.read_bytes() for file in files)])).hexdigest()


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
