"""Every algorithm by name, and a spec checked against it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, get_args

from wfsim.algorithms.built_in import BUILT_IN
from wfsim.algorithms.objectives import find_objective
from wfsim.algorithms.plugins import Plugin, algorithm_of, installed_plugins, load_plugins
from wfsim.algorithms.setting_up import set_up
from wfsim.evaluation.encodings import EncodingName
from wfsim.model.objective import Objective, constrained
from wfsim.model.plan import MODELS
from wfsim.optimizers.iterations import ITERATIONS, instead_of_iterations
from wfsim.schedulers.adapters import search_with
from wfsim.support.algorithm import Algorithm
from wfsim.support.errors import WfsimError, located, log, unknown
from wfsim.support.spec import bind, format_spec, parameters, parse_spec

Spec = str | Callable[..., Any]

# These were free in release 1.0.0, so a user's plug-in of such a name still has it.
_YIELDING = ("ic-pcp", "prolis", "l-aco", "bheft")
_FRONTS = ("pareto", "moheft", "nsga-ii")


@dataclass(frozen=True)
class Choice:
    """An algorithm with a value for each parameter. `label` shows those that the user set."""

    algorithm: Algorithm
    label: str
    parameters: dict[str, Any]
    search: dict[str, Any]  # how an optimizer is applied to a workflow
    model: str | None = None  # in place of the run's or the study's


class Registry:
    def __init__(self, plugins: Iterable[Plugin] = ()) -> None:
        self._known = {algorithm.name: algorithm for algorithm in BUILT_IN}
        loaded = load_plugins(plugins)
        self._unmarked = loaded.unmarked
        for algorithm in loaded.algorithms:
            self._check_name(algorithm)
            self._known[algorithm.name.lower()] = algorithm

    def everything(self) -> list[Algorithm]:
        installed = [
            load() for name, load in installed_plugins().items() if name not in self._known
        ]
        return [*self._known.values(), *installed]

    def choose(self, spec: Spec, for_workflows: bool = True) -> Choice:
        options: dict[str, str] = {}
        if isinstance(spec, str):
            name, options = parse_spec(spec)
            algorithm = self._find(name, for_workflows)
        else:
            algorithm = algorithm_of(spec)
            self._check_name(algorithm)
        if not for_workflows and algorithm.kind != "optimizer":
            raise WfsimError(f"{algorithm.name} schedules workflows, and is not an optimizer")
        if not for_workflows and algorithm.encoding:
            raise WfsimError(
                f"{algorithm.name} needs the encoding {algorithm.encoding}, so it needs a workflow"
            )
        if algorithm.source:  # a later plug-in may have undone what its file set up
            set_up(algorithm.source)
        label = format_spec(algorithm.name, options)
        with located(label):
            return _choice(algorithm, label, options, for_workflows)

    def objective(
        self,
        spec: Spec = "makespan",
        deadline: float | str | None = None,
        budget: float | str | None = None,
        confidence: float | None = None,
    ) -> Objective:
        """A built-in objective, a plug-in's function by its name, or a function of a plan."""
        return constrained(find_objective(spec, self._unmarked), deadline, budget, confidence)

    def _find(self, name: str, for_workflows: bool) -> Algorithm:
        spellings = (name.lower(), name.lower().replace("_", "-"))
        known = next(filter(None, map(self._known.get, spellings)), None)
        if known and not _yields(known):
            return known
        installed = installed_plugins()
        for spelling in spellings:
            if spelling in installed:
                return installed[spelling]()
        if known:
            return known
        if any(key.lower() in spellings for key, _ in self._unmarked):
            raise WfsimError(
                f"{name} has no mark; add @wfsim.optimizer, .scheduler, .policy or .agent"
            )
        if for_workflows and spellings[1] in _FRONTS:
            raise WfsimError(
                f"{name} finds a front of plans; use `wfsim front`, or `front` in a scenario"
            )
        names = [n for n, a in self._known.items() if for_workflows or a.kind == "optimizer"]
        raise unknown("scheduler" if for_workflows else "optimizer", name, [*names, *installed])

    def _check_name(self, algorithm: Algorithm) -> None:
        taken = self._known.get(algorithm.name.lower())
        if taken and _yields(taken):
            log.info(f"{algorithm.name} is your plug-in, and not the built-in one of that name")
        elif taken and taken.function != algorithm.function:
            raise WfsimError(f"the name {algorithm.name!r} is taken; give the plug-in another")
        if ":" in algorithm.name:
            raise WfsimError(f"the name {algorithm.name!r} has a colon, which starts a parameter")


def _yields(algorithm: Algorithm) -> bool:
    return algorithm.built_in and algorithm.name in _YIELDING


def take_model(options: dict[str, str]) -> str | None:
    """Take a spec's `model=` out of its options."""
    model = options.pop("model", None)
    if model is not None and model.lower() not in MODELS:
        raise unknown("model", model, MODELS)
    return model and model.lower()


def check_encoding(name: object) -> None:
    if name not in get_args(EncodingName):
        raise unknown("encoding", str(name), get_args(EncodingName))


def _choice(
    algorithm: Algorithm, label: str, options: dict[str, str], for_workflows: bool
) -> Choice:
    """A parameter of the algorithm's own hides one of the same name that all share."""
    is_optimizer = algorithm.kind == "optimizer"
    own = {key.lower() for key in parameters(algorithm.function)}
    values = bind(algorithm.function, {key: options.pop(key) for key in [*options] if key in own})
    for key in ITERATIONS if is_optimizer else ():
        if key in options:
            raise instead_of_iterations(algorithm, values, options[key])
    shared = parameters(search_with) if for_workflows and is_optimizer else {}
    known = [*sorted(own), *shared, *["model"] * for_workflows]
    if others := {key: options.pop(key) for key in [*options] if key not in known}:
        if not algorithm.more_parameters:
            raise unknown("parameter", next(iter(others)), known)
        values |= algorithm.more_parameters(values, others)
    model = take_model(options)
    if needed := algorithm.encoding:
        check_encoding(needed)
        if options.setdefault("encoding", needed).lower() != needed:
            raise WfsimError(f"it works only with the encoding {needed}")
    search = bind(search_with, options) if shared else {}
    return Choice(algorithm, label, values, search, model)
