"""A stream over time: its Gantt chart by workflow, its fleet and its backlog."""

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from wfsim.model.demand import has_demands, stream_needs_pooling, within_cores
from wfsim.model.execution import Event
from wfsim.model.platform import is_catalogue
from wfsim.model.stream import arrival_of, task_name
from wfsim.model.stream_execution import StreamExecution, judged_in, paid_leases, workflow_numbers
from wfsim.model.vm import type_name
from wfsim.reports.figures.chart import effects_in, with_paid_time
from wfsim.reports.figures.gantt import draw_effects, draw_memory, name_lanes, polygons
from wfsim.reports.figures.lanes import Bands, CoreLanes
from wfsim.reports.figures.looks import KIND_COLOURS, OTHER
from wfsim.reports.figures.style import (
    Legend,
    add_legend,
    label,
    letters_in,
    new_figure,
    style_axes,
    text_size,
)
from wfsim.reports.text import number, percent
from wfsim.support.arrays import Floats, grouped

_WIDTH, _PANEL, _TALLEST_GANTT = 11.0, 1.5, 7.0  # inches
_GREYS = ("#555555", "#B8B8B8", "#111111", "#DDDDDD", "#444444", "#909090")
_TYPE_HATCHES = ("", "", "", "////", "....", "\\\\\\\\")
_BACKLOG, _LATE = "#0072B2", "#C00000"

Span = tuple[float, float, float]  # a start, a finish and how much it counts for
_WORK = ("task", "redone", "failed", "preempted")


def stream_figure(done: StreamExecution, width: float | None = None) -> Figure:
    """A stream that is too long to trace has no Gantt chart."""
    inches, leases = width or _WIDTH, is_catalogue(done.platform)
    events = [event for event in done.events if event.kind != "transfer"]
    events = with_paid_time(events, done.platform)[0] if leases else events
    sizes = _sizes(done) if events else {}
    lanes = _lanes(done, events, sizes) if events else None
    heights = [min(_TALLEST_GANTT, 0.6 + 0.2 * len(lanes.names))] if lanes else []
    heights += [_PANEL] * (1 + bool(leases or events))
    figure = new_figure(inches, sum(heights) * max(0.55, inches / _WIDTH) + 0.7)
    panels = list(
        figure.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    )
    for axes in panels:
        style_axes(axes, text_size(figure))
    if width is None:
        size = text_size(figure) + 1
        title = label(_title(done), letters_in(0.9 * inches, size))
        panels[0].set_title(title, loc="left", fontsize=size)

    start, end = done.workflows[0].arrival, max(row.finish for row in done.workflows)
    legend: Legend = []
    if lanes:
        legend += _draw_gantt(
            panels[0], done, events, lanes, heights[0] * max(0.55, inches / _WIDTH)
        )
    if leases:
        legend += _draw_fleet(panels[-2], done)
    elif events:
        busy = [(e.start, e.finish, sizes[e.name][0]) for e in events if e.kind in _WORK]
        _draw_count(panels[-2], busy, "busy cores", _GREYS[2])
    legend += _draw_backlog(panels[-1], done)
    panels[-1].set(xlim=(start, start + 1.02 * (end - start or 1.0)), xlabel="time (s)")
    add_legend(figure, legend)
    return figure


def _title(done: StreamExecution) -> str:
    figures = [f"mean flowtime {number(done.mean_flowtime, 4)} s"]
    figures += [f"{percent(done.success_rate)} on time"] * bool(judged_in(done))
    figures += [f"cost {number(done.cost, 4)}"] * bool(done.cost)
    return f"{done.stream.name}, {done.scheduler}: {', '.join(figures)}"


def _sizes(done: StreamExecution) -> dict[str, tuple[int, float]]:
    workflows = [within_cores(workflow, done.platform) for workflow in done.stream.workflows]
    return {
        task_name(arrival, task.id): (task.cores, task.memory)
        for arrival, place in enumerate(workflow_numbers(done))
        for task in workflows[place].tasks
    }


def _lanes(
    done: StreamExecution, events: Sequence[Event], sizes: dict[str, tuple[int, float]]
) -> CoreLanes | Bands:
    """Leased VMs stand in the order of their leases."""
    shown: Iterable[int] = range(len(done.vms))
    if is_catalogue(done.platform):
        leases = sorted(paid_leases(done), key=lambda lease: lease.start)
        shown = dict.fromkeys(lease.vm for lease in leases)
    if not any(map(has_demands, done.stream.workflows)):
        return CoreLanes(done.vms, shown)
    pooled = stream_needs_pooling(done.stream.workflows, done.platform)
    return Bands(done.vms, shown, events, sizes, pooled)


def _draw_gantt(
    axes: Axes, done: StreamExecution, events: list[Event], lanes: CoreLanes | Bands, height: float
) -> Legend:
    size, colours = text_size(axes.get_figure(root=True)), len(KIND_COLOURS)  # type: ignore[arg-type]
    shown = [e for e in events if e.kind != "lease" or is_catalogue(done.platform)]
    effects = draw_effects(axes, effects_in(shown, done.platform), shown, lanes)
    tasks = (event for event in events if event.kind == "task")
    for turn, own in grouped(tasks, lambda event: arrival_of(event.name) % colours).items():
        colour = KIND_COLOURS[turn]  # the border keeps a short task in sight
        axes.add_collection(PolyCollection(polygons(lanes, own), color=colour, linewidth=0.2))
    memory = draw_memory(axes, lanes, max(event.finish for event in events))
    name_lanes(axes, lanes, height / len(lanes.names), size)
    is_few = len(done.workflows) <= colours
    names = [
        f"{row.number}: {label(row.workflow, 24)}"
        if is_few
        else f"{row.number}, {row.number + colours}, …"
        for row in done.workflows[:colours]
    ]
    names[0] = f"workflow {names[0]}"
    patches = [Patch(facecolor=colour) for colour in KIND_COLOURS]
    return [*zip(patches, names, strict=False), *effects, *memory]


def _draw_fleet(axes: Axes, done: StreamExecution) -> Legend:
    """By type, for as long as each VM is paid for. The rarest types are drawn as one."""
    types = grouped(paid_leases(done), lambda lease: type_name(done.vms[lease.vm]))
    ranked = sorted(types.items(), key=lambda pair: -len(pair[1]))
    if len(ranked) > len(_GREYS):
        rest = [lease for _, leases in ranked[len(_GREYS) - 1 :] for lease in leases]
        ranked[len(_GREYS) - 1 :] = [(OTHER, rest)]
    times = np.unique([time for lease in paid_leases(done) for time in lease[1:3]])
    below, legend = np.zeros(len(times)), []
    for (name, leases), colour, hatch in zip(ranked, _GREYS, _TYPE_HATCHES, strict=False):
        above = below + _counts([(lease.start, lease.finish, 1) for lease in leases], times)
        area = axes.fill_between(
            times,
            below,
            above,
            step="post",
            facecolor=colour,
            hatch=hatch,
            edgecolor="white",
            linewidth=0,
        )
        legend.append((area, f"{label(name, 24)} VMs"))
        below = above
    _label_count(axes, "leased VMs")
    return list(legend)


def _draw_backlog(axes: Axes, done: StreamExecution) -> Legend:
    _draw_count(axes, [(row.arrival, row.finish, 1) for row in done.workflows], "backlog", _BACKLOG)
    legend: Legend = [(Patch(facecolor=_BACKLOG), "workflows present")]
    late = [(row.deadline or 0.0, row.finish, 1.0) for row in done.workflows if row.lateness]
    if late := [span for span in late if span[0] < span[1]]:
        _draw_count(axes, late, "backlog", _LATE)
        legend.append((Patch(facecolor=_LATE), "past their deadline"))
    if done.warm_up:
        axes.axvline(done.workflows[done.warm_up].arrival, color="black", linestyle=":")
        legend.append((Line2D([], [], color="black", linestyle=":"), "end of the warm-up"))
    return legend


def _draw_count(axes: Axes, spans: Sequence[Span], name: str, colour: str) -> None:
    times = np.unique([time for span in spans for time in span[:2]])
    axes.fill_between(times, _counts(spans, times), step="post", color=colour, linewidth=0.3)
    _label_count(axes, name)


def _label_count(axes: Axes, name: str) -> None:
    axes.set_ylabel(name)
    axes.set_ylim(0, 1.05 * np.nan_to_num(max(1.0, axes.dataLim.ymax), posinf=1.0))
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))


def _counts(spans: Sequence[Span], times: Floats) -> Floats:
    """The sum of the spans that are under way from each of the times on."""
    starts, finishes, weights = np.reshape(spans, (-1, 3)).T
    begun, ended = (
        np.bincount(np.searchsorted(times, each), weights, len(times))
        for each in (starts, finishes)
    )
    return np.cumsum(begun - ended, dtype=float)
