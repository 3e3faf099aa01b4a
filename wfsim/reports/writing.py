"""Writes a study's report: the runs, the tables, the figures and the page."""

import itertools
from collections.abc import Iterator, Mapping
from pathlib import Path

from wfsim.formats.text.files import FIGURE_FORMATS
from wfsim.formats.text.outputs import write_csv, write_text
from wfsim.reports.exhibits.exhibit import Exhibit, save_exhibit
from wfsim.reports.exhibits.of_cases import case_exhibits
from wfsim.reports.exhibits.of_studies import metric_exhibits, ranks_exhibits
from wfsim.reports.figures.looks import Look, looks_of
from wfsim.reports.files import names
from wfsim.reports.files.folder import check_folder, replacing_report
from wfsim.reports.page.page import PHONE, CaseSection, Topic, page_html
from wfsim.reports.stored import typical_charts
from wfsim.reports.tables.across import metric_table, record_table
from wfsim.reports.tables.cases import summary_table, tests_table
from wfsim.reports.tables.latex import latex_document, latex_floats
from wfsim.reports.tables.markdown import markdown
from wfsim.reports.tables.table import Table
from wfsim.reports.text import inches
from wfsim.reports.words.quantities import capitalised
from wfsim.studies.analysis import Analysis
from wfsim.studies.pools import Pool
from wfsim.studies.store import open_store
from wfsim.support.errors import WfsimError

_PHONE_WIDTH = 3.5  # inches


def write_report(
    analysis: Analysis, pool: Pool, figures: int, width: float | str | None = None
) -> None:
    """`figures` cases are drawn one by one; with 0, nothing is drawn at all."""
    folder, length = analysis.folder, inches(width)
    if not analysis.cases:
        raise WfsimError(f"{folder}: no run is stored yet; run `wfsim compare` again to resume")
    check_folder(folder, analysis.manifest, figures)
    looks = {
        label: look._replace(name=analysis.names.get(label, label))
        for label, look in looks_of(analysis.labels).items()
    }
    topics = list(_topics(analysis, looks if figures else None))
    sections = list(_sections(analysis, looks, figures))
    exhibits = [exhibit for topic in topics for exhibit in topic.exhibits]
    exhibits += [exhibit for section in sections for exhibit in section.exhibits]
    opening = exhibits[0] if exhibits else None
    with replacing_report(folder) as draft:
        _write_runs(analysis, draft)
        _write_tables(analysis, [topic.table for topic in topics], draft)
        _draw(exhibits, length, draft.absolute(), pool)
        write_text(draft / names.PAGE, page_html(analysis, opening, topics, sections, draft))


def _topics(analysis: Analysis, looks: Mapping[str, Look] | None) -> Iterator[Topic]:
    """The main metric, the ranks, and the other metrics."""
    for metric in analysis.metrics:
        exhibits = list(metric_exhibits(analysis, metric, looks)) if looks else []
        yield Topic(capitalised(metric.words), metric_table(analysis, metric), exhibits)
        if metric == analysis.metric and len(analysis.labels) > 1:
            exhibits = list(ranks_exhibits(analysis, looks)) if looks else []
            yield Topic("Wins and ranks", record_table(analysis), exhibits)


def _sections(analysis: Analysis, looks: Mapping[str, Look], figures: int) -> Iterator[CaseSection]:
    drawn = set(names.drawn_cases(analysis.manifest.cases, figures))
    with open_store(analysis.folder) as store:
        for case in analysis.cases:
            if case.number in drawn:
                charts = typical_charts(store, case)
                exhibits = list(case_exhibits(store, case, charts, looks))
                yield CaseSection(case, exhibits, list(charts.values()))
            else:
                yield CaseSection(case)


def _write_runs(analysis: Analysis, folder: Path) -> None:
    rows = analysis.runs()
    first = next(rows)
    values = (list(row.values()) for row in itertools.chain([first], rows))
    write_csv(folder / names.RUNS, list(first), values)


def _write_tables(analysis: Analysis, overall: list[Table], folder: Path) -> None:
    for table in overall:
        write_text(folder / "tables" / f"{table.label}.tex", latex_floats(table))
    tests = [tests_table(case) for case in analysis.cases if len(case.entries) > 1]
    tables = [*overall, *map(summary_table, analysis.cases), *tests]
    write_text(folder / names.MARKDOWN, "\n".join(map(markdown, tables)))
    write_text(folder / names.LATEX, latex_document(tables))


def _draw(exhibits: list[Exhibit], width: float | None, folder: Path, pool: Pool) -> None:
    """The first exhibit opens the page, and is drawn once more for a phone."""
    jobs = [
        (e, width, [folder / "figures" / f"{e.name}.{kind}" for kind in FIGURE_FORMATS])
        for e in exhibits
    ]
    jobs += [(e, _PHONE_WIDTH, [folder / PHONE]) for e in exhibits[:1]]
    for name, failure in pool.map(save_exhibit, ((job[0].name, job) for job in jobs)):
        if failure:
            raise WfsimError(f"cannot draw {name}: {failure}")
