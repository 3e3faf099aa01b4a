"""A table while it is read. Whatever a reader does not take from it is named to the user."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from wfsim.formats.tables.grid import Row
from wfsim.formats.tables.headings import is_label
from wfsim.formats.tables.keys import SKIP
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.tables.units import is_missing
from wfsim.formats.tables.vocabulary import (
    CHILDREN,
    NO_UNIT,
    PARENTS,
    Match,
    Role,
    TableKind,
    stated_unit,
)
from wfsim.formats.text.places import fault
from wfsim.formats.text.remarks import Remarks
from wfsim.support.errors import WfsimError, counted, few

_MOST_LINES_NAMED = 50


class Column(NamedTuple):
    place: int
    heading: str
    role: Role
    match: Match
    is_said: bool = False  # by `--columns`
    has_said_unit: bool = False

    @property
    def title(self) -> str:
        """For messages."""
        return "column " + self.heading.removeprefix("column ")


class InputTable:
    """A sheet, and which of its columns have been taken. Readers get one from `reading`.

    A column is `free` until it is taken, and those that stay free are named as left out.
    """

    def __init__(self, sheet: Sheet, kind: TableKind, remarks: Remarks) -> None:
        self.sheet, self.kind, self.remarks = sheet, kind, remarks
        self.taken: dict[int, Column | None] = {}
        self._excused: set[int] = set()
        self._causes: dict[int, str] = {}
        for place, said in list(sheet.said.items()):
            if said.key == SKIP or any(role.reads(said.key) for role in kind.roles):
                sheet.keys.use(said)
            elif said.is_routed:
                keys = ", ".join([*(role.key for role in kind.roles), SKIP])
                raise said.error(f"this is read as a {kind.name}, whose keys are {keys}")
            else:
                del sheet.said[place]
            if said.key == SKIP:
                self.taken[place] = None

    @property
    def free(self) -> list[int]:
        return [place for place in range(self.sheet.width) if place not in self.taken]

    @property
    def open(self) -> list[int]:
        """The free columns that have not been found harmless."""
        return [place for place in self.free if place not in self._excused]

    @property
    def columns(self) -> list[Column]:
        """Those that were taken for a role."""
        return [column for column in self.taken.values() if column]

    def said(self, role: Role) -> list[Column]:
        """The free columns that `--columns` gives this role."""
        said = self.sheet.said
        places = [p for p in said if p not in self.taken and role.reads(said[p].key)]
        return [self.column(place, role) for place in places]

    def named(self, role: Role) -> list[Column]:
        """Those, or else the free columns with a usual heading for it. The best come first."""
        header, said = self.sheet.header, self.sheet.said
        places = [p for p in self.free if header and p not in said and role.match(header[p])]
        columns = (self.column(place, role) for place in places)
        return self.said(role) or sorted(columns, key=lambda column: column.match.rank)

    def column(self, place: int, role: Role) -> Column:
        """The column at this place, if it had this role."""
        heading = self.sheet.header[place] if self.sheet.header else ""
        match = role.match(heading)
        if match is None:
            unit = stated_unit(heading, role.quantity)
            match = Match(0, "sure", unit, not unit or bool(role.quantity.scale(unit)))
        if not (said := self.sheet.said.get(place)):
            return Column(place, self.sheet.heading(place), role, match)
        own = role.match(said.key) or NO_UNIT
        scales = {role.quantity.scale(each.unit) for each in (own, match) if each.unit}
        if len(scales - {None}) > 1:
            self.remarks.notice(f"the unit of {said.key} replaces that of the heading {heading}")
        match = (own if own.unit else match)._replace(trust="sure")
        return Column(place, self.sheet.heading(place), role, match, True, bool(own.unit))

    def place_of(self, role: Role) -> int:
        """Of the first column that was taken for it."""
        return min(column.place for column in self.columns if column.role is role)

    def take(self, column: Column) -> Column:
        self.taken[column.place] = column
        return column

    def take_cells(self, place: int) -> list[str]:
        """For a column that has no role of its own, such as a matrix's labels."""
        self.taken[place] = None
        return self.sheet.column(place)

    def find(
        self, role: Role, fits: Callable[[Sheet, Column], bool] = lambda *_: True
    ) -> Column | None:
        """Take the best column for a role. One with a loose name must pass `fits`."""
        columns = self.named(role)
        if len(columns) > 1 and columns[0].is_said:
            raise self.sheet.said[columns[1].place].error(f"only one column can be {role.key}")
        usable = [c for c in columns if c.is_said or c.match.is_readable]
        best = next((c for c in usable if c.match.trust != "loose" or fits(self.sheet, c)), None)
        for column in usable:
            if best and column != best and column.heading.casefold() == best.heading.casefold():
                way = self.sheet.keys.option({role.key: [best.place]})
                raise WfsimError(f"two columns are named {best.heading!r}; choose as in {way}")
        return best and self.take(best)

    def excuse(self, *places: int) -> None:
        """Leaving these out can change no number, so they get a note in place of a warning."""
        self._excused.update(places)

    def is_label(self, place: int) -> bool:
        """Whether it stands over ids or names. Cells past the last heading may be a slip."""
        header = self.sheet.header
        return any(header[place:]) and is_label(header[place])

    def give_back(self, column: Column, cause: str) -> None:
        """Leave out a column that turned out to be of no use."""
        self.taken.pop(column.place, None)
        self._causes[column.place] = cause

    def drop_rows(self, reasons: Mapping[int, str], is_harmless: bool = False) -> None:
        """Leave out these rows, each with its remark."""
        sheet, say = self.sheet, self.remarks.notice if is_harmless else self.remarks.warn
        for number, reason in reasons.items():
            say(f"line {sheet.lines[number]}: {reason}")
        for number in sorted(reasons, reverse=True):
            del sheet.lines[number], sheet.rows[number]

    def option(self, key: str, *places: int) -> str:
        return self.sheet.keys.option({key: places}, self.sheet.header)

    def unknown_unit(self, column: Column, *others: Column) -> WfsimError:
        """With the option that gives these columns a known one."""
        role, places = column.role, [each.place for each in (column, *others)]
        examples = role.quantity.examples
        key = "_".join([role.key, *examples[:1]]).replace(" ", "_")
        unit = column.match.unit
        cause = f"has the unknown unit {unit!r}" if unit else "needs a unit"
        return WfsimError(
            f"the column {column.heading!r} {cause}; leave it out with {SKIP}, or give its unit "
            f"({', '.join(examples)}); if that is {examples[0]}, add {self.option(key, *places)}"
        )

    def as_option(self) -> str:
        """The `--columns` that says how the table has been read so far."""
        places: dict[str, list[int]] = {}
        for column in sorted(self.columns, key=lambda column: column.place):
            if column.role in self.kind.roles:
                places.setdefault(column.role.key, []).append(column.place)
        return self.sheet.keys.option(places, self.sheet.header) if places else ""

    def _name_the_rest(self) -> None:
        sheet = self.sheet
        self._refuse_unknown_units()
        for cause in self._causes.values():
            self.remarks.warn(cause)
        rest = [place for place in self.free if place not in self._causes]
        rest = [p for p in rest if any(sheet.column(p)) or (sheet.header and sheet.header[p])]
        self.excuse(*(place for place in rest if all(map(is_missing, sheet.column(place)))))
        filled = {column.role for column in self.columns}
        keys = ", ".join(role.key for role in self.kind.roles if role not in filled)
        if places := [place for place in rest if place not in self._excused]:
            way = f"read one by writing its key ({keys}) in place of {SKIP}, or " * bool(keys)
            self.remarks.warn(self._left_out(places, "are not understood, and are", way))
        if places := [place for place in rest if place in self._excused]:
            self.remarks.notice(self._left_out(places, "are"))

    def _left_out(self, places: list[int], verb: str, way: str = "") -> str:
        headings = ", ".join(map(self.sheet.heading, places))
        if self.sheet.is_turned:
            return f"these rows {verb} left out: {headings}"
        option = self.option(SKIP, *places)
        return f"these columns {verb} left out: {headings}; {way}confirm that with {option}"

    def _refuse_unknown_units(self) -> None:
        """Going on would mean a guess at another column, or a result with no such amounts."""
        settled = {column.role for column in self.columns if column.match.trust == "sure"}
        roles = [r for r in self.kind.roles if r not in settled and r.quantity.refuses_unknown]
        for column in (column for role in roles for column in self.named(role)):
            is_meant = column.match.trust == "sure" and column.place not in self._excused
            if is_meant and not column.match.is_readable and self.sheet.has_amounts(column.place):
                raise self.unknown_unit(column)


@contextmanager
def reading(sheet: Sheet, kind: TableKind, remarks: Remarks) -> Iterator[InputTable]:
    """The one way to read a table. At its end, it names each column that was not taken."""
    _fit_rows(sheet, kind)
    table = InputTable(sheet, kind, remarks)
    with remarks.advising(table.as_option), remarks.tentative():
        yield table
        _tell_of_rows(sheet, remarks)
        table._name_the_rest()


def _tell_of_rows(sheet: Sheet, remarks: Remarks) -> None:
    def shown(row: Row) -> str:
        return f"line {row.line} ({sheet.delimiter.join(row.cells)[:60]!r})"

    if sheet.guessed:
        remarks.notice(sheet.guessed)
    if sheet.skipped:
        lines = few(list(map(shown, sheet.skipped)), _MOST_LINES_NAMED)
        remarks.notice(f"titles and comments are left out: {lines}")
    if named := [row[0] for row in sheet.rows if row[0].startswith("#")]:
        remarks.notice(f"these rows start with a name, and are no comments: {few(named)}")


def _fit_rows(sheet: Sheet, kind: TableKind) -> None:
    """A last column of dependencies takes all further cells of its row."""
    names = sheet.names
    last = max((place for place, name in enumerate(names) if name), default=0)
    ends_in_list = any(r in kind.roles and r.match(names[last]) for r in (PARENTS, CHILDREN))
    if ends_in_list:
        sheet.width, sheet.header = last + 1, sheet.header[: last + 1]
    width = sheet.width
    for line, row in zip(sheet.lines, sheet.rows, strict=True):
        if len(row) > width and ends_in_list:
            row[last:] = [",".join(filter(None, row[last:]))]
        # Between spaces, nothing shows which cell is missing.
        is_short = (
            sheet.delimiter == " " and sheet.header and not any(row[width - 1 - ends_in_list :])
        )
        if len(row) > width or is_short:
            count = max(number for number, cell in enumerate(row, 1) if cell)
            way = f"; if that is right, add {sheet.keys.option({SKIP: range(width, count)})}"
            cause = f"this row has {counted(count, 'cell')}, and the header has {width}"
            raise fault(line, cause + way * (count > width))
