"""Typed access to a parsed JSON or YAML document, with the place in every error."""

import json
import re
from collections.abc import Iterator
from typing import Any

from wfsim.formats.text.places import Place, fault
from wfsim.support import limits
from wfsim.support.errors import WfsimError

TOO_DEEP = f"it is nested deeper than the limit of {limits.NESTING} levels"


class LinedDict(dict[str, Any]):
    """A mapping that knows its line."""

    line = 0


class Node:
    """A mapping whose keys match in any letter case. Ask for them in lower case."""

    def __init__(self, value: object, path: str = "the top level") -> None:
        if not isinstance(value, dict):
            raise fault(path, f"expected a mapping, not {_describe(value)}")
        self.place: Place = value.line if isinstance(value, LinedDict) else path
        self._path = "" if path == "the top level" else f"{path}."
        self.keys = tuple(value)  # as they were spelled
        self.values = {key.strip().lower(): item for key, item in value.items()}

    def get(self, *keys: str) -> Any:
        """The value of the first of these keys that has one."""
        for key in keys:
            if self.values.get(key) is not None:
                return self.values[key]
        return None

    def text(self, *keys: str) -> str:
        value = self.get(*keys)
        return "" if value is None else self._as_text(value, keys[0])

    def texts(self, key: str) -> list[str]:
        return [self._as_text(item, key) for item in self._list(key)]

    def first_key(self, *keys: str) -> str:
        """The first of these keys that has a value, as the file spells it."""
        key = next(key for key in keys if self.values.get(key) is not None)
        return next(spelled for spelled in self.keys if spelled.strip().lower() == key)

    def node(self, key: str) -> "Node":
        return Node(self.get(key) or {}, self._path + key)

    def nodes(self, key: str, pair: tuple[str, ...] = ()) -> Iterator["Node"]:
        """With `pair`, a list of two stands for a mapping with those keys."""
        for number, item in enumerate(self._list(key)):
            if pair and isinstance(item, list) and len(item) == len(pair):
                item = dict(zip(pair, item, strict=True))
            yield Node(item, f"{self._path}{key}[{number}]")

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


def parse_json(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise fault(error.lineno, f"broken JSON: {error.msg}") from None
    except RecursionError:
        raise too_deep_for("JSON") from None
    except ValueError:
        raise WfsimError("broken JSON: a number has thousands of digits") from None


def too_deep_for(parser: str) -> WfsimError:
    return WfsimError(f"it is nested deeper than Python's {parser} parser can follow")
