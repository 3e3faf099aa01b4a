"""A study: cases x algorithms x seeds, checked and ready to run."""

from dataclasses import dataclass
from pathlib import Path

from wfsim.algorithms.fronts import prepare_front
from wfsim.algorithms.planning import prepare
from wfsim.algorithms.registry import Choice
from wfsim.model.objective import Objective
from wfsim.model.platform import Platform
from wfsim.model.project import Project
from wfsim.model.workflow import Workflow
from wfsim.schedulers.setting import Setting

DEFAULT_TOLERANCE = 0.001


@dataclass(frozen=True)
class Terms:
    """What every algorithm is given in a case."""

    evaluations: int | None = None
    time_limit: float | None = None
    objective: Objective = Objective()  # noqa: RUF009 - it is frozen
    replications: int = 1
    justify: bool = True
    model: str = "ideal"  # "" until the default is chosen; a scheduler's own `model=` wins
    clustering: str | None = None
    front: tuple[str, ...] = ()  # the metrics to trade off, in a study of fronts


@dataclass(frozen=True)
class Case:
    """A workflow on a platform; or, with no platform, a project or a function's spec."""

    name: str
    subject: Workflow | Project | str
    platform: Platform | None
    terms: Terms

    @property
    def kind(self) -> str:
        return "function" if isinstance(self.subject, str) else type(self.subject).__name__.lower()


@dataclass(frozen=True)
class Study:
    name: str
    cases: list[Case]
    choices: list[Choice]
    seeds: range
    tolerance: float
    files: list[Path]  # that it was read from


def setting_of(case: Case) -> Setting | None:
    """None for a function or a project."""
    if not (case.platform and isinstance(case.subject, Workflow)):
        return None
    terms, model = case.terms, case.terms.model or None
    if terms.front:
        return prepare_front(case.subject, case.platform, terms.front, model)
    return prepare(case.subject, case.platform, terms.objective, model, terms.clustering)
