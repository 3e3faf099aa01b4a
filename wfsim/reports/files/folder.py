"""The record of what a report wrote. Only those files, if unchanged, are replaced or removed."""

import hashlib
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import msgspec

from wfsim.formats.text.files import read_text
from wfsim.formats.text.outputs import check_writable, keep_permissions, write_text
from wfsim.formats.text.settings import check_version
from wfsim.reports.files import names
from wfsim.reports.files.released import released_files
from wfsim.studies.records import Manifest
from wfsim.studies.store import FILE_NAME, open_store
from wfsim.support.errors import WfsimError, few, located, log

RECORD = "wfsim-files.json"
_FORMAT, _VERSION = "wfsim-files", 1
_PLACES = (".", "figures", "tables")

Digests = dict[str, list[str]]  # a path in the folder, and each content that we gave it


@dataclass(frozen=True)
class _FileList:
    format: str
    version: int
    files: Digests


def claim_folder(folder: Path, manifest: Manifest, figures: int) -> None:
    """Before a study begins: refuse it if its report could replace a file that is not ours."""
    ours = check_folder(folder, manifest, figures)
    if ours and not (folder / RECORD).exists():
        _write_record(folder, ours)  # the study is about to replace the manifest that names them
    stored = _stored_manifest(folder)
    if stored and names.PAGE in ours and (dropped := _dropped(stored, manifest)):
        log.info(
            f"{folder} holds the report of another study ({dropped}), which this one will replace; "
            "its runs stay in the store, and another --out keeps both reports"
        )


def check_folder(folder: Path, manifest: Manifest, figures: int) -> Digests:
    ours, possible = _our_files(folder), names.report_files(manifest, figures)
    for place in _PLACES if figures else (".", "tables"):
        check_writable(folder / place / RECORD)
    paths = {path.lower() for path in _paths_in(folder)}  # some file systems ignore the case
    _refuse(
        folder, [p for p in paths - ours.keys() if possible.fullmatch(p) and _exists(folder / p)]
    )
    return ours


@contextmanager
def replacing_report(folder: Path) -> Iterator[Path]:
    """A folder to write a report in, whose files then take the place of the last report's."""
    # Not by `tempfile`, whose folder on Windows would close every file in it to other users.
    draft = folder / f".report-{uuid.uuid4().hex[:8]}"
    try:
        draft.mkdir()
        yield draft
        old = _our_files(folder)
        new = {p: [_digest(draft / p)] for p in _paths_in(draft) if (draft / p).is_file()}
        _refuse(folder, [p for p in new if p not in old and _exists(folder / p)])
        # Both contents are recorded first, so that an interruption leaves no file disowned.
        _write_record(folder, {p: old.get(p, []) + new.get(p, []) for p in old | new})
        for path in new:
            (folder / path).parent.mkdir(exist_ok=True)
            keep_permissions(folder / path, draft / path)
            shutil.move(draft / path, folder / path)
        for path in old.keys() - new.keys():  # they would pass for this study's
            (folder / path).unlink()
        _write_record(folder, new)
    except OSError as error:
        raise WfsimError(f"{folder}: cannot write the report: {error.strerror or error}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _our_files(folder: Path) -> Digests:
    """The files that are still as we wrote them."""
    paths = [
        p for p in _paths_in(folder) if (folder / p).is_file() and not (folder / p).is_symlink()
    ]
    if _exists(folder / RECORD):
        recorded = _read_record(folder)
        found = {path: _digest(folder / path) for path in paths if path in recorded}
        return {path: [digest] for path, digest in found.items() if digest in recorded[path]}
    stored = _stored_manifest(folder)
    if stored and stored.wfsim_version == "1.0.0":
        return {path: [_digest(folder / path)] for path in released_files(folder, stored, paths)}
    return {}


def _refuse(folder: Path, paths: Iterable[str]) -> None:
    if found := sorted(paths):
        it = "it" if len(found) == 1 else "them"
        raise WfsimError(
            f"{folder}: the report would replace {few(found)}, which wfsim did not write or which "
            f"changed since; move or delete {it}, or use another folder"
        )


def _dropped(old: Manifest, new: Manifest) -> str:
    """What the old study has and the new one lacks; empty if the new one only extends it."""
    cases = {(case.name, case.platform, case.terms) for case in new.cases}
    labels = {algorithm.label for algorithm in new.algorithms}
    lost = [case.name for case in old.cases if (case.name, case.platform, case.terms) not in cases]
    lost += [algorithm.label for algorithm in old.algorithms if algorithm.label not in labels]
    return f"{old.name}, with {few(list(dict.fromkeys(lost)), 3)}" if lost else ""


def _stored_manifest(folder: Path) -> Manifest | None:
    if not (folder / FILE_NAME).is_file():
        return None
    try:
        with open_store(folder) as store:
            return store.manifest()
    except WfsimError:  # an empty store is begun anew, and the study names a damaged one
        return None


def _paths_in(folder: Path) -> list[str]:
    places = [folder / place for place in _PLACES if (folder / place).is_dir()]
    return [path.relative_to(folder).as_posix() for place in places for path in place.glob("*")]


def _exists(path: Path) -> bool:
    return path.is_symlink() or path.exists()


def _digest(path: Path) -> str:
    """Git may change a text's line ends, and that is no work of the user's."""
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()[:32]


def _read_record(folder: Path) -> Digests:
    with located(folder / RECORD):
        try:
            record = msgspec.json.decode(read_text(folder / RECORD), type=_FileList)
        except msgspec.DecodeError:
            record = None
        if record is None or record.format != _FORMAT:
            raise WfsimError("this is not wfsim's record of its report; move it away")
        check_version(record.version, _VERSION)
    return record.files


def _write_record(folder: Path, files: Digests) -> None:
    record = msgspec.json.encode(_FileList(_FORMAT, _VERSION, dict(sorted(files.items()))))
    write_text(folder / RECORD, record.decode() + "\n")
