"""The SQLite file in which runs are saved as they end, and the lock on its folder."""

import os
import sqlite3
import time
import zlib
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal, TypeVar

import msgspec
from filelock import FileLock, Timeout

from wfsim.formats.text.outputs import check_writable
from wfsim.formats.text.settings import check_version
from wfsim.studies.migration import Migration
from wfsim.studies.records import (
    FIGURES,
    FIRST_FIGURES,
    STREAM_FIGURES,
    Manifest,
    Outcome,
    RunFigures,
    pack,
    unpack,
)
from wfsim.support.errors import WfsimError, located

T = TypeVar("T")
RunKey = tuple[str, str, int]  # a case's key, an algorithm's key and a seed

FILE_NAME = "results.sqlite"
# A store has the lowest version that can hold it, so that earlier releases open what they can.
_VERSION, _WITH_NEWER_INPUTS, _WITH_STREAMS = 2, 3, 4
_APPLICATION_ID = int.from_bytes(b"wfsm")
_UNSAVED_SECONDS = 0.2  # each commit waits for the disk, so quick runs share one
_DETAILS = ["history", "solution", "events", "front"]
_KEYS = ["case_key", "algorithm_key", "seed", "wfsim_version"]
_SCHEMA = f"""
BEGIN;
CREATE TABLE study (manifest BLOB NOT NULL);
CREATE TABLE records (key TEXT PRIMARY KEY, record BLOB NOT NULL);
CREATE TABLE runs (
    case_key TEXT, algorithm_key TEXT, seed INTEGER, wfsim_version TEXT, {", ".join(FIGURES)},
    {", ".join(f"{name} BLOB" for name in _DETAILS)}, PRIMARY KEY (case_key, algorithm_key, seed)
);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {_VERSION};
COMMIT;
"""


class Store:
    """`records` holds every input, case and algorithm ever run here, by its hash.

    A store of format 1 is changed only when a study begins in it.
    """

    def __init__(self, connection: sqlite3.Connection, version: int) -> None:
        self._db, self._version = connection, version
        self._migration = Migration(self.record) if version < _VERSION else None
        self._unsaved: list[tuple[Any, ...]] = []
        self._unsaved_work, self._saved_at = 0.0, time.monotonic()

    def begin(self, manifest: Manifest, inputs: Mapping[str, bytes], needs_version_3: bool) -> None:
        described = [
            (r.key, pack(r)) for records in (manifest.cases, manifest.algorithms) for r in records
        ]
        with self._db:
            self._db.execute("DELETE FROM study")
            self._db.execute("INSERT INTO study VALUES (?)", [pack(manifest)])
            self._db.executemany(
                "INSERT OR IGNORE INTO records VALUES (?, ?)", [*inputs.items(), *described]
            )
            if self._migration:
                for column in (*FIGURES[FIRST_FIGURES:], "front BLOB"):
                    self._db.execute(f"ALTER TABLE runs ADD COLUMN {column}")
            version = max(self._version, _WITH_NEWER_INPUTS if needs_version_3 else _VERSION)
            if manifest.cases[0].is_stream and version < _WITH_STREAMS:
                version = _WITH_STREAMS
                for column in STREAM_FIGURES:
                    self._db.execute(f"ALTER TABLE runs ADD COLUMN {column}")
            self._db.execute(f"PRAGMA user_version = {version}")
        self._migration, self._version = None, version

    @property
    def _figures(self) -> list[str]:
        return FIGURES + STREAM_FIGURES * (self._version >= _WITH_STREAMS)

    def save(self, key: RunKey, version: str, outcome: Outcome) -> None:
        figures = attrgetter(*self._figures)(outcome.figures)
        details = attrgetter(*_DETAILS)(outcome)
        self._unsaved.append((*key, version, *figures, *details))
        self._unsaved_work += outcome.figures.seconds
        if max(self._unsaved_work, time.monotonic() - self._saved_at) > _UNSAVED_SECONDS:
            self.commit()

    def commit(self) -> None:
        if self._unsaved:
            columns = [*_KEYS, *self._figures, *_DETAILS]
            names, marks = ", ".join(columns), ", ".join("?" * len(columns))
            with self._db:
                self._db.executemany(
                    f"INSERT OR REPLACE INTO runs ({names}) VALUES ({marks})", self._unsaved
                )
        self._unsaved, self._unsaved_work, self._saved_at = [], 0.0, time.monotonic()

    def manifest(self) -> Manifest:
        row = self._db.execute("SELECT manifest FROM study").fetchone()
        if row is None:
            raise WfsimError("no study has begun in it; run `wfsim compare` again")
        manifest = unpack(row[0], Manifest)
        return self._migration.manifest(manifest) if self._migration else manifest

    def record(self, key: str, kind: type[T]) -> T:
        (data,) = self._db.execute("SELECT record FROM records WHERE key = ?", [key]).fetchone()
        return unpack(data, kind)

    def figures(self, case: str, algorithm: str, seeds: range) -> dict[int, RunFigures]:
        if self._migration:
            columns = ["history", "solution", *FIGURES[:FIRST_FIGURES]]
            return {
                seed: self._migration.figures(case, RunFigures(*numbers), history, solution)
                for seed, history, solution, *numbers in self._rows(columns, case, algorithm, seeds)
            }
        rows = self._rows(self._figures, case, algorithm, seeds)
        return {seed: RunFigures(*numbers) for seed, *numbers in rows}

    def details(
        self,
        column: Literal["history", "solution", "events", "front"],
        case: str,
        algorithm: str,
        seeds: range,
        kind: type[T],
    ) -> Iterator[T]:
        is_missing = column == "front" and self._migration
        rows = [] if is_missing else self._rows([column], case, algorithm, seeds)
        return (unpack(data, kind) for _, data in rows if data)

    def _rows(self, columns: list[str], case: str, algorithm: str, seeds: range) -> list[Any]:
        """All at once, since an open cursor would keep a running study from saving."""
        return self._db.execute(
            f"SELECT seed, {', '.join(columns)} FROM runs WHERE case_key = ? AND algorithm_key = ? "
            "AND seed >= ? AND seed < ? ORDER BY seed",
            (case, algorithm, seeds.start, seeds.stop),
        ).fetchall()


@contextmanager
def open_store(folder: Path, writing: bool = False) -> Iterator[Store]:
    path = folder / FILE_NAME
    if not (writing or path.is_file()):
        raise WfsimError(f"{folder}: there is no {FILE_NAME} in it; `wfsim compare` makes one")
    try:
        with closing(_connect(path)) as db:
            with located(path):
                store = Store(db, _prepare(db, writing))
            try:
                yield store
            finally:
                store.commit()
    except (sqlite3.Error, zlib.error, msgspec.DecodeError) as error:
        raise WfsimError(f"{path}: the result store cannot be used: {error}") from None


def _connect(path: Path) -> sqlite3.Connection:
    """Format 1 could be left in WAL mode, which a reader must otherwise write a file for."""
    if os.access(path.parent, os.W_OK) or any(path.parent.glob(f"{FILE_NAME}-*")):
        return sqlite3.connect(path, timeout=60)
    with path.open("rb") as file:
        is_wal = file.read(20).endswith(b"\2\2")
    return sqlite3.connect(f"{path.absolute().as_uri()}?immutable={is_wal:d}", 60, uri=True)


def _prepare(db: sqlite3.Connection, writing: bool) -> int:
    """Checks the file, and gives its format version."""
    if writing and not db.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
        db.executescript(_SCHEMA)
    if db.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise WfsimError("this is not a result store of wfsim")
    version: int = db.execute("PRAGMA user_version").fetchone()[0]
    check_version(version, _WITH_STREAMS)
    if writing:  # never WAL: it needs shared memory, which network file systems lack
        db.execute("PRAGMA journal_mode = DELETE")
    return version


@contextmanager
def sole_use_of(folder: Path) -> Iterator[None]:
    """The system drops the lock when the process ends, however it ends."""
    check_writable(folder / FILE_NAME)
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / ".lock"
    if path.is_dir() or (path.exists() and path.stat().st_size):  # locking would empty it
        raise WfsimError(f"{path}: wfsim did not write it, and needs its name; give another --out")
    try:
        held = FileLock(path).acquire(timeout=0)
    except Timeout:
        raise WfsimError(
            f"{folder}: another study is using it; wait, or give another --out"
        ) from None
    with held:
        yield
