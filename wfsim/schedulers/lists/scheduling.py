"""Makes a scheduler of a list heuristic."""

from collections.abc import Callable

import numpy as np

from wfsim.evaluation.instance import Instance
from wfsim.evaluation.schedule import Schedule
from wfsim.schedulers.context import Context, Found, Scheduler
from wfsim.schedulers.setting import Setting


def as_scheduler(heuristic: Callable[[Instance], Schedule]) -> Scheduler:
    def schedule(context: Context) -> Found:
        found = Found(within_max_vms(heuristic, context.setting))
        context.allowance.spend(1)
        return found

    schedule.__doc__ = heuristic.__doc__
    return schedule


def within_max_vms(heuristic: Callable[[Instance], Schedule], setting: Setting) -> Schedule:
    """If it leases too many VMs, it starts again on those that it used most."""
    schedule, cap = heuristic(setting.instance), setting.platform.max_vms
    if not cap or np.count_nonzero(load := np.bincount(schedule.vm)) <= cap:
        return schedule
    fleet = schedule.fleet[np.sort(np.argsort(-load, kind="stable")[:cap])]
    return heuristic(setting.on_fleet(tuple(fleet.tolist())).instance)._replace(fleet=fleet)
