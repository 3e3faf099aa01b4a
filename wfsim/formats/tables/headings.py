"""What the name of a column or an attribute says."""

import re
from functools import lru_cache

_LABELS = {"id", "ids", "index", "idx", "name", "label", "no", "nr", "num", "number", "row"}
_THINGS = {"task", "tasks", "job", "node", "activity", "cloudlet", "t", "tp", "taskid"}
_ASIDES = {
    *("avg", "average", "mean", "median", "min", "minimum", "max", "maximum", "sum", "total"),
    *("std", "stdev", "sd", "variance", "level", "lvl", "layer", "depth", "rank", "ranku"),
    *("priority", "order", "deadline", "blevel", "tlevel"),
}
_DEPENDENCY = re.compile(
    r"(depend[a-z]*|deps?|parents?|child(ren|s)?|pred(s|ecessors?)?|preced[a-z]*"
    r"|succ(s|essors?)?|prereq[a-z]*|(up|down)streams?|edges|arcs)\d*"
)
_HINTS = {
    *("links", "requires", "needs", "after", "before", "follows", "next", "prev", "previous"),
    *("wait", "waits", "blocked", "blocks", "incoming", "outgoing", "ancestors"),
}


@lru_cache(maxsize=1024)
def words_of(heading: str) -> tuple[str, ...]:
    """`runtimeInSeconds` and `Runtime in_seconds` are both runtime, in, seconds."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z]In)(?=[A-Z])", " ", heading)
    return tuple(re.findall(r"[^\W_]+", spaced.casefold()))


def trailing_unit(heading: str) -> tuple[str, str]:
    """`runtime_in_ms` is `runtime` and `ms`, whether or not the last word is a unit."""
    words = words_of(heading)
    if rate := re.fullmatch(r"(.*[\s_])(\w+/s(?:ec)?)", heading):
        return rate[1], rate[2]
    name = words[:-2] if words[-2:-1] == ("in",) else words[:-1]
    return " ".join(name), heading.rstrip()[-len(words[-1]) :] if words else ""


def bracketed_unit(heading: str) -> tuple[str, str]:
    """`P1 (ms)` is `P1` and `ms`."""
    heading = heading.strip().replace("\uff08", "(").replace("\uff09", ")")
    opening = max(heading.rfind("("), heading.rfind("["))
    if opening < 0 or not heading.endswith((")", "]")):
        return heading, ""
    return heading[:opening].rstrip(), heading[opening + 1 : -1].strip().removeprefix("in ")


def is_label(heading: str) -> bool:
    """Whether it stands over ids or row numbers. `Task/VM` does, and `Node A` does not."""
    words = words_of(heading)
    if not words or words[0] == "unnamed":  # pandas' name for no name
        return True
    is_corner = words[0] in _THINGS and (len(words) == 1 or "/" in heading or "\\" in heading)
    return not re.search(r"\d", heading) and (is_corner or words[-1] in _LABELS)


def is_row_number(heading: str) -> bool:
    """Unlike ids, such numbers need not agree with any name."""
    return words_of(heading)[:1] in ((), ("index",), ("idx",), ("unnamed",), ("row",), ("no",))


def is_aside(heading: str) -> bool:
    """Whether it stands over a fact about each row, such as its average or its level."""
    words = words_of(bracketed_unit(heading)[0])  # `(min)` is no minimum
    return not re.search(r"\d", heading) and not _ASIDES.isdisjoint(words)


@lru_cache(maxsize=1024)
def looks_like_dependencies(key: str) -> bool:
    words = words_of(key)
    is_count = not {"count", "num", "number", "n"}.isdisjoint(words)
    return not is_count and any(map(_DEPENDENCY.fullmatch, words))


def hints_at_dependencies(key: str) -> bool:
    """Such a key may as well be `wait_time`, so its value must decide."""
    return not _HINTS.isdisjoint(words_of(key))
