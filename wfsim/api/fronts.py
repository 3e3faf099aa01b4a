"""Trading off makespan, cost and energy."""

from collections.abc import Iterable

from wfsim.algorithms.fronts import choose_front, front_with, prepare_front
from wfsim.model.front import Front, parse_metrics
from wfsim.model.platform import Platform
from wfsim.model.workflow import Workflow
from wfsim.support.allowance import Allowance, Progress
from wfsim.support.expect import expect
from wfsim.support.numbers import check_count


def front(
    workflow: Workflow,
    platform: Platform,
    scheduler: str = "pareto",
    *,
    of: str | Iterable[str] = ("makespan", "cost"),
    seed: int = 0,
    evaluations: int | None = None,
    time_limit: float | None = None,
    model: str | None = None,
    progress: Progress | None = None,
) -> Front:
    """Find the plans that no other beats on two or three of 'makespan', 'cost' and 'energy'.

    `scheduler` is 'pareto', 'moheft' or 'nsga-ii', or a spec such as 'moheft:k=50'. With neither
    `evaluations` nor `time_limit`, a search gets 30,000 evaluations. The plans allow for the
    platform's effects unless `model` is 'ideal'. `progress` is called with the share done.
    """
    expect(workflow, Workflow, "wfsim.load_workflow")
    expect(platform, Platform, "wfsim.load_platform")
    check_count(seed, "the seed", least=0)
    choice, metrics = choose_front(scheduler), parse_metrics(of)
    setting = prepare_front(workflow, platform, metrics, choice.model or model)
    allowance = Allowance(evaluations, time_limit, progress)
    return front_with(choice, setting, metrics, allowance, int(seed))
