"""The environment for reinforcement learning."""

import importlib
import math
from typing import Any

from wfsim.algorithms.planning import plan_with
from wfsim.algorithms.registry import Registry, Spec
from wfsim.api.evaluating import setting_of
from wfsim.model.platform import Platform
from wfsim.model.workflow import Workflow
from wfsim.support.allowance import Allowance
from wfsim.support.errors import WfsimError
from wfsim.support.numbers import check_amount


def environment(
    workflow: Workflow,
    platform: Platform | None = None,
    *,
    objective: Spec = "makespan",
    scaled: bool = False,
    penalty: float | None = None,
) -> Any:
    """A Gymnasium environment over the SimPy cloud. It needs the `gym` extra.

    A step places one ready task: the action is `task * vms + vm`, and the observation's
    `action_mask` marks the valid ones. An episode's rewards add up to minus the objective.

    For a neural network, `scaled` makes each array of an observation flat, with numbers of about 1,
    and `penalty` is what an episode that fails is charged in place of infinity.
    """
    importlib.import_module("wfsim.gym")  # which registers the id, or says what to install
    from wfsim.learning.environment import Environment

    if penalty is not None:
        check_amount(penalty, "the penalty")
    setting = setting_of(workflow, platform, objective)
    if setting.leases:
        raise WfsimError(
            "an agent places tasks on VMs that exist, and cannot lease any; "
            'give each [[vm]] a number for its count in place of "any"'
        )
    template = plan_with(Registry().choose("online-round-robin"), setting, Allowance(), 0)
    return Environment(template, scaled, math.inf if penalty is None else float(penalty))
