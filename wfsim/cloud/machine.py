"""A VM in the simulation: its room, its boot, its outages and its lease."""

import math
from bisect import bisect_left
from collections.abc import Generator
from itertools import compress
from typing import Any

import simpy

from wfsim.cloud.billing import billed_seconds
from wfsim.cloud.sharing import Hold, Resources
from wfsim.model.execution import Event
from wfsim.model.platform import VM, Platform
from wfsim.model.vm import is_replaced
from wfsim.model.workflow import Task

Steps = Generator[simpy.Event, Any, None]


class RunFailedError(Exception):
    """The workflow cannot finish."""


def stop(process: simpy.Process, cause: str | None = None) -> None:
    """Ends a transfer that is no longer wanted. One cannot interrupt itself."""
    if process.is_alive and process is not process.env.active_process:
        process.defused = True
        process.interrupt(cause)


class Machine:
    """`entry` is its place among the VMs and types that the platform offers.

    One machine stands for a VM and for each that replaces it.
    """

    def __init__(
        self, env: simpy.Environment, number: int, entry: int, vm: VM, resources: Resources | None
    ) -> None:
        self._env, self.number, self.entry, self.vm = env, number, entry, vm
        self._cores: dict[int, simpy.Resource] = {}  # those that have had a task
        self.resources = resources  # if it is pooled
        self.first_need: float | None = None
        self.last_use = 0.0
        self.tasks = 0  # that are assigned to it, of any workflow
        self.transfers = 0  # to or from it, under way or waiting to begin
        self.leased = env.event()
        self.outages: list[tuple[float, float, bool]] = []
        self._down_before = [0.0]  # each outage, in all
        self._earlier: list[Event] = []  # the history of the VMs that were taken back
        self.is_up = True
        self.pauses = bool(vm.mean_uptime) and not is_replaced(vm)  # in an outage
        self.is_type, self.is_released = vm.count == "any" and number == entry, False
        self.goes_down = env.event()
        self._comes_back = env.event()

    @property
    def is_lost(self) -> bool:
        return not self.is_up and self.vm.recovery is None

    @property
    def was_leased(self) -> bool:
        return self.first_need is not None or bool(self._earlier)

    @property
    def is_taken(self) -> bool:
        """Whether its lease has begun, or will begin for a task that it has been given."""
        return self.first_need is not None or self.tasks > 0

    @property
    def usable_from(self) -> float:
        """When its boot would end, if it were needed now."""
        return (self._env.now if self.first_need is None else self.first_need) + self.vm.boot

    def room_for(self, task: Task, core: int) -> Hold | simpy.resources.resource.Request:
        """Granted once the tasks that asked earlier leave enough room, and held in a `with`."""
        if self.resources:
            return self.resources.request(task)
        if core not in self._cores:
            self._cores[core] = simpy.Resource(self._env)
        return self._cores[core].request()

    def paid_until(self, platform: Platform, end: float = 0.0) -> float:
        """When the time that is billed runs out, if it is in use until `end` at least."""
        start = self._env.now if self.first_need is None else self.first_need
        end = max(end, self.last_use, start + self.vm.boot)
        down = 0.0
        if begun := bisect_left(self.outages, (end,)):
            gone, back, _ = self.outages[begun - 1]
            down = self._down_before[begun - 1] + min(back, end) - gone
        return max(end, start + down + billed_seconds(platform, end - start - down))

    def release(self) -> None:
        self.is_released = True
        self._cores.clear()

    def request(self) -> None:
        """Start the lease and the boot, unless they have begun."""
        if self.first_need is None:
            self.first_need = self._env.now
            self.leased.succeed()

    def request_at(self, time: float) -> None:
        self._env.timeout(time).callbacks.append(
            lambda _: None if self._earlier else self.request()
        )

    def usable(self) -> Steps:
        """Start the lease, if this is the first need, and wait until the VM is booted and up."""
        while not self.is_up:
            yield self._comes_back
        self.request()
        if self.usable_from > self._env.now:
            yield self._env.timeout(self.usable_from - self._env.now)
        while not self.is_up:
            yield self._comes_back

    def go_down(self, in_use: bool, recovery: float | None) -> None:
        now = self._env.now
        self.outages.append((now, math.inf if recovery is None else now + recovery, in_use))
        self._down_before.append(self._down_before[-1] + (recovery or 0.0))
        self.is_up = False
        self.goes_down.succeed()
        self.goes_down = self._env.event()

    def come_back(self) -> None:
        self.is_up = True
        self._comes_back.succeed()
        self._comes_back = self._env.event()

    def replace(self, in_use: bool) -> None:
        """Ends the lease. The fresh VM is requested at once if tasks wait for it."""
        now = self._env.now
        if in_use:
            self.last_use = now
        self._earlier += [
            *self._lease_events(now),
            Event("replaced", "", self.number, None, now, now),
        ]
        self.first_need, self.last_use, self.leased = None, 0.0, self._env.event()
        if self.tasks:
            self.request()

    def history(self, end: float) -> list[Event]:
        return self._earlier + self._lease_events(end)

    def _lease_events(self, end: float) -> list[Event]:
        if self.first_need is None:
            return []
        booted = min(self.usable_from, end)
        # A VM that goes down after its last use had been given back by then.
        until = max(self.last_use, booted)
        is_shown = [start <= until or in_use for start, _, in_use in self.outages]
        spans = [("outage", a, min(b, end)) for a, b, _ in compress(self.outages, is_shown)]
        spans.append(("lease", self.first_need, until))
        spans += [("boot", self.first_need, booted)] * (self.vm.boot > 0)
        return [Event(kind, "", self.number, None, start, finish) for kind, start, finish in spans]
