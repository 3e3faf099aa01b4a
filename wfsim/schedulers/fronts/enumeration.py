"""Goes through every plan of a tiny workflow, but for those whose first tasks are beaten already.

No figure falls as a task is added, so nothing is lost by that. Each partial plan is an evaluation.
Where only the cloud model has the true figures, every whole plan is timed, and no other.
"""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.exactness import order_matters
from wfsim.evaluation.ledger import (
    CLOSED,
    Ledger,
    append_on,
    candidates,
    clear,
    entry_of,
    new_ledger,
    schedule_in_ledger,
    take,
    totals,
)
from wfsim.evaluation.offer import Offer, offer_of, slot_count
from wfsim.evaluation.schedule import Schedule
from wfsim.schedulers.archive import Archive, is_beaten, submit, weigh
from wfsim.schedulers.context import Context
from wfsim.support.arrays import INDEX, Integers
from wfsim.support.compiled import as_int, helper, kernel

_MOST_TASKS, _MOST_ENTRIES = 8, 32


class _Path(NamedTuple):
    order: Integers  # [turn], like the next three
    candidate: Integers
    core: Integers
    tried: Integers  # how many choices of the three above
    turn_of: Integers  # [task]
    turn: Integers  # one number: the turn to choose for, or -1 at the end
    is_exact: bool
    order_matters: bool  # whether the order of tasks on different cores can matter


class Enumeration:
    @staticmethod
    def suits(context: Context) -> bool:
        setting = context.setting
        most = _MOST_TASKS if setting.trusts_ledger else _MOST_TASKS - 2
        return len(setting.workflow.tasks) <= most and len(setting.platform.vms) <= _MOST_ENTRIES

    def __init__(self, context: Context, archive: Archive) -> None:
        setting, self._context, self._archive = context.setting, context, archive
        self._offer, tasks = offer_of(setting.offered.guide), len(setting.workflow.tasks)
        self._ledger = new_ledger(self._offer)
        order, turn = np.zeros(tasks, dtype=INDEX), np.zeros(1, dtype=np.int64)
        candidate, core, tried, turn_of = np.zeros((4, tasks), dtype=np.int64)
        flags = setting.trusts_ledger, order_matters(setting.platform, setting.model_name)
        self._path = _Path(order, candidate, core, tried, turn_of, turn, *flags)

    def go_on(self, steps: int) -> None:
        """Once every plan has been tried or ruled out, the allowance is over."""
        allowance, path, archive = self._context.allowance, self._path, self._archive
        while steps and path.turn[0] >= 0 and not allowance.exhausted:
            batch = allowance.allow(steps) if path.is_exact else 1
            taken = _visit(self._offer, self._ledger, path, archive, batch)
            if taken and not path.is_exact:
                weigh(self._context, archive, schedule_in_ledger(self._ledger, path.order))
            else:
                allowance.spend(taken)
            steps -= batch
            allowance.is_over = bool(path.turn[0] < 0 and archive.grain[0] == 0)


@kernel
def _visit(offer: Offer, ledger: Ledger, path: _Path, archive: Archive, steps: int) -> int:
    """Depth first, for at most so many steps. Gives the steps taken."""
    taken = 0
    while path.turn[0] >= 0 and taken < steps:
        turn = path.turn[0]
        clear(offer, ledger)
        for task in range(len(path.order)):
            path.turn_of[task] = len(path.order)
        for earlier in range(turn):
            _place(offer, ledger, path, as_int(earlier))
        if not _choose(offer, ledger, path, turn):
            path.tried[turn], path.turn[0] = 0, turn - 1
            continue
        _place(offer, ledger, path, turn)
        path.tried[turn] += 1
        is_whole, figures = turn == len(path.order) - 1, totals(offer, ledger)
        taken += is_whole or path.is_exact
        if is_whole and path.is_exact:
            submit(archive, figures, Schedule(path.order, ledger.vm, ledger.core, ledger.entry))
        elif not (is_whole or (path.is_exact and is_beaten(archive, figures))):
            path.turn[0] += 1
    return taken


@helper
def _place(offer: Offer, ledger: Ledger, path: _Path, turn: int) -> None:
    task, vm = as_int(path.order[turn]), take(offer, ledger, path.candidate[turn])
    append_on(offer, ledger, task, vm, path.core[turn])
    path.turn_of[task] = turn


@helper
def _choose(offer: Offer, ledger: Ledger, path: _Path, turn: int) -> bool:
    """Set the turn's next task, candidate and core, if there is one."""
    tasks, places = len(path.order), candidates(offer, ledger)
    while path.tried[turn] < tasks * places * (turn + 1):
        rest, task = divmod(path.tried[turn], tasks)
        core, candidate = divmod(rest, places)
        entry = entry_of(offer, ledger, candidate, task)
        if entry != CLOSED and core < slot_count(offer, entry):
            path.order[turn], path.candidate[turn], path.core[turn] = task, candidate, core
            if path.turn_of[task] > turn and _is_first_way(offer, ledger, path, turn):
                return True
        path.tried[turn] += 1
    return False


@helper
def _is_first_way(offer: Offer, ledger: Ledger, path: _Path, turn: int) -> bool:
    """Whether the task is ready, and no other order or numbering of cores gives the same plan."""
    task, vm, core = path.order[turn], path.candidate[turn], path.core[turn]
    after, cores_in_use = -1, 0  # the last turn that the task must follow
    for edge in range(offer.first_edge[task], offer.first_edge[task + 1]):
        after = max(after, path.turn_of[offer.parent[edge]])
    for earlier in range(turn):
        if ledger.vm[path.order[earlier]] == vm:
            cores_in_use = max(cores_in_use, path.core[earlier] + 1)
            if path.core[earlier] == core:
                after = max(after, earlier)
    is_first = after < turn and core <= cores_in_use
    for earlier in range(after + 1, turn):
        is_first &= path.order_matters or path.order[earlier] < task
    return is_first
