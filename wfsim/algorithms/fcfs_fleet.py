"""`fcfs-fleet`. The compiled dispatch proposes fleets, and `online-fcfs` in SimPy decides."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from wfsim.algorithms.choice import rehearsed
from wfsim.cloud.policies import fcfs, fcfs_on
from wfsim.evaluation.exactness import figures_suffice
from wfsim.evaluation.models import Figures
from wfsim.evaluation.schedule import Schedule
from wfsim.evaluation.scoring import Goal, goal_of
from wfsim.model.workflow import task_numbers
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.setting import Setting
from wfsim.support.algorithm import Algorithm
from wfsim.support.arrays import INDEX
from wfsim.support.errors import WfsimError

if TYPE_CHECKING:
    from wfsim.schedulers.fleet.dispatched import Fleet

_FOR_SEARCH = 0.9  # of the allowance
_REHEARSALS, _REHEARSED_WORK = (3, 40), 200_000  # the fewest and most, and their tasks and edges


def fcfs_fleet(context: Context) -> Found:
    """The best fleet for an engine that follows no plan, and starts whatever is ready and fits."""
    from wfsim.schedulers.fleet.dispatched import DispatchSearch
    from wfsim.schedulers.fleet.entries import on_useful_entries

    goal = goal_of(context.objective)
    with context.allowance.interruptible():
        narrowed, entries = on_useful_entries(context, for_plans=False)
        search = DispatchSearch(narrowed, narrowed.setting.offered.guide, goal, _FOR_SEARCH)
        search.run()
        tried = {tuple(entries[list(fleet)].tolist()): each for fleet, each in search.tried.items()}
        return _confirmed(context, goal, tried)


def _confirmed(context: Context, goal: Goal, tried: dict["Fleet", Figures]) -> Found:
    """Rehearses fleets for as long as one promises more, given how far off the last promise was."""
    from wfsim.schedulers.fleet.scores import is_better, key_of

    allowance, workflow = context.allowance, context.setting.workflow
    most = np.clip(_REHEARSED_WORK // (len(workflow.tasks) + len(workflow.edges)), *_REHEARSALS)
    best, found, flattery = None, None, np.ones(3)
    for _ in range(min(most, len(tried))):
        figures = (np.array(list(tried.values())) * flattery).tolist()
        keys = dict(zip(tried, (key_of(goal, *each) for each in figures), strict=True))
        fleet = min(keys, key=lambda fleet: (keys[fleet], len(fleet)))
        if best and (allowance.exhausted or not is_better(keys[fleet], best)):
            break
        allowance.spend(int(best is not None))  # the first only makes the plan
        rival, promised = _dispatched_on(fleet, context), np.array(tried.pop(fleet))
        true = np.array(_figures_of(rival.fixed or {}))
        flattery = np.divide(true, promised, out=np.ones(3), where=promised > 0)
        if best is None or is_better(key_of(goal, *true), best):
            best, found = key_of(goal, *true), rival
            if not best.excess:
                allowance.record(best.value, 0)
    assert found
    return found


def _dispatched_on(fleet: "Fleet", context: Context) -> Found:
    """On fixed VMs the plan keeps the whole platform, so there the policy shuns the others."""
    setting = context.setting
    if setting.leases:
        fields = rehearsed(setting.on_fleet(fleet), fcfs, NAME, context.seed, bills=True)
    else:
        fields = rehearsed(setting, partial(fcfs_on, vms=fleet), NAME, context.seed)
    placed, numbers = fields["tasks"], task_numbers(setting.workflow)
    order = np.array([numbers[task.id] for task in placed], dtype=INDEX)
    vm, core = np.zeros((2, len(order)), dtype=INDEX)
    vm[order], core[order] = zip(*((task.vm, task.core) for task in placed), strict=True)
    if setting.leases and len(used := np.unique(vm)) < len(fleet):
        return _dispatched_on(tuple(fleet[number] for number in used), context)
    entries = np.array(fleet) if setting.leases else setting.instance.fleet
    return Found(Schedule(order, vm, core * (not setting.pooled), entries), fixed=fields)


def _figures_of(fields: Mapping[str, Any]) -> Figures:
    makespan = max(fields["_write_time"], max(task.finish for task in fields["tasks"]))
    return Figures(makespan, fields["cost"], fields["energy"])


def _check(setting: Setting) -> None:
    if not figures_suffice(setting.objective, setting.platform):
        raise WfsimError(
            f"{NAME} weighs a fleet by its makespan, cost and energy with nothing random; "
            "use refine for a confidence, the imbalance or your own objective"
        )


NAME = "fcfs-fleet"
FCFS_FLEET = Algorithm(
    "scheduler", NAME, fcfs_fleet, deterministic=True, built_in=True, check=_check, yields_name=True
)
