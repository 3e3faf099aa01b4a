"""Moves bytes between VMs, and to and from the storage."""

import heapq
import itertools
import math
from collections import Counter
from typing import cast

import numpy as np
import simpy

from wfsim.model.execution import STORAGE
from wfsim.model.platform import Platform, links_by_ends, vm_bandwidths, vm_latencies
from wfsim.model.platform import route as vm_route
from wfsim.support.arrays import Floats, Integers
from wfsim.support.compiled import kernel

_PORTS = 4


class Network:
    """Every flow has its route's whole bandwidth."""

    def __init__(self, env: simpy.Environment, platform: Platform, entries: list[int]) -> None:
        """`entries` has each VM's place in `platform.vms`, and grows as VMs are leased."""
        self._env, self._platform, self._entries = env, platform, entries

    def route(self, source: int, target: int) -> tuple[float, float]:
        """The latency and the bandwidth."""
        platform = self._platform
        if STORAGE not in (source, target):
            return vm_route(platform, self._entries[source], self._entries[target])
        vm = self._entries[max(source, target)]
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

    def __init__(self, env: simpy.Environment, platform: Platform, entries: list[int]) -> None:
        super().__init__(env, platform, entries)
        self._ports = _Ports(platform, entries)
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
        self._ports.set_open(vm, is_up)

    def _advance(self) -> None:
        """Serve the flows up to now. Rates are set anew once, after all changes of this instant."""
        if not self._is_stale:
            self._served += self._rate * (self._env.now - self._served_until)
            self._served_until, self._is_stale, self._alarm = self._env.now, True, None
            self._env.timeout(0).callbacks.append(self._share)

    def _share(self, _: simpy.Event) -> None:
        self._is_stale = False
        spare, users = self._ports.capacity.copy(), np.empty_like(self._ports.capacity)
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
            for end in self._pairs[route]:
                self._ports.give_back(end)

    def _own_link(self, source: int, target: int) -> float | None:
        """The bandwidth that the route's flows share, if it is a connection of its own."""
        if STORAGE in (source, target) or not self._platform.contention:
            return None
        link = links_by_ends(self._platform).get((self._entries[source], self._entries[target]))
        return link.bandwidth if link else None

    def _open(self, source: int, target: int) -> int:
        if (source, target) not in self._routes:
            if not self._unused:
                self._grow()
            route = self._routes[source, target] = self._unused.pop()
            self._pairs[route] = source, target
            up = 2 if self._own_link(source, target) else 0
            self._links[route] = self._ports.take(source) + up, self._ports.take(target) + up + 1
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


class _Ports:
    """Each end's uplink and downlink, and the same for its own links, which only outages close.

    An end has them only while it has routes, so the VMs that a stream has released cost no time.
    """

    def __init__(self, platform: Platform, entries: list[int]) -> None:
        self._platform, self._entries = platform, entries
        self.capacity = np.zeros(0)
        self._first: dict[int, int] = {}
        self._routes: Counter[int] = Counter()
        self._unused: list[int] = []
        self._closed: set[int] = set()

    def take(self, end: int) -> int:
        """Gives the place of its first port in `capacity`."""
        if end not in self._first:
            if not self._unused:
                old = len(self.capacity)
                self.capacity = np.pad(self.capacity, (0, old + 8 * _PORTS))
                self._unused += range(old, len(self.capacity), _PORTS)
            self._first[end] = self._unused.pop()
            self._fill(end)
        self._routes[end] += 1
        return self._first[end]

    def give_back(self, end: int) -> None:
        self._routes[end] -= 1
        if not self._routes[end]:
            del self._routes[end]
            self._unused.append(self._first.pop(end))

    def set_open(self, vm: int, is_open: bool) -> None:
        (self._closed.discard if is_open else self._closed.add)(vm)
        if vm in self._first:
            self._fill(vm)

    def _fill(self, end: int) -> None:
        platform, first, width = self._platform, self._first[end], math.inf
        if platform.contention and end == STORAGE:
            width = platform.storage_bandwidth or math.inf
        elif platform.contention:
            width = vm_bandwidths(platform)[self._entries[end]]
        widths = (width, width, math.inf, math.inf)
        self.capacity[first : first + _PORTS] = 0.0 if end in self._closed else widths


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
