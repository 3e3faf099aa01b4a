"""The block of a grid that holds a table: its header, its rows, and what stands around them."""

from dataclasses import dataclass, field

from wfsim.formats.tables.grid import Grid, Row
from wfsim.formats.tables.headings import bracketed_unit
from wfsim.formats.tables.keys import ColumnKeys, Said
from wfsim.formats.tables.numerals import DASHES, is_word
from wfsim.formats.tables.units import (
    CORE_COUNT,
    MEMORY_SIZE,
    MONEY,
    POWER,
    RATE,
    RATIO,
    WORK,
    is_amount,
    is_missing,
)


@dataclass
class Sheet:
    """No row is shorter than `width`. A matrix's header of numbers starts as a row."""

    delimiter: str
    header: list[str]  # empty if there is none
    lines: list[int]
    rows: list[list[str]]
    width: int
    keys: ColumnKeys
    skipped: list[Row] = field(default_factory=list)  # titles and comments
    said: dict[int, Said] = field(default_factory=dict)  # by `--columns`, of each place
    is_turned: bool = False  # whether its columns are the file's rows
    guessed: str = ""  # a remark, if it was a guess whether there is a header

    @classmethod
    def cut_from(
        cls, grid: Grid, header: Row | None, rows: list[Row], width: int, keys: ColumnKeys
    ) -> "Sheet":
        """Whatever else the grid holds is `skipped`, so that no row goes unmentioned."""
        kept = {row.line for row in rows} | {header and header.line}
        skipped = [row for row in grid.rows if row.line not in kept]
        headings = header.padded(width) if header else []
        if header and len(rows) > 1 and _holds_units(rows[0]):
            units, rows = rows[0].padded(width), rows[1:]
            headings = [_with_unit(*pair) for pair in zip(headings, units, strict=False)]
        lines = [row.line for row in rows]
        cells = [row.padded(width) for row in rows]
        said = keys.by_place(headings, width)
        return cls(grid.delimiter, headings, lines, cells, width, keys, skipped, said)

    def column(self, place: int) -> list[str]:
        return [row[place] for row in self.rows]

    def heading(self, place: int) -> str:
        """For messages."""
        return (self.header[place] if self.header else "") or f"column {place + 1}"

    def name(self, place: int) -> str:
        """What a column goes by: its key from `--columns`, or else its heading."""
        return (
            self.said[place].key if place in self.said else "".join(self.header[place : place + 1])
        )

    @property
    def names(self) -> list[str]:
        return list(map(self.name, range(self.width)))

    def is_text(self, place: int) -> bool:
        """A column that is text by a typing error, or has units in it, is still numbers."""
        cells = [cell for cell in self.column(place) if cell]
        if place == 0:
            return 2 * sum(map(is_word, cells)) > len(cells)
        return bool(cells) and all(is_word(cell) and not cell[0].isdigit() for cell in cells)

    def has_amounts(self, place: int) -> bool:
        """Whether most of its cells hold a number, with or without a unit."""
        cells = [cell for cell in self.column(place) if not is_missing(cell)]
        return 2 * sum(map(is_amount, cells)) > len(cells)

    @property
    def has_any_amounts(self) -> bool:
        return any(map(self.has_amounts, range(self.width)))

    def is_distinct(self, place: int) -> bool:
        """Whether it tells the rows apart."""
        return len(set(self.column(place))) == len(self.rows)

    def raise_header(self) -> None:
        self.header, _ = self.rows.pop(0), self.lines.pop(0)


def _holds_units(row: Row) -> bool:
    """As the row under a header may. It has no name of its own."""
    units = [cell.strip("()[] ") for cell in row.cells if cell not in ("", *DASHES)]
    is_apart = row.cells[0] in ("", *DASHES) or row.cells[0][0] in "(["
    quantities = (WORK, MEMORY_SIZE, RATE, MONEY, POWER, RATIO, CORE_COUNT)
    return (
        is_apart
        and bool(units)
        and all(u and any(q.scale(u) for q in quantities) for u in units)
        and any(len(unit) > 1 or unit in "sh" for unit in units)
    )


def _with_unit(heading: str, unit: str) -> str:
    unit = "" if unit in DASHES else unit.strip("()[] ")
    return f"{heading} ({unit})" if unit and bracketed_unit(heading)[1] != unit else heading
