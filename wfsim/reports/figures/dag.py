"""A workflow drawn in layers: a small one with its names and weights, a large one as dots."""

import itertools
import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.path import Path

from wfsim.model.workflow import Edge, Task, Workflow
from wfsim.reports.figures.layers import Layers, plain_layers, routed_layers
from wfsim.reports.figures.looks import OTHER, ink_on, kind_legend, kind_styles
from wfsim.reports.figures.style import WIDTH, add_legend, label, length_of, new_axes
from wfsim.reports.text import number
from wfsim.support.errors import counted

Place = tuple[float, float]  # in ems: multiples of the text's size, from the top left

_MOST_EDGES = 5000  # that are drawn between dots
_SMALL_TASKS, _SMALL_EDGES = 32, 64  # the most that are drawn with names and weights
_SIZE, _SMALLEST = 8.0, 4.5  # of the text, in points
_WIDEST = 11.0  # inches
_LETTER, _BOX_HEIGHT, _GAP, _BEND = 0.62, 2.8, 1.0, 1.2  # ems


def dag_figure(workflow: Workflow, width: float | None = None) -> Figure:
    sizes = counted(len(workflow.tasks), "task"), counted(len(workflow.edges), "edge")
    title = f"{workflow.name}: {', '.join(sizes)}"
    if not (figure := _small_dag_figure(workflow, title, width)):
        layers = plain_layers(workflow)
        height = min(7.0, max(2.6, 0.6 + 0.33 * len(layers.rows))) * min(1, (width or WIDTH) / 5)
        figure, axes = new_axes(title, height, width)
        _draw_dots(axes, workflow, layers, ((width or WIDTH) / WIDTH) ** 2)
    if any(task.kind for task in workflow.tasks):
        add_legend(figure, kind_legend(kind_styles(workflow)))
    return figure


def _draw_dots(axes: Axes, workflow: Workflow, layers: Layers, scale: float) -> None:
    place = {
        task: ((n + 0.5) / len(row), depth)
        for depth, row in enumerate(layers.rows)
        for n, task in enumerate(row)
    }
    edges = layers.routes
    lines = [[place[end] for end in edge] for edge in edges[:: 1 + len(edges) // _MOST_EDGES]]
    axes.add_collection(
        LineCollection(lines, color="#999", linewidth=0.5 if len(edges) < 300 else 0.15)
    )
    styles = kind_styles(workflow)
    looks = [styles.get(task.kind) or styles[OTHER] for task in workflow.tasks]
    size = min(100, max(4, 3000 * scale / len(looks)))
    for hatch in sorted({hatch for _, hatch in looks}):
        tasks = [n for n, look in enumerate(looks) if look[1] == hatch]
        axes.scatter(
            [place[n][0] for n in tasks],
            [place[n][1] for n in tasks],
            size,
            [looks[n][0] for n in tasks],
            hatch=hatch * 2,
            edgecolors="white",
            linewidths=0,
            zorder=2,
            rasterized=len(looks) > _MOST_EDGES,
        )
    axes.set(xlim=(0, 1), ylim=(len(layers.rows) - 0.5, -0.5))
    axes.set_axis_off()


def _small_dag_figure(workflow: Workflow, title: str, width: float | None) -> Figure | None:
    """None if the text would be too small to read."""
    if len(workflow.tasks) > _SMALL_TASKS or len(workflow.edges) > _SMALL_EDGES:
        return None
    layers = routed_layers(workflow)
    texts = [(label(task.id, 22), _runtime(task)) for task in workflow.tasks]
    boxes = [_LETTER * max(map(length_of, lines)) + 0.9 for lines in texts]
    needs = [sum(_room(node, boxes) for node in row) for row in layers.rows]
    inches = width or min(_WIDEST, max(5.0, 1.25 * max(needs) * _SIZE / 72))
    size = min(_SIZE, (inches - 0.1) * 72 / max(needs))
    if size < _SMALLEST:
        return None
    span = (inches - 0.1) * 72 / size
    weights = list(map(_weight, workflow.edges))
    places = _places(layers, boxes, span, weights)
    height = max(y for _, y in places.values()) + _BOX_HEIGHT / 2 + 0.3
    figure, axes = new_axes(title, height * size / 72 + 0.1, width, inches)
    axes.set(xlim=(0, span), ylim=(height, 0))
    axes.set_axis_off()

    styles = kind_styles(workflow)
    for n, task in enumerate(workflow.tasks):
        colour, hatch = styles.get(task.kind) or styles[OTHER]
        corner = places[n][0] - boxes[n] / 2, places[n][1] - _BOX_HEIGHT / 2
        look: dict[str, Any] = {"facecolor": colour, "hatch": hatch, "linewidth": 0.5, "zorder": 3}
        shape = "round,pad=0,rounding_size=0.5"
        axes.add_patch(FancyBboxPatch(corner, boxes[n], _BOX_HEIGHT, shape, **look))
        _write(axes, places[n], "\n".join(texts[n]), size, color=ink_on(colour))
    _draw_edges(axes, _lines(layers, places, boxes), weights, size)
    return figure


def _runtime(task: Task) -> str:
    if len(task.costs) > 4:
        return f"{_short(min(task.costs))} to {_short(max(task.costs))} s"
    return f"{'/'.join(map(_short, task.costs or [task.runtime]))} s"


def _weight(edge: Edge) -> str:
    power = min(4, int(math.log10(max(edge.size * 1.0005, 1))) // 3)
    size = f"{_short(edge.size / 1000**power)} {' kMGT'[power].strip()}B"
    return " + ".join([size] * bool(edge.size) + [f"{_short(edge.delay)} s"] * bool(edge.delay))


def _short(value: float) -> str:
    return number(value, 3) if math.isfinite(value) else "-"


def _room(node: int, boxes: list[float]) -> float:
    return boxes[node] + _GAP if node < len(boxes) else _BEND


def _places(
    layers: Layers, boxes: list[float], span: float, weights: list[str]
) -> dict[int, Place]:
    """The more weights there are under a layer, the more room they get."""
    places, y = {}, _BOX_HEIGHT / 2 + 0.3
    for row in layers.rows:
        spare, x = (span - sum(_room(node, boxes) for node in row)) / len(row), 0.0
        for node in row:
            places[node] = x + (_room(node, boxes) + spare) / 2, y
            x += _room(node, boxes) + spare
        leaving = zip(layers.routes, weights, strict=True)
        written = sum(_LETTER * len(weight) + 1 for route, weight in leaving if route[0] in row)
        y += _BOX_HEIGHT + 3.2 + min(7.0, 4.5 * written / span)
    return places


def _lines(layers: Layers, places: dict[int, Place], boxes: list[float]) -> list[list[Place]]:
    """The edges at a task are spread along its side, so that their arrowheads stay apart."""

    def port(route: list[int], end: int, neighbour: int) -> Place:
        task = route[end]
        fellows = sorted(places[r[neighbour]][0] for r in layers.routes if r[end] == task)
        share = (fellows.index(places[route[neighbour]][0]) + 1) / (len(fellows) + 1) - 0.5
        x, y = places[task]
        return x + share * boxes[task], y + math.copysign(_BOX_HEIGHT / 2, neighbour)

    return [
        [
            port(route, 0, 1),
            *(
                (places[n][0], places[n][1] + s * _BOX_HEIGHT / 2)
                for n in route[1:-1]
                for s in (-1, 1)
            ),
            port(route, -1, -2),
        ]
        for route in layers.routes
    ]


def _draw_edges(axes: Axes, lines: list[list[Place]], weights: list[str], size: float) -> None:
    written: list[tuple[Place, float]] = []
    for line, weight in zip(lines, weights, strict=True):
        look: dict[str, Any] = {"arrowstyle": "-|>", "color": "#555555", "linewidth": 0.6}
        axes.add_patch(FancyArrowPatch(path=Path(line), mutation_scale=size, **look))
        if weight:
            length = _LETTER * 0.85 * len(weight) + 0.3
            others = [other for other in lines if other is not line]
            written.append((_clearest(line, length, written, others), length))
            ground = {"facecolor": "white", "linewidth": 0, "pad": 0.4}
            _write(axes, written[-1][0], weight, 0.85 * size, bbox=ground)


def _clearest(
    line: list[Place], length: float, written: list[tuple[Place, float]], others: list[list[Place]]
) -> Place:
    """The place on the line where a weight covers no other weight, and the fewest other lines."""

    def trouble(place: Place) -> tuple[float, int]:
        x, y = place
        overlap = sum(
            max(0.0, (length + wide) / 2 - abs(x - u)) * max(0.0, 1.15 - abs(y - v))
            for (u, v), wide in written
        )
        steps = (step for other in others for step in itertools.pairwise(other))
        crossings = (a + (c - a) * (y - b) / (d - b) for (a, b), (c, d) in steps if b <= y < d)
        return overlap, sum(abs(x - u) < length / 2 for u in crossings)

    shares = (0.45, 0.35, 0.55, 0.25, 0.65, 0.15, 0.75)
    steps = list(itertools.pairwise(line))[::2]
    choices = [(a + (c - a) * t, b + (d - b) * t) for (a, b), (c, d) in steps for t in shares]
    return min(choices, key=trouble)


def _write(axes: Axes, place: Place, text: str, size: float, **look: Any) -> None:
    axes.text(
        *place, text, ha="center", va="center", fontsize=size, zorder=4, in_layout=False, **look
    )
