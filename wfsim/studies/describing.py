"""A study as its store describes it, with the keys that say which stored runs still hold."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import cloudpickle

from wfsim.algorithms.choice import Choice
from wfsim.algorithms.sending import Code
from wfsim.formats.own.plans import to_json
from wfsim.model.demand import has_demands
from wfsim.model.platform import has_effects, is_random, names_replacement
from wfsim.model.stream import Stream
from wfsim.model.workflow import Workflow
from wfsim.studies.axes import family_of, swept_values, tasks_of, vms_of
from wfsim.studies.records import AlgorithmRecord, CaseRecord, Manifest, pack
from wfsim.studies.study import Case, Study
from wfsim.support.version import __version__


class Description:
    """The manifest, each input packed by its hash, and each algorithm packed for a worker."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.inputs: dict[str, bytes] = {}
        self._hashes: dict[int, str] = {}
        workflows = (case.subject for case in study.cases if isinstance(case.subject, Workflow))
        platforms = (case.platform for case in study.cases if case.platform)
        # Whether release 1.1.0 would misread its inputs.
        self.needs_version_3 = any(map(has_demands, workflows)) or any(
            map(names_replacement, platforms)
        )
        self.packed_choices = [_packed(choice) for choice in study.choices]
        self.manifest = Manifest(
            study.name,
            __version__,
            with_axes([self._case_record(case) for case in study.cases], study.cases),
            list(map(_algorithm_record, study.choices)),
            study.seeds.start,
            len(study.seeds),
            study.tolerance,
        )

    def _case_record(self, case: Case) -> CaseRecord:
        subject = self._add(case.subject)
        platform = self._add(case.platform) if case.platform else None
        is_drawn = isinstance(case.subject, Stream) and isinstance(case.subject.arrivals, str)
        return CaseRecord(
            key=_hash(__version__, subject, platform, case.terms),
            kind=case.kind,
            name=case.name,
            platform=case.platform.name if case.platform else None,
            terms=case.terms,
            subject_hash=subject,
            platform_hash=platform,
            is_random=is_drawn
            or bool(case.platform and is_random(case.platform) and case.terms.replications),
        )

    def _add(self, value: Any) -> str:
        """Each input is hashed and packed once, however many cases share it."""
        if id(value) not in self._hashes:
            self._hashes[id(value)] = key = _hash(value)
            self.inputs[key] = pack(value)
        return self._hashes[id(value)]


def with_axes(records: Sequence[CaseRecord], cases: Sequence[Case]) -> list[CaseRecord]:
    """The records with what figures across cases need."""
    return [
        replace(
            record,
            has_effects=bool(case.platform and has_effects(case.platform)),
            family=family_of(case),
            tasks=tasks_of(case),
            vms=vms_of(case.platform),
            swept=swept,
        )
        for record, case, swept in zip(records, cases, swept_values(cases), strict=True)
    ]


def _hash(*values: Any) -> str:
    return hashlib.sha256(to_json(values)).hexdigest()[:32]


def _packed(choice: Choice) -> bytes:
    return bytes(cloudpickle.dumps(choice if choice.algorithm.built_in else _code(choice)))


def _code(choice: Choice) -> Code:
    """A plug-in travels as code, since a worker may not have its file."""
    algorithm = choice.algorithm
    what = f"plug-in {algorithm.name!r}"
    return Code(choice, algorithm.function, what, algorithm.source)


def _algorithm_record(choice: Choice) -> AlgorithmRecord:
    algorithm = choice.algorithm
    parameters = {key: repr(value) for key, value in (choice.parameters | choice.search).items()}
    parameters |= {"model": repr(choice.model)} if choice.model else {}
    code = None if algorithm.built_in else algorithm.source_digest or _code(choice).digest()
    key = _hash(algorithm.name, parameters, code)
    return AlgorithmRecord(key, choice.label, parameters, code, algorithm.deterministic)
