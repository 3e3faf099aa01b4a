"""The entries of a scenario's lists: paths, globs and sweeps."""

import glob
import itertools
import math
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from wfsim.formats.text.settings import Section, as_list, words
from wfsim.model.workflow import Workflow, column_names, with_column_names
from wfsim.support import limits
from wfsim.support.errors import WfsimError
from wfsim.support.spec import format_spec


def each_entry(root: Section, key: str, read: Callable[[Any], Iterable[Any]]) -> list[Any]:
    """All that the entries under `key` stand for."""
    with root.at(key):
        entries = as_list(root.values.get(key, []))
        if not entries:
            raise WfsimError("give at least one")
        return [item for entry in entries for item in read(entry)]


def matching_files(folder: Path, pattern: str, is_input: Callable[[Path], bool]) -> list[Path]:
    pattern = os.path.expanduser(pattern)
    if not re.search(r"[*?\[]", pattern) or os.path.exists(folder / pattern):
        return [folder / pattern]
    matches = sorted(glob.glob(pattern, root_dir=folder, recursive=True), key=_natural)
    files = [folder / match for match in matches if is_input(folder / match)]
    if not files:
        raise WfsimError(f"no file matches {folder / pattern}")
    return files


def path_text(value: Any) -> str:
    return str(value) if isinstance(value, os.PathLike) else words(value)


def _natural(name: str) -> list[Any]:
    return [int(part) if n % 2 else part for n, part in enumerate(re.split(r"(\d+)", name))]


def sweep(entry: Any) -> list[str]:
    """The specs of a table such as {name = "gwo", population = [10, 30]}; a text is one spec."""
    if not isinstance(entry, dict):
        return [path_text(entry)]
    options = {key: as_list(value) for key, value in Section(entry).values.items()}
    if "name" not in options or not all(options.values()):
        raise WfsimError(
            'a sweep needs a name and values, as {name = "gwo", population = [10, 30]}'
        )
    settings = combinations({"name": options.pop("name"), **options})
    return [spec_of(words(setting.pop("name")), setting) for setting in settings]


def combinations(lists: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    """Every way to take one value from each list. The last key changes fastest."""
    for key, values in lists.items():
        if not values:
            raise WfsimError(f"the list of {key} is empty")
    count = math.prod(map(len, lists.values()))
    limits.check_limit(count, limits.RUNS // 10, "settings in a sweep")
    return [dict(zip(lists, row, strict=True)) for row in itertools.product(*lists.values())]


def spec_of(name: str, setting: Mapping[str, Any]) -> str:
    texts = {key: str(v).lower() if type(v) is bool else v for key, v in setting.items()}
    return format_spec(name, texts)


def told_apart(found: list[tuple[Any, Path | None]]) -> list[Any]:
    """Files of one name in different folders go by their paths."""
    uses = Counter(getattr(value, "name", value) for value, _ in found)
    return [
        _renamed(value, str(path)) if path and uses[value.name] > 1 else value
        for value, path in found
    ]


def _renamed(value: Any, name: str) -> Any:
    renamed = replace(value, name=name)
    return (
        with_column_names(renamed, column_names(value)) if isinstance(value, Workflow) else renamed
    )
