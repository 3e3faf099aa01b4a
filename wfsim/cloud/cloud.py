"""The cloud itself, which outlives any workflow: its VMs, their outages and its network."""

import copy
import itertools
from collections.abc import Callable
from typing import Any, cast

import simpy

from wfsim.cloud.chance import Seeds
from wfsim.cloud.gate import Gate
from wfsim.cloud.machine import Machine, RunFailedError, Steps
from wfsim.cloud.network import Network, SharedNetwork
from wfsim.cloud.sharing import Resources
from wfsim.model.execution import STORAGE, Event
from wfsim.model.occupancy import first_cores
from wfsim.model.platform import Platform
from wfsim.model.vm import REPLACE, is_replaced
from wfsim.support import limits

Listener = Callable[[Machine], None]


class Cloud:
    """Each entry of the platform has a machine of the same number.

    That of a type never runs a task, and stands for a fresh VM. Leased VMs get the next numbers.
    """

    def __init__(
        self, platform: Platform, seed: int, replication: int, pooled: bool, is_traced: bool = True
    ) -> None:
        self.is_traced = is_traced
        self.offered, self.seeds, self.pooled = platform, Seeds(seed, replication), pooled
        self.env = env = simpy.Environment()
        self.machines = [self._machine(n, n) for n in range(len(platform.vms))]
        self.entries = list(range(len(platform.vms)))
        self.types = [machine for machine in self.machines if machine.is_type]
        self.fixed = [machine for machine in self.machines if not machine.is_type]
        self.leased: list[Machine] = []  # and neither released nor lost
        self.releases = True
        self.platform = platform  # with a VM for each machine
        if self.types:
            self.platform, self._vms = copy.copy(platform), list(platform.vms)
            vars(self.platform)["vms"] = self._vms
        self.events: list[Event] = []
        self.before_outage: list[Listener] = []
        self.on_change: list[Listener] = []  # dispatchers, told once a VM is down or up again
        self.after_loss: list[Listener] = []
        self.on_replacement: list[Listener] = []
        self.replaces = any(map(is_replaced, platform.vms))
        self._vacant: dict[int, list[Machine]] = {}  # of each type, leased and then taken back
        self.gate = Gate(env, platform.dispatch_interval) if platform.dispatch_interval else None
        self.turns = itertools.count()  # in which tasks are assigned, and pass the gate
        self.runs = itertools.count()
        self.outages, self.most_outages = 0, limits.OUTAGES  # since a workflow last ended
        is_shared = platform.contention or any(machine.pauses for machine in self.machines)
        self.network = (SharedNetwork if is_shared else Network)(env, platform, self.entries)
        for machine in self.fixed:
            self._let_break(machine)

    def lease(self, entry: int) -> Machine:
        """The fresh VM gets the number of one that was taken back, if there is one."""
        if vacant := self._vacant.get(entry):
            machine = vacant.pop()
            machine.is_released = False
        else:
            machine = self._machine(len(self.machines), entry)
            self.machines.append(machine)
            self.entries.append(entry)
            self._vms.append(machine.vm)
            self._let_break(machine)
        self.leased.append(machine)
        machine.request()
        return machine

    def release_idle(self) -> None:
        """Releases the VMs whose paid time has run out with no work. No event marks that time."""
        for machine in self.leased if self.releases else ():
            is_idle = machine.is_up and not (machine.tasks or machine.transfers)
            if is_idle and self.env.now > machine.paid_until(self.offered):
                machine.release()
        self.leased = [vm for vm in self.leased if not (vm.is_released or vm.is_lost)]

    def fleet(self) -> list[Machine]:
        """The fixed VMs; or on a catalogue, those that were used, by entry."""
        used = (machine for machine in self.machines if machine.was_leased)
        return sorted(used, key=lambda machine: machine.entry) if self.types else self.machines

    def on_fleet(self, events: list[Event]) -> list[Event]:
        """The events with the VMs numbered as in `fleet`."""
        if not self.types:
            return events
        numbers: dict[int | None, Any] = {None: None, STORAGE: STORAGE}
        numbers |= {machine.number: number for number, machine in enumerate(self.fleet())}
        kept = (event for event in events if {event.vm, event.source} <= numbers.keys())
        return [e._replace(vm=numbers[e.vm], source=numbers[e.source]) for e in kept]

    def run_until(self, done: simpy.Event) -> str | None:
        """Why it could not come to that, or None if it did."""
        try:
            while not done.triggered:
                self.env.step()
        except simpy.core.EmptySchedule:
            return "the tasks that are left wait for a VM that never comes back"
        except RunFailedError as failure:
            return str(failure)
        return None

    def end_leases(self) -> None:
        if self.pooled and self.is_traced:
            self._number_cores()
        self.events += [event for vm in self.machines for event in vm.history(self.env.now)]

    def _machine(self, number: int, entry: int) -> Machine:
        vm = self.offered.vms[entry]
        resources = Resources(self.env, vm, self.is_traced) if self.pooled else None
        return Machine(self.env, number, entry, vm, resources)

    def _number_cores(self) -> None:
        """Until now, an event on a pooled VM has the number of its hold in place of a core."""
        now, cores = self.env.now, []
        for machine in self.machines:
            granted = machine.resources.granted if machine.resources else []
            holds = [(0, hold.task.cores, min(hold.until, now)) for hold in granted]
            cores.append(first_cores([machine.vm.cores], holds, now))
        self.events[:] = [
            event if event.core is None else event._replace(core=cores[event.vm][event.core])
            for event in self.events
        ]

    def _let_break(self, machine: Machine) -> None:
        if machine.vm.mean_uptime:
            self.env.process(self._break_and_mend(machine))

    def _break_and_mend(self, machine: Machine) -> Steps:
        vm, network = machine.number, cast(SharedNetwork, self.network)  # as it is if VMs pause
        yield machine.leased
        for uptime in self.seeds.uptimes(vm, machine.vm.mean_uptime or 0):
            yield self.env.timeout(uptime)
            in_use = bool(machine.tasks or machine.transfers)
            if not (in_use or self.on_change or self.replaces):  # a plan has nothing more for it
                return
            self.release_idle()
            if machine.is_released:
                return
            self.outages += bool(self.before_outage)  # only those that a workflow meets
            if self.outages > self.most_outages:
                raise RunFailedError(f"it was not done after {self.most_outages:,} outages")
            _tell(self.before_outage, machine)
            if (recovery := machine.vm.recovery) == REPLACE:
                self._replace(machine, in_use)
                yield machine.leased
                continue
            network.set_reachable(vm, False)
            machine.go_down(in_use, recovery)
            _tell(self.on_change, machine)
            if recovery is None:
                _tell(self.after_loss, machine)
                return
            yield self.env.timeout(recovery)
            network.set_reachable(vm, True)
            machine.come_back()
            _tell(self.on_change, machine)

    def _replace(self, machine: Machine, in_use: bool) -> None:
        """A policy that leased the VM decides itself whether to lease another."""
        _tell(self.on_replacement, machine)
        machine.replace(in_use or machine.last_use == self.env.now)
        if machine.number != machine.entry:
            machine.release()
            self.leased.remove(machine)
            self._vacant.setdefault(machine.entry, []).append(machine)
        _tell(self.on_change, machine)


def _tell(listeners: list[Listener], machine: Machine) -> None:
    for listener in listeners.copy():  # a run that fails stops listening
        listener(machine)
