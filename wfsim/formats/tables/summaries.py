"""Rows that are no task, edge or VM: totals, averages, and a header that is repeated."""

import math
import re
import statistics
from collections.abc import Callable, Sequence

from wfsim.formats.tables.headings import is_label, words_of
from wfsim.formats.tables.numerals import is_word
from wfsim.formats.tables.sheet import Sheet, is_amount
from wfsim.formats.tables.table import InputTable
from wfsim.formats.tables.units import is_missing, last_digit, rough_number

_TOTALS = {
    *("total", "totals", "sum", "subtotal", "overall", "gesamt", "summe", "totale", "totaal"),
    *("suma", "somme", "итого", "всего", "合计", "合計", "总计", "총계", "جمع", "مجموع"),
}
_FIGURES: dict[str, Callable[[list[float]], float]] = {
    **dict.fromkeys(_TOTALS, math.fsum),
    **dict.fromkeys(["average", "avg", "mean"], statistics.fmean),
    **dict.fromkeys(["max", "maximum"], max),
    **dict.fromkeys(["min", "minimum"], min),
    "median": statistics.median,
}
_SURELY = re.compile(
    r"(grand ?)?totals?|sum"
    r"|(total|overall|project|total project|workflow) (duration|time|runtime|cost|length)s?( \w+)?"
    r"|critical path( length)?|makespan"
)
_HINT = re.compile("|".join([*_FIGURES, "project", "workflow", "critical", "makespan"]))


def drop_summaries(table: InputTable, links: Sequence[int] = ()) -> None:
    """A task may well be named `sum`, but then it has dependencies, in the columns `links`."""
    sheet = table.sheet
    _drop_repeated_headers(table)
    labels = {n: label for n, row in enumerate(sheet.rows) if (label := _label(row)) is not None}
    labels = {n: label for n, label in labels.items() if not _is_linked(sheet, n, label, links)}
    found = []
    for number, label in labels.items():
        is_last = all(later in labels for later in range(number, len(sheet.rows)))
        is_sure = _SURELY.fullmatch(" ".join(words_of(label))) and is_last and number > 0
        is_sure = is_sure and ("_" not in label) and not any(sheet.rows[number][p] for p in links)
        if is_sure or _adds_up(sheet, number, labels):
            found.append(number)
        elif label and (is_last or words_of(label)[0] in _TOTALS):
            line = sheet.lines[number]
            table.remarks.notice(f"line {line}: the row {label} is kept, as it sums up no others")
    for gone, number in enumerate(found):
        table.drop_row(number - gone, f"the row {labels[number] or 'of totals'} is left out")


def _label(row: list[str]) -> str | None:
    """The name of a row that may sum up others. A row of numbers alone has the name ''."""
    if row[0] and not _HINT.search(" ".join(row[:3]).lower()):
        return None
    label = next((cell for cell in row if is_word(cell) and not is_amount(cell)), "")
    words = words_of(label)
    if not label:
        return None if row[0] else ""
    is_hint = _SURELY.fullmatch(" ".join(words)) or not _FIGURES.keys().isdisjoint(words)
    return label if is_hint else None


def _is_linked(sheet: Sheet, number: int, label: str, links: Sequence[int]) -> bool:
    row = sheet.rows[number]
    names = {name for name in (row[0], label) if name}
    return any(
        not is_missing(row[place])
        or any(name in cell for cell in sheet.column(place) for name in names)
        for place in links
    )


def _adds_up(sheet: Sheet, number: int, labels: dict[int, str]) -> bool:
    """Whether in some column it is the figure that it names, of all rows or of those just above."""
    words = words_of(labels[number]) or ("total",)
    figure = next((_FIGURES[word] for word in words if word in _FIGURES), None)
    if figure is None or (figure in (min, max) and len(labels) == 1):  # too easily by chance
        return False
    rows = [n for n in range(len(sheet.rows)) if n not in labels]
    above = max((n for n in labels if n < number), default=-1)
    for place in range(sheet.width):
        written = sheet.rows[number][place]
        if math.isnan(own := rough_number(written)) or (
            sheet.header and is_label(sheet.header[place])
        ):
            continue
        slack = last_digit(written) * 0.51 * (figure is statistics.fmean)
        for group in (rows, [n for n in rows if above < n < number]):
            values = [rough_number(sheet.rows[n][place]) for n in group]
            values = [value for value in values if not math.isnan(value)]
            is_telling = len(values) > 1 and set(values) != {own}
            if is_telling and math.isclose(figure(values), own, abs_tol=slack):
                return True
    return False


def _drop_repeated_headers(table: InputTable) -> None:
    """Files that were joined have them."""
    rows, header = table.sheet.rows, table.sheet.header
    repeats = [number for number, row in enumerate(rows) if row == header]
    if (
        repeats
        and len(repeats) < len(rows)
        and sum(header[0] in row for row in rows) == len(repeats)
    ):
        for gone, number in enumerate(repeats):
            table.drop_row(number - gone, "the repeated header is left out", is_harmless=True)
