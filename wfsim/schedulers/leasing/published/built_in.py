"""Their names, parameters and needs. Each is loaded only when it runs."""

from typing import Annotated

import msgspec

from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.setting import Setting
from wfsim.support.algorithm import Algorithm
from wfsim.support.errors import WfsimError
from wfsim.support.spec import Count

_Theta = Annotated[float, msgspec.Meta(ge=1, le=1e6)]


def ic_pcp(context: Context) -> Found:
    """For a deadline: each partial critical path goes whole to the cheapest VM that fits it.

    Abrishami, Naghibzadeh and Epema 2013.
    """
    from wfsim.schedulers.leasing.published.ic_pcp import place_paths

    return place_paths(context)


def prolis(context: Context, *, theta: _Theta = 1.5) -> Found:
    """For a deadline: each task gets a share of it, and the cheapest VM that keeps to that.

    Wu, Ishikawa, Zhu, Xia and Wen 2017.
    """
    from wfsim.schedulers.leasing.published.prolis import share_deadline

    return share_deadline(context, theta)


def l_aco(
    context: Context, *, ants: Count = 20, iterations: Count = 50, theta: _Theta = 1.5
) -> Found:
    """For a deadline: ants search for the order in which ProLiS places the tasks.

    Wu, Ishikawa, Zhu, Xia and Wen 2017.
    """
    from wfsim.schedulers.leasing.published.l_aco import send_ants

    return send_ants(context, ants, iterations, theta)


def bheft(context: Context) -> Found:
    """For a budget: each task gets a share of it, and the earliest finish that this affords.

    Zheng and Sakellariou 2013.
    """
    from wfsim.schedulers.leasing.published.bheft import share_budget

    return share_budget(context)


BASELINES = [
    Algorithm("scheduler", "ic-pcp", ic_pcp, deterministic=True, built_in=True),
    Algorithm("scheduler", "prolis", prolis, built_in=True),
    Algorithm("scheduler", "l-aco", l_aco, built_in=True),
    Algorithm("scheduler", "bheft", bheft, deterministic=True, built_in=True),
]


def check_baseline(algorithm: Algorithm, setting: Setting) -> None:
    """Refuse a setting that lacks what one of these works by. Any other algorithm passes."""
    if algorithm not in BASELINES:
        return
    name, platform, objective = algorithm.name, setting.platform, setting.objective
    if not any(vm.price for vm in platform.vms):
        raise WfsimError(f"{name} weighs the prices of VMs, and platform {platform.name} has none")
    need, given = "deadline", objective.deadline
    if algorithm.function is bheft:
        need, given = "budget", objective.budget
    if given is None:
        raise WfsimError(f"{name} needs a {need}; give one, as an amount or such as factor:0.1")
