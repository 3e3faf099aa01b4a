"""L-ACO (Wu, Ishikawa, Zhu, Xia and Wen 2017)."""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.models import Figures
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.interrupt import interrupts_deferred
from wfsim.schedulers.leasing.drafts import Draft, found_of, is_exact, timed
from wfsim.schedulers.leasing.market import Market
from wfsim.schedulers.leasing.published.prolis import Lister
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, kernel

_KEPT, _FAINTEST = 0.8, 0.2  # of the pheromone
_MEMORY = 8  # iterations, after which a deposit is down to the faintest
_RELAXED = 0.7  # the share of the iterations in which the deadline is looser


class _Ant(NamedTuple):
    figures: Figures
    draft: Draft

    def key(self, deadline: float) -> tuple[bool, float]:
        is_late = self.figures.makespan > deadline * (1 + 1e-12)
        return is_late, self.figures.makespan if is_late else self.figures.cost


class _Trails:
    """The pheromone of every pair, kept as the last few deposits over one common level.

    The row after the last task's stands for the start of an order.
    """

    def __init__(self, tasks: int) -> None:
        self.common, self._deposits = 1.0, 0
        self.follower = np.zeros((tasks + 1, _MEMORY), dtype=INDEX)
        self.level = np.zeros((tasks + 1, _MEMORY))

    def update(self, order: Integers, amount: float) -> None:
        rows = np.concatenate(([len(order)], order[:-1]))
        old = (self.level[rows] * (self.follower[rows] == order[:, None])).max(axis=1)
        new = np.minimum(1.0, _KEPT * np.maximum(old, self.common) + amount)
        self.common, self.level = max(_FAINTEST, _KEPT * self.common), _KEPT * self.level
        column, self._deposits = self._deposits % _MEMORY, self._deposits + 1
        self.follower[rows, column], self.level[rows, column] = order, new


def send_ants(context: Context, ants: int, iterations: int, theta: float) -> Found:
    """A budget that is too small for all the iterations quickens the deadline's tightening."""
    rng, budget, deadline = context.rng, context.allowance, context.objective.deadline or np.inf
    lister = Lister(context.setting.offer.guide, theta, rng)
    market, tasks = lister.market, lister.offer.task_count
    slowest = market.runtime.sum(axis=0).max() + market.boot.min()
    records = (
        context.objective.weights == (0, 1, 0)
        and not context.objective.budget
        and is_exact(context.setting)
    )
    trails, rank, scratch = _Trails(tasks), lister.draw_ranks(), np.zeros((3, tasks), dtype=INDEX)
    best: list[_Ant] = []
    with interrupts_deferred() as interrupt:
        for iteration in range(iterations):
            progress = max(iteration / iterations, budget.share_spent)
            working = (
                deadline + max(0.0, slowest - deadline) * max(0.0, 1 - progress / _RELAXED) ** 4
            )
            appeal, swarm = np.maximum(rank / (rank.max() or 1.0), 1e-100) ** 2, list[_Ant]()
            while len(swarm) < ants and not (swarm and (budget.exhausted or interrupt.is_set())):
                rank, weight = lister.draw_ranks(), appeal * trails.common
                _walk(
                    market,
                    trails.follower,
                    trails.level,
                    appeal,
                    weight,
                    rng.random(tasks),
                    *scratch,
                )
                draft = lister.place(scratch[0], rank, working)
                swarm.append(_Ant(timed(market, draft)[0], draft))
                budget.spend(1)
            leader = min(swarm, key=lambda ant: ant.key(working))
            layer = best[0] if best and rng.random() < 0.1 else leader
            trails.update(layer.draft.order, 0.5 + 1 / max(layer.figures.cost, 1e-30))
            best = [min([*best, leader], key=lambda ant: ant.key(working))]
            if records and working == deadline and not best[0].key(deadline)[0]:
                budget.record(best[0].figures.cost, 0)
            if budget.exhausted or interrupt.is_set():
                break
    found = found_of(market, context.setting.platform, best[0].draft)
    return found._replace(interrupted=interrupt.is_set())


@kernel
def _walk(
    market: Market,
    follower: Integers,
    level: Floats,
    appeal: Floats,
    weight: Floats,
    draws: Floats,
    order: Integers,
    waiting: Integers,
    ready: Integers,
) -> None:
    """One ant's order. `weight` is each task's appeal times the common level of pheromone."""
    count, previous, common = 0, len(order), weight[0] / appeal[0]
    for task in range(len(order)):
        waiting[task] = market.first_edge[task + 1] - market.first_edge[task]
        ready[count] = task
        count += waiting[task] == 0
    for turn in range(len(order)):
        for deposit in range(_MEMORY):
            task = follower[previous, deposit]
            weight[task] = max(weight[task], appeal[task] * level[previous, deposit])
        total = 0.0
        for index in range(count):
            total += weight[ready[index]]
        total, index = total * draws[turn] - weight[ready[0]], 0
        while total > 0 and index < count - 1:
            index += 1
            total -= weight[ready[index]]
        for deposit in range(_MEMORY):
            weight[follower[previous, deposit]] = appeal[follower[previous, deposit]] * common
        order[turn] = previous = as_int(ready[index])
        count -= 1
        ready[index] = ready[count]
        for edge in range(market.first_child[previous], market.first_child[previous + 1]):
            waiting[market.child[edge]] -= 1
            if waiting[market.child[edge]] == 0:
                ready[count] = market.child[edge]
                count += 1
