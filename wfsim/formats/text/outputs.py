"""The one place that writes a file, and the checks that nothing is lost by it."""

import csv
import gzip
import io
import math
import os
import shutil
import sys
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from wfsim.formats.text.files import PathLike, cause_of
from wfsim.support.errors import WfsimError

_MOST_LINKS = 40


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A file to write to, which takes the place of `path` only once it is whole."""
    target = Path(path)
    try:
        if (descriptor := _descriptor(target)) is not None:
            for stream in filter(None, (sys.stdout, sys.stderr)):
                stream.flush()
            with open(descriptor, "wb", closefd=False) as file:
                yield file
        elif _is_device(target):
            with target.open("wb") as file:
                yield file
        else:
            target = target.resolve()
            target.parent.mkdir(parents=True, exist_ok=True)
            partial = target.with_name(f".{uuid.uuid4().hex}.tmp")
            try:
                with partial.open("xb") as file:
                    keep_permissions(target, partial)  # first, or a private file would be on show
                    yield file
                partial.replace(target)
            finally:
                partial.unlink(missing_ok=True)
    except OSError as error:
        raise WfsimError(f"{path}: cannot write it: {cause_of(error)}") from None


def keep_permissions(old: Path, new: Path) -> None:
    """Give `new` the owner, the mode and any access list of `old`, as far as the system lets us."""
    if not old.exists() or sys.platform == "win32":  # there, the folder passes its own on
        return
    status = old.stat()
    for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
        with suppress(OSError):
            os.chown(new, owner, group)
    with suppress(OSError):
        shutil.copystat(old, new)
        os.utime(new)


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8, packed if the name ends in .gz."""
    data = text.encode(errors="replace")
    with replacing(path) as file:
        file.write(gzip.compress(data, mtime=0) if str(path).endswith(".gz") else data)


def check_writable(path: PathLike) -> None:
    """Refuse a bad place for a result before the work, not after it."""
    target = Path(path).absolute()
    nearest = next((place for place in (target, *target.parents) if place.exists()), None)
    if nearest is None:
        raise WfsimError(f"{path}: cannot write it: there is no drive {target.anchor}")
    if nearest.is_dir() == (nearest == target):
        cause = "it is a folder" if nearest == target else f"{nearest} is not a folder"
        raise WfsimError(f"{path}: cannot write it: {cause}")
    if not os.access(nearest, os.W_OK) and _descriptor(target) is None:
        raise WfsimError(f"{path}: cannot write it: permission denied")


def check_outputs(outputs: Iterable[PathLike | None], inputs: Iterable[PathLike | None]) -> None:
    """Refuse, before any work, an output that would replace an input or another output.

    Each output must be writable too. None, and an input that is no file (a recipe), are skipped.
    """
    # As a `Path`, which is how they are opened: `w.xml/` is then `w.xml`.
    taken = {_identity(p): f"the input {p}" for p in inputs if p and os.path.isfile(Path(p))}
    for path in filter(None, outputs):
        check_writable(path)
        if other := taken.get(_identity(path)):
            raise WfsimError(f"{path}: writing it would replace {other}; choose another name")
        if not is_stream(path):
            taken[_identity(path)] = f"the other output {path}"


def is_stream(path: PathLike) -> bool:
    """Whether writing adds to it, as to /dev/stdout, and so replaces nothing."""
    return _is_device(Path(path)) or _descriptor(Path(path)) is not None


def _is_device(path: Path) -> bool:
    return path.exists() and not path.is_file()


def _descriptor(path: Path) -> int | None:
    """The open file that a name such as /dev/stdout or /dev/fd/3 stands for.

    Followed to its end, the name would lead to the very file that the shell is adding to.
    """
    folders = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/self/fd")}
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and os.path.realpath(path.parent) in folders:
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _identity(path: PathLike) -> object:
    """Equal for all names of one file, through symbolic and hard links."""
    real = os.path.realpath(Path(path))
    with suppress(OSError):
        status = os.stat(real)
        if status.st_ino:  # some network drives number no file
            return status.st_dev, status.st_ino
    return real.casefold() if sys.platform in ("win32", "darwin") else real


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Users' text stays text in a spreadsheet."""
    with (
        replacing(path) as binary,
        io.TextIOWrapper(binary, encoding="utf-8", errors="replace", newline="") as file,
    ):
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(map(_cell, row) for row in rows)


def _cell(value: object) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        return ""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"  # or a spreadsheet would run it as a formula
    return value
