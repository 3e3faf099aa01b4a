"""Carries a parcel from end to end: it waits for the VMs, the latency and then the bytes."""

from collections import Counter
from collections.abc import Callable

import simpy

from wfsim.cloud.cloud import Cloud
from wfsim.cloud.machine import Steps
from wfsim.model.execution import STORAGE, Event


class Courier:
    """Each run of a workflow has its own, and `fail` ends that run."""

    def __init__(self, cloud: Cloud, events: list[Event], fail: Callable[[str], None]) -> None:
        self.env, self._network, self.machines = cloud.env, cloud.network, cloud.machines
        self._events, self._fail = events, fail
        self.flows_from: Counter[int] = Counter()  # each VM

    def lone_time(self, source: int, target: int, size: float) -> float:
        """How long a transfer takes with no other traffic."""
        latency, bandwidth = self._network.route(source, target)
        return latency + size / bandwidth

    def bill_if_released(self, source: int, target: int, size: float, written_at: float) -> None:
        """A VM that is gone pays for having saved its output, as if it had sent it at once."""
        if size and (machine := self.machines[source]).is_released:
            saved_at = written_at + self.lone_time(source, target, size)
            machine.last_use = max(machine.last_use, saved_at)

    def move(self, name: str, source: int, target: int, size: float, delay: float = 0.0) -> Steps:
        env, flow = self.env, None
        machines = (self.machines[vm] for vm in (source, target) if vm != STORAGE and size > 0)
        ends = [machine for machine in machines if not machine.is_released]
        for machine in ends:
            machine.transfers += 1
        try:
            for machine in ends:
                if self._has_lost(name, source):
                    return
                yield from machine.usable()
            start = env.now
            if lag := delay + self._network.route(source, target)[0]:
                yield env.timeout(lag)
            if size > 0:
                if self._has_lost(name, source):
                    return
                self.flows_from[source] += 1
                yield (flow := self._network.carry(source, target, size))
        except simpy.Interrupt:
            if flow is not None:
                self._network.drop(source, target, flow)
            raise
        finally:
            self.flows_from[source] -= flow is not None
            for machine in ends:
                machine.transfers -= 1
        for machine in ends:
            machine.last_use = env.now
        if lag or size:
            self._events.append(Event("transfer", name, target, None, start, env.now, source, size))

    def _has_lost(self, name: str, source: int) -> bool:
        """If so, the run fails."""
        if is_lost := source != STORAGE and self.machines[source].is_lost:
            self._fail(f"{self.machines[source].vm.name} was lost with data: {name}")
        return is_lost
