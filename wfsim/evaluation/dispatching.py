"""What a fleet does when tasks are started as soon as they are ready and fit.

Whenever a task ends, each ready task in its turn goes to the first VM that has room for it. With
the oldest first, that is the policy `online-fcfs`, compiled. Its figures are the policy's where the
ledger's are true, except that events of one instant may come in another order.
"""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.billing import bill, idle_energy
from wfsim.evaluation.demand import CORES, MEMORY
from wfsim.evaluation.heap import heap_pop, heap_push
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.models import Figures
from wfsim.evaluation.offer import Offer, busy_energy, offer_of, runtime_on, transfer_between
from wfsim.evaluation.schedule import Schedule, compacted
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, helper, kernel

_BLOCK = 32  # places in the queue, which are passed over together if none of their tasks can fit
_FIRST, _STOP, _PLACED, _TIMED, _GATED = range(5)  # of `counts`; two places span the queue
_FIRST_NEED, _LAST_USE = 0, 1
_BYTES, _ENERGY = 0, 1


class _Dispatch(NamedTuple):
    need: Floats  # [task, resource]
    size: Floats  # [entry, resource]
    place: Integers  # [task], like the next two: in the queue, or empty for the oldest first
    waiting: Integers  # its parents that have not ended
    vm: Integers
    queue: Integers  # the task that waits at each place, or -1
    order: Integers  # [turn], like the next three: the tasks as they were placed
    is_running: Integers
    due: Floats  # minus the time of its next event: its finish, or its arrival at the gate
    zeros: Floats
    timed: Integers  # a heap of turns by `due`
    gated: Integers  # a heap of turns by themselves
    least: Floats  # [block, resource]: no task that waits in the block needs less
    free: Floats  # [vm, resource]
    lease: Floats  # [vm, first need or last use]
    counts: Integers
    sums: Floats


class DispatchTimer:
    """Times fleets of a guide's entries. Each task needs a VM in the fleet that is large enough."""

    def __init__(self, guide: Instance, priority: Integers | None = None) -> None:
        """`priority` lists the tasks, the most urgent first. By default the oldest is."""
        offer, tasks, demand = offer_of(guide), guide.task_count, guide.demand
        need, size = np.tile([1.0, 0.0], (tasks, 1)), np.ones((len(offer.cores), 2))
        size[:, CORES] = offer.cores
        need, size = (demand.need, demand.size) if demand else (need, size)
        waiting, vm, queue, order, is_running, timed, gated = np.zeros((7, tasks), dtype=np.int64)
        (due, zeros), (free, lease) = np.zeros((2, tasks)), np.zeros((2, 0, 2))
        least, counts = np.zeros((tasks // _BLOCK + 1, 2)), np.zeros(5, dtype=np.int64)
        # Children become ready in the order of their edges. With no demand, one kernel serves all.
        self._offer = offer._replace(child=guide.arrays.child, demand=None)
        place = np.argsort(() if priority is None else priority)
        self._state = _Dispatch(
            need, size, place, waiting, vm, queue, order, is_running, due, zeros, timed, gated,
            least, free, lease, counts, np.zeros(2),
        )  # fmt: skip

    def figures(self, fleet: Integers, dispatch_interval: float = 0.0) -> Figures:
        if len(fleet) > len(self._state.free):
            free, lease = np.zeros((2, 2 * len(fleet), 2))
            self._state = self._state._replace(free=free, lease=lease)
        self._fleet = np.array(fleet, dtype=np.int64)
        return Figures(*_run(self._offer, self._state, self._fleet, float(dispatch_interval)))

    def used_fleet(self) -> Integers:
        """Those VMs of the last fleet that got a task."""
        return self._fleet[self._state.lease[: len(self._fleet), _FIRST_NEED] < np.inf]

    def schedule(self) -> Schedule:
        """The last one, on those VMs."""
        order, vm = self._state.order.astype(INDEX), self._state.vm
        return compacted(order, vm, np.zeros_like(order), self._fleet)


@kernel
def _run(
    offer: Offer, state: _Dispatch, fleet: Integers, interval: float
) -> tuple[float, float, float]:
    _reset(offer, state, fleet)
    counts, now, opens = state.counts, 0.0, 0.0
    _place_ready(offer, state, fleet, now, interval > 0)
    while counts[_TIMED] or counts[_GATED]:
        if counts[_GATED] and (not counts[_TIMED] or max(now, opens) < -state.due[state.timed[0]]):
            now, turn = max(now, opens), heap_pop(state.gated, counts[_GATED], state.zeros)
            counts[_GATED], opens = counts[_GATED] - 1, now + interval
            _start(offer, state, fleet, turn, now)
            continue
        now = -state.due[state.timed[0]]
        while counts[_TIMED] and -state.due[state.timed[0]] <= now:
            turn = heap_pop(state.timed, counts[_TIMED], state.due)
            counts[_TIMED] -= 1
            if state.is_running[turn]:
                _finish(offer, state, state.order[turn], now)
            else:
                heap_push(state.gated, counts[_GATED], state.zeros, turn)
                counts[_GATED] += 1
        _place_ready(offer, state, fleet, now, interval > 0)
    cost, energy = offer.tariff.byte_price * state.sums[_BYTES], state.sums[_ENERGY]
    for vm in range(len(fleet)):
        need, use = state.lease[vm, _FIRST_NEED], state.lease[vm, _LAST_USE]
        if need < np.inf:
            cost += bill(offer.tariff, fleet[vm], need, use)
            energy += idle_energy(offer.tariff, fleet[vm], need, use)
    return now, cost, energy


@helper
def _reset(offer: Offer, state: _Dispatch, fleet: Integers) -> None:
    for count in range(len(state.counts)):
        state.counts[count] = 0
    state.sums[_BYTES] = state.sums[_ENERGY] = 0.0
    for vm in range(len(fleet)):
        state.lease[vm, _FIRST_NEED], state.lease[vm, _LAST_USE] = np.inf, 0.0
        for resource in range(2):
            state.free[vm, resource] = state.size[fleet[vm], resource]
    for block in range(len(state.least)):
        state.least[block, CORES] = state.least[block, MEMORY] = np.inf
    for place in range(len(state.queue)):
        state.queue[place] = -1
    for task in range(len(state.waiting)):
        state.waiting[task] = offer.first_edge[task + 1] - offer.first_edge[task]
        if not state.waiting[task]:
            _enqueue(state, task)


@helper
def _enqueue(state: _Dispatch, task: int) -> None:
    counts = state.counts
    place = state.place[task] if len(state.place) else counts[_STOP]
    state.queue[place] = task
    counts[_FIRST], counts[_STOP] = min(counts[_FIRST], place), max(counts[_STOP], place + 1)
    _lower_least(state, place // _BLOCK, task)


@helper
def _lower_least(state: _Dispatch, block: int, task: int) -> None:
    for resource in range(2):
        state.least[block, resource] = min(state.least[block, resource], state.need[task, resource])


@helper
def _place_ready(
    offer: Offer, state: _Dispatch, fleet: Integers, now: float, has_gate: bool
) -> None:
    counts, need, least = state.counts, state.need, state.least
    while counts[_FIRST] < counts[_STOP] and state.queue[counts[_FIRST]] < 0:
        counts[_FIRST] += 1
    cores, memory = _most_free(state, len(fleet))
    for block in range(counts[_FIRST] // _BLOCK, (counts[_STOP] + _BLOCK - 1) // _BLOCK):
        if least[block, CORES] > cores or least[block, MEMORY] > memory:
            continue
        least[block, CORES] = least[block, MEMORY] = np.inf
        for place in range(block * _BLOCK, min((block + 1) * _BLOCK, counts[_STOP])):
            task, vm = state.queue[place], -1
            if task < 0:
                continue
            if need[task, CORES] <= cores and need[task, MEMORY] <= memory:
                vm = _first_with_room(state, task, len(fleet))
            if vm >= 0:
                state.queue[place] = -1
                arrival = _assign(offer, state, fleet, task, vm, now)
                if has_gate:
                    _await(state, counts[_PLACED] - 1, arrival, False)
                else:
                    _start(offer, state, fleet, counts[_PLACED] - 1, arrival)
                cores, memory = _most_free(state, len(fleet))
            else:
                _lower_least(state, block, task)


@helper
def _most_free(state: _Dispatch, vms: int) -> tuple[float, float]:
    cores = memory = 0.0
    for vm in range(vms):
        if state.free[vm, CORES] > 0:
            cores, memory = max(cores, state.free[vm, CORES]), max(memory, state.free[vm, MEMORY])
    return cores, memory


@helper
def _first_with_room(state: _Dispatch, task: int, vms: int) -> int:
    need, free = state.need, state.free
    for vm in range(vms):
        if need[task, CORES] <= free[vm, CORES] and need[task, MEMORY] <= free[vm, MEMORY]:
            return vm
    return -1


@helper
def _assign(
    offer: Offer, state: _Dispatch, fleet: Integers, task: int, vm: int, now: float
) -> float:
    """Gives when the VM is up and has the task's inputs, which are sent only now."""
    turn, lease = state.counts[_PLACED], state.lease
    state.order[turn], state.vm[task] = task, vm
    state.counts[_PLACED] += 1
    for resource in range(2):
        state.free[vm, resource] -= state.need[task, resource]
    up = now + offer.boot[fleet[vm]] if lease[vm, _FIRST_NEED] == np.inf else lease[vm, _FIRST_NEED]
    arrival = now
    for edge in range(offer.first_edge[task], offer.first_edge[task + 1]):
        sender = state.vm[offer.parent[edge]]
        if sender != vm:
            time = transfer_between(offer, edge, fleet[sender], fleet[vm])
            if offer.size[edge] > 0:  # both ends are up while data moves
                time += max(now, up)
                lease[sender, _LAST_USE] = max(lease[sender, _LAST_USE], time)
                lease[vm, _FIRST_NEED] = up
                state.sums[_BYTES] += offer.size[edge]
            else:
                time += now
            arrival = max(arrival, time)
    lease[vm, _FIRST_NEED] = min(lease[vm, _FIRST_NEED], arrival + offer.boot[fleet[vm]])
    return max(arrival, lease[vm, _FIRST_NEED])


@helper
def _start(offer: Offer, state: _Dispatch, fleet: Integers, turn: int, time: float) -> None:
    task = state.order[turn]
    entry = fleet[state.vm[task]]
    state.sums[_ENERGY] += busy_energy(offer, task, entry) * state.need[task, CORES]
    _await(state, turn, time + runtime_on(offer, task, entry), True)


@helper
def _await(state: _Dispatch, turn: int, time: float, is_running: bool) -> None:
    state.due[turn], state.is_running[turn] = -time, is_running
    heap_push(state.timed, state.counts[_TIMED], state.due, turn)
    state.counts[_TIMED] += 1


@helper
def _finish(offer: Offer, state: _Dispatch, task: int, now: float) -> None:
    vm = state.vm[task]
    state.lease[vm, _LAST_USE] = max(state.lease[vm, _LAST_USE], now)
    for resource in range(2):
        state.free[vm, resource] += state.need[task, resource]
    for index in range(offer.first_child[task], offer.first_child[task + 1]):
        child = as_int(offer.child[index])
        state.waiting[child] -= 1
        if not state.waiting[child]:
            _enqueue(state, child)
