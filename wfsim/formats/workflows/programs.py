"""What Pegasus's profiles say of a job, and of the program that it runs."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from wfsim.formats.tables.numerals import is_numeral
from wfsim.formats.text.places import Place
from wfsim.formats.workflows.demands import Stated, Usage, stated_number
from wfsim.formats.workflows.draft import Draft
from wfsim.formats.workflows.wiring import UNKNOWN
from wfsim.support.errors import few
from wfsim.support.numbers import BYTES

# By kind and key, as in ("pegasus", "runtime"). The other kinds are "metadata", and "" for a key
# of the job's own.
Settings = dict[tuple[str, str], Any]

_KINDS = {"": "attribute", "pegasus": "pegasus profile", "metadata": "metadata"}
# Pegasus's own examples keep a job's runtime under the metadata key `time`.
_RUNTIMES = [(kind, key) for key in ("runtime", "job.runtime", "time") for kind in _KINDS]
_CORES = [*((kind, "cores") for kind in _KINDS), ("condor", "request_cpus"), ("globus", "count")]
JOB_KEYS = [key for kind, key in _RUNTIMES + _CORES if not kind]  # those of a job itself
_MEMORY = [("pegasus", "memory"), ("condor", "request_memory"), ("globus", "maxmemory")]
_SIZE = re.compile(r"(?i)([\d.]+(?:e[-+]?\d+)?)\s*(?:([kmgt])i?b?)?")


class Identity(NamedTuple):
    namespace: str
    name: str
    version: str


class Needs(NamedTuple):
    runtime: float
    requested: Usage


class Programs:
    """The executables of a workflow's transformation catalog."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._by_name: dict[str, list[tuple[Identity, Needs]]] = {}
        self._matched: dict[Identity, list[Needs]] = {}
        self._doubted: set[Identity] = set()
        self._unread: dict[tuple[str, str], Any] = {}

    def add(
        self, identity: Identity, own: Settings, sites: Sequence[Settings], place: Place
    ) -> None:
        for site in sites or [{}]:
            needs = self._needs({**own, **site}, place, "the executable's ")
            self._by_name.setdefault(identity.name, []).append((identity, needs))
        self._matched.clear()

    def needs_of(self, job: Identity, own: Settings, place: Place) -> Needs:
        """A job's own settings win over its program's."""
        runtime, requested = self._needs(own, place, "")
        if job.name not in self._by_name:
            return Needs(runtime, requested)
        if job not in self._matched:
            self._matched[job] = self._matches(job)
        programs = self._matched[job]
        if runtime == UNKNOWN:
            runtimes = list(dict.fromkeys(p.runtime for p in programs if p.runtime != UNKNOWN))
            runtime = runtimes[0] if runtimes else UNKNOWN
            if len(runtimes) > 1 and job not in self._doubted:
                self._doubted.add(job)
                listed = few([f"{seconds:g}" for seconds in runtimes])
                cause = f"the sites or versions of {job.name} have the runtimes {listed}"
                self._draft.remarks.warn(f"{cause}; the first is taken")
        stated = zip(requested, *(program.requested for program in programs), strict=True)
        return Needs(runtime, Usage(*(next(filter(None, each), None) for each in stated)))

    def unread(self) -> dict[str, Any]:
        """The settings of all jobs and programs that were of no use, each with one value."""
        return {f"{kind or 'job'}.{key}": value for (kind, key), value in self._unread.items()}

    def _matches(self, job: Identity) -> list[Needs]:
        """Those of the same namespace and version; else those where one side leaves either out."""
        programs = self._by_name[job.name]
        return [needs for identity, needs in programs if identity == job] or [
            needs
            for identity, needs in programs
            if all(a == b or not (a and b) for a, b in zip(identity, job, strict=True))
        ]

    def _needs(self, given: Settings, place: Place, whose: str) -> Needs:
        runtime, settings = UNKNOWN, dict(given)  # each is removed as it is read
        for kind, key in _RUNTIMES:
            value = settings.get((kind, key))
            # `time` may as well be a date.
            if value in (None, "") or (key == "time" and not is_numeral(str(value).strip())):
                continue
            runtime = self._draft.number(settings.pop((kind, key)), "runtime", place)
            self._draft.remarks.took("runtimes", f"{whose}{_origin(kind, key)}, as seconds")
            break
        requested = Usage(self._cores(settings, whose), self._memory(settings, whose))
        self._unread |= settings
        return Needs(runtime, requested)

    def _cores(self, settings: Settings, whose: str) -> Stated | None:
        """A count may be an expression that only HTCondor can work out, like a size."""
        stated = (
            stated_number(settings.pop(key), whose + _origin(*key), self._draft.remarks)
            for key in _CORES
            if key in settings
        )
        return next(filter(None, stated), None)

    def _memory(self, settings: Settings, whose: str) -> Stated | None:
        """All three count in MB unless told otherwise, and mean powers of 1,024."""
        for key in _MEMORY:
            text = str(settings.pop(key, "")).strip()
            number, prefix = match.groups() if (match := _SIZE.fullmatch(text)) else (text, None)
            unit, origin = (
                BYTES[f"{prefix or 'm'}ib".lower()],
                f"{whose}{_origin(*key)}{', as MiB' * (not prefix)}",
            )
            if stated := stated_number(number, origin, self._draft.remarks, unit):
                return stated
        return None


def _origin(kind: str, key: str) -> str:
    return f"{_KINDS.get(kind, f'{kind} profile')} {key}"
