"""`list`."""

from collections.abc import Callable
from typing import Any, Literal, get_args, get_origin

from wfsim.cli import options
from wfsim.cli.terminal import print_wrapped
from wfsim.support.errors import counted

_TITLES = {
    "scheduler": "Schedulers",
    "optimizer": "Optimizers (for workflows, functions and projects)",
    "policy": "Online policies",
    "front": "For fronts, with `wfsim front` or `wfsim compare --front`",
}


def list_names(plugins: options.Plugins = None) -> None:
    """List the algorithms with their parameters, the generators and the functions."""
    from wfsim.algorithms.choice import search_with
    from wfsim.algorithms.registry import Registry
    from wfsim.generators.recipes import GENERATORS
    from wfsim.problems.functions import ALIASES, FUNCTIONS

    algorithms = Registry(plugins or ()).everything()
    for kind, title in _TITLES.items():
        print_wrapped(title)
        for algorithm in algorithms:
            if algorithm.kind == kind:
                _entry(algorithm.name, algorithm.summary, algorithm.function)
        if kind == "optimizer":
            _entry("(all of them)", "On a workflow, each also takes:", search_with)
        print()
    print_wrapped("On a workflow, each of the above also takes model=ideal|cloud.")
    print("\nGenerators, as NAME:TASKS, or such as NAME:TASKS:seed=1:cores=8:memory=16GB")
    for name, (function, smallest) in GENERATORS.items():
        _entry(name, f"{function.__doc__} From {counted(smallest, 'task')}.", function)
    print()
    print_wrapped(
        "Functions. All take low and high; those with * also dimensions=N and shifted=true"
    )
    numbers = {name: f"{alias.upper()}=" for alias, name in ALIASES.items()}
    names = [numbers.get(name, "") + name + "*" * f.is_scalable for name, f in FUNCTIONS.items()]
    print_wrapped(", ".join(names), "  ")


def _entry(name: str, summary: str, function: Callable[..., Any]) -> None:
    from wfsim.support.spec import parameters

    print_wrapped(summary or "-", f"  {name:<18} ")
    if settings := [_setting(parameter) for parameter in parameters(function).values()]:
        print_wrapped("  ".join(settings), " " * 23)


def _setting(parameter: Any) -> str:
    choices = get_args(parameter.annotation) if get_origin(parameter.annotation) is Literal else ()
    others = [choice for choice in choices if choice != parameter.default]
    return f"{parameter.name}={'|'.join(map(str, [parameter.default, *others]))}"
