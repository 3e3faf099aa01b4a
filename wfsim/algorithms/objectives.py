"""A user's own objective: a function from a plan to a number."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from wfsim.algorithms.plugin_files import source_digest
from wfsim.algorithms.plugins import Unmarked, name_of, takes_a_plan
from wfsim.model.objective import METRICS, Objective, parse_objective
from wfsim.model.plan import Plan
from wfsim.support.algorithm import Blame, Source
from wfsim.support.errors import WfsimError, located, log, unknown
from wfsim.support.spec import bind, format_spec, parse_spec

_BUILT_IN = (*METRICS, "weighted")


class _Checked:
    """Names the function in any error, and takes its code along wherever it is pickled."""

    def __init__(
        self, name: str, function: Callable[[Plan], Any], source: Source | None = None
    ) -> None:
        self._name, self._function, self._source = name, function, source

    def __call__(self, plan: Plan) -> float:
        with Blame(f"objective {self._name!r}", self._function):
            value = self._function(plan)
            try:
                number = math.nan if isinstance(value, str | bytes) else float(value)
            except (TypeError, ValueError):
                number = math.nan
            if not number > -math.inf:
                raise WfsimError(f"it must return a number, or inf to reject a plan: {value!r:.60}")
        return number

    def __reduce__(self) -> tuple[Any, ...]:
        return _Checked, (self._name, self.code(), self._source)

    def code(self) -> Any:
        from wfsim.algorithms.sending import Code  # a single run need not load cloudpickle

        return Code(self._function, self._function, f"objective {self._name!r}", self._source)


def find_objective(spec: Any, unmarked: Sequence[tuple[str, Unmarked]]) -> Objective:
    """A built-in objective, a plug-in's function by its name, or the function itself."""
    if callable(spec):
        name = name_of(spec).replace("<lambda>", "objective")
        if not takes_a_plan(spec):
            raise WfsimError(f"objective {name!r} must be a function of one argument, the plan")
        return _own(f"own-{name}" if name.lower() in (*_BUILT_IN, "objective") else name, spec)
    if not isinstance(spec, str):
        return parse_objective(spec)
    name, options = parse_spec(spec)
    offered = [(key, entry) for key, entry in unmarked if takes_a_plan(entry.function)]
    wanted = name.lower().replace("_", "-")
    matches = [(key, entry) for key, entry in offered if key.lower() == wanted]
    if wanted in _BUILT_IN:
        if matches:
            log.info(f"the objective is the built-in {wanted}; to use your function, rename it")
        return parse_objective(spec)
    if not matches:
        if any(key.lower() == wanted for key, _ in unmarked):
            raise WfsimError(f"objective {name!r} must be a function of one argument, the plan")
        error = unknown("objective", name, [*_BUILT_IN, *(key for key, _ in offered)])
        raise WfsimError(f"{error}{'' if offered else ' (your own needs --plugin FILE.py)'}")
    if len({source_digest(e.source) if e.source else id(e.function) for _, e in matches}) > 1:
        raise WfsimError(f"more than one plug-in has an objective {name!r}; rename one")
    key, (function, source) = matches[0]
    label = format_spec(key, options)
    if options:
        with located(label):
            function = partial(function, **bind(function, options))
    return _own(label, function, source)


def with_digest(objective: Objective) -> Objective:
    """A study's key needs the digest of a function that came from no file, too."""
    if objective.function is None or objective.code:
        return objective
    return replace(objective, code=objective.function.code().digest())


def _own(name: str, function: Callable[[Plan], Any], source: Source | None = None) -> Objective:
    digest = source_digest(source) if source else ""
    return Objective(name, (0.0, 0.0, 0.0), code=digest, function=_Checked(name, function, source))
