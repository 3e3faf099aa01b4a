"""How a task gets its inputs: straight from its parents' VMs, or through shared storage."""

from typing import NamedTuple, Protocol

import simpy

from wfsim.cloud.courier import Courier
from wfsim.cloud.machine import Steps
from wfsim.model.execution import STORAGE
from wfsim.model.parcels import GIVEN, Parcel, sent_parcels, stored_parcels
from wfsim.model.platform import Platform
from wfsim.model.workflow import Workflow


class Cloud(Protocol):
    """What staging needs of the simulation."""

    env: simpy.Environment
    workflow: Workflow
    platform: Platform
    courier: Courier
    finished: list[simpy.Event]

    def vm_of(self, finished_task: int) -> int: ...


class InputEstimate(NamedTuple):
    """What the inputs of a ready task would take on a VM, with no other traffic."""

    size: float  # the bytes that the VM neither holds nor expects
    arrival: float  # when the task could take its core
    fetching: float  # how long it would then keep the core waiting


class DirectStaging:
    """Data leaves as soon as its writer has finished and a reader has a VM."""

    def __init__(self, cloud: Cloud) -> None:
        self._cloud = cloud
        self._sent = sent_parcels(cloud.workflow, cloud.platform)
        self._expected = _by_reader(self._sent, len(cloud.workflow.tasks))
        # Of each parcel with several readers: its transfer to a VM, and when that was asked for.
        self._shared: dict[tuple[int, int], tuple[simpy.Process, float]] = {}
        self._promised: set[tuple[int, int]] = set()  # and of those about to be asked for
        self.promises = [0] * len(cloud.platform.vms)  # when it changes, so do a VM's outlooks

    def promise(self, task: int, vm: int) -> None:
        """Note at once what a VM will get, for the next task that is placed in this instant."""
        for number in self._expected[task]:
            if len(self._sent[number].readers) > 1:
                self._promised.add((number, vm))
                self.promises[vm] += 1

    def on_assignment(self, task: int, vm: int) -> list[simpy.Process]:
        env, sendings = self._cloud.env, []
        for number in self._expected[task]:
            parcel = self._sent[number]
            copy = self._copy(number, vm) or (env.process(self._send(parcel, vm)), env.now)
            if len(parcel.readers) > 1:
                self._shared[number, vm] = copy
                self._promised.discard((number, vm))
            sendings.append(copy[0])
        return sendings

    def on_turn(self, task: int, vm: int) -> list[simpy.Event]:
        return []

    def on_finish(self, task: int, vm: int) -> list[simpy.Event]:
        return []

    def outlook(self, task: int, vm: int, usable_from: float) -> InputEstimate:
        cloud, size, arrival = self._cloud, 0.0, usable_from
        for number in self._expected[task]:
            parcel = self._sent[number]
            if (source := cloud.vm_of(parcel.writer)) == vm:
                continue
            seconds = self._time_to_send(parcel, source, vm)
            if not (copy := self._copy(number, vm)):
                size += parcel.size * ((number, vm) not in self._promised)
                arrival = max(arrival, usable_from + seconds)
            elif copy[0].is_alive:
                arrival = max(arrival, copy[1] + seconds)
        return InputEstimate(size, arrival, 0.0)

    def _copy(self, number: int, vm: int) -> tuple[simpy.Process, float] | None:
        """A transfer that was given up leaves none."""
        copy = self._shared.get((number, vm))
        return copy if copy and (copy[0].is_alive or copy[0].ok) else None

    def _time_to_send(self, parcel: Parcel, source: int, target: int) -> float:
        return self._cloud.courier.lone_time(source, target, parcel.size) + parcel.delay

    def _send(self, parcel: Parcel, target: int) -> Steps:
        source = yield self._cloud.finished[parcel.writer]
        if source != target:
            yield from self._cloud.courier.move(
                parcel.name, source, target, parcel.size, parcel.delay
            )


class StorageStaging(DirectStaging):
    """A task fetches its inputs once it has its core, and its outputs are written behind it."""

    def __init__(self, cloud: Cloud) -> None:
        super().__init__(cloud)
        self._files = stored_parcels(cloud.workflow)
        self._inputs = _by_reader(self._files, len(cloud.workflow.tasks))
        self._outputs: list[list[int]] = [[] for _ in cloud.workflow.tasks]
        for number, file in enumerate(self._files):
            if file.writer != GIVEN:
                self._outputs[file.writer].append(number)
        # Each file's arrival at a VM or the storage. What a VM has fetched, it keeps.
        self._copies: dict[tuple[int, int], simpy.Event] = {}
        self._wanted: dict[tuple[int, int], float] = {}  # its size, to the first task to want it
        self._stored_at: dict[int, float] = {}  # an estimate

    def promise(self, task: int, vm: int) -> None:
        self.promises[vm] += 1
        for number in self._inputs[task]:
            self._wanted.setdefault((number, vm), self._files[number].readers[task])

    def on_turn(self, task: int, vm: int) -> list[simpy.Event]:
        for number in self._inputs[task]:
            if (number, vm) not in self._copies:
                self._copies[number, vm] = self._cloud.env.process(self._fetch(number, vm))
        return [self._copies[number, vm] for number in self._inputs[task]]

    def on_finish(self, task: int, vm: int) -> list[simpy.Event]:
        cloud = self._cloud
        for number in self._outputs[task]:
            name, _, _, size, _ = self._files[number]
            self._copies[number, vm] = cloud.finished[task]
            self._copies[number, STORAGE] = cloud.env.process(
                cloud.courier.move(name, vm, STORAGE, size)
            )
            self._stored_at[number] = cloud.env.now + cloud.courier.lone_time(vm, STORAGE, size)
        return [self._copies[number, STORAGE] for number in self._outputs[task]]

    def outlook(self, task: int, vm: int, usable_from: float) -> InputEstimate:
        size, arrival, fetching = super().outlook(task, vm, usable_from)
        for number in self._inputs[task]:
            if (number, vm) not in self._copies and (number, vm) not in self._wanted:
                wanted = self._files[number].readers[task]
                size, arrival = size + wanted, max(arrival, self._stored_at.get(number, 0.0))
                fetching = max(fetching, self._cloud.courier.lone_time(STORAGE, vm, wanted))
        return InputEstimate(size, arrival, fetching)

    def _time_to_send(self, parcel: Parcel, source: int, target: int) -> float:
        return parcel.delay

    def _send(self, parcel: Parcel, target: int) -> Steps:
        source = yield self._cloud.finished[parcel.writer]
        if source != target and parcel.delay:
            yield self._cloud.env.timeout(parcel.delay)

    def _fetch(self, number: int, vm: int) -> Steps:
        file = self._files[number]
        if file.writer != GIVEN:
            yield self._copies[number, STORAGE]
        yield from self._cloud.courier.move(file.name, STORAGE, vm, self._wanted[number, vm])


def _by_reader(parcels: list[Parcel], tasks: int) -> list[list[int]]:
    wanted: list[list[int]] = [[] for _ in range(tasks)]
    for number, parcel in enumerate(parcels):
        for reader in parcel.readers:
            wanted[reader].append(number)
    return wanted
