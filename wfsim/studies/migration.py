"""Reads a store of format 1 as one of format 2, from the inputs and the plans that it holds."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from wfsim.formats.own.plans import PlanRecord
from wfsim.model.platform import Platform
from wfsim.model.project import Project
from wfsim.model.workflow import Workflow
from wfsim.studies.describing import with_axes
from wfsim.studies.measures import cost_of_slowest_vm, with_plan, with_search
from wfsim.studies.records import CaseRecord, Manifest, RunFigures, unpack
from wfsim.studies.study import Case

_SUBJECTS = {"workflow": Workflow, "project": Project, "function": str}


class Migration:
    """`record` gives what the store holds under a key."""

    def __init__(self, record: Callable[[str, Any], Any]) -> None:
        self._record = cache(record)

    def manifest(self, old: Manifest) -> Manifest:
        return replace(old, cases=with_axes(old.cases, list(map(self._case, old.cases))))

    def figures(
        self, case_key: str, old: RunFigures, history: bytes | None, solution: bytes | None
    ) -> RunFigures:
        if not (history and solution):
            return old
        case = self._case(self._record(case_key, CaseRecord))
        figures = with_search(old, unpack(history, list[tuple[int, float]]), case.terms)
        if not (case.platform and isinstance(case.subject, Workflow)):
            return figures
        plan = unpack(solution, PlanRecord).to_plan(case.subject, case.platform)
        return with_plan(figures, plan, cost_of_slowest_vm(case))

    def _case(self, record: CaseRecord) -> Case:
        subject = self._record(record.subject_hash, _SUBJECTS[record.kind])
        platform = self._record(record.platform_hash, Platform) if record.platform_hash else None
        return Case(record.name, subject, platform, record.terms)
