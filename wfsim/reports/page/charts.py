"""A Gantt chart as the data that gantt.js draws."""

from typing import Any

from wfsim.reports.figures.chart import Chart
from wfsim.reports.figures.looks import OTHER, ink_on, kind_styles


def chart_data(chart: Chart) -> dict[str, Any]:
    """A bar is [style, lane, start, finish, name, on the critical path]."""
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
        bars += [[style, lane, *times, event.name, is_critical] for lane in chart.lanes_of(event)]
    return {
        "name": chart.plan.scheduler,
        "title": f"{chart.title}, seed {chart.plan.seed}",
        "lanes": chart.lanes,
        "notes": chart.lane_notes,
        "end": chart.extent,
        "marks": [mark._replace(time=min(mark.time, 2 * chart.extent)) for mark in chart.marks],
        "effects": len(effects),
        "styles": [[name, colour, hatch[:1], ink_on(colour)] for name, colour, hatch in styles],
        "bars": sorted(bars, key=lambda bar: bar[0] or 0),
    }
