"""Encodings: a position in a box to a schedule, and a population of them to scores."""

from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from wfsim.evaluation.decoding import place_by_rule, schedule_of, within_cap
from wfsim.evaluation.demand import Demand, size_classes
from wfsim.evaluation.earliest import Board, new_board, place_earliest, wipe
from wfsim.evaluation.instance import Arrays
from wfsim.evaluation.placement import EARLIEST_FINISH, NO_SURCHARGE
from wfsim.evaluation.population import Population
from wfsim.evaluation.ranking import Ready, Sorter, begin, new_ready, new_sorter, sort_tasks, take
from wfsim.evaluation.schedule import Schedule
from wfsim.evaluation.scorers import Scorer
from wfsim.evaluation.scoring import Pricing, score
from wfsim.evaluation.timeline import Timeline, append, clear, new_timeline, timeline_to_append
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import (
    as_int,
    expect_short_loops,
    generic,
    helper,
    kernel,
    prefer_wide_vectors,
)

EncodingName = Literal["mapping", "mapping-order", "priority"]


class _ByPriority(NamedTuple):
    sorter: Sorter
    ready: Ready


class _Hosts(NamedTuple):
    """The VMs that are large enough for each class of tasks."""

    size_class: Integers  # [task]
    choices: Integers  # [class]
    vm: Integers  # [class, number]


class _AnySlot(NamedTuple):
    slots: Integers
    no_surcharge: Floats


_Placer = _Hosts | Board | _AnySlot | None


def _hosts_of(demand: Demand) -> _Hosts:
    size_class, holds = size_classes(demand)
    vm = np.argsort(~holds, axis=1, kind="stable")
    return _Hosts(size_class.astype(INDEX), holds.sum(axis=1), vm.astype(INDEX))


class Encoding:
    """A position is a slot number for each task, or a priority for each task, or both.

    Where VMs are pooled, a task's number counts only the VMs that are large enough for it.
    """

    def __init__(self, scorer: Scorer, name: EncodingName, cap: int | None = None) -> None:
        """`cap` is the most VMs that a schedule may use."""
        self._instance = instance = scorer.model.guide
        self._scorer, self._cap, tasks = scorer, cap, instance.task_count
        has_slots, has_priorities = name != "priority", name != "mapping"
        self._hosts = hosts = _hosts_of(instance.demand) if has_slots and instance.demand else None
        choices = hosts.choices[hosts.size_class] if hosts else np.full(tasks, len(instance.slots))
        parts = [choices.astype(float)] * has_slots + [np.ones(tasks)] * has_priorities
        self.high, self._has_slots = np.concatenate(parts), has_slots
        self.low = np.zeros_like(self.high)
        self._timeline = (
            timeline_to_append(instance) if has_slots else new_timeline(instance, fills_gaps=True)
        )
        self._order = instance.rank_order.copy()
        # numba leaves out the code for what is None.
        self._queue = _ByPriority(new_sorter(tasks), new_ready(tasks)) if has_priorities else None
        self._placer: _Placer = hosts
        if not has_slots:
            self._placer = (
                _AnySlot(instance.slots, NO_SURCHARGE) if instance.demand else new_board(instance)
            )
        self._pricing = scorer.pricing

    def scores(self, positions: Floats) -> Floats:
        """The score of each row. The rows must be inside the box."""
        if self._cap or not self._scorer.is_compiled:
            return np.array([self._scorer.score(self.decode(position)) for position in positions])
        if self._queue or self._hosts or len(positions) == 1:
            return self._decode_each(positions)
        return self._population.scores(positions)

    def decode(self, position: Floats) -> Schedule:
        self._decode_each(position[None])
        if self._hosts:  # in another order, its VMs would admit the tasks at other times
            schedule = self._instance.schedule(self._order.copy(), self._timeline.slot)
        else:
            schedule = schedule_of(self._instance, self._timeline, self._order)
        return within_cap(self._instance, schedule, self._cap) if self._cap else schedule

    def encode(self, schedule: Schedule) -> Floats:
        """The position nearest to a schedule that was built in the order of upward rank."""
        slot, hosts = self._instance.slots_of(schedule), self._hosts
        number = (hosts.vm[hosts.size_class] == slot[:, None]).argmax(axis=1) if hosts else slot
        parts = [number + 0.5] * self._has_slots
        if self._queue:
            order = schedule.order if self._has_slots else self._instance.rank_order
            parts.append(1 - (np.argsort(order) + 0.5) / len(order))
        return np.concatenate(parts)

    @cached_property
    def _population(self) -> Population:
        return Population(self._instance, self._pricing)

    def _decode_each(self, positions: Floats) -> Floats:
        scores = np.empty(len(positions))
        board = self._placer if isinstance(self._placer, Board) else None
        state = self._timeline, self._order, self._queue, self._placer, board, self._pricing
        _decode_each(self._instance.arrays, *state, positions, scores)
        return scores


@helper
def _on_its_slot(
    placer: None, arrays: Arrays, timeline: Timeline, task: int, number: float
) -> None:
    append(arrays, timeline, task, as_int(INDEX(min(number, len(arrays.slot_vm) - 1))))


@helper
def _on_its_host(
    placer: _Hosts, arrays: Arrays, timeline: Timeline, task: int, number: float
) -> None:
    size_class = placer.size_class[task]
    vm = placer.vm[size_class, INDEX(min(number, placer.choices[size_class] - 1))]
    append(arrays, timeline, task, as_int(vm))


@helper
def _by_board(placer: Board, arrays: Arrays, timeline: Timeline, task: int, number: float) -> None:
    place_earliest(arrays, timeline, placer, task)


@helper
def _by_rule(
    placer: _AnySlot, arrays: Arrays, timeline: Timeline, task: int, number: float
) -> None:
    place_by_rule(arrays, timeline, task, placer.slots, EARLIEST_FINISH, placer.no_surcharge)


@generic(_on_its_slot, _on_its_host, _by_board, _by_rule)
def _place(placer: _Placer, arrays: Arrays, timeline: Timeline, task: int, number: float) -> None:
    """Where the position's number says, or else where the task finishes first."""
    raise NotImplementedError


@kernel
def _decode_each(
    arrays: Arrays,
    timeline: Timeline,
    order: Integers,
    queue: _ByPriority | None,
    placer: _Placer,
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
            _place(placer, arrays, timeline, task, position[task])
        scores[member] = score(arrays, timeline, pricing)
