"""The event loop, and what a task or a move does in its turn. docs/model.md defines the model."""

import numpy as np

from wfsim.evaluation.billing import Tariff, charge_leases
from wfsim.evaluation.demand import CORES, MEMORY
from wfsim.evaluation.events.flows import (
    NONE,
    Flows,
    close_route,
    next_to_end,
    serve,
    set_rates,
    start_flow,
    take_first,
)
from wfsim.evaluation.events.state import (
    ASKED,
    DISPATCHED,
    DONE,
    DUE,
    FETCHING,
    GATHERING,
    IDLE,
    LAGGING,
    MOVING,
    QUEUED,
    RUNNING,
    TIMERS,
    WANTED,
    State,
    admit,
    do_at,
    do_now,
    one_less_to_wait_for,
    reset,
    usable_from,
)
from wfsim.evaluation.events.tables import Cargo, Site
from wfsim.evaluation.heap import heap_pop, heap_push
from wfsim.support.arrays import Integers
from wfsim.support.compiled import as_int, helper, kernel

_INSTANT = 1 + 1e-12  # jobs that are ready within rounding of each other are ready together


@kernel
def play(
    site: Site,
    cargo: Cargo,
    state: State,
    flows: Flows,
    tariff: Tariff,
    order: Integers,
    slot_of: Integers,
) -> tuple[float, float, float]:
    """The makespan, the cost and the energy. The times stay in `state`, the leases in `tariff`."""
    reset(site, cargo, state, tariff, order, slot_of)
    tasks, sizes = len(order), state.sizes
    now = next_dispatch = bytes_moved = 0.0
    opened, route, flow_ends, is_stale = as_int(0), as_int(0), np.inf, False
    while True:
        while sizes[DUE]:
            sizes[DUE] -= 1
            item = as_int(state.due[sizes[DUE]])
            if item < tasks:
                if sizes[QUEUED] == 0:
                    next_dispatch = max(next_dispatch, now)
                _step_task(site, cargo, state, tariff, item, as_int(slot_of[item]), now)
                continue
            move, (source, target) = item - tasks, _ends_of(site, cargo, state, item - tasks)
            if state.stage[item] == ASKED:
                _set_off(site, cargo, state, tariff, move, source, target, now)
            if state.stage[item] == LAGGING and state.urgency[item] >= -now:
                opened = start_flow(site, flows, opened, move, source, target, state.size[move])
                state.stage[item], is_stale = MOVING, True
            elif state.stage[item] == MOVING and state.urgency[item] >= -now:
                bytes_moved += state.size[move]
                _arrive(cargo, state, tariff, move, source, target, now)

        timer = -state.urgency[state.timers[0]] if sizes[TIMERS] else np.inf
        if is_stale and timer > now:  # once, after all the changes of this instant
            set_rates(site, flows, opened)
            route, wait = next_to_end(flows, opened)
            flow_ends, is_stale = now + wait, False
        soonest = timer if is_stale else min(timer, flow_ends)
        dispatches = sizes[QUEUED] > 0 and soonest > next_dispatch * _INSTANT
        if dispatches:
            soonest = max(now, next_dispatch)
        elif soonest == np.inf:
            break
        if soonest > now:
            serve(flows, opened, soonest - now)
            now = soonest

        if dispatches:
            item = as_int(heap_pop(state.queue, sizes[QUEUED], state.priority))
            do_now(state, item)
            sizes[QUEUED] -= 1
            next_dispatch = now + site.dispatch_interval * state.attempts[item]
        elif timer == now:
            do_now(state, as_int(heap_pop(state.timers, sizes[TIMERS], state.urgency)))
            sizes[TIMERS] -= 1
        else:
            flows.served[route] = flows.ends_at[flows.top[route]]  # whatever rounding made of it
            while flows.load[route] and flows.ends_at[flows.top[route]] <= flows.served[route]:
                do_now(state, tasks + take_first(flows, route))
            if flows.load[route] == 0:
                close_route(flows, opened, route)
                opened -= 1
            is_stale = True

    energy = 0.0
    for task in range(tasks):
        busy = state.stretch[task] * site.runtime[task, site.slot_type[slot_of[task]]]
        power = tariff.core_power[state.vm[task]] * site.need[task, CORES]
        energy += power * (busy + site.overhead[task])
    cost, energy = charge_leases(tariff, tariff.byte_price * bytes_moved, energy)
    return now, cost, energy


@helper
def _step_task(
    site: Site, cargo: Cargo, state: State, tariff: Tariff, task: int, slot: int, now: float
) -> None:
    if state.stage[task] == GATHERING:  # it has its room, and its parents have ended
        state.stage[task] = FETCHING
        _fetch_inputs(cargo, state, task)
        if state.waiting[task]:
            return
    if state.stage[task] == FETCHING:
        up = usable_from(site, state, tariff, as_int(state.vm[task]), now)
        if site.dispatch_interval > 0 and up == now:
            state.stage[task] = DISPATCHED
            heap_push(state.queue, state.sizes[QUEUED], state.priority, task)
            state.sizes[QUEUED] += 1
            return
        now = up
        if site.dispatch_interval == 0:
            state.stage[task] = DISPATCHED
    if state.stage[task] == RUNNING:
        state.free[slot, CORES] += site.need[task, CORES]
        state.free[slot, MEMORY] += site.need[task, MEMORY]
        admit(site, state, slot)
        _finish(cargo, state, tariff, task, now)
        return
    if state.stage[task] == DISPATCHED:
        state.start[task] = now + site.overhead[task] * state.attempts[task]
        runtime = site.runtime[task, site.slot_type[slot]] * state.stretch[task]
        now = state.finish[task] = state.start[task] + runtime
        state.stage[task] = RUNNING
    do_at(state, task, now)


@helper
def _fetch_inputs(cargo: Cargo, state: State, task: int) -> None:
    tasks = len(state.vm)
    for index in range(cargo.first_input[task], cargo.first_input[task + 1]):
        need = cargo.inputs[index]
        move, parcel = as_int(state.move[need]), cargo.parcel[need]
        if move == NONE or state.stage[tasks + move] == DONE:
            continue
        state.is_awaited[need] = True
        state.waiting[task] += 1
        if state.stage[tasks + move] == IDLE:
            state.stage[tasks + move] = WANTED
            is_given = cargo.writer[parcel] == tasks
            if is_given or state.stage[tasks + len(cargo.reader) + parcel] == DONE:
                _ask(state, move)


@helper
def _finish(cargo: Cargo, state: State, tariff: Tariff, task: int, now: float) -> None:
    tariff.last_use[state.vm[task]] = now
    first, last = cargo.first_sent[task], cargo.first_sent[task + 1]
    for need in range(cargo.first_need[first], cargo.first_need[last]):
        if state.move[need] == NONE:
            one_less_to_wait_for(state, as_int(cargo.reader[need]))
        elif state.move[need] == need:
            _ask(state, as_int(need))
    for parcel in range(cargo.first_stored[task], cargo.first_stored[task + 1]):
        state.size[len(cargo.reader) + parcel] = cargo.size[parcel]
        _ask(state, len(cargo.reader) + as_int(parcel))


@helper
def _ask(state: State, move: int) -> None:
    state.stage[len(state.vm) + move] = ASKED
    do_now(state, len(state.vm) + move)


@helper
def _ends_of(site: Site, cargo: Cargo, state: State, move: int) -> tuple[int, int]:
    storage = len(site.boot)
    if move >= len(cargo.reader):
        return as_int(state.vm[cargo.writer[move - len(cargo.reader)]]), storage
    parcel, target = cargo.parcel[move], as_int(state.vm[cargo.reader[move]])
    is_stored = parcel >= cargo.first_stored[0]
    return storage if is_stored else as_int(state.vm[cargo.writer[parcel]]), target


@helper
def _set_off(
    site: Site,
    cargo: Cargo,
    state: State,
    tariff: Tariff,
    move: int,
    source: int,
    target: int,
    now: float,
) -> None:
    """Wait out the target's boot, the delay and the latency, and with no contention the bytes."""
    item, size, time = len(state.vm) + move, state.size[move], now
    here, there = site.zone[source], site.zone[target]
    if target == len(site.boot):
        time += site.latency[here, there]
    else:
        if size > 0:
            time = usable_from(site, state, tariff, target, now)
        time += cargo.delay[cargo.parcel[move]] + site.latency[here, there]
    state.stage[item] = LAGGING if site.contention and size > 0 else MOVING
    if size > 0 and not site.contention:
        time += size / site.bandwidth[here, there]
    state.urgency[item] = -time
    if time > now:
        do_at(state, item, time)


@helper
def _arrive(
    cargo: Cargo, state: State, tariff: Tariff, move: int, source: int, target: int, now: float
) -> None:
    tasks, needs = len(state.vm), len(cargo.reader)
    state.stage[tasks + move] = DONE
    for end in (source, target):
        if state.size[move] > 0 and end < len(tariff.last_use):
            tariff.last_use[end] = now
    if move >= needs:  # a write, for which fetches may be waiting
        for fetch in range(cargo.first_need[move - needs], cargo.first_need[move - needs + 1]):
            if state.stage[tasks + fetch] == WANTED:
                _ask(state, as_int(fetch))
        return
    need = move
    while need != NONE:
        if state.is_awaited[need]:
            one_less_to_wait_for(state, as_int(cargo.reader[need]))
        need = as_int(state.next_need[need])
