"""What a search minimises, and the constraints on it."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from wfsim.support.errors import WfsimError, located, unknown
from wfsim.support.numbers import check_amount, parse_seconds
from wfsim.support.spec import Amount, bind, parse_spec

METRICS = ("makespan", "cost", "energy", "imbalance")
_SLACK = 1 + 1e-9  # a sum in another order must not turn a met constraint into an unmet one
_MOST_CONFIDENCE = 0.999
_FACTOR = re.compile(r"\s*factor\s*[:=]\s*(.*)", re.IGNORECASE)


@dataclass(frozen=True)
class Objective:
    """A factor stands for a deadline or a budget until the workflow and the platform are known."""

    name: str = "makespan"
    weights: tuple[float, float, float] = (1.0, 0.0, 0.0)  # of makespan, cost and energy
    deadline: float | None = None
    budget: float | None = None
    imbalance: float = 0.0  # its weight
    confidence: float | None = None
    deadline_factor: float | None = None
    budget_factor: float | None = None
    code: str | None = None  # a digest of a user's own objective...
    function: Any = field(default=None, compare=False)  # ...and its function of a plan

    def __post_init__(self) -> None:
        if not callable(self.function):  # release 1.1.0 stored a description of it
            object.__setattr__(self, "function", None)

    @property
    def is_built_in(self) -> bool:
        return self.code is None

    @property
    def is_makespan(self) -> bool:
        """Whether the shortest schedule is the best one."""
        return self.weights == (1.0, 0.0, 0.0) and not (self.imbalance or self.counts_money)

    @property
    def counts_money(self) -> bool:
        return bool(self.weights[1] or self.budget or self.budget_factor is not None)

    @property
    def has_factor(self) -> bool:
        return self.deadline_factor is not None or self.budget_factor is not None

    def value(self, makespan: float, cost: float, energy: float, imbalance: float = 0.0) -> float:
        terms = zip(
            (*self.weights, self.imbalance), (makespan, cost, energy, imbalance), strict=True
        )
        return sum(weight * figure for weight, figure in terms if weight)

    def unmet(self, makespan: float, cost: float) -> tuple[str, ...]:
        """The limits that these figures break. A run that never ends keeps none."""
        checks = (("deadline", self.deadline, makespan), ("budget", self.budget, cost))
        return tuple(
            name
            for name, most, figure in checks
            if most is not None and (figure > most * _SLACK or makespan == math.inf)
        )

    def excess(self, makespan: float, cost: float) -> float:
        """How far they are over the limits: 0.5 for half as much again as one limit allows."""
        pairs = (makespan, self.deadline), (cost, self.budget)
        return sum(max(0.0, figure / most - 1) for figure, most in pairs if most)

    def excess_misses(self, miss_chance: float) -> float:
        """The share of executions that miss, beyond what the confidence allows."""
        allowed = 1 - (self.confidence or 1)
        return 1.0 if miss_chance == 1 else max(0.0, round(miss_chance - allowed, 12))


def parse_objective(spec: str) -> Objective:
    if not isinstance(spec, str):
        raise WfsimError(f"an objective is a name or a function of a plan, not {spec!r:.60}")
    name, options = parse_spec(spec)
    name = name.lower()
    if name == "weighted":
        with located(spec):
            weights = _weights(**bind(_weights, options))
    elif name not in METRICS:
        raise unknown("objective", name, (*METRICS, "weighted"))
    elif options:
        raise WfsimError(f"{spec}: only 'weighted' has parameters; see --deadline and --budget")
    else:
        weights = _weights(**{name: 1.0})
    return Objective(spec.strip().lower(), weights[:3], imbalance=weights[3])


def constrained(
    objective: Objective,
    deadline: float | str | None,
    budget: float | str | None,
    confidence: float | None,
) -> Objective:
    if confidence is not None:
        check_amount(confidence, "the confidence", positive=True)
        if confidence > _MOST_CONFIDENCE:
            raise WfsimError(
                f"a confidence is a share such as 0.95, up to {_MOST_CONFIDENCE}, not {confidence}"
            )
        if deadline is None and budget is None:
            raise WfsimError("a confidence needs a deadline or a budget to be confident of")
    seconds, deadline_factor = _limit(deadline, "the deadline", parse_seconds)
    money, budget_factor = _limit(budget, "the budget", _number)
    return replace(
        objective,
        deadline=seconds,
        budget=money,
        confidence=confidence and float(confidence),
        deadline_factor=deadline_factor,
        budget_factor=budget_factor,
    )


def _limit(
    given: float | str | None, what: str, read: Callable[[Any], float]
) -> tuple[float | None, float | None]:
    """An amount, or a factor."""
    if given is None:
        return None, None
    if isinstance(given, str) and (match := _FACTOR.fullmatch(given)):
        check_amount(factor := _number(match[1]), f"the factor of {what}")
        return None, factor
    check_amount(amount := read(given), what, positive=True)
    return float(amount), None


def _number(given: Any) -> Any:
    try:
        return float(given) if isinstance(given, str) else given
    except ValueError:
        raise WfsimError(f"{given!r} is neither a number nor a factor such as factor:0.1") from None


def _weights(
    makespan: Amount = 0.0, cost: Amount = 0.0, energy: Amount = 0.0, imbalance: Amount = 0.0
) -> tuple[float, float, float, float]:
    if not (makespan or cost or energy or imbalance):
        raise WfsimError("give at least one weight, as in weighted:makespan=1:cost=100")
    return makespan, cost, energy, imbalance
