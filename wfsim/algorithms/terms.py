"""A problem's options, once they are read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from wfsim.algorithms.clustering import clustering_label
from wfsim.algorithms.registry import Registry
from wfsim.model.objective import Objective, constrained
from wfsim.model.plan import model_named
from wfsim.support.options import OPTIONS

LIMITS = [name for name in OPTIONS if name in {field.name for field in fields(Objective)}]


@dataclass(frozen=True)
class Terms:
    """What every algorithm is given beside the workflow and the platform. Studies store it."""

    evaluations: int | None = None
    time_limit: float | None = None
    objective: Objective = Objective()  # noqa: RUF009 - it is frozen
    replications: int = 1
    justify: bool = True
    model: str = "ideal"  # "" until the default is chosen; a scheduler's own `model=` wins
    clustering: str | None = None
    front: tuple[str, ...] = ()  # the metrics to trade off, in a study of fronts


def terms_of(options: Mapping[str, Any], registry: Registry, **others: Any) -> Terms:
    """`others` are the fields that no option gives."""
    values = {name: options.get(name, option.default) for name, option in OPTIONS.items()}
    limits = {name: values.pop(name) for name in LIMITS}
    values["objective"] = constrained(registry.objective(values["objective"]), **limits)
    values["model"] = "" if values["model"] is None else model_named(values["model"])
    values["clustering"] = clustering_label(values["clustering"])
    return Terms(**values, **others)
