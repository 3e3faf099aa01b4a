"""What looks like dependencies, and is not read. The whole workflow decides its fate."""

import re
from collections.abc import Iterable, Iterator, Set
from typing import Literal, NamedTuple

from wfsim.formats.text.places import Place, fault, where
from wfsim.formats.text.remarks import Remarks


class Doubt(NamedTuple):
    """`sign` is what makes it doubtful: its "name", or else a value that names tasks.

    That value names "all" tasks if it names nothing else, and a "pair" if it names two.
    """

    place: Place
    what: str  # such as "the key 'childrens'"
    way: str  # how this format gives dependencies
    value: object
    sign: Literal["name", "all", "pair"] = "name"
    is_unlikely: bool = False  # to be the file's only dependencies

    def names_tasks(self, tasks: Set[str]) -> bool:
        """`tasks` are in folded case."""
        leaves = list(_leaves(self.value))
        texts = {str(leaf).strip().casefold() for leaf in leaves}
        if self.sign == "all":
            return bool(texts) and texts <= tasks
        if self.sign == "pair":
            return len(texts & tasks) > 1
        # Numbers in a list or a mapping may count the tasks.
        counts = isinstance(self.value, list | dict) and any(type(leaf) is int for leaf in leaves)
        words = {word for text in texts for word in re.split(r"[\s,;|]+|->", text)}
        return counts or not tasks.isdisjoint(texts | words)


def settle(
    doubts: Iterable[Doubt], tasks: Set[str], declared: bool, implied: bool, remarks: Remarks
) -> None:
    """Refuse what may be the file's only dependencies, and warn of the rest.

    `declared` and `implied` say whether we read any edges: written out, or through files.
    """
    warned, has_edges = set(), declared or implied
    for doubt in doubts:
        if (declared and doubt.sign == "pair") or (has_edges and doubt.what in warned):
            continue
        names_tasks = doubt.names_tasks(tasks)
        if names_tasks and not (has_edges or doubt.is_unlikely):
            cause = f"looks like dependencies, but is not understood here; use {doubt.way}"
            raise fault(doubt.place, f"{doubt.what} {cause}")
        if (names_tasks or doubt.sign == "name") and doubt.what not in warned:
            warned.add(doubt.what)
            remarks.warn(
                f"{where(doubt.place)}: {doubt.what} looks like dependencies, and is left out"
            )


def _leaves(value: object) -> Iterator[object]:
    """Every key and single value within."""
    waiting = [value]
    while waiting:
        item = waiting.pop()
        if isinstance(item, dict | list):
            waiting += [*item, *item.values()] if isinstance(item, dict) else item
        else:
            yield item
