"""How many executions it takes to tell whether a plan keeps its limits in a share of them."""

import math

from wfsim.model.workflow import Workflow

SURE, EARLY = 2.0, 3.0  # standard errors: after all executions of a test, and before its end
_WORK = 350_000  # tasks and edges that the cloud executes in a few seconds
_FEWEST, _MOST = 100, 2000


def affordable_executions(workflow: Workflow) -> int:
    return min(_MOST, max(_FEWEST, _WORK // (len(workflow.tasks) + len(workflow.edges))))


def executions_to_pass(share: float) -> int:
    """So many with no miss beat the share by `EARLY` standard errors."""
    return math.ceil(EARLY**2 * share / (1 - share))


def executions_of_a_test(workflow: Workflow, share: float) -> int:
    return max(affordable_executions(workflow), executions_to_pass(share))


def with_margin(share: float, executions: int, errors: float) -> float:
    """The share, and on top of it so many standard errors of a count of these executions."""
    return share + errors * math.sqrt(share * (1 - share) / executions)
