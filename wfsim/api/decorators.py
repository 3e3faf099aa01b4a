"""Marks that say what kind of plug-in a function is. They return the function itself."""

from collections.abc import Callable
from typing import Any, TypeVar, overload

from wfsim.algorithms.plugins import mark

F = TypeVar("F", bound=Callable[..., Any])


@overload
def optimizer(function: F, *, encoding: str | None = None) -> F: ...
@overload
def optimizer(*, encoding: str | None = None) -> Callable[[F], F]: ...
def optimizer(function: Any = None, *, encoding: str | None = None) -> Any:
    """Marks a generator or a function with its own loop.

    `function(search, **parameters)` yields batches of positions and is sent their values.
    `function(objective, search, **parameters)` calls `objective` with a position or a batch.
    `@optimizer(encoding="mapping-order")` marks one that works under that encoding only.
    """
    if function is None:
        return lambda function: optimizer(function, encoding=encoding)
    mark("optimizer", function, encoding)
    return function


def scheduler(function: F) -> F:
    """`function(workflow, platform, rng, **parameters)` returns {task id: VM}, or a Plan."""
    mark("scheduler", function)
    return function


def policy(function: F) -> F:
    """`function(cloud, **parameters)` yields (task id, VM number) for some of `cloud.ready`."""
    mark("policy", function)
    return function


@overload
def agent(function: F, *, scaled: bool = False) -> F: ...
@overload
def agent(*, scaled: bool = False) -> Callable[[F], F]: ...
def agent(function: Any = None, *, scaled: bool = False) -> Any:
    """`function(observation, **parameters)` returns an action of `wfsim.environment`.

    It then runs as an online policy, on any workflow and platform. `@agent(scaled=True)` marks one
    that was trained on scaled observations.
    """
    if function is None:
        return lambda function: agent(function, scaled=scaled)
    mark("agent", function, scaled=scaled)
    return function
