"""Runs a plug-in's file, here and in a worker, and takes a digest of its source."""

import hashlib
import io
import re
import sys
import tempfile
import warnings
from collections.abc import Iterable
from contextlib import redirect_stdout, suppress
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from wfsim.support.algorithm import Blame, Source
from wfsim.support.errors import WfsimError, log
from wfsim.support.seeding import seeded_globals

_run_here: list[str] = []  # the digests of the files that this process has run, the latest last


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
    _note_run(source)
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


def run_for_effects(source: Source, must_be_last: bool) -> None:
    """Run a file for what it sets up in other modules, as DEAP's `creator.create` does.

    Two plug-ins may set up the same names, so one that `must_be_last` runs again after another.
    """
    if source_digest(source) in (_run_here[-1:] if must_be_last else _run_here):
        return
    try:
        # What it prints, warns of or seeds, it has done once already.
        quiet = warnings.catch_warnings(action="ignore")
        with redirect_stdout(io.StringIO()), quiet, seeded_globals(0):
            _run_here_or_from_a_copy(source)
    except (WfsimError, OSError) as error:  # as for want of a data file, whose content was sent
        log.warning(f"a worker goes on without what {source.path.name} sets up: {error}")
    _note_run(source)


def _run_here_or_from_a_copy(source: Source) -> None:
    with suppress(OSError):
        if all((source.path.parent / n).read_bytes() == code for n, code in source.files.items()):
            run_file(source.path)
            return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for name, code in source.files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(code)
        run_file(Path(folder, source.path.name))


def _note_run(source: Source) -> None:
    digest = source_digest(source)
    _run_here[:] = [*(other for other in _run_here if other != digest), digest]


def source_digest(source: Source) -> str:
    return digest_of(b"\0".join(source.files.values()))


def digest_of(data: bytes, files: Iterable[Path] = ()) -> str:
    return hashlib.sha256(b"\0".join([data, *(file.read_bytes() for file in files)])).hexdigest()
