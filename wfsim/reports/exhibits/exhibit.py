"""A figure that is yet to be drawn."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wfsim.reports.figures.style import drawn, save_figure


@dataclass(frozen=True)
class Exhibit:
    name: str  # of its files
    caption: str  # empty if the page does not show it
    draw: Callable[..., Any]
    arguments: tuple[Any, ...]  # all but the width


def save_exhibit(exhibit: Exhibit, width: float | None, paths: list[Path]) -> None:
    save_figure(drawn(exhibit.draw, *exhibit.arguments, width), *paths)
