"""Finds, before the first run, whatever would make runs of a study fail."""

from collections import Counter
from dataclasses import replace

from wfsim.algorithms.choice import Choice
from wfsim.algorithms.planning import setting_for
from wfsim.optimizers.mealpy import optimizer_class
from wfsim.problems.landscape import benchmark
from wfsim.studies.axes import tasks_of
from wfsim.studies.study import Case, setting_of
from wfsim.support import limits
from wfsim.support.errors import WfsimError, located


def checked(cases: list[Case], choices: list[Choice]) -> list[Case]:
    """The cases, each with the model that it will be planned in."""
    for label, count in Counter(choice.label for choice in choices).items():
        if count > 1:
            raise WfsimError(f"{label} is listed twice")
    built_in = [choice for choice in choices if choice.algorithm.built_in]
    for choice in built_in:
        if choice.algorithm.name == "mealpy":
            optimizer_class(choice.parameters["algorithm"])
    population = max((choice.parameters.get("population", 0) for choice in built_in), default=0)
    cases = [_checked(case, choices, population) for case in cases]
    uses = Counter((c.name, c.platform and c.platform.name, c.terms) for c in cases)
    for (name, platform, _), count in uses.items():
        if count > 1:
            raise WfsimError(f"{name}{f' on {platform}' if platform else ''} is listed twice")
    return cases


def _checked(case: Case, choices: list[Choice], population: int) -> Case:
    with located(case.name):
        size = len(benchmark(case.subject).low) if isinstance(case.subject, str) else tasks_of(case)
        limits.check_limit(population * (size or 0), limits.ARRAY_CELLS, "population x dimensions")
        if setting := setting_of(case):
            for choice in choices:
                setting_for(choice, setting)
                if case.terms.front and choice.model not in (None, setting.model_name):
                    raise WfsimError(
                        f"{choice.label}: fronts are compared by their planned figures, so all "
                        "need the same model; give it for the whole study"
                    )
    model = setting.model_name if setting else "ideal"
    return replace(case, terms=replace(case.terms, model=model))
