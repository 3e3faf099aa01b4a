"""The Gantt chart of a plan or an execution."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from wfsim.model.execution import Event
from wfsim.reports.figures.chart import INSTANTS, Chart, Effects
from wfsim.reports.figures.lanes import HALF_BAR, Bands, Box, CoreLanes
from wfsim.reports.figures.looks import (
    MEMORY_FREE,
    MEMORY_IN_USE,
    OTHER,
    ink_on,
    kind_legend,
    kind_styles,
)
from wfsim.reports.figures.style import (
    Legend,
    add_legend,
    label,
    length_of,
    letters_in,
    new_axes,
    text_size,
)

_WIDTH, _TALLEST = 11.0, 14.0  # inches
_LEAST_NAMED = 0.13 * 2 * HALF_BAR  # the height of a bar that has room for a name


def gantt_figure(chart: Chart, width: float | None = None) -> Figure:
    lanes, scale = chart.lanes.names, max(0.55, (width or _WIDTH) / _WIDTH)
    tallest = _TALLEST * min(scale, 0.6 if width else 1)
    lane_height = min(0.42 * scale, max(0.24, 5 / len(lanes)) * scale, tallest / len(lanes))
    figure, axes = new_axes(chart.title, 0.8 * scale + lane_height * len(lanes), width, _WIDTH)
    size, end = text_size(figure), chart.extent

    effects = draw_effects(axes, chart.effects, chart.events, chart.lanes)
    inches_a_second = (figure.get_figwidth() - size * (0.16 if chart.paid else 0.09)) / end
    tasks = _draw_tasks(axes, chart, (inches_a_second, lane_height), min(7.0, size - 1.5))
    memory, marks = draw_memory(axes, chart.lanes, end), _draw_marks(axes, chart, lane_height)
    named, step = name_lanes(axes, chart.lanes, lane_height, size)
    axes.set(xlim=(0, end * 1.01), xlabel="time (s)")
    if notes := chart.lane_notes if step == 1 or isinstance(chart.lanes, Bands) else {}:
        notes = {lane: note for lane, note in notes.items() if lane in named}
        side = axes.secondary_yaxis("right")
        side.set_yticks(list(notes), list(notes.values()), fontsize=size - 1)
        side.tick_params(length=0)
        side.spines["right"].set_visible(False)
    add_legend(figure, tasks + effects + memory + marks)
    return figure


def name_lanes(
    axes: Axes, lanes: CoreLanes | Bands, lane_height: float, size: float
) -> tuple[list[int], int]:
    """Gives the lanes that are named, and how many of them a name takes up."""
    named = lanes.labelled(step := 1 + int(size / 72 / lane_height))
    axes.set_yticks(named, [label(lanes.names[lane], 20) for lane in named], fontsize=size - 1)
    axes.set_ylim(len(lanes.names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    return named, step


def draw_effects(
    axes: Axes, effects: Effects, events: Sequence[Event], lanes: CoreLanes | Bands
) -> Legend:
    legend: Legend = []
    for kind, (name, colour, hatch) in effects.items():
        own = [event for event in events if event.kind == kind]
        if kind in INSTANTS:
            ticks = [[(e.start, edge) for edge in box] for e in own for box in lanes.boxes(e)]
            axes.add_collection(LineCollection(ticks, color=colour, linewidth=2, zorder=3))
            mark: dict[str, Any] = {"marker": "|", "markersize": 8, "markeredgewidth": 2}
            legend.append((Line2D([], [], color=colour, linestyle="", **mark), name))
            continue
        look: dict[str, Any] = {"facecolor": colour, "hatch": hatch, "edgecolor": "#888"}
        axes.add_collection(PolyCollection(polygons(lanes, own), linewidth=0, **look))
        legend.append((Patch(linewidth=0, **look), name))
    return legend


def _draw_tasks(axes: Axes, chart: Chart, inches: tuple[float, float], name_size: float) -> Legend:
    """`inches` are those of a second and of a lane."""
    styles = kind_styles(chart.plan.workflow)
    by_kind = defaultdict(list)
    for task in chart.tasks:
        by_kind[kind if (kind := chart.kind_of(task)) in styles else OTHER].append(task)
    for kind, tasks in by_kind.items():
        colour, hatch = styles[kind]
        bars = [(task, box) for task in tasks for box in chart.lanes.boxes(task)]
        lengths = [(task.finish - task.start) * inches[0] for task, _ in bars]
        heights = [(box.bottom - box.top) * inches[1] for _, box in bars]
        # A border must not paint over a narrow task.
        borders = [min(0.8, length * 12) for length in lengths]
        if isinstance(chart.lanes, Bands):
            borders = [
                min(border, height * 12) for border, height in zip(borders, heights, strict=True)
            ]
        look: dict[str, Any] = {"facecolor": colour, "hatch": hatch, "edgecolor": "white"}
        axes.add_collection(PolyCollection(polygons(chart.lanes, tasks), linewidth=borders, **look))
        for (task, box), length, height in zip(bars, lengths, heights, strict=True):
            if height > _LEAST_NAMED and letters_in(0.85 * length, name_size) > length_of(
                task.name
            ):
                axes.text(
                    (task.start + task.finish) / 2,
                    round((box.top + box.bottom) / 2, 9),
                    label(task.name),
                    ha="center",
                    va="center",
                    fontsize=name_size,
                    color=ink_on(colour),
                    in_layout=False,
                )
    return kind_legend(styles)


def polygons(lanes: CoreLanes | Bands, events: Iterable[Event]) -> list[list[tuple[float, float]]]:
    return [_corners(e.start, e.finish, box) for e in events for box in lanes.boxes(e)]


def _corners(start: float, finish: float, box: Box) -> list[tuple[float, float]]:
    return [(start, box.top), (finish, box.top), (finish, box.bottom), (start, box.bottom)]


def draw_memory(axes: Axes, lanes: CoreLanes | Bands, end: float) -> Legend:
    if not (strips := lanes.strips):
        return []
    frames = [_corners(0.0, end, strip.box) for strip in strips]
    axes.add_collection(PolyCollection(frames, facecolor=MEMORY_FREE, linewidth=0))
    outlines = [strip.outline for strip in strips if strip.outline]
    axes.add_collection(PolyCollection(outlines, facecolor=MEMORY_IN_USE, linewidth=0))
    return [(Patch(facecolor=MEMORY_IN_USE, linewidth=0), "memory in use")]


def _draw_marks(axes: Axes, chart: Chart, lane_height: float) -> Legend:
    # An underline, since an outline would turn a run of narrow tasks black.
    below, thickest = (0.0, 1.5) if isinstance(chart.lanes, Bands) else (0.07, 2.5)
    underlines = [
        [(time, chart.lanes.boxes(task)[-1].bottom + below) for time in (task.start, task.finish)]
        for task in chart.tasks
        if task.name in chart.critical
    ]
    thickness = min(thickest, lane_height * 9)
    axes.add_collection(LineCollection(underlines, color="black", linewidth=thickness))
    legend: Legend = [(Line2D([], [], color="black", linewidth=2.5), "critical path")]
    for name, time, colour, dashes in chart.marks:
        look: dict[str, Any] = {"color": colour, "linestyle": (0, dashes), "linewidth": 1.2}
        if time <= chart.extent:
            axes.axvline(time, **look)
        legend.append((Line2D([], [], **look), name))
    return legend
