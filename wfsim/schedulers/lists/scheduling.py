"""Makes a scheduler of a list heuristic."""

from collections.abc import Callable

import numpy as np

from wfsim.evaluation.decoding import Solution
from wfsim.evaluation.instance import Instance
from wfsim.schedulers.context import Context, Found, Scheduler


def as_scheduler(heuristic: Callable[[Instance], Solution]) -> Scheduler:
    def schedule(context: Context) -> Found:
        setting, solution = context.setting, heuristic(context.instance)
        context.allowance.spend(1)
        cap = setting.platform.max_vms
        load = np.bincount(context.instance.arrays.slot_vm[solution.slot]) if cap else np.zeros(0)
        if np.count_nonzero(load) <= (cap or 0):
            return Found(solution)
        # It has leased too many, so it starts again on those that it used most.
        fleet = [setting.pool[vm] for vm in sorted(np.argsort(-load, kind="stable")[:cap])]
        return Found(heuristic(setting.on_fleet(fleet).instance), fleet=fleet)

    schedule.__doc__ = heuristic.__doc__
    return schedule
