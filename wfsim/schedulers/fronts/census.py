"""Goes through every plan of a tiny workflow, but for those whose first tasks are beaten already.

No figure falls as a task is added, so nothing is lost by that. Each partial plan is an evaluation.
Where only the cloud model has the true figures, every whole plan is timed, and no other.
"""

from typing import NamedTuple

import numpy as np

from wfsim.model.platform import certain_effects
from wfsim.schedulers.fronts.archive import Archive, is_beaten, offer
from wfsim.schedulers.fronts.layouts import layout_in
from wfsim.schedulers.fronts.quest import Quest
from wfsim.schedulers.leasing.ledger import (
    CLOSED,
    Ledger,
    append_on,
    candidates,
    clear,
    entry_of,
    take,
    totals,
)
from wfsim.schedulers.leasing.market import Market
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
    orders_differ: bool  # whether the order of tasks on different cores can matter


class Census:
    @staticmethod
    def suits(quest: Quest) -> bool:
        most = _MOST_TASKS if quest.is_exact else _MOST_TASKS - 2
        return quest.tasks <= most and len(quest.market.cores) <= _MOST_ENTRIES

    def __init__(self, quest: Quest) -> None:
        candidate, core, tried, turn_of = np.zeros((4, quest.tasks), dtype=np.int64)
        order, turn = np.zeros(quest.tasks, dtype=INDEX), np.zeros(1, dtype=np.int64)
        effects = set(certain_effects(platform := quest.setting.platform))
        by_turn = platform.dispatch_interval or effects & {"shared storage", "per-file transfers"}
        flags = quest.is_exact, bool(by_turn and not quest.is_exact)
        self._quest, self._path = quest, _Path(order, candidate, core, tried, turn_of, turn, *flags)

    def go_on(self, steps: int) -> None:
        quest, path = self._quest, self._path
        while steps and path.turn[0] >= 0 and not quest.is_done:
            batch = quest.allowance.allow(steps) if quest.is_exact else 1
            taken = _visit(quest.market, quest.ledger, path, quest.archive, batch)
            if taken and not quest.is_exact:
                quest.weigh(layout_in(quest.ledger, path.order))
            else:
                quest.spend(taken)
            steps -= batch
            quest.is_complete = bool(path.turn[0] < 0 and quest.archive.grain[0] == 0)


@kernel
def _visit(market: Market, ledger: Ledger, path: _Path, archive: Archive, steps: int) -> int:
    """Depth first, for at most so many steps. Gives the steps taken."""
    taken = 0
    while path.turn[0] >= 0 and taken < steps:
        turn = path.turn[0]
        clear(market, ledger)
        for task in range(len(path.order)):
            path.turn_of[task] = len(path.order)
        for earlier in range(turn):
            _place(market, ledger, path, as_int(earlier))
        if not _choose(market, ledger, path, turn):
            path.tried[turn], path.turn[0] = 0, turn - 1
            continue
        _place(market, ledger, path, turn)
        path.tried[turn] += 1
        is_whole, figures = turn == len(path.order) - 1, totals(market, ledger)
        taken += is_whole or path.is_exact
        if is_whole and path.is_exact:
            offer(archive, figures, path.order, ledger)
        elif not (is_whole or (path.is_exact and is_beaten(archive, figures))):
            path.turn[0] += 1
    return taken


@helper
def _place(market: Market, ledger: Ledger, path: _Path, turn: int) -> None:
    task, vm = as_int(path.order[turn]), take(market, ledger, path.candidate[turn])
    append_on(market, ledger, task, vm, path.core[turn])
    path.turn_of[task] = turn


@helper
def _choose(market: Market, ledger: Ledger, path: _Path, turn: int) -> bool:
    """Set the turn's next task, candidate and core, if there is one."""
    tasks, places = len(path.order), candidates(market, ledger)
    while path.tried[turn] < tasks * places * (turn + 1):
        rest, task = divmod(path.tried[turn], tasks)
        core, candidate = divmod(rest, places)
        entry = entry_of(market, ledger, candidate)
        if entry != CLOSED and core < market.cores[entry]:
            path.order[turn], path.candidate[turn], path.core[turn] = task, candidate, core
            if path.turn_of[task] > turn and _is_first_way(market, ledger, path, turn):
                return True
        path.tried[turn] += 1
    return False


@helper
def _is_first_way(market: Market, ledger: Ledger, path: _Path, turn: int) -> bool:
    """Whether the task is ready, and no other order or numbering of cores gives the same plan."""
    task, vm, core = path.order[turn], path.candidate[turn], path.core[turn]
    after, cores_in_use = -1, 0  # the last turn that the task must follow
    for edge in range(market.first_edge[task], market.first_edge[task + 1]):
        after = max(after, path.turn_of[market.parent[edge]])
    for earlier in range(turn):
        if ledger.vm[path.order[earlier]] == vm:
            cores_in_use = max(cores_in_use, path.core[earlier] + 1)
            if path.core[earlier] == core:
                after = max(after, earlier)
    is_first = after < turn and core <= cores_in_use
    for earlier in range(after + 1, turn):
        is_first &= path.orders_differ or path.order[earlier] < task
    return is_first
