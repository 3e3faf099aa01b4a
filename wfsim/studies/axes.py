"""Where each case stands in its study: its family, and its value of everything that varies.

The values are read off the cases themselves, so they are the same whether a sweep, a list of files
or a store of an older format gave them.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import fields
from pathlib import PurePath
from typing import Any

from wfsim.algorithms.terms import LIMITS
from wfsim.generators.recipes import GENERATORS, is_recipe
from wfsim.generators.sizes import taken_sizes
from wfsim.model.objective import Objective
from wfsim.model.platform import VM, Platform, is_catalogue
from wfsim.model.project import Project
from wfsim.model.stream import Stream, poisson_of
from wfsim.model.vm import is_replaced
from wfsim.model.workflow import Workflow
from wfsim.problems.landscape import benchmark
from wfsim.studies.study import Case
from wfsim.support.numbers import parse_memory, rounded
from wfsim.support.options import SWEPT
from wfsim.support.spec import bind, parse_spec

AxisValues = dict[str, int | float | str | None]  # None: the setting is off in this case

OF_ARRIVALS = ("arrival_rate", "arrivals", "relative_deadline")
_OF_OBJECTIVE = [f.name for name in LIMITS for f in fields(Objective) if f.name.startswith(name)]
_OF_TERMS = ["evaluations", "time_limit", *(n for n in SWEPT if n not in (*LIMITS, "clustering"))]


def family_of(case: Case) -> str:
    """The name without its size: Montage_25, montage-2mass-01 and montage:100 are one family."""
    if isinstance(case.subject, str):
        return parse_spec(case.subject)[0]
    if isinstance(case.subject, Stream) and isinstance(case.subject.arrivals, str):
        return parse_spec(case.subject.arrivals)[0].lower()
    name = PurePath(case.name).name.lower()
    known = [shape for shape in GENERATORS if re.match(rf"{shape}(?![a-z])", name)]
    return known[0] if known else re.sub(r"(?<=\D)\d.*", "", name).rstrip(" _-.:") or name


def tasks_of(case: Case) -> int | None:
    if isinstance(case.subject, Project):
        return len(case.subject.durations)
    return len(case.subject.tasks) if isinstance(case.subject, Workflow) else None


def vms_of(platform: Platform | None) -> int | None:
    """None where the schedulers choose how many to lease."""
    return None if platform is None or is_catalogue(platform) else len(platform.vms)


def swept_values(cases: Sequence[Case]) -> list[AxisValues]:
    """For each case, the values that are not the same in all cases."""
    platforms = _platform_values({c.platform.name: c.platform for c in cases if c.platform})
    clusterings = _clustering_values({case.terms.clustering for case in cases})
    subjects = {case.name: _subject_values(case) for case in {c.name: c for c in cases}.values()}
    points = [
        subjects[case.name]
        | (platforms[case.platform.name] if case.platform else {})
        | {name: getattr(case.terms.objective, name) for name in _OF_OBJECTIVE}
        | {name: getattr(case.terms, name) for name in _OF_TERMS}
        | clusterings[case.terms.clustering]
        for case in cases
    ]
    varying = _varying(points)
    return [{name: point.get(name) for name in varying} for point in points]


def _varying(points: Iterable[AxisValues]) -> dict[str, int]:
    """How many values each name has, where it has several."""
    values = defaultdict(set)
    for point in points:
        for name, value in point.items():
            values[name].add(value)
    return {name: len(found) for name, found in values.items() if len(found) > 1}


def _subject_values(case: Case) -> AxisValues:
    """A recipe's seed is left out: its workflows are samples of one point."""
    if isinstance(case.subject, str):
        is_shifted = parse_spec(case.subject)[1].get("shifted", "").lower() in ("true", "1")
        return {"dimensions": len(benchmark(case.subject).low), "shifted": str(is_shifted).lower()}
    if isinstance(case.subject, Stream):
        return _stream_values(case.subject)
    values: AxisValues = {"tasks": tasks_of(case)}
    shape, _, rest = case.name.lower().partition(":")
    if shape in GENERATORS and is_recipe(case.name) and re.fullmatch(r"\d+(:\w+=[^:]+)*", rest):
        options = {key: text for key, text in parse_spec(rest)[1].items() if key != "seed"}
        sizes = taken_sizes(options)
        values |= bind(GENERATORS[shape][0], options)
        values |= {
            "task_cores": sizes["cores"],
            "task_memory_gb": parse_memory(sizes["memory"]) / 1e9,
        }
        values.pop("vms", None)  # the platform's count is the same
    return values


def _stream_values(stream: Stream) -> AxisValues:
    """Only a process has a rate and a deadline that hold for all its arrivals."""
    if not isinstance(stream.arrivals, str):
        return {}
    rate, count, stretch = poisson_of(stream.arrivals)
    return dict(zip(OF_ARRIVALS, (rounded(rate * 3600), count, stretch), strict=True))


def _platform_values(platforms: dict[str, Platform]) -> dict[str, AxisValues]:
    """A platform is named BASE+CLOUD after a scenario's cloud is laid over it."""
    groups: dict[str, dict[str, Platform]] = defaultdict(dict)
    for name, platform in platforms.items():
        groups[name.partition("+")[0]][name] = platform
    series = _series({base: next(iter(group.values())) for base, group in groups.items()})
    return {
        name: {"vms": vms_of(group[name]), "platform": series[base], **cloud}
        for base, group in groups.items()
        for name, cloud in _cloud_values(group).items()
    }


def _series(platforms: dict[str, Platform]) -> dict[str, str]:
    """One label for platforms that have the same kinds of VM in different numbers."""
    alike = defaultdict(list)
    for name, platform in platforms.items():
        kinds = frozenset((vm.speed, vm.cores, vm.memory, vm.price) for vm in platform.vms)
        alike[kinds, *_cloud_settings(platform).values()].append(name)
    labels: dict[str, str] = {}
    for names in alike.values():
        is_series = len({vms_of(platforms[name]) for name in names} - {None}) == len(names)
        labels |= {name: "/".join(names) if is_series else name for name in names}
    return labels


def _cloud_values(platforms: dict[str, Platform]) -> dict[str, AxisValues]:
    """The keys that differ, if every combination is there. Else no one key explains a result."""
    settings = {name: _cloud_settings(platform) for name, platform in platforms.items()}
    varying = _varying(settings.values())
    points = {name: {key: found[key] for key in varying} for name, found in settings.items()}
    distinct = {tuple(point.values()) for point in points.values()}
    if len(points) == len(distinct) == math.prod(varying.values()):
        return points
    return {name: {"cloud": name.partition("+")[2]} for name in platforms}


def _cloud_settings(platform: Platform) -> AxisValues:
    values: dict[str, Any] = {}
    spot = [vm for vm in platform.vms if is_replaced(vm)] or platform.vms
    for field in fields(VM):
        vms = spot if field.name in ("mean_uptime", "recovery") else platform.vms
        found = {getattr(vm, field.name) for vm in vms}
        values[field.name] = found.pop() if len(found) == 1 else None
    values |= {field.name: getattr(platform, field.name) for field in fields(Platform)}
    return {
        key: str(value).lower() if isinstance(value, bool) else value
        for key, value in values.items()
        if key not in ("name", "type", "vms", "links")
    }


def _clustering_values(specs: set[str | None]) -> dict[str | None, AxisValues]:
    """The one number in which the specs differ, or else the specs."""
    parsed = {spec: parse_spec(spec or "none") for spec in specs}
    varying = _varying([{"": name, **options} for name, options in parsed.values()])
    if len(varying) == 1:
        (key,) = varying
        texts = {spec: options.get(key, "") for spec, (_, options) in parsed.items()}
        if all(text.isdecimal() for text in texts.values()):
            return {spec: {f"clustering_{key}": int(text)} for spec, text in texts.items()}
    return {spec: {"clustering": spec or "none"} for spec in specs}
