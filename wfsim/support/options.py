"""The table of a problem's options. Commands, functions, scenarios, sweeps and titles read it."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple, ParamSpec, TypedDict, TypeVar, get_args

Spec = str | Callable[..., Any]
_P = ParamSpec("_P")
_R = TypeVar("_R")


class Option(NamedTuple):
    metavar: str
    help: str
    default: Any = None
    unit: str = ""  # in titles
    is_swept: bool = True  # whether a scenario may list values, each of which makes a case
    for_fronts: bool = False


class Options(TypedDict, total=False):
    """Each ends up in the field of the same name, of an `Objective` or else of `Terms`."""

    objective: Annotated[
        Spec,
        Option(
            "SPEC",
            "makespan (default), cost, energy, imbalance, weighted:makespan=1:cost=100, "
            "or a function of a --plugin.",
            default="makespan",
            is_swept=False,
        ),
    ]
    deadline: Annotated[
        float | str | None,
        Option("TIME", "The longest makespan allowed, as 600, '10 min' or factor:0.1.", unit="s"),
    ]
    budget: Annotated[
        float | str | None, Option("COST", "The highest cost allowed, as 2.5 or factor:0.1.")
    ]
    confidence: Annotated[
        float | None,
        Option("P", "Meet the deadline or budget in this share of executions, as 0.95."),
    ]
    model: Annotated[
        str | None,
        Option(
            "ideal|cloud",
            "cloud plans for the platform's effects (default: ideal; cloud on a catalogue).",
            for_fronts=True,
        ),
    ]
    clustering: Annotated[
        str | None,
        Option(
            "SPEC", "Merge tasks into jobs: horizontal:size=4, balanced:jobs=5, vertical or none."
        ),
    ]


OPTIONS: dict[str, Option] = {n: get_args(hint)[1] for n, hint in Options.__annotations__.items()}
TYPES: dict[str, Any] = {n: get_args(hint)[0] for n, hint in Options.__annotations__.items()}
SWEPT = tuple(name for name, option in OPTIONS.items() if option.is_swept)

# Released signatures list their keywords in this order. Any others follow.
_RELEASED = ["encoding", "seed", "evaluations", "time_limit", "objective", "deadline", "budget"]
_RELEASED += ["plugins", "progress", "model"]


def takes_options(*left_out: str) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """Shows a public function's `**options` as keywords, and refuses others as Python would."""

    def decorate(function: Callable[_P, _R]) -> Callable[_P, _R]:
        signature = inspect.signature(function)
        *given, _ = signature.parameters.values()
        given += [
            inspect.Parameter(
                n, inspect.Parameter.KEYWORD_ONLY, default=o.default, annotation=TYPES[n]
            )
            for n, o in OPTIONS.items()
            if n not in left_out
        ]
        given.sort(
            key=lambda p: (p.kind, [*_RELEASED, p.name].index(p.name) * (p.kind == p.KEYWORD_ONLY))
        )
        signature = signature.replace(parameters=given)

        @functools.wraps(function)
        def checked(*arguments: _P.args, **keywords: _P.kwargs) -> _R:
            for name in keywords.keys() - signature.parameters.keys():
                raise TypeError(
                    f"{function.__qualname__}() got an unexpected keyword argument {name!r}"
                )
            return function(*arguments, **keywords)

        vars(checked)["__signature__"] = signature
        return checked

    return decorate
