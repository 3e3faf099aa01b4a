"""The ideal model as a CP-SAT model.

The solver needs whole numbers, so every time is scaled and rounded *down*. Each real schedule is
then also one of the model, which makes the solver's bound a true bound. Its answer is used only
for the slots and their order, and is timed again in real numbers.
"""

import math
from itertools import combinations, pairwise
from operator import mul
from typing import Any

import numpy as np

from wfsim.evaluation.bounds import bounds_of
from wfsim.evaluation.decoding import timeline_of
from wfsim.evaluation.demand import Demand, fit_table
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.schedule import Schedule
from wfsim.support.arrays import Floats

_TICKS = 1e9  # in the hint's makespan, where no power of ten makes all times whole
_UNITS = 1e6  # of a VM's memory, at most


class ExactModel:
    def __init__(self, cp_model: Any, instance: Instance, hint: Schedule) -> None:
        self._instance, self.model = instance, cp_model.CpModel()
        arrays, bounds = instance.arrays, bounds_of(instance)
        hint = self._in_first_use_order(hint)
        hinted = timeline_of(instance, hint)
        longest = float(hinted.finish.max())
        self.scale = _scale(instance, longest)
        self._horizon = math.ceil(longest * self.scale * (1 + 1e-9))
        # Rounding down shortens a path by under one tick for each task and edge on it.
        loss = 0 if self.scale * longest < _TICKS else 2 * instance.task_count
        least = max(0, self._ticks(bounds.makespan * (1 - 1e-9)) - loss)
        makespan = self.model.new_int_var(least, self._horizon, "")
        self._starts = [self.model.new_int_var(0, self._horizon, "") for _ in hint.order]
        self._on = [[self.model.new_bool_var("") for _ in instance.slots] for _ in hint.order]
        self._lengths = [
            [self._ticks(s) for s in row] for row in arrays.runtime[:, arrays.slot_type]
        ]
        self._ends = [self._add_task(task, makespan) for task in range(instance.task_count)]
        if instance.demand:
            self._add_pooled_vms(instance.demand, makespan)
        else:
            for slot in range(len(instance.slots)):
                self._add_slot(slot, makespan)
        for child in range(instance.task_count):
            for edge in range(arrays.first_edge[child], arrays.first_edge[child + 1]):
                self._add_edge(edge, arrays.parent[edge], child)
        self._break_symmetry()
        for task, slot in enumerate(instance.slots_of(hint)):
            self.model.add_hint(self._starts[task], self._ticks(hinted.start[task]))
            for other, choice in enumerate(self._on[task]):
                self.model.add_hint(choice, bool(other == slot))
        self.model.minimize(makespan)

    def schedule(self, solver: Any) -> Schedule:
        topological = self._instance.topological
        starts, ends = (
            np.array([solver.value(v) for v in times]) for times in (self._starts, self._ends)
        )
        slot = [[solver.value(choice) for choice in row].index(1) for row in self._on]
        order = topological[np.lexsort((ends[topological], starts[topological]))]
        return self._instance.schedule(order, np.array(slot, dtype=order.dtype))

    def _ticks(self, seconds: float) -> int:
        # The nudge keeps 0.29 x 100 from becoming 28. What cannot fit needs no exact length.
        return math.floor(min(seconds * self.scale * (1 + 1e-14), self._horizon + 1))

    def _add_task(self, task: int, makespan: Any) -> Any:
        choices, end = self._on[task], self.model.new_int_var(0, self._horizon, "")
        self.model.add_exactly_one(choices)
        length = sum(ticks * on for ticks, on in zip(self._lengths[task], choices, strict=True))
        self.model.add(end == self._starts[task] + length)
        self.model.add(end <= makespan)
        return end

    def _add_slot(self, slot: int, makespan: Any) -> None:
        tasks = [
            (start, lengths[slot], choices[slot])
            for start, lengths, choices in zip(self._starts, self._lengths, self._on, strict=True)
        ]
        interval = self.model.new_optional_fixed_size_interval_var
        self.model.add_no_overlap([interval(*task, "") for task in tasks])
        self.model.add(sum(ticks * on for _, ticks, on in tasks) <= makespan)

    def _add_pooled_vms(self, demand: Demand, makespan: Any) -> None:
        """At its start, each task has room beside those that are running then.

        The solver's own cumulative constraint can move a task on tick by tick, almost for ever.
        """
        add, tasks = self.model.add, range(len(self._starts))
        for task, vm in np.argwhere(~fit_table(demand)):
            add(self._on[task][vm] == 0)
        running = self._running_at_starts()
        for need, size in zip(demand.need.T, demand.size.T, strict=True):
            amounts, capacities = _whole(need, size)
            for task in tasks:
                held = sum(amounts[other] * runs for other, runs in running[task].items())
                add(held + amounts[task] <= sum(map(mul, capacities, self._on[task])))
            for vm, capacity in enumerate(capacities):
                work = (amounts[t] * self._lengths[t][vm] * self._on[t][vm] for t in tasks)
                add(sum(work) <= capacity * makespan)

    def _running_at_starts(self) -> list[dict[int, Any]]:
        """For each task, whether each other may hold room on its VM as it starts."""
        model, starts = self.model, self._starts
        turns = [model.new_int_var(0, len(starts) - 1, "") for _ in starts]  # for equal starts
        running: list[dict[int, Any]] = [{} for _ in starts]
        for pair in combinations(range(len(starts)), 2):
            in_order = model.new_bool_var("")
            for (first, second), is_so in ((pair, in_order), (pair[::-1], ~in_order)):
                runs = running[second][first] = model.new_bool_var("")
                has_ended = model.new_bool_var("")
                model.add(turns[first] < turns[second]).only_enforce_if(is_so)
                model.add(starts[first] <= starts[second]).only_enforce_if(is_so)
                model.add(self._ends[first] <= starts[second]).only_enforce_if(has_ended)
                model.add_implication(has_ended, is_so)
                for here, there in zip(self._on[first], self._on[second], strict=True):
                    model.add_bool_or([runs, has_ended, ~is_so, ~here, ~there])
        return running

    def _add_edge(self, edge: int, parent: int, child: int) -> None:
        arrays, add = self._instance.arrays, self.model.add
        wait = self._starts[child] - self._ends[parent]
        add(wait >= 0)
        if len(arrays.latency) == 1:
            together = self.model.new_bool_var("")
            add(wait >= self._ticks(arrays.mean_transfer[edge])).only_enforce_if(~together)
            for vm in range(len(self._instance.cores)):
                slots = np.flatnonzero(arrays.slot_vm == vm)
                sent, received = (sum(self._on[end][s] for s in slots) for end in (parent, child))
                add(sent == received).only_enforce_if(together)
            return
        for source, target in np.argwhere(arrays.slot_vm[:, None] != arrays.slot_vm):
            route = arrays.slot_zone[source], arrays.slot_zone[target]
            seconds = (
                arrays.delay[edge]
                + arrays.latency[route]
                + arrays.size[edge] / arrays.bandwidth[route]
            )
            both = self._on[parent][source], self._on[child][target]
            add(wait >= self._ticks(seconds)).only_enforce_if(*both)

    def _twins(self) -> list[list[int]]:
        """Groups of slots that may be exchanged: the cores of a VM, or like VMs of one slot."""
        arrays = self._instance.arrays
        groups: dict[tuple[Any, ...], list[int]] = {}
        for slot, vm in enumerate(arrays.slot_vm):
            size = arrays.demand.size[vm] if arrays.demand else ()
            alone = self._instance.slots_on[vm] == 1
            key = (arrays.slot_type[slot], arrays.slot_zone[slot], *size) if alone else (vm,)
            groups.setdefault(key, []).append(slot)
        return list(groups.values())

    def _break_symmetry(self) -> None:
        """Among twins, a slot is used only after the one before it, in the order of rank."""
        for twins in self._twins():
            for before, slot in pairwise(twins):
                used = self.model.new_constant(0)
                for task in self._instance.rank_order:
                    self.model.add(self._on[task][slot] <= used)
                    used, earlier = self.model.new_bool_var(""), used
                    self.model.add_max_equality(used, [earlier, self._on[task][before]])

    def _in_first_use_order(self, schedule: Schedule) -> Schedule:
        renamed, slot_of = self._instance.slots.copy(), self._instance.slots_of(schedule)
        first_use = list(dict.fromkeys(slot_of[self._instance.rank_order].tolist()))
        for twins in self._twins():
            used = [slot for slot in first_use if slot in twins]
            renamed[used] = twins[: len(used)]
        return self._instance.schedule(schedule.order, renamed[slot_of])


def _whole(need: Floats, size: Floats) -> tuple[list[int], list[int]]:
    """Both in a unit that makes them small whole numbers. What must be rounded is rounded down."""
    common = math.gcd(*map(int, need)) if np.array_equal(need, np.rint(need)) else 0
    unit = common if common * _UNITS >= size.max() else size.max() / _UNITS
    return [int(amount // unit) for amount in need], [int(amount // unit) for amount in size]


def _scale(instance: Instance, longest: float) -> float:
    arrays = instance.arrays
    times = np.concatenate((arrays.runtime.ravel(), arrays.mean_transfer))
    scale = 1.0
    while len(arrays.latency) == 1 and scale * longest < _TICKS / 2:
        if np.allclose(times * scale, np.rint(times * scale), rtol=1e-14, atol=0):
            return scale
        scale *= 10
    return _TICKS * (1 + 1e-9) / longest
