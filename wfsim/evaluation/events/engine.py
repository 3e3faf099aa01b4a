"""The event loop. docs/model.md defines what it computes."""

import numpy as np

from wfsim.evaluation.billing import Tariff, charge_leases
from wfsim.evaluation.events.flows import (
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
    DUE,
    LAGGING,
    MOVING,
    QUEUED,
    TIMERS,
    State,
    do_now,
    reset,
)
from wfsim.evaluation.events.steps import arrive, ends_of, set_off, step_task
from wfsim.evaluation.events.tables import Cargo, Site
from wfsim.evaluation.heap import heap_pop
from wfsim.support.arrays import Integers
from wfsim.support.compiled import as_int, kernel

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
                step_task(site, cargo, state, tariff, item, as_int(slot_of[item]), now)
                continue
            move, (source, target) = item - tasks, ends_of(site, cargo, state, item - tasks)
            if state.stage[item] == ASKED:
                set_off(site, cargo, state, tariff, move, source, target, now)
            if state.stage[item] == LAGGING and state.urgency[item] >= -now:
                opened = start_flow(site, flows, opened, move, source, target, state.size[move])
                state.stage[item], is_stale = MOVING, True
            elif state.stage[item] == MOVING and state.urgency[item] >= -now:
                bytes_moved += state.size[move]
                arrive(cargo, state, tariff, move, source, target, now)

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
            do_now(state, as_int(heap_pop(state.queue, sizes[QUEUED], state.priority)))
            sizes[QUEUED] -= 1
            next_dispatch = now + site.dispatch_interval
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
        energy += tariff.core_power[state.vm[task]] * (busy + site.overhead[task])
    cost, energy = charge_leases(tariff, tariff.byte_price * bytes_moved, energy)
    return now, cost, energy
