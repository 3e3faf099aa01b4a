"""Runs a plug-in's file, and takes a digest of its source."""

import hashlib
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from wfsim.support.algorithm import Blame, Source
from wfsim.support.errors import WfsimError

Bindings = dict[ModuleType, dict[str, Any]]

# For each file that this process has run, by its digest and the latest last: the public names of
# the packages that it imports, as it left them.
left_by: dict[str, Bindings] = {}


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
