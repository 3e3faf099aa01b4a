"""How many executions it takes to tell whether a plan keeps its limits in a share of them."""

import math

from wfsim.model.platform import Platform
from wfsim.model.workflow import Workflow

# In standard errors.
FINAL_ERRORS, EARLY_ERRORS = 1.0, 3.0  # over the share, to pass a test at its end or before
_SAMPLING_ERRORS = 2.0  # what chance can explain
_WORK = 350_000  # tasks and transfers that the cloud executes in some seconds
_FEWEST, _MOST = 100, 3000


def affordable_executions(workflow: Workflow, platform: Platform) -> int:
    size = len(workflow.tasks) + len(workflow.edges)
    if platform.storage_bandwidth:
        size += sum(len(task.inputs) + len(task.outputs) for task in workflow.tasks)
    return min(_MOST, max(_FEWEST, _WORK // size))


def executions_to_pass(share: float) -> int:
    """So many with no miss beat the share by `EARLY_ERRORS` standard errors."""
    return math.ceil(EARLY_ERRORS**2 * share / (1 - share))


def executions_of_a_test(workflow: Workflow, platform: Platform, share: float) -> int:
    return max(affordable_executions(workflow, platform) * 2 // 3, executions_to_pass(share))


def with_margin(share: float, executions: int, errors: float) -> float:
    """The share, and on top of it so many standard errors of a count of these executions."""
    return share + errors * math.sqrt(share * (1 - share) / executions)


def is_refuted(share: float, kept: float, executions: int) -> bool:
    """Whether the share that was `kept` is further under it than sampling error can explain."""
    return executions > 0 and kept < with_margin(share, executions, -_SAMPLING_ERRORS)
