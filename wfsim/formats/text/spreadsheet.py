"""CSV output in which users' text stays text."""

import csv
import io
import math
from collections.abc import Iterable, Sequence

from wfsim.formats.text.files import PathLike
from wfsim.formats.text.outputs import replacing


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with (
        replacing(path) as binary,
        io.TextIOWrapper(binary, encoding="utf-8", errors="replace", newline="") as file,
    ):
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(map(_cell, row) for row in rows)


def _cell(value: object) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        return ""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"  # or a spreadsheet would run it as a formula
    return value
