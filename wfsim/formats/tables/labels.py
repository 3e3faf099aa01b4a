"""Names of rows and columns, and how two lists of them pair up."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from wfsim.formats.tables.headings import bracketed_unit
from wfsim.formats.text.remarks import Remarks
from wfsim.support.errors import WfsimError, few


def plain(label: str) -> str:
    """`T_0` is `t0`."""
    return re.sub(r"[\W_]", "", label).casefold()


def family(label: str) -> str | None:
    """The `p` of `P_12`; None for a label that does not end in a number."""
    parts = re.fullmatch(r"(\D*)\d{1,9}", plain(bracketed_unit(label)[0]))
    return parts[1] if parts else None


def numbers_of(labels: Sequence[str]) -> list[int]:
    """The numbers of labels such as P2, P0, P1; none unless all are of one family."""
    families = set(map(family, labels))
    if len(families) != 1 or None in families:
        return []
    return [int(re.sub(r"\D", "", bracketed_unit(label)[0])) for label in labels]


def series_of(headings: Sequence[str]) -> set[int]:
    """The places of those that are of a series, such as P1, P2."""
    families = list(map(family, headings))
    sizes = Counter(own for own in families if own not in (None, "unnamed"))
    return {place for place, own in enumerate(families) if own is not None and sizes[own] > 1}


def numbered_order(labels: Sequence[str]) -> list[int]:
    """Such labels go by their numbers, so that two files agree on the VMs."""
    numbers = numbers_of(labels)
    return sorted(range(len(labels)), key=numbers.__getitem__ if numbers else None)


def is_counting(cells: Sequence[str]) -> bool:
    """Whether they are 0, 1, 2... or 1, 2, 3..."""
    return any(all(cell == str(n) for n, cell in enumerate(cells, first)) for first in (0, 1))


def find_names(wanted: Sequence[str], given: Sequence[str]) -> list[int] | None:
    """The place of each wanted name, if all are there: as spelled, plain, or `T2` for `2`."""
    spellings: list[Callable[[Sequence[str]], Sequence[object]]]
    spellings = [list, lambda labels: [plain(label) for label in labels], numbers_of]
    for spell in spellings:
        keys, places = spell(wanted), {key: place for place, key in enumerate(spell(given))}
        are_distinct = len(set(keys)) == len(wanted) and len(places) == len(given)
        if are_distinct and all(key in places for key in keys):
            return [places[key] for key in keys]
    return None


def twins(names: Iterable[str]) -> str:
    """A remark on names that differ only in letter case or Unicode form, if there are any."""
    first: dict[str, str] = {}
    pairs = []
    for name in names:
        folded = unicodedata.normalize("NFKC", name).casefold()
        if (other := first.setdefault(folded, name)) != name:
            pairs.append(f"{other!r} and {name!r}")
    cause = "names that differ only in letter case or Unicode form are kept apart"
    return f"{cause}: {few(pairs)}" if pairs else ""


def pair_up(
    wanted: Sequence[str], given: Sequence[str], what: tuple[str, str], remarks: Remarks
) -> list[int]:
    """The place of each wanted name: by name, or by order if no name is shared.

    `what` says what the wanted and the given are, such as tasks and rows.
    """
    if (places := find_names(wanted, given)) is not None:
        return places
    wanted_keys, given_keys = (set(map(plain, labels)) for labels in (wanted, given))
    if wanted_keys & given_keys:
        strays = {
            f"{what[0]} not among the {what[1]}": [w for w in wanted if plain(w) not in given_keys],
            f"{what[1]} not among the {what[0]}": [g for g in given if plain(g) not in wanted_keys],
        }
        listed = "; ".join(f"{side}: {few(names)}" for side, names in strays.items() if names)
        raise WfsimError(f"the names match only in part; {listed or 'a name is used twice'}")
    is_shuffled = any(numbers != sorted(numbers) for numbers in map(numbers_of, (wanted, given)))
    say = remarks.warn if is_shuffled else remarks.notice
    lacking = (
        f"the {what[1]} ({few(given, 3)}) have other names" if given else "there are no labels"
    )
    say(f"{lacking}, so {what[1]} go to {what[0]} by order: {few(wanted)}")
    return list(range(len(wanted)))
