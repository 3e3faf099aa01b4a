"""YAML to plain values, within limits.

It builds on PyYAML's events, since its loaders bound neither depth nor aliases, forget line
numbers, and turn ids such as `010` and `no` into numbers and booleans.
"""

from dataclasses import dataclass
from typing import Any

import yaml

from wfsim.formats.text.document import TOO_DEEP, LinedDict
from wfsim.formats.text.places import fault
from wfsim.support import limits

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@dataclass
class _Open:
    """A list or mapping that has begun. A mapping's items are its keys and values in turn."""

    event: Any
    items: list[Any]
    size: int = 1


def parse_yaml(text: str) -> Any:
    try:
        return _build(yaml.parse(text, Loader=_LOADER), limits.ALIAS_NODES + len(text))
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise fault(line, f"broken YAML: {error.problem}") from None
    except yaml.YAMLError as error:
        raise fault("the text", f"broken YAML: {str(error).splitlines()[0]}") from None


def _build(events: Any, most_nodes: int) -> Any:
    stack = [_Open(None, [])]
    anchors: dict[str, tuple[Any, int]] = {}
    expanded = 0
    for event in events:
        line = event.start_mark.line + 1
        if isinstance(event, yaml.CollectionStartEvent):
            if len(stack) > limits.NESTING:
                raise fault(line, TOO_DEEP)
            stack.append(_Open(event, []))
            continue
        value: Any
        if isinstance(event, yaml.CollectionEndEvent):
            done = stack.pop()
            event, size = done.event, done.size
            value = _mapping(done) if isinstance(event, yaml.MappingStartEvent) else done.items
        elif isinstance(event, yaml.ScalarEvent):
            is_null = not event.style and event.value in ("", "~", "null")
            value, size = None if is_null else event.value, 1
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise fault(line, f"broken YAML: unknown alias {event.anchor!r}")
            value, size = anchors[event.anchor]
            expanded += size
            if expanded > most_nodes:
                raise fault(line, f"aliases expand past the limit of {most_nodes:,} values")
        else:
            continue
        if event.anchor:
            anchors[event.anchor] = value, size
        stack[-1].items.append(value)
        stack[-1].size += size
    documents = [document for document in stack[0].items if document is not None]
    if len(documents) != 1:
        raise fault("the top level", f"expected one YAML document, not {len(documents)}")
    return documents[0]


def _mapping(done: _Open) -> LinedDict:
    mapping, merged = LinedDict(), []
    mapping.line = done.event.start_mark.line + 1
    for key, value in zip(done.items[::2], done.items[1::2], strict=True):
        if key == "<<":
            merged += value if isinstance(value, list) else [value]
        elif not isinstance(key, str):
            raise fault(mapping.line, "a key is not text")
        elif key in mapping:
            raise fault(mapping.line, f"the mapping that starts here has {key!r} twice")
        else:
            mapping[key] = value
    for other in merged:
        if not isinstance(other, dict):
            raise fault(mapping.line, "only a mapping can be merged with <<")
        mapping.update({key: value for key, value in other.items() if key not in mapping})
    return mapping
