"""Moves bytes between VMs, and to and from the storage."""

import heapq
import itertools
import math
from typing import cast

import numpy as np
import simpy

from wfsim.cloud.machine import Machine, RunFailedError, Steps
from wfsim.model.execution import STORAGE, Event
from wfsim.model.platform import Platform, links_by_ends, vm_bandwidths, vm_latencies
from wfsim.model.platform import route as vm_route
from wfsim.support.arrays import Floats, Integers
from wfsim.support.compiled import kernel

_PORTS = 4


class Network:
    """Every flow has its route's whole bandwidth."""

    def __init__(self, env: simpy.Environment, platform: Platform) -> None:
        self._env, self._platform = env, platform

    def route(self, source: int, target: int) -> tuple[float, float]:
        """The latency and the bandwidth."""
        platform = self._platform
        if STORAGE not in (source, target):
            return vm_route(platform, source, target)
        vm = max(source, target)
        bandwidth = min(vm_bandwidths(platform)[vm], platform.storage_bandwidth or math.inf)
        return vm_latencies(platform)[vm], bandwidth

    def carry(self, source: int, target: int, size: float) -> simpy.Event:
        return self._env.timeout(size / self.route(source, target)[1])

    def drop(self, source: int, target: int, flow: simpy.Event) -> None:
        """Give up a flow. Here, nothing else depends on it."""


class SharedNetwork(Network):
    """Flows share a link, or else their ends' uplink and downlink, and pause while an end is down.

    The flows of one route all run at one rate. So a route counts the bytes that it has served to
    each of them, and a flow is only the count at which it ends.
    """

    def __init__(self, env: simpy.Environment, platform: Platform) -> None:
        super().__init__(env, platform)
        widths = np.array([*vm_bandwidths(platform), platform.storage_bandwidth or math.inf])
        # Each end's uplink and downlink, and the same for its own links, which only outages close.
        self._widths = np.full((len(widths), _PORTS), np.inf)
        if platform.contention:
            self._widths[:, :2] = widths[:, None]
        self._capacity = self._widths.flatten()
        self._routes: dict[tuple[int, int], int] = {}
        self._unused: list[int] = []
        self._ends: list[list[tuple[float, int, simpy.Event]]] = []
        self._pairs: dict[int, tuple[int, int]] = {}
        self._links, self._flows = np.zeros((0, 2), dtype=np.int64), np.zeros(0, dtype=np.int64)
        self._ceiling, self._rate, self._served, self._next_end = np.zeros((4, 0))
        self._serial = itertools.count()
        self._served_until = 0.0
        self._alarm: simpy.Event | None = None
        self._is_stale = False

    def carry(self, source: int, target: int, size: float) -> simpy.Event:
        self._advance()
        route, done = self._open(source, target), self._env.event()
        end = float(self._served[route] + size)
        heapq.heappush(self._ends[route], (end, next(self._serial), done))
        self._recount(route)
        return done

    def drop(self, source: int, target: int, flow: simpy.Event) -> None:
        if not flow.triggered:
            self._advance()
            route = self._routes[source, target]
            self._ends[route] = sorted(end for end in self._ends[route] if end[2] is not flow)
            self._recount(route)

    def set_reachable(self, vm: int, is_up: bool) -> None:
        self._advance()
        self._capacity[_PORTS * vm : _PORTS * (vm + 1)] = self._widths[vm] if is_up else 0.0

    def is_sending(self, vm: int) -> bool:
        return any(source == vm for source, _ in self._routes)

    def _advance(self) -> None:
        """Serve the flows up to now. Rates are set anew once, after all changes of this instant."""
        if not self._is_stale:
            self._served += self._rate * (self._env.now - self._served_until)
            self._served_until, self._is_stale, self._alarm = self._env.now, True, None
            self._env.timeout(0).callbacks.append(self._share)

    def _share(self, _: simpy.Event) -> None:
        self._is_stale = False
        spare, users = self._capacity.copy(), np.empty_like(self._capacity)
        fair_rates(self._links, self._flows, self._ceiling, spare, users, self._rate)
        moving = np.flatnonzero(self._rate)
        if len(moving):
            waits = (self._next_end[moving] - self._served[moving]) / self._rate[moving]
            first = waits.argmin()
            self._alarm = self._env.timeout(max(0.0, float(waits[first])), int(moving[first]))
            self._alarm.callbacks.append(self._deliver)

    def _deliver(self, alarm: simpy.Event) -> None:
        if alarm is not self._alarm:  # the rates have changed since it was set
            return
        self._advance()
        route = cast(int, alarm.value)
        ends = self._ends[route]
        self._served[route] = ends[0][0]  # whatever rounding has made of it
        while ends and ends[0][0] <= self._served[route]:
            heapq.heappop(ends)[2].succeed()
        self._recount(route)

    def _recount(self, route: int) -> None:
        ends = self._ends[route]
        self._flows[route] = len(ends)
        if ends:
            self._next_end[route] = ends[0][0]
            if bandwidth := self._own_link(*self._pairs[route]):
                self._ceiling[route] = bandwidth / len(ends)
        else:
            self._unused.append(self._routes.pop(self._pairs[route]))

    def _own_link(self, source: int, target: int) -> float | None:
        """The bandwidth that the route's flows share, if it is a connection of its own."""
        link = links_by_ends(self._platform).get((source, target))
        return link.bandwidth if link and self._platform.contention else None

    def _open(self, source: int, target: int) -> int:
        if (source, target) not in self._routes:
            if not self._unused:
                self._grow()
            route = self._routes[source, target] = self._unused.pop()
            self._pairs[route] = source, target
            count = len(self._widths)  # the storage is the last end
            up = 2 if self._own_link(source, target) else 0
            self._links[route] = _PORTS * (source % count) + up, _PORTS * (target % count) + up + 1
            self._ceiling[route], self._served[route] = self.route(source, target)[1], 0.0
        return self._routes[source, target]

    def _grow(self) -> None:
        old = len(self._ends)
        more = 8 + old // 2
        self._unused += range(old, old + more)
        self._ends += [[] for _ in range(more)]
        self._links = np.pad(self._links, ((0, more), (0, 0)))
        self._flows = np.pad(self._flows, (0, more))
        columns = (self._ceiling, self._rate, self._served, self._next_end)
        self._ceiling, self._rate, self._served, self._next_end = np.pad(
            columns, ((0, 0), (0, more))
        )


@kernel
def fair_rates(
    links: Integers, flows: Integers, ceiling: Floats, spare: Floats, users: Floats, rate: Floats
) -> None:
    """Fill in the rate of one flow on each route.

    Route r has `flows[r]` flows, each at most `ceiling[r]` fast, over the two links `links[r]`.
    `spare` comes in as each link's capacity, and `users` is scratch.
    """
    for link in range(len(users)):
        users[link] = 0.0
    rising = 0
    for route in range(len(flows)):
        rate[route] = -1.0 if flows[route] else 0.0
        rising += flows[route] > 0
        for side in range(2):
            users[links[route, side]] += flows[route]
    while rising:
        # All rates rise together until a link is full or a route is at its ceiling.
        level = np.inf
        for route in range(len(flows)):
            if rate[route] < 0:
                up, down = links[route, 0], links[route, 1]
                level = min(level, ceiling[route], spare[up] / users[up], spare[down] / users[down])
        reached = level * (1 + 1e-12)
        for route in range(len(flows)):
            if rate[route] < 0:
                up, down = links[route, 0], links[route, 1]
                if min(ceiling[route], spare[up] / users[up], spare[down] / users[down]) <= reached:
                    rate[route] = level
                    rising -= 1
                    for link in (up, down):
                        spare[link] = max(0.0, spare[link] - level * flows[route])
                        users[link] -= flows[route]


class Courier:
    """Carries a parcel from end to end: it waits for the VMs, the latency and then the bytes."""

    def __init__(
        self, env: simpy.Environment, network: Network, machines: list[Machine], events: list[Event]
    ) -> None:
        self._env, self._network, self._machines, self._events = env, network, machines, events

    def lone_time(self, source: int, target: int, size: float) -> float:
        """How long a transfer takes with no other traffic."""
        latency, bandwidth = self._network.route(source, target)
        return latency + size / bandwidth

    def move(self, name: str, source: int, target: int, size: float, delay: float = 0.0) -> Steps:
        env, flow = self._env, None
        ends = [self._machines[vm] for vm in (source, target) if vm != STORAGE and size > 0]
        for machine in ends:
            machine.transfers += 1
        try:
            for machine in ends:
                self._check_source(name, source)
                yield from machine.usable()
            start = env.now
            if lag := delay + self._network.route(source, target)[0]:
                yield env.timeout(lag)
            if size > 0:
                self._check_source(name, source)
                yield (flow := self._network.carry(source, target, size))
        except simpy.Interrupt:
            if flow is not None:
                self._network.drop(source, target, flow)
            raise
        finally:
            for machine in ends:
                machine.transfers -= 1
        for machine in ends:
            machine.last_use = env.now
        if lag or size:
            self._events.append(Event("transfer", name, target, None, start, env.now, source, size))

    def _check_source(self, name: str, source: int) -> None:
        if source != STORAGE and self._machines[source].is_lost:
            raise RunFailedError(f"{self._machines[source].vm.name} was lost with data: {name}")
