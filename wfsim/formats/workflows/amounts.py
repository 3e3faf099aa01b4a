"""Runtimes, sizes and delays from the named columns of a table."""

from wfsim.formats.tables.headings import looks_like_dependencies
from wfsim.formats.tables.numerals import is_word
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.text.places import where
from wfsim.formats.workflows.doubts import not_understood
from wfsim.formats.workflows.draft import Draft
from wfsim.formats.workflows.vocabulary import SIZE, find_amount
from wfsim.formats.workflows.wiring import UNKNOWN
from wfsim.support.errors import few, located
from wfsim.support.numbers import parse_seconds

LINK_COLUMN = "one named predecessors in a table of tasks"


def amounts_in(sheet: Sheet, what: str, draft: Draft) -> tuple[int | None, list[float]]:
    """The column that holds them, if any does, and each row's amount or `UNKNOWN`."""
    amount = find_amount(sheet.header, what)
    if amount is None:
        return None, [UNKNOWN] * len(sheet.rows)
    draft.took_amount(what, amount, "column")
    place = sheet.header.index(amount.key)
    timed = {}
    for number, row in enumerate(sheet.rows):
        if (
            what != SIZE
            and amount.divisor == 1
            and row[place][:1].isdigit()
            and is_word(row[place])
        ):
            with located(where(sheet.lines[number])):  # such as `5 min`
                timed[number], row[place] = parse_seconds(row[place]), ""
    cells = zip(sheet.lines, sheet.numbers([place]), strict=True)
    noun = amount.noun
    return place, [
        draft.number(timed[n], noun, line)
        if n in timed
        else amount.convert(draft.number(cell, noun, line))
        for n, (line, (cell,)) in enumerate(cells)
    ]


def warn_of_unread(sheet: Sheet, places: list[int], draft: Draft) -> None:
    headings = [sheet.heading(place) for place in places if any(sheet.column(place))]
    for heading in filter(looks_like_dependencies, headings):
        raise not_understood("the header", f"the column {heading!r}", LINK_COLUMN)
    if headings:
        draft.remarks.warn(f"these columns are not understood, and are left out: {few(headings)}")
