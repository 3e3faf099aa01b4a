"""What Snakemake notes of each output: the job that made it, that job's inputs, and its times."""

import base64
import json
import math
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wfsim.formats.text.files import read_text
from wfsim.formats.text.remarks import Remarks
from wfsim.support.errors import WfsimError, counted, few

_KEYS = ("rule", "input", "job_hash", "starttime", "endtime", "incomplete")


@dataclass
class RuleJob:
    rule: str
    inputs: tuple[str, ...]
    outputs: list[str] = field(default_factory=list)
    start: float = math.inf  # in seconds since 1970, like the next
    end: float = -math.inf

    @property
    def runtime(self) -> float | None:
        return self.end - self.start if self.start <= self.end + 1 else None


def finished_jobs(hidden: Path, remarks: Remarks) -> list[RuleJob]:
    """By their starts. `hidden` is the folder `.snakemake`."""
    jobs: dict[tuple[Any, ...], RuleJob] = {}
    unfinished = {name for name, _ in _files_under(hidden / "incomplete")}
    for output, note in sorted((dict(_in_files(hidden, remarks)) | _in_database(hidden)).items()):
        if note.get("incomplete") or not note.get("rule") or output in unfinished:
            unfinished.add(output)
            continue
        rule, inputs = str(note["rule"]), tuple(map(str, note.get("input") or ()))
        # A hash is unique only within one run of Snakemake.
        job = jobs.setdefault(
            (rule, inputs, str(note.get("job_hash") or output)), RuleJob(rule, inputs)
        )
        job.outputs.append(output)
        start, end = note.get("starttime"), note.get("endtime")
        if isinstance(start, int | float) and isinstance(end, int | float):
            job.start, job.end = min(job.start, start), max(job.end, end)
    if unfinished:
        remarks.warn(
            f"the jobs of these outputs did not finish, and are missing: {few(sorted(unfinished))}"
        )
    return sorted(jobs.values(), key=lambda job: job.start)


def _files_under(folder: Path) -> Iterator[tuple[str, Path]]:
    """Each is named by an output's path in base64, cut into folders that start with @."""
    for path in folder.rglob("[!.]*"):
        code = "".join(part.removeprefix("@") for part in path.relative_to(folder).parts)
        try:
            name = base64.b64decode(code, b"-_", validate=True).decode()
        except ValueError:
            continue
        if path.is_file():
            yield name, path


def _in_files(hidden: Path, remarks: Remarks) -> Iterator[tuple[str, dict[str, Any]]]:
    damaged = []
    for output, path in _files_under(hidden / "metadata"):
        try:
            note = json.loads(read_text(path))
        except (ValueError, RecursionError):
            note = None
        if isinstance(note, dict) and isinstance(note.get("input"), list | None):
            yield output, note
        else:
            damaged.append(output)
    if damaged:
        count = counted(len(damaged), "output")
        remarks.warn(f"the metadata of {count} cannot be read, and is left out: {few(damaged)}")


def _in_database(hidden: Path) -> dict[str, dict[str, Any]]:
    """Where Snakemake ran with `--persistence-backend db`."""
    if not (path := hidden / "metadata.db").is_file():
        return {}
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
            rows = database.execute(f"SELECT target, {', '.join(_KEYS)} FROM snakemake_metadata")
            notes = {output: dict(zip(_KEYS, values, strict=True)) for output, *values in rows}
        return {k: note | {"input": json.loads(note["input"] or "[]")} for k, note in notes.items()}
    except (sqlite3.Error, ValueError) as error:
        raise WfsimError(f".snakemake/metadata.db cannot be read: {error}") from None
