"""Fills the page's template."""

import base64
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from wfsim.reports.exhibits.exhibit import Exhibit
from wfsim.reports.figures.chart import INSTANTS, Chart
from wfsim.reports.figures.looks import MEMORY_FREE, MEMORY_IN_USE, OTHER, ink_on, kind_styles
from wfsim.reports.tables.cases import summary_table, tests_table
from wfsim.reports.tables.table import Table
from wfsim.reports.words.cautions import case_cautions, study_cautions
from wfsim.reports.words.overview import study_answer
from wfsim.reports.words.verdicts import case_answer, tolerance_text
from wfsim.studies.analysis import Analysis
from wfsim.studies.contest import CaseResult
from wfsim.studies.titles import budget_text
from wfsim.support.errors import counted

PHONE = "page/phone.svg"  # the opening figure at a phone's width; it is only ever on the page
_MOST_CASES, _MOST_BARS = 200, 20_000


@dataclass(frozen=True)
class Topic:
    """A part of the page that is about all the cases."""

    heading: str
    table: Table
    exhibits: list[Exhibit]


@dataclass(frozen=True)
class CaseSection:
    case: CaseResult
    exhibits: list[Exhibit] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)


def page_html(
    analysis: Analysis,
    opening: Exhibit | None,
    topics: Sequence[Topic],
    sections: Sequence[CaseSection],
    folder: Path,
) -> str:
    """The exhibits are already drawn in `folder`."""

    def embedded(path: str) -> str:
        return base64.b64encode((folder / path).read_bytes()).decode()

    listed = [s for n, s in enumerate(sections) if n < _MOST_CASES or s.exhibits]
    budgets = dict.fromkeys(
        budget_text(case.record) for case in analysis.cases if not case.record.is_stream
    )
    return _template("report.html").render(
        analysis=analysis,
        budgets=" / ".join(budgets),
        answer=study_answer(analysis),
        cautions=study_cautions(analysis),
        opening=opening,
        phone=PHONE,
        topics=topics,
        sections=[_filled(section) for section in listed],
        drawn=sum(bool(section.exhibits) for section in sections),
        tolerance=tolerance_text(analysis.tolerance),
        embedded=embedded,
        counted=counted,
    )


def tables_html(tables: Iterable[Table]) -> str:
    return "".join(_template("table.html").render(table=table) for table in tables)


def _filled(section: CaseSection) -> dict[str, object]:
    case = section.case
    return {
        "case": case,
        "first": [entry.label for entry in case.contest.first],
        "answer": case_answer(case),
        "cautions": case_cautions(case),
        "summary": summary_table(case),
        "tests": tests_table(case),
        "exhibits": [exhibit for exhibit in section.exhibits if exhibit.caption],
        "charts": [chart_data(c) for c in section.charts if len(c.events) <= _MOST_BARS],
    }


@cache
def _template(name: str) -> jinja2.Template:
    loader = jinja2.PackageLoader("wfsim.reports.page")
    options = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    return options.get_template(name)


def chart_data(chart: Chart) -> dict[str, Any]:
    """For gantt.js. A bar is [style, top, start, finish, name, is critical, height, place]."""
    kinds = kind_styles(chart.plan.workflow)
    effects = list(chart.effects)
    styles = [*chart.effects.values(), *((kind or "task", *look) for kind, look in kinds.items())]
    position = {kind: n for n, kind in enumerate(kinds, len(effects))}
    bars = []
    for event in chart.events:
        if event.kind == "task":
            style = position.get(chart.kind_of(event), position.get(OTHER))
        elif event.kind in effects:
            style = effects.index(event.kind)
        else:
            continue
        times = [float(f"{time:.9g}") for time in (event.start, event.finish)]
        is_critical = int(event.kind == "task" and event.name in chart.critical)
        place = chart.lanes.place_of(event)
        bars += [
            [style, round(top, 4), *times, event.name, is_critical, round(bottom - top, 4), place]
            for top, bottom in chart.lanes.boxes(event)
        ]
    return {
        "name": chart.plan.scheduler,
        "title": f"{chart.title}, seed {chart.plan.seed}",
        "lanes": chart.lanes.names,
        "memory": [
            [*box, [[float(f"{time:.9g}"), round(level, 3)] for time, level in outline]]
            for box, outline in chart.lanes.strips
        ],
        "memory_colours": [MEMORY_FREE, MEMORY_IN_USE],
        "notes": chart.lane_notes,
        "end": chart.extent,
        "marks": [mark._replace(time=min(mark.time, 2 * chart.extent)) for mark in chart.marks],
        "effects": len(effects),
        "instants": [style for style, kind in enumerate(effects) if kind in INSTANTS],
        "styles": [[name, colour, hatch[:1], ink_on(colour)] for name, colour, hatch in styles],
        "bars": sorted(bars, key=lambda bar: bar[0] or 0),
    }
