"""Cells that list tasks."""

import re
from collections.abc import Set

from wfsim.formats.tables.numerals import DASHES

_NOBODY = {"", "none", "null", "na", "n/a", "nan", "nil", "-1", "0", *DASHES}


def names_in(cell: str, known: Set[str]) -> list[str]:
    """The names in `B,C`, `B; C`, `B C` or `['B', 'C']`. A name may hold spaces itself."""
    if cell in known:
        return [cell]
    names: list[str] = []
    for piece in re.split(r"[,;|\n]", cell.strip("[](){}")):
        piece = piece.strip(" '\"")
        names += [piece] if piece in known else piece.split()
    # A spreadsheet writes 2.0 for 2 in a column that has gaps.
    names = [name if name in known else name.removesuffix(".0") for name in names]
    return [name for name in names if name in known or name.lower() not in _NOBODY]


def could_be_links(lists: list[list[str]], known: set[str]) -> bool:
    """Whether the rows list only tasks, and some row none, since some task must come first."""
    return any(lists) and not all(lists) and all(map(known.issuperset, lists))
