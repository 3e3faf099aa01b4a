"""L-ACO (Wu, Ishikawa, Zhu, Xia and Wen 2017)."""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.models import Figures
from wfsim.evaluation.offer import Offer
from wfsim.evaluation.schedule import Schedule
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.published.prolis import Lister, Theta
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, kernel
from wfsim.support.spec import Count

_KEPT, _FAINTEST = 0.8, 0.2  # of the pheromone
_MEMORY = 8  # iterations, after which a deposit is down to the faintest
_RELAXED = 0.7  # the share of the iterations in which the deadline is looser


class _Ant(NamedTuple):
    figures: Figures
    schedule: Schedule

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


def l_aco(
    context: Context, *, ants: Count = 20, iterations: Count = 50, theta: Theta = 1.5
) -> Found:
    """For a deadline: ants search for the order in which ProLiS places the tasks.

    Wu, Ishikawa, Zhu, Xia and Wen 2017. An allowance that is too small for all the iterations
    quickens the deadline's tightening.
    """
    rng, allowance, deadline = context.rng, context.allowance, context.objective.deadline or np.inf
    lister = Lister(context.setting.offered.guide, theta, rng)
    offer, tasks = lister.offer, lister.guide.task_count
    slowest = offer.runtime.sum(axis=0).max() + offer.boot.min()
    records = (
        context.objective.weights == (0, 1, 0)
        and not context.objective.budget
        and context.setting.trusts_ledger
    )
    trails, rank, scratch = _Trails(tasks), lister.draw_ranks(), np.zeros((3, tasks), dtype=INDEX)
    best: list[_Ant] = []
    with allowance.interruptible():
        for iteration in range(iterations):
            progress = max(iteration / iterations, allowance.share_spent)
            working = (
                deadline + max(0.0, slowest - deadline) * max(0.0, 1 - progress / _RELAXED) ** 4
            )
            appeal, swarm = np.maximum(rank / (rank.max() or 1.0), 1e-100) ** 2, list[_Ant]()
            while len(swarm) < ants and not (swarm and allowance.exhausted):
                rank, weight = lister.draw_ranks(), appeal * trails.common
                draws = rng.random(tasks)
                _walk(offer, trails.follower, trails.level, appeal, weight, draws, *scratch)
                swarm.append(_Ant(*lister.place(scratch[0], rank, working)))
                allowance.spend(1)
            leader = min(swarm, key=lambda ant: ant.key(working))
            layer = best[0] if best and rng.random() < 0.1 else leader
            trails.update(layer.schedule.order, 0.5 + 1 / max(layer.figures.cost, 1e-30))
            best = [min([*best, leader], key=lambda ant: ant.key(working))]
            if records and working == deadline and not best[0].key(deadline)[0]:
                allowance.record(best[0].figures.cost, 0)
            if allowance.exhausted:
                break
    return Found(best[0].schedule)


@kernel
def _walk(
    offer: Offer,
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
        waiting[task] = offer.first_edge[task + 1] - offer.first_edge[task]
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
        for edge in range(offer.first_child[previous], offer.first_child[previous + 1]):
            waiting[offer.child[edge]] -= 1
            if waiting[offer.child[edge]] == 0:
                ready[count] = offer.child[edge]
                count += 1
