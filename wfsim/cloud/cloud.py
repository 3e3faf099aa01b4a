"""The cloud itself, which outlives any workflow: its VMs, their outages, its network and files."""

import itertools
from collections.abc import Callable

import simpy

from wfsim.cloud.chance import Seeds
from wfsim.cloud.files import Files
from wfsim.cloud.gate import Gate
from wfsim.cloud.machine import Machine, RunFailedError, Steps
from wfsim.cloud.network import Courier, Network, SharedNetwork
from wfsim.model.execution import Event
from wfsim.model.occupancy import first_cores
from wfsim.model.platform import Platform
from wfsim.support import limits

Listener = Callable[[Machine], None]


class Cloud:
    def __init__(self, platform: Platform, seed: int, replication: int, pooled: bool) -> None:
        self.platform, self.seeds, self.pooled = platform, Seeds(seed, replication), pooled
        self.env = env = simpy.Environment()
        self.machines = [Machine(env, n, vm, pooled) for n, vm in enumerate(platform.vms)]
        self.files = Files(len(platform.vms))
        self.events: list[Event] = []
        self.before_outage: list[Listener] = []
        self.on_change: list[Listener] = []  # dispatchers, told once a VM is down or up again
        self.gate = Gate(env, platform.dispatch_interval) if platform.dispatch_interval else None
        self.turns = itertools.count()  # in which tasks are assigned, and pass the gate
        self.runs = itertools.count()
        self._outages = 0
        unreliable = [machine for machine in self.machines if machine.vm.mean_uptime]
        network = Network(env, platform)
        if platform.contention or unreliable:
            network = SharedNetwork(env, platform)
            for machine in unreliable:
                env.process(self._break_and_mend(machine, network))
        self.courier = Courier(env, network, self.machines, self.events)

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
        if self.pooled:
            self._number_cores()
        self.events += [event for vm in self.machines for event in vm.history(self.env.now)]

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

    def _break_and_mend(self, machine: Machine, network: SharedNetwork) -> Steps:
        vm, name = machine.number, machine.vm.name
        yield machine.leased
        for uptime in self.seeds.uptimes(vm, machine.vm.mean_uptime or 0):
            yield self.env.timeout(uptime)
            in_use = bool(machine.tasks or machine.transfers)
            if not in_use and not self.on_change:  # a plan has nothing more for it
                return
            self._outages += 1
            if self._outages > limits.OUTAGES:
                raise RunFailedError(f"it was not done after {limits.OUTAGES:,} outages")
            _tell(self.before_outage, machine)
            network.set_reachable(vm, False)
            machine.go_down(in_use)
            _tell(self.on_change, machine)
            if machine.vm.recovery is None:
                if machine.tasks or network.is_sending(vm):
                    raise RunFailedError(f"{name} was lost for good with tasks or data on it")
                return
            yield self.env.timeout(machine.vm.recovery)
            network.set_reachable(vm, True)
            machine.come_back()
            _tell(self.on_change, machine)


def _tell(listeners: list[Listener], machine: Machine) -> None:
    for listener in listeners:
        listener(machine)
