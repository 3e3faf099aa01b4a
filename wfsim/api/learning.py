"""The environment for reinforcement learning."""

import importlib
import math
from dataclasses import replace
from typing import Any

from wfsim.algorithms.planning import plan_with
from wfsim.algorithms.registry import Registry
from wfsim.algorithms.terms import terms_of
from wfsim.api.solving import setting_of
from wfsim.model.platform import Platform
from wfsim.model.workflow import Workflow
from wfsim.support.allowance import Allowance
from wfsim.support.numbers import check_amount
from wfsim.support.options import Spec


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
    registry = Registry()
    setting = setting_of(workflow, platform, terms_of({"objective": objective}, registry))
    choice = registry.choose("online-round-robin")  # it can do what an agent can
    choice = replace(choice, algorithm=replace(choice.algorithm, name="an agent"))
    template = plan_with(choice, setting, Allowance(), 0)
    return Environment(template, scaled, math.inf if penalty is None else float(penalty))
