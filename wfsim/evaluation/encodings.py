"""Encodings: a position in a box to a schedule, and a population of them to scores."""

from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from wfsim.evaluation.decoding import schedule_of, within_cap
from wfsim.evaluation.earliest import Board, new_board, place_earliest, wipe
from wfsim.evaluation.instance import Arrays
from wfsim.evaluation.population import Population
from wfsim.evaluation.ranking import Ready, Sorter, begin, new_ready, new_sorter, sort_tasks, take
from wfsim.evaluation.schedule import Schedule
from wfsim.evaluation.scorers import Scorer
from wfsim.evaluation.scoring import Pricing, score
from wfsim.evaluation.timeline import Timeline, append, clear, new_timeline
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, expect_short_loops, kernel, prefer_wide_vectors

EncodingName = Literal["mapping", "mapping-order", "priority"]


class _ByPriority(NamedTuple):
    sorter: Sorter
    ready: Ready


class Encoding:
    """A position is a slot number for each task, or a priority for each task, or both."""

    def __init__(self, scorer: Scorer, name: EncodingName, cap: int | None = None) -> None:
        """`cap` is the most VMs that a schedule may use."""
        self._instance = instance = scorer.model.guide
        self._scorer, self._cap, tasks = scorer, cap, instance.task_count
        has_slots, has_priorities = name != "priority", name != "mapping"
        self.high = np.repeat([len(instance.slots)] * has_slots + [1.0] * has_priorities, tasks)
        self.high = self.high.astype(float)
        self.low = np.zeros_like(self.high)
        self._timeline = new_timeline(instance, fills_gaps=not has_slots)
        self._order = instance.rank_order.copy()
        # numba leaves out the code for what is None.
        self._queue = _ByPriority(new_sorter(tasks), new_ready(tasks)) if has_priorities else None
        self._board = None if has_slots else new_board(instance)
        self._pricing = scorer.pricing

    def scores(self, positions: Floats) -> Floats:
        """The score of each row. The rows must be inside the box."""
        if self._cap or not self._scorer.is_compiled:
            return np.array([self._scorer.score(self.decode(position)) for position in positions])
        if self._queue or len(positions) == 1:
            return self._decode_each(positions)
        return self._population.scores(positions)

    def decode(self, position: Floats) -> Schedule:
        self._decode_each(position[None])
        schedule = schedule_of(self._instance, self._timeline, self._order)
        return within_cap(self._instance, schedule, self._cap) if self._cap else schedule

    def encode(self, schedule: Schedule) -> Floats:
        """The position nearest to a schedule that was built in the order of upward rank."""
        parts = [] if self._board else [self._instance.slots_of(schedule) + 0.5]
        if self._queue:
            order = self._instance.rank_order if self._board else schedule.order
            parts.append(1 - (np.argsort(order) + 0.5) / len(order))
        return np.concatenate(parts)

    @cached_property
    def _population(self) -> Population:
        return Population(self._instance, self._pricing)

    def _decode_each(self, positions: Floats) -> Floats:
        scores = np.empty(len(positions))
        state = self._timeline, self._order, self._queue, self._board, self._pricing
        _decode_each(self._instance.arrays, *state, positions, scores)
        return scores


@kernel
def _decode_each(
    arrays: Arrays,
    timeline: Timeline,
    order: Integers,
    queue: _ByPriority | None,
    board: Board | None,
    pricing: Pricing | None,
    positions: Floats,
    scores: Floats,
) -> None:
    prefer_wide_vectors()
    expect_short_loops()
    for member in range(len(positions)):
        position = positions[member]
        clear(arrays, timeline)
        if board is not None:
            wipe(arrays, board)
        if queue is not None:
            sort_tasks(position[len(position) - len(order) :], queue.sorter, queue.ready.by_rank)
            begin(arrays, queue.ready)
        for turn in range(len(order)):
            if queue is not None:
                order[turn] = take(arrays, queue.ready)
            task = as_int(order[turn])
            if board is None:
                slot = INDEX(min(position[task], len(arrays.slot_vm) - 1))
                append(arrays, timeline, task, as_int(slot))
            else:
                place_earliest(arrays, timeline, board, task)
        scores[member] = score(arrays, timeline, pricing)
