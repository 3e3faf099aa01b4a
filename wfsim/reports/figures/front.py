"""A front with its knee marked, and the fronts of several algorithms laid over each other."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from wfsim.model.front import Front, columns
from wfsim.reports.figures.looks import Look, looks_of
from wfsim.reports.figures.scales import ShortTicks, scale_values
from wfsim.reports.figures.style import (
    WIDTH,
    add_legend,
    label,
    new_axes,
    style_axes,
    text_size,
)
from wfsim.reports.text import number
from wfsim.studies.metrics import COST, ENERGY, MAKESPAN, Metric
from wfsim.support.arrays import Floats
from wfsim.support.errors import counted

_METRICS = {metric.name: metric for metric in (MAKESPAN, COST, ENERGY)}
_WIDEST_LINEAR = 20  # a front that spans a greater factor hugs the axes
_MANY_PLANS = 150
_MOST_MARKERS = 40


def front_figure(front: Front, width: float | None = None) -> Figure:
    title = f"{front.workflow.name} on {front.platform.name}"
    figure, axes = new_axes(title, min(3.6, 0.7 * (width or WIDTH)), width)
    values, metrics = columns(front.points, front.of), [_METRICS[name] for name in front.of]
    size = 2.0 if len(values) > _MANY_PLANS else 3.2
    if len(metrics) == 2:
        line = looks_of([front.scheduler])[front.scheduler].line(linestyle="-", linewidth=0.7)
        line |= {"marker": "o", "markersize": size, "markerfacecolor": line["color"]}
        [plans] = axes.step(*values.T, where="post", **line)
    else:
        plans = _shade(figure, axes, values, metrics[2].title, size + 1.2)
    star: dict[str, Any] = {"marker": "*", "markersize": 11, "markerfacecolor": "white"}
    [knee] = axes.plot(*values[front.knee, :2], "k", linestyle="", zorder=3, **star)
    for axis, column, metric in zip((axes.xaxis, axes.yaxis), values.T, metrics, strict=False):
        is_log = scale_values(axis, column.tolist(), _WIDEST_LINEAR)
        axis.set_label_text(metric.title + ", log scale" * is_log)
    figures = zip(values[front.knee].tolist(), metrics, strict=True)
    words = (f"{number(x, 4)} {m.unit}" if m.unit else f"cost {number(x, 4)}" for x, m in figures)
    names = f"{label(front.scheduler)}: {counted(len(values), 'plan')}", f"knee: {', '.join(words)}"
    add_legend(figure, list(zip((plans, knee), names, strict=True)))
    return figure


def _shade(figure: Figure, axes: Axes, values: Floats, title: str, size: float) -> Any:
    """Darker is lower, in colour and in grey alike, and is drawn on top."""
    x, y, z = values[values[:, 2].argsort()[::-1]].T
    is_log = z.max() > _WIDEST_LINEAR * z.min() > 0
    norm = LogNorm() if is_log else Normalize()
    dots = axes.scatter(x, y, size**2, z, cmap="viridis", norm=norm, edgecolors="k", linewidths=0.2)
    bar = figure.colorbar(dots, label=title, aspect=30, pad=0.02)
    style_axes(bar.ax, text_size(figure))
    bar.ax.spines[:].set_visible(False)
    bar.ax.yaxis.set_major_formatter(ShortTicks())
    return dots


def fronts_figure(
    title: str, metrics: Sequence[Metric], fronts: Mapping[Look, Floats], width: float | None = None
) -> Figure:
    """A front has a column for each metric. A third metric gets a panel under the second's."""
    rows = len(metrics) - 1
    figure, first = new_axes(title, min(3.2, 0.66 * (width or WIDTH)) * (0.3 + 0.7 * rows), width)
    grid = figure.add_gridspec(rows)
    first.set_subplotspec(grid[0])
    panels = [first, *(figure.add_subplot(grid[row], sharex=first) for row in range(1, rows))]
    everything = np.vstack(list(fronts.values()))
    for column, axes in enumerate(panels, 1):
        style_axes(axes, text_size(figure))
        for look, front in fronts.items():
            x, y = front[np.argsort(front[:, 0])][:, [0, column]].T
            if rows == 1:
                step = 1 + len(x) // _MOST_MARKERS
                axes.step(x, y, where="post", **look.line(markevery=step))
            else:  # seen from one side, a surface is no line
                axes.plot(x, y, **look.line(linestyle="", markeredgewidth=0.5))
        scale_values(axes.yaxis, everything[:, column].tolist(), _WIDEST_LINEAR)
        axes.set_ylabel(metrics[column].title)
    scale_values(first.xaxis, everything[:, 0].tolist(), _WIDEST_LINEAR)
    panels[-1].set_xlabel(metrics[0].title)
    names = [label(look.name) for look in fronts]
    add_legend(figure, list(zip(first.lines, names, strict=True)), handle=3)
    return figure
