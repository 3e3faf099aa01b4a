"""The cases of a study, sorted into panels along one thing that the study varies."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any, NamedTuple

from wfsim.reports.files.names import evenly
from wfsim.studies.contest import CaseResult
from wfsim.studies.metrics import MAKESPAN, SUCCESS_RATE, Metric
from wfsim.studies.summary import Spread, spread
from wfsim.studies.titles import axis_title, in_units, setting_text
from wfsim.support.arrays import grouped

WORKFLOW = "workflow"  # an axis of every study of workflows
_MOST_PANELS, _MOST_ROWS, _MOST_GROUPS = 20, 6, 8
_WIDEST_RANGE = 10  # of the workflows whose bars can share a panel


class PanelPoint(NamedTuple):
    spread: Spread
    misses: bool  # some of its runs failed or broke a constraint


@dataclass(frozen=True)
class Panel:
    family: str
    setting: str  # what else is fixed in it
    axis_title: str
    places: list[Any]  # rising numbers for curves, or names for groups of bars
    points: dict[str, list[PanelPoint]]  # by algorithm, one for each place
    bounds: list[float]  # one for each place, or none
    metric: Metric
    cases: int
    pools: bool  # whether a place holds the runs of several cases


def is_numeric(cases: Sequence[CaseResult], axis: str) -> bool:
    return axis != WORKFLOW and not any(isinstance(c.record.swept[axis], str) for c in cases)


def panels_along(
    cases: Sequence[CaseResult], axis: str, metric: Metric, labels: Sequence[str]
) -> list[Panel]:
    """A panel for each family under each setting of what else varies."""
    numeric = is_numeric(cases, axis)
    cases = [case for case in cases if not numeric or case.record.swept[axis] is not None]
    is_mixed = axis == WORKFLOW and _can_share_a_panel(cases, metric)

    def family(case: CaseResult) -> str:
        return "" if is_mixed else case.record.family

    others = _other_axes(cases, axis, family)
    families = []
    for name, members in grouped(cases, family).items():
        settings = grouped(members, lambda case: tuple(_value(case, o) for o in others))
        panels = []
        for values, group in settings.items():
            places = grouped(group, lambda case: _value(case, axis))
            if len(places) > 1 or axis == WORKFLOW:
                setting = ", ".join(map(setting_text, others, values))
                panels.append(_panel(name, setting, axis, places, metric, labels))
        families += [panels] * bool(panels)
    families = evenly(families, _MOST_PANELS)
    each = min(_MOST_PANELS // max(1, len(families)), _MOST_ROWS * (1 + (len(families) == 1)))
    return [panel for panels in families for panel in evenly(panels, each)]


def _value(case: CaseResult, axis: str) -> Any:
    """A recipe's workflows that differ only in their seeds are samples of one workflow."""
    record = case.record
    return re.sub(r":seed=\d+", "", record.name) if axis == WORKFLOW else record.swept[axis]


def _other_axes(
    cases: Sequence[CaseResult], axis: str, family: Callable[[CaseResult], str]
) -> list[str]:
    """Those that tell apart cases which would else fall on one point."""
    others: list[str] = []
    for name in cases[0].record.swept if cases else ():
        cells = grouped(cases, lambda c: (family(c), *(_value(c, o) for o in (axis, *others))))
        if any(len({_value(c, name) for c in cell}) > 1 for cell in cells.values()):
            others.append(name)
    return others


def _can_share_a_panel(cases: Sequence[CaseResult], metric: Metric) -> bool:
    workflows = grouped(cases, lambda case: _value(case, WORKFLOW))
    heights = [
        max(spread(entry.values(metric), metric).middle for entry in group[0].entries)
        for group in workflows.values()
    ]
    is_one_each = len(workflows) == len({case.record.family for case in cases})
    is_like = metric == SUCCESS_RATE or max(heights) <= _WIDEST_RANGE * min(heights)
    return is_one_each and is_like and 1 < len(workflows) <= _MOST_GROUPS


def _panel(
    family: str,
    setting: str,
    axis: str,
    groups: dict[Any, list[CaseResult]],
    metric: Metric,
    labels: Sequence[str],
) -> Panel:
    title = axis_title(axis)
    if is_numeric([group[0] for group in groups.values()], axis):
        keys = sorted(groups)
        places: list[Any] = [in_units(axis, key) for key in keys]
    else:
        keys = evenly(list(groups), _MOST_GROUPS)
        places = ["none" if key is None else str(key) for key in keys]
        sizes = [str(groups[key][0].record.tasks) for key in keys]
        if axis == WORKFLOW and family and len(set(sizes)) == len(sizes):
            title, places = "tasks", sizes
    cells = [groups[key] for key in keys]
    cases = [case for cell in cells for case in cell]
    has_bounds = metric == MAKESPAN and all(
        c.lower_bound and not c.record.has_effects for c in cases
    )
    return Panel(
        family,
        setting,
        title,
        places,
        {label: [_point(cell, label, metric) for cell in cells] for label in labels},
        [median(case.lower_bound or 0.0 for case in cell) for cell in cells if has_bounds],
        metric,
        len(cases),
        len(cases) > len(cells),
    )


def _point(cases: list[CaseResult], label: str, metric: Metric) -> PanelPoint:
    entries = [entry for case in cases for entry in case.entries if entry.label == label]
    values = [value for entry in entries for value in entry.shown_values(metric)]
    return PanelPoint(
        spread(values, metric), metric != SUCCESS_RATE and any(e.misses for e in entries)
    )
