"""Typed access to a parsed JSON or YAML document, with the place in every error."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from wfsim.formats.text.places import Place, fault
from wfsim.formats.text.remarks import Remarks
from wfsim.support import limits
from wfsim.support.errors import WfsimError, few

TOO_DEEP = f"it is nested deeper than the limit of {limits.NESTING} levels"
_TOP = "the top level"


class LinedDict(dict[str, Any]):
    """A mapping that knows its line."""

    line = 0


@dataclass
class _Likeness:
    """Mappings that stand at one path and have the same keys."""

    keys: tuple[str, ...]  # in lower case
    example: dict[str, Any]
    count: int = 0
    reads: Counter[str] = field(default_factory=Counter)  # in how many each key was read


Likenesses = dict[tuple[str, tuple[str, ...]], _Likeness]


class Node:
    """A mapping whose keys match in any letter case. Ask for them in lower case.

    A key counts as read once it is asked for, and `unread` lists the others. Looking at `values`,
    or a `peek`, does not count.
    """

    def __init__(
        self, value: object, path: str = _TOP, trail: str = "", seen: Likenesses | None = None
    ) -> None:
        """`trail` is the path without its numbers, and `seen` is shared by the whole document."""
        if not isinstance(value, dict):
            raise fault(path, f"expected a mapping, not {_describe(value)}")
        self.place: Place = value.line if isinstance(value, LinedDict) else path
        self._path, self._trail = "" if path == _TOP else f"{path}.", trail
        self.keys = tuple(value)  # as they were spelled
        self._seen = {} if seen is None else seen
        if (like := self._seen.get((trail, self.keys))) is None:
            like = _Likeness(tuple(key.strip().lower() for key in value), value)
            self._seen[trail, self.keys] = like
        like.count += 1
        self.lower_keys = like.keys
        self.values = dict(zip(like.keys, value.values(), strict=True))
        self._reads, self._unread = like.reads, set(like.keys)
        self._children: dict[str, Node] = {}

    def get(self, *keys: str) -> Any:
        """The value of the first of these keys that has one."""
        for key in keys:
            if key in self._unread:
                self._unread.remove(key)
                self._reads[key] += 1
            if (value := self.values.get(key)) is not None:
                return value
        return None

    def dismiss(self, key: str) -> None:
        """Count a key as read, where it holds nothing or another remark names it."""
        self.get(key.strip().lower())

    def peek(self, key: str) -> Any:
        return self.values.get(key)

    def own_unread(self) -> Iterator[str]:
        """As they were spelled."""
        pairs = zip(self.keys, self.lower_keys, strict=True) if self._unread else ()
        return (spelled for spelled, key in pairs if key in self._unread)

    def unread(self) -> dict[str, Any]:
        """The keys of the whole document that were not read everywhere, each with one value."""
        return {
            trail + spelled: like.example[spelled]
            for (trail, keys), like in self._seen.items()
            for counted in [dict(zip(like.keys, keys, strict=True))]  # of two spellings, the last
            for spelled, key in zip(keys, like.keys, strict=True)
            if like.reads[key] < like.count or counted[key] != spelled
        }

    def part(self, value: object, path: str, key: str) -> "Node":
        """A mapping that stands under this key."""
        return Node(value, path, f"{self._trail}{self._spelled(key)}.", self._seen)

    def text(self, *keys: str) -> str:
        value = self.get(*keys)
        return "" if value is None else self._as_text(value, keys[0])

    def texts(self, key: str) -> list[str]:
        return [self._as_text(item, key) for item in self._list(key)]

    def first_key(self, *keys: str) -> str:
        """The first of these keys that has a value, as the file spells it."""
        key = next(key for key in keys if self.values.get(key) is not None)
        return self._spelled(key)

    def node(self, key: str) -> "Node":
        if key not in self._children:
            self._children[key] = self.part(self.get(key) or {}, self._path + key, key)
        return self._children[key]

    def nodes(self, key: str, pair: tuple[str, ...] = ()) -> Iterator["Node"]:
        """With `pair`, a list of two stands for a mapping with those keys."""
        items = self._list(key)
        trail = f"{self._trail}{self._spelled(key)}." if items else ""
        for number, item in enumerate(items):
            if pair and isinstance(item, list) and len(item) == len(pair):
                item = dict(zip(pair, item, strict=True))
            yield Node(item, f"{self._path}{key}[{number}]", trail, self._seen)

    def named_nodes(self, key: str) -> Iterator[tuple[str, "Node"]]:
        """The items of a list, with no names; or those of a mapping of mappings, with its keys."""
        items = self.get(key)
        if isinstance(items, dict) and all(isinstance(item, dict) for item in items.values()):
            for name, item in items.items():
                yield name.strip(), self.part(item, f"{self._path}{key}.{name}", key)
        else:
            yield from (("", node) for node in self.nodes(key))

    def _spelled(self, key: str) -> str:
        return next((spelled for spelled in self.keys if spelled.strip().lower() == key), key)

    def _list(self, key: str) -> list[Any]:
        value = self.get(key)
        return value if isinstance(value, list) else [] if value in (None, "", {}) else [value]

    def _as_text(self, value: object, key: str) -> str:
        if isinstance(value, dict | list):
            raise fault(self.place, f"expected a name in {key}, not {_describe(value)}")
        return str(value).strip()


def _describe(value: object) -> str:
    if isinstance(value, dict | list):
        return "a mapping" if isinstance(value, dict) else "a list"
    return repr(value)[:40]


def is_json(text: str) -> bool:
    """Whether it starts as a mapping or a list of them does, even after a comment."""
    return bool(re.match(r"\s*(//.*\s*)*+(\{|\[\s*(\{|\[\s*[-\d\[\"]))", text))


def parse_json(text: str, remarks: Remarks | None = None) -> Any:
    """With `remarks`, it warns of a key that a mapping has twice."""

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if remarks and len(found) < len(pairs):
            repeated.update(dict.fromkeys(key for key, value in pairs if found[key] != value))
        return found

    repeated: dict[str, None] = {}
    try:
        document = json.loads(text, object_pairs_hook=mapping if remarks else None)
    except json.JSONDecodeError as error:
        raise fault(error.lineno, f"broken JSON: {error.msg}") from None
    except RecursionError:
        raise too_deep_for("JSON") from None
    except ValueError:
        raise WfsimError("broken JSON: a number has thousands of digits") from None
    if remarks and repeated:
        remarks.warn(f"keys that are given twice count only the last time: {few(list(repeated))}")
    return document


def too_deep_for(parser: str) -> WfsimError:
    return WfsimError(f"it is nested deeper than Python's {parser} parser can follow")
