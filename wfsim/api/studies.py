"""Studies: running them, reading their results, and reporting on them."""

from collections.abc import Iterable
from contextlib import closing
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from wfsim.algorithms.plugin_files import refuse_while_setting_up
from wfsim.algorithms.plugins import Plugin
from wfsim.formats.text.files import PathLike, stem
from wfsim.formats.text.outputs import check_outputs
from wfsim.model.plan import Plan
from wfsim.reports.files import names
from wfsim.reports.files.folder import check_folder, claim_folder
from wfsim.reports.page.page import tables_html
from wfsim.reports.stored import stored_plan
from wfsim.reports.tables.across import metric_table
from wfsim.reports.tables.cases import FEW_CASES, summary_table
from wfsim.reports.text import inches
from wfsim.reports.words.cautions import study_cautions
from wfsim.reports.words.overview import study_answer
from wfsim.reports.words.verdicts import case_answer
from wfsim.reports.writing import write_report
from wfsim.studies.analysis import Analysis
from wfsim.studies.describing import Description
from wfsim.studies.pools import Pool
from wfsim.studies.running.cluster import Cluster
from wfsim.studies.running.cores import local_pool
from wfsim.studies.running.runner import run_study
from wfsim.studies.scenario.keys import read_tolerance
from wfsim.studies.scenario.loading import load_study
from wfsim.studies.store import open_store, sole_use_of
from wfsim.support.allowance import Progress
from wfsim.support.errors import WfsimError, each_note_once, optional_module, unknown
from wfsim.support.numbers import check_count


class Results:
    """The study that was last run in a folder. `compare` and `load_results` give one."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis

    @property
    def folder(self) -> Path:
        return self._analysis.folder

    @property
    def errors(self) -> int:
        """How many runs ended in an error."""
        return self._analysis.errors

    def runs(self) -> list[dict[str, Any]]:
        """The rows of runs.csv."""
        return list(self._analysis.runs())

    def summary(self) -> list[dict[str, Any]]:
        """A row for each algorithm in each case, the best first."""
        return self._analysis.summary()

    def to_dataframe(self) -> Any:
        """The runs as a pandas DataFrame."""
        return optional_module("pandas", "notebooks").DataFrame(self.runs())

    def plan(
        self, workflow: str, scheduler: str, seed: int, *, platform: str | None = None, **swept: Any
    ) -> Plan:
        """A stored plan, by the names in runs.csv.

        `swept` chooses among the cases of a sweep, as `deadline=60`; else the first is taken.
        """
        manifest = self._analysis.manifest
        for name in swept.keys() - (axes := manifest.cases[0].swept):
            raise unknown("swept value", name, axes)
        cases = [
            case
            for case in manifest.cases
            if case.name == workflow
            and platform in (None, case.platform)
            and swept.items() <= case.swept.items()
        ]
        if len({case.platform for case in cases}) > 1:
            raise WfsimError(f"{workflow} ran on several platforms; name one")
        keys = [algorithm.key for algorithm in manifest.algorithms if algorithm.label == scheduler]
        with open_store(self.folder) as store:
            is_known = cases and keys and manifest.has_workflows
            if is_known and (plan := stored_plan(store, cases[0], keys[0], seed)):
                return plan
        raise WfsimError(f"{self.folder}: no plan of {workflow} by {scheduler} with seed {seed}")

    def __repr__(self) -> str:
        analysis, cases = self._analysis, self._analysis.cases
        verdicts = [f"{c.title}: {case_answer(c)}" for c in cases if len(cases) <= FEW_CASES]
        answer = [" ".join(study_answer(analysis))] if len(cases) > 1 else []
        return "\n".join([*answer, *verdicts, *study_cautions(analysis)])

    def _repr_html_(self) -> str:
        if len(self._analysis.cases) <= FEW_CASES:
            tables = list(map(summary_table, self._analysis.cases))
        else:
            tables = [metric_table(self._analysis, self._analysis.metric)]
        lines = repr(self).split("\n")
        return "".join(f"<p>{escape(line)}</p>" for line in lines) + tables_html(tables)


@each_note_once()
def compare(
    scenario: PathLike | None = None,
    *,
    out: PathLike | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    plugins: Iterable[Plugin] = (),
    figures: int = 12,
    progress: Progress | None = None,
    width: float | str | None = None,
    **settings: Any,
) -> Results:
    """Run a study, or the rest of it, and write its report in `out`.

    `settings` are a scenario's keys, such as `workflows`, `schedulers` and `runs`. They replace
    those of the file, and may hold objects in place of names. `jobs` is all cores by default, and
    `cluster` is a Dask scheduler's address. `figures` and `width` are as for `report`.
    """
    refuse_while_setting_up()
    _check_drawing(figures, width)
    given = {key: _listed(value) for key, value in settings.items() if value is not None}
    study = load_study(scenario, given, plugins)
    described = Description(study)
    folder = Path(out or Path("results", stem(scenario or "comparison")))
    written = (names.RUNS, names.MARKDOWN, names.LATEX, names.PAGE)
    check_outputs([folder / name for name in written], [scenario, *study.files])
    check_folder(folder, described.manifest, figures)  # so that a refusal leaves not even a lock
    with closing(Cluster(cluster) if cluster else local_pool(jobs)) as pool, sole_use_of(folder):
        claim_folder(folder, described.manifest, figures)
        run_study(described, folder, pool, progress)
        analysis = Analysis(folder)
        # A cluster lacks our folder.
        write_report(analysis, Pool() if cluster else pool, figures, width)
    return Results(analysis)


def load_results(folder: PathLike) -> Results:
    """Read a study's results, finished or not."""
    return Results(Analysis(Path(folder)))


@each_note_once()
def report(
    folder: PathLike,
    *,
    figures: int = 12,
    jobs: int | None = None,
    tolerance: float | str | None = None,
    width: float | str | None = None,
) -> Results:
    """Write a stored study's report anew.

    `figures` cases are drawn, spread over the study; 0 draws nothing. A `width` such as 'column' or
    '8.5cm' draws them for print. A `tolerance` such as 0.001 or '0.1%' replaces the study's own.
    """
    _check_drawing(figures, width)
    analysis = Analysis(Path(folder), None if tolerance is None else read_tolerance(tolerance))
    with closing(local_pool(jobs)) as pool:
        write_report(analysis, pool, figures, width)
    return Results(analysis)


def _check_drawing(figures: int, width: float | str | None) -> None:
    check_count(figures, "figures", least=0)
    inches(width)


def _listed(value: Any) -> Any:
    """A tuple, a range or an array stands for a scenario's list."""
    if isinstance(value, np.ndarray):
        return value.tolist()
    return list(value) if isinstance(value, tuple | range) else value
