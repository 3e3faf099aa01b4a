"""Keeps two studies out of one folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from wfsim.formats.text.outputs import check_writable
from wfsim.studies.store import FILE_NAME
from wfsim.support.errors import WfsimError


@contextmanager
def sole_use_of(folder: Path) -> Iterator[None]:
    """The system drops the lock when the process ends, however it ends."""
    check_writable(folder / FILE_NAME)
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / ".lock"
    if path.is_dir() or (path.exists() and path.stat().st_size):  # locking would empty it
        raise WfsimError(f"{path}: wfsim did not write it, and needs its name; give another --out")
    lock = FileLock(path)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise WfsimError(
            f"{folder}: another study is using it; wait, or give another --out"
        ) from None
    try:
        yield
    finally:
        lock.release()
