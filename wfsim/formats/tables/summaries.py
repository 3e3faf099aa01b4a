"""Rows that are no task, edge or VM: totals, averages, and a header that is repeated."""

import math
import re
import statistics
from collections.abc import Callable, Sequence

from wfsim.formats.tables.headings import words_of
from wfsim.formats.tables.lists import names_in
from wfsim.formats.tables.numerals import is_word
from wfsim.formats.tables.table import InputTable
from wfsim.formats.tables.units import is_amount, is_missing, last_digit, rough_number

_OF = r"(duration|time|runtime|cost|length|price|speed)s?( \w+)?"
_TOTAL = "total|totals|gesamt|summe|totale|totaal|suma|somme|итого|合计|合計|总计|جمع|مجموع"
# The whole name of a row, and the figure that such a row holds.
_FIGURES: dict[str, Callable[[list[float]], float]] = {
    rf"(\w+ ){{0,2}}(sub)?({_TOTAL})( \w+){{0,3}}|sum( of( \w+){{1,2}})?|overall": math.fsum,
    rf"(average|avg|mean)( {_OF})?": statistics.fmean,
}
_SURELY = re.compile(
    rf"(grand ?)?totals?( [smh]| ms| min)?|sum|(total|overall|project|total project|workflow) {_OF}"
    r"|critical path( length)?|makespan"
)
_AFTER_ANOTHER = re.compile(
    r"(max|min)(imum)?|median|count|st(d|andard)? ?(dev|deviation)?|variance"
)
_ANY = re.compile("|".join([*_FIGURES, _SURELY.pattern, _AFTER_ANOTHER.pattern]))
_LONGEST_NAME = 60


def drop_summaries(table: InputTable, links: Sequence[int] = ()) -> None:
    """A task may well be named `sum`, but then it has dependencies, in the columns `links`."""
    _drop_repeated_headers(table)
    rows, labels = table.sheet.rows, _unlinked_labels(table, links)
    body = [number for number in range(len(rows)) if number not in labels]
    if not (labels and body):
        return
    found: list[int] = []
    for number, above in zip(labels, [-1, *labels], strict=False):
        name, is_last = " ".join(words_of(labels[number])), number > body[-1]
        has_marks = any(rows[number][place] for place in links)
        is_sure = _SURELY.fullmatch(name) and "_" not in labels[number] and not has_marks
        follows = _AFTER_ANOTHER.fullmatch(name) and found[-1:] > body[-1:]
        # Only a total stands among the rows, and then it is of those just above it.
        groups = [range(above + 1, number), *[body] * (is_last or number == 0)]
        if (is_last and (is_sure or follows)) or _adds_up(table, number, name, groups, is_last):
            found.append(number)
        elif name and is_last:
            line, label = table.sheet.lines[number], labels[number]
            table.remarks.notice(f"line {line}: the row {label} is kept, as it sums up no others")
    table.drop_rows({n: f"the row {labels[n] or 'of totals'} is left out" for n in found})


def _unlinked_labels(table: InputTable, links: Sequence[int]) -> dict[int, str]:
    """Of the rows that may sum up others. A last row of numbers alone has the label ''."""
    sheet, rows = table.sheet, table.sheet.rows
    labels = {n: label for n, row in enumerate(rows) if _is_summary(label := _label(row))}
    if not rows[-1][0] and not _label(rows[-1]):
        labels[len(rows) - 1] = ""
    known = {name for number, label in labels.items() for name in (rows[number][0], label)} - {""}
    cells = {cell for place in links for cell in sheet.column(place)} if labels else set()
    listed = {name for cell in cells for name in names_in(cell, known)}
    return {
        number: label
        for number, label in labels.items()
        if all(is_missing(rows[number][p]) for p in links)
        and listed.isdisjoint([rows[number][0], label])
    }


def _label(row: list[str]) -> str:
    return next((c for c in row if c[:1].isalpha() or (is_word(c) and not is_amount(c))), "")


def _is_summary(label: str) -> bool:
    name = re.sub(r"[\W_]+", " ", label).strip().lower()
    return len(name) < _LONGEST_NAME and bool(_ANY.fullmatch(name))


def _adds_up(
    table: InputTable, number: int, name: str, groups: list[Sequence[int]], is_last: bool
) -> bool:
    """Whether each of its numbers is the figure that it names, of one of these groups of rows."""
    figure = next(
        (f for pattern, f in _FIGURES.items() if re.fullmatch(pattern, name or "total")), None
    )
    rows = table.sheet.rows
    places = [p for p, cell in enumerate(rows[number]) if is_amount(cell) and not table.is_label(p)]
    if not (places and figure and (is_last or figure is math.fsum)):
        return False

    def agrees(place: int, group: Sequence[int]) -> bool:
        own, written = rough_number(rows[number][place]), rows[number][place]
        values = [v for n in group if not math.isnan(v := rough_number(rows[n][place]))]
        slack = 0.51 * last_digit(written) * (figure is statistics.fmean)
        is_telling = len(values) > 1 and set(values) != {own}
        return is_telling and math.isclose(figure(values), own, abs_tol=slack)

    return any(all(agrees(place, group) for place in places) for group in groups)


def _drop_repeated_headers(table: InputTable) -> None:
    """Files that were joined have them."""
    rows, header = table.sheet.rows, table.sheet.header
    repeats = [number for number, row in enumerate(rows) if row == header]
    mentions = sum(header[0] in row for row in rows) if repeats else 0  # a task may be `source`
    if mentions == len(repeats) < len(rows):
        table.drop_rows(dict.fromkeys(repeats, "the repeated header is left out"), is_harmless=True)
