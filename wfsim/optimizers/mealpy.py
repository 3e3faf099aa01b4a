"""Any optimizer of the mealpy library, which has its own loop."""

import inspect
import math
import random
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from wfsim.optimizers.search import Population, Search
from wfsim.support.allowance import DEFAULT_EVALUATIONS
from wfsim.support.arrays import Floats
from wfsim.support.errors import WfsimError, optional_module, unknown
from wfsim.support.spec import parameters

_MOST_EPOCHS = 100_000  # mealpy's own limit


def mealpy(
    objective: Callable[[Floats], float],
    search: Search,
    *,
    algorithm: str = "OriginalGWO",
    population: Population = 30,
    **own: Any,
) -> None:
    """An optimizer of the mealpy library, by its class name (needs the `mealpy` extra)."""
    epochs = min(-(-(search.evaluations or DEFAULT_EVALUATIONS) // population), _MOST_EPOCHS)
    model = optimizer_class(algorithm)(epoch=epochs, pop_size=population, **own)
    _end_epochs_with_the_budget(model, search)
    # Some of mealpy's optimizers draw from the global generators, and get the same seed there.
    seed = int(search.rng.integers(2**32))
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002
    start, starts, paid = search.start, None, []
    if start is not None and search._allowance.spent == 1:  # and not in a restart
        starts, paid = search.uniform(model.pop_size), [search._allowance.best]
        starts[0] = start

    def value(position: Floats) -> float:
        """The driver has scored the start already."""
        is_start = paid and np.all(position == start)
        return paid.pop() if is_start else objective(position)

    bounds = optional_module("mealpy", "mealpy").FloatVar(lb=search.low, ub=search.high)
    problem = {"obj_func": value, "bounds": bounds, "minmax": "min", "log_to": None}
    model.solve(problem, seed=seed, starting_solutions=starts)


def _end_epochs_with_the_budget(model: Any, search: Search) -> None:
    """An optimizer paces itself by epoch / epochs, and only running shows what an epoch costs.

    ABC scores each agent twice in one, SOS four times, and SA scores one agent.
    """
    prepare, evolve, guess, first_began = model.before_main_loop, model.evolve, model.epoch, 0.0
    most = _MOST_EPOCHS

    def open_ended() -> None:
        nonlocal most
        prepare()
        if any(guess in getattr(value, "shape", ()) for value in vars(model).values()):
            most = guess  # EFO has drawn its random numbers for so many epochs
        model.epoch = most  # which mealpy's loop reads once; the budget ends it

    def paced(epoch: int) -> None:
        nonlocal first_began
        progress, done, epochs = search.progress, epoch - 1, max(guess, epoch)
        first_began = first_began if done else progress
        if progress > first_began:
            left = max(1, math.ceil((1 - progress) * done / (progress - first_began) - 1e-9))
            # The guess counts the first population as an epoch, which is no reason to change it.
            epochs = guess if done + left + 1 == guess else min(done + left, most)
        model.epoch = epochs
        evolve(epoch)

    model.before_main_loop, model.evolve = open_ended, paced


def own_parameters(values: Mapping[str, Any], options: Mapping[str, str]) -> dict[str, Any]:
    """The options of a spec that go to the optimizer itself, checked by mealpy."""
    kind = optimizer_class(values["algorithm"])
    # BaseGA looks some up in its **kwargs, and keeps each under the same name.
    code = kind.__init__.__code__
    looked_up = [name for name in code.co_names if name in code.co_consts]
    names = {name.lower(): name for name in (*parameters(kind.__init__), *looked_up)}
    known = [key for key in names if key not in ("epoch", "pop_size")]
    if "pop_size" in options:
        raise WfsimError("give pop_size as population")
    for key in sorted(options.keys() - known):
        raise unknown("parameter", key, [*known, *values])
    own = {names[key]: _value(text) for key, text in options.items()}
    try:
        model = kind(epoch=_MOST_EPOCHS, pop_size=values["population"], **own)
    except (ValueError, TypeError, OverflowError) as error:
        raise WfsimError(f"mealpy refuses it: {error}") from None
    for name, value in own.items():
        if type(taken := getattr(model, name, value)) is int and taken != value:
            raise WfsimError(f"{name}={value}: mealpy wants a whole number, and would take {taken}")
    return own


def _value(text: str) -> Any:
    """By its look, since mealpy's annotations and defaults often name a narrower type."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return {"true": True, "false": False}.get(text.lower(), text)


@cache
def optimizer_class(name: str) -> Any:
    library = optional_module("mealpy", "mealpy")
    classes = {
        class_name.lower(): kind
        for _, module in inspect.getmembers(library, inspect.ismodule)
        for class_name, kind in inspect.getmembers(module, inspect.isclass)
        if issubclass(kind, library.Optimizer) and kind is not library.Optimizer
    }
    if name.lower() not in classes:
        raise unknown("mealpy optimizer", name, classes)
    return classes[name.lower()]
