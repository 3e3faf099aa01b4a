"""Simulated annealing over a task order and pins, decoded by earliest finish with insertion."""

import math
from typing import NamedTuple

import numpy as np

from wfsim.evaluation.decoding import place_by_rule, schedule_of
from wfsim.evaluation.demand import fits
from wfsim.evaluation.instance import Arrays, Instance, transfer_time
from wfsim.evaluation.placement import EARLIEST_FINISH, NO_SURCHARGE, UNPINNED
from wfsim.evaluation.room import task_before
from wfsim.evaluation.schedule import Schedule
from wfsim.evaluation.timeline import (
    Timeline,
    clear,
    makespan,
    new_timeline,
    occupy,
    place_on,
    vacate,
)
from wfsim.schedulers.makespan import tuning
from wfsim.schedulers.makespan.moves import MakespanWalk, mutate
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, helper, kernel
from wfsim.support.random import draw, new_draws, pick

_CURRENT, _BEST = 0, 1
_TRIES = 8  # for a change that changes the schedule


class Style(NamedTuple):
    sticky: bool  # every task stays pinned where it was placed
    odds: Floats  # of each move, added up


class _Kept(NamedTuple):
    order: Integers
    pin: Integers
    gap: Integers
    scores: Floats  # of the accepted schedule, and of the best
    best_order: Integers
    best_slot: Integers
    best_start: Floats
    best_finish: Floats
    tail: Floats
    slots: Integers
    no_surcharge: Floats


class MakespanAnnealer:
    def __init__(
        self, instance: Instance, tail: Floats, rng: np.random.Generator, fills_gaps: bool = True
    ) -> None:
        self._instance, tasks = instance, instance.task_count
        self._timeline = new_timeline(instance, fills_gaps)
        order, turn, slot, marks, spare, *kept = np.zeros((9, tasks), dtype=INDEX)
        pin, kept_pin = np.zeros((2, tasks), dtype=np.int32)
        start, best_start, best_finish = np.zeros((3, tasks))
        critical, draws = np.zeros(tasks + 1, dtype=np.int64), new_draws(rng)
        self._walk = MakespanWalk(order, pin, turn, slot, start, critical, marks, spare, draws)
        self._kept = _Kept(
            kept[0], kept_pin, kept[1], np.zeros(2), kept[2], kept[3], best_start, best_finish,
            tail, instance.slots, NO_SURCHARGE,
        )  # fmt: skip

    def restart(self, schedule: Schedule, style: Style, keeps_slots: bool = True) -> None:
        """Go on from this schedule, or from its order alone."""
        walk, self._style = self._walk, style
        walk.order[:] = schedule.order
        walk.pin[:] = self._instance.slots_of(schedule) if keeps_slots else UNPINNED
        if keeps_slots and not style.sticky:
            _drop_needless_pins(self._instance.arrays, self._timeline, walk, self._kept)
        self._kept.scores[:] = np.inf

    def run(self, steps: int, hot: float, cold: float, enough: float) -> tuple[int, int]:
        """Temperatures are shares of the score. Returns the steps taken, and the best one."""
        return _anneal(
            self._instance.arrays, self._timeline, self._walk, self._kept, self._style,
            steps, hot, cold, enough,
        )  # fmt: skip

    def propose(self, keeps_last: bool, limit: float) -> Schedule | None:
        """For a scorer in Python: keep or drop the last proposal, and make another.

        The first after a restart is the schedule itself. None is one that ends after `limit`.
        """
        arguments = self._instance.arrays, self._timeline, self._walk, self._kept, self._style
        is_short = _propose(*arguments, keeps_last, limit)
        return schedule_of(self._instance, self._timeline, self._walk.order) if is_short else None

    @property
    def best_score(self) -> float:
        """The best since the last restart."""
        return float(self._kept.scores[_BEST])

    def best(self) -> Schedule:
        kept = self._kept
        times = self._timeline._replace(
            slot=kept.best_slot, start=kept.best_start, finish=kept.best_finish
        )
        return schedule_of(self._instance, times, kept.best_order)


@kernel
def _anneal(
    arrays: Arrays,
    timeline: Timeline,
    walk: MakespanWalk,
    kept: _Kept,
    style: Style,
    steps: int,
    hot: float,
    cold: float,
    enough: float,
) -> tuple[int, int]:
    temperature, cooling, best_step = hot, (cold / hot) ** (1 / steps), 0
    for step in range(1, steps + 1):
        first, limit = 0, np.inf
        if kept.scores[_CURRENT] < np.inf:
            first = _change(arrays, walk, style)
            # Drawing the threshold first lets a hopeless decode stop early.
            limit = kept.scores[_CURRENT] * (1 + 1e-13 - temperature * math.log(1 - draw(walk)))
        temperature *= cooling

        value = _decode(arrays, timeline, walk, kept, first, limit)
        if value < kept.scores[_BEST] * (1 - 1e-13):
            kept.scores[_BEST], best_step = value, step
            for task in range(len(walk.order)):
                kept.best_order[task], kept.best_slot[task] = walk.order[task], timeline.slot[task]
                kept.best_start[task] = timeline.start[task]
                kept.best_finish[task] = timeline.finish[task]
            if value <= enough:
                return step, step
        if value <= limit:
            kept.scores[_CURRENT] = value
            _accept(arrays, timeline, walk, kept, style.sticky)
        else:
            _undo(walk, kept)
    return steps, best_step


@kernel
def _propose(
    arrays: Arrays,
    timeline: Timeline,
    walk: MakespanWalk,
    kept: _Kept,
    style: Style,
    keeps_last: bool,
    limit: float,
) -> bool:
    is_first, kept.scores[_CURRENT] = kept.scores[_CURRENT] == np.inf, 0.0
    if keeps_last and not is_first:
        _accept(arrays, timeline, walk, kept, style.sticky)
    for _ in range(_TRIES):
        first = 0
        if not is_first:
            _undo(walk, kept)
            first = _change(arrays, walk, style)
        if _decode(arrays, timeline, walk, kept, first, limit) == np.inf:
            return False
        for task in range(len(walk.order)):
            has_moved = timeline.slot[task] != walk.slot[task]
            if is_first or has_moved or timeline.start[task] != walk.start[task]:
                return True
    return False


@helper
def _change(arrays: Arrays, walk: MakespanWalk, style: Style) -> int:
    first = len(walk.order)
    for _ in range(1 if draw(walk) < tuning.ONE_MOVE else 2):
        first = min(first, mutate(arrays, walk, pick(walk, style.odds)))
    return first


@helper
def _undo(walk: MakespanWalk, kept: _Kept) -> None:
    for task in range(len(walk.order)):
        walk.order[task], walk.pin[task] = kept.order[task], kept.pin[task]


@helper
def _decode(
    arrays: Arrays, timeline: Timeline, walk: MakespanWalk, kept: _Kept, first: int, limit: float
) -> float:
    clear(arrays, timeline)
    for turn in range(len(walk.order)):
        task = as_int(walk.order[turn])
        if turn < first:
            slot, gap = as_int(walk.slot[task]), as_int(kept.gap[task])
            occupy(arrays, timeline, task, slot, walk.start[task], gap)
            continue
        if walk.pin[task] == UNPINNED or not fits(arrays.demand, task, as_int(walk.pin[task])):
            place_by_rule(arrays, timeline, task, kept.slots, EARLIEST_FINISH, kept.no_surcharge)
        else:
            place_on(arrays, timeline, task, as_int(walk.pin[task]))
        kind = arrays.slot_type[timeline.slot[task]]
        if timeline.finish[task] + kept.tail[task, kind] > limit:
            return np.inf
    return makespan(arrays, timeline)


@helper
def _accept(
    arrays: Arrays, timeline: Timeline, walk: MakespanWalk, kept: _Kept, sticky: bool
) -> None:
    last = as_int(0)
    for task in range(len(walk.order)):
        if sticky:
            walk.pin[task] = timeline.slot[task]
        kept.order[task], kept.pin[task] = walk.order[task], walk.pin[task]
        walk.slot[task], walk.start[task] = timeline.slot[task], timeline.start[task]
        kept.gap[task], walk.turn[walk.order[task]] = timeline.gap[task], task
        if timeline.finish[task] > timeline.finish[last]:
            last = task
    count = 0
    while last >= 0 and count < len(walk.order):
        count += 1
        walk.critical[count] = last
        last = _held_up_by(arrays, timeline, last)
    walk.critical[0] = count


@helper
def _held_up_by(arrays: Arrays, timeline: Timeline, task: int) -> int:
    """The parent whose data came last, if the task waited for it; else the task before it."""
    for edge in range(arrays.first_edge[task], arrays.first_edge[task + 1]):
        parent = as_int(arrays.parent[edge])
        transfer = transfer_time(arrays, edge, timeline.slot[parent], as_int(timeline.slot[task]))
        if timeline.finish[parent] + transfer >= timeline.start[task]:
            return parent
    return task_before(timeline.room, task, as_int(timeline.slot[task]), timeline.start[task])


@kernel
def _drop_needless_pins(
    arrays: Arrays, timeline: Timeline, walk: MakespanWalk, kept: _Kept
) -> None:
    clear(arrays, timeline)
    for turn in range(len(walk.order)):
        task = as_int(walk.order[turn])
        place_by_rule(arrays, timeline, task, kept.slots, EARLIEST_FINISH, kept.no_surcharge)
        if timeline.slot[task] == walk.pin[task]:
            walk.pin[task] = UNPINNED
        else:
            vacate(timeline, task)
            place_on(arrays, timeline, task, as_int(walk.pin[task]))
