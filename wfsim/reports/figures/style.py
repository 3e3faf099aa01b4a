"""The look that all figures share, and saving them.

A figure function takes a `width`. None gives a titled figure of the function's own size; a number
of inches gives one for print, which has no title and whose text is sized for that width.
"""

import io
import threading
import unicodedata
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from wfsim.formats.text.files import PathLike, figure_format
from wfsim.formats.text.outputs import replacing
from wfsim.reports.figures.fonts import add_fallback_fonts
from wfsim.reports.text import printable

Legend = list[tuple[Any, str]]

WIDTH = 6.5  # inches: the text block of a thesis
_LETTER = 0.58 / 72  # a letter's mean width in inches, for each point of its size

# Whatever the user's matplotlibrc says: names are not LaTeX, and a log scale writes mathematics.
_TEXT: Any = {"text.usetex": False, "text.parse_math": True}
_turn = threading.RLock()  # Matplotlib's settings are the same for all threads
# With no dates and a fixed salt, the same figure gives the same bytes.
_SAVING: Any = {"svg.fonttype": "none", "svg.hashsalt": "wfsim", "pdf.fonttype": 42}
_METADATA: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


class _Figure(Figure):
    """Some text is made only when the figure is drawn, which a user may do at any later time."""

    def draw(self, renderer: Any) -> None:
        with _settings(_TEXT):
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with _settings(_TEXT):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        """Shows in a notebook that has not imported pyplot."""
        buffer = io.BytesIO()
        with _settings(_SAVING):
            self.savefig(buffer, format="png", dpi=110)
        return buffer.getvalue()


def drawn(draw: Callable[..., Figure], *arguments: Any) -> Figure:
    """The one way to call a figure function."""
    with _settings(_TEXT):
        add_fallback_fonts(figure := draw(*arguments))
    return figure


def new_figure(width: float, height: float) -> Figure:
    return _Figure(figsize=(width, height), layout="constrained")


def new_axes(
    title: str, height: float, width: float | None, own_width: float = WIDTH
) -> tuple[Figure, Axes]:
    figure = new_figure(width or own_width, height + 0.25 * (width is None))
    axes = figure.add_subplot()
    style_axes(axes, text_size(figure))
    if width is None:
        size = text_size(figure) + 1
        axes.set_title(label(title, letters_in(0.85 * own_width, size)), loc="left", fontsize=size)
    return figure, axes


def text_size(figure: Figure) -> float:
    width = figure.get_figwidth()
    return 7 if width < 4.5 else 8 if width < 9 else 10


def letters_in(inches: float, size: float) -> int:
    return int(inches / (_LETTER * size))


def length_of(text: str) -> int:
    """In letters, of which a Chinese one counts for two."""
    return len(text) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)


def style_axes(axes: Axes, size: float) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[:].set_linewidth(0.6)
    axes.tick_params(labelsize=size, length=2.5, width=0.6, pad=2)
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set_fontsize(size)
        axis.get_offset_text().set_fontsize(size)


def label(text: str, most: int = 48) -> str:
    """A user's text, short enough to draw, and never taken for mathematics."""
    text = printable(text)
    if length_of(text) > most:
        most = max(4, most * len(text) // length_of(text))
        text = f"{text[: most // 2 - 1]}…{text[-(most // 2) :]}"
    return text.replace("$", r"\$")


def add_legend(figure: Figure, entries: Sequence[tuple[Any, str]], handle: float = 2.0) -> None:
    """Under the figure, which grows to hold it. `handle` is a sample's length, in font sizes."""
    if not entries:
        return
    handles, names = zip(*entries, strict=True)
    size, (width, height) = text_size(figure), figure.get_size_inches()
    lengths = [length_of(name) + (handle + 1.7) / (72 * _LETTER) for name in names]

    def fits(columns: int) -> bool:
        return sum(map(max, np.array_split(lengths, columns))) <= letters_in(width, size)

    rows = -(-len(names) // next(filter(fits, range(len(names), 0, -1)), 1))
    columns = -(-len(names) // rows)
    legend = figure.legend(
        handles,
        ["x"] * len(names),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        fontsize=size,
        handlelength=handle,
        handletextpad=0.5,
        columnspacing=1.2,
        labelspacing=0.35,
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)  # given to `legend`, a name with a leading _ would be dropped
    figure.set_figheight(height + (1.4 * rows + 1) * size / 72)


def save_figure(figure: Figure, *paths: PathLike) -> None:
    _drop_ligatures(figure)
    engine = figure.get_layout_engine()
    dpi = 300 if figure.get_figwidth() < 4.5 else 200 if figure.get_figwidth() < 9 else 150
    for path in paths:
        kind = figure_format(path)
        with replacing(path) as file, _settings(_TEXT | _SAVING):
            if engine and figure.get_layout_engine() is engine:
                engine.execute(figure)  # once, where `savefig` would draw twice for each file
                figure.set_layout_engine(None)
            figure.savefig(file, format=kind, dpi=dpi, metadata=_METADATA[kind])


def _drop_ligatures(figure: Figure) -> None:
    """The "fi" of `refine` would embed a second font in a PDF, which is the slowest part of it."""
    for text in figure.findobj(Text):
        if "f" in text.get_text() and hasattr(text, "set_fontfeatures"):  # from Matplotlib 3.11 on
            text.set_fontfeatures(["-liga"])


@contextmanager
def _settings(settings: Any) -> Iterator[None]:
    with _turn, matplotlib.rc_context(settings), warnings.catch_warnings():
        # `add_fallback_fonts` has said so once.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield
