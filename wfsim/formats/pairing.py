"""Which of a workflow's columns of runtimes goes to which VM."""

import re
from collections.abc import Callable, Sequence

from wfsim.formats.tables.headings import bracketed_unit
from wfsim.formats.tables.labels import numbers_of, plain
from wfsim.model.fleet import with_columns
from wfsim.model.platform import Platform, check_fit
from wfsim.model.vm import type_name
from wfsim.model.workflow import Workflow, column_names, with_column_names
from wfsim.support.errors import few, log, warn

_TIME = r"(run|exec|execution)?[\s_]?time|duration"
_AROUND_A_NAME = re.compile(
    rf"(?i)^({_TIME})[\s_]+((on|for)[\s_]+)?|([\s_]+({_TIME}))?([\s_]+(ms|s|sec|min|h))?$"
)
_SPELLINGS: list[Callable[[str], str]] = [
    str,
    plain,
    lambda heading: plain(_AROUND_A_NAME.sub("", bracketed_unit(heading)[0])),
]
_MOST_PAIRS_NAMED = 8


def paired(workflow: Workflow, platform: Platform) -> Workflow:
    """The workflow with its runtimes in the order of the platform's VMs.

    Columns go by the names of the VMs, or else of their types. Any other pairing is said.
    """
    headings = column_names(workflow)
    if not headings:
        return workflow
    vms, types = [vm.name for vm in platform.vms], list(map(type_name, platform.vms))
    for names in (vms, types) if len(set(vms)) == len(vms) else ():
        places = _places(names, headings)
        if len(places) == len(set(names)):
            if spare := [h for n, h in enumerate(headings) if n not in places.values()]:
                warn(
                    f"{workflow.name}: {platform.name} has no such VMs, so these runtimes are "
                    f"left out: {', '.join(spare)}"
                )
            return _in_order(workflow, [places[name] for name in names])
    check_fit(workflow, platform)
    names = vms if len(vms) == len(headings) else list(dict.fromkeys(types))
    order, is_partial = _by_name_or_order(names, headings)
    pairs = few(
        [f"{headings[p]} to {name}" for p, name in zip(order, names, strict=True)],
        _MOST_PAIRS_NAMED,
    )
    if is_partial:
        warn(f"{workflow.name}: only some runtimes have a VM's name; the rest go by order: {pairs}")
    else:
        log.info(f"{workflow.name}: runtimes go to the VMs of {platform.name} by order: {pairs}")
    return _in_order(workflow, order)


def _places(names: Sequence[str], headings: Sequence[str]) -> dict[str, int]:
    """The column of each name that has one, in the spelling that finds the most."""
    best: dict[str, int] = {}
    for spell in _SPELLINGS:
        columns = {spell(heading): place for place, heading in enumerate(headings)}
        keys = {name: name if spell is str else plain(name) for name in names}
        if len(columns) == len(headings) and len(set(keys.values())) == len(keys):
            found = {name: columns[key] for name, key in keys.items() if key in columns}
            best = max(best, found, key=len)
    return best


def _by_name_or_order(names: list[str], headings: Sequence[str]) -> tuple[list[int], bool]:
    """And whether some went by name. `vm1, vm2` on `vm-0, vm-1` only count from another number."""
    numbers = zip(numbers_of(names), numbers_of(headings), strict=False)
    shifts = {own - other for own, other in numbers}
    is_recounted = shifts in ({-1}, {1}) and min(numbers_of(names) + numbers_of(headings)) == 0
    places = {} if is_recounted or len(set(names)) < len(names) else _places(names, headings)
    rest = iter(sorted(set(range(len(headings))) - set(places.values())))
    return [places[name] if name in places else next(rest) for name in names], bool(places)


def _in_order(workflow: Workflow, order: list[int]) -> Workflow:
    headings = column_names(workflow)
    if order == list(range(len(headings))):
        return workflow
    names = [headings[place] for place in order] if len(set(order)) == len(order) else []
    return with_column_names(with_columns(workflow, order), names)
