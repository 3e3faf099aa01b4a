"""How a task gets its inputs: straight from its parents' VMs, or through shared storage."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import simpy

from wfsim.cloud.courier import Courier
from wfsim.cloud.files import Copy, Files
from wfsim.cloud.machine import Steps, stop
from wfsim.cloud.outline import Outline
from wfsim.model.execution import STORAGE
from wfsim.model.parcels import GIVEN, Parcel


class InputEstimate(NamedTuple):
    """What the inputs of a ready task would take on a VM, with no other traffic."""

    size: float  # the bytes that the VM neither holds nor expects
    arrival: float  # when the task could take its core
    fetching: float  # how long it would then keep the core waiting


class DirectStaging:
    """Data leaves as soon as its writer has finished and a reader has a VM."""

    _notes_every_copy = False  # and not only those that several tasks read

    def __init__(self, courier: Courier, outline: Outline, finished: list[simpy.Event]) -> None:
        """Each task's `finished` event has its VM as the value."""
        self._env, self._files, self._courier = courier.env, Files(), courier
        self._finished: list[Any] = finished
        self._sent, self._expected = outline.sent, outline.expected
        self.promises = self._files.promises
        self._ended_at: dict[int, float] = {}

    def promise(self, task: int, vm: int) -> None:
        """Note at once what a VM will get, for the next task that is placed in this instant."""
        for number in self._expected[task]:
            if len(self._sent[number].readers) > 1:
                self._files.promised[number, vm] = self._sent[number].size
                self._files.promises[vm] += 1

    def on_assignment(self, task: int, vm: int) -> list[Any]:
        """The processes that send its inputs."""
        env, files, sendings = self._env, self._files, []
        for number in self._expected[task]:
            copy = files.copy_at(number, vm)
            sendings.append(copy.arrival if copy else env.process(self._send(number, vm)))
            if len(self._sent[number].readers) > 1 or self._notes_every_copy:
                files.copies[number, vm] = copy or Copy(sendings[-1], env.now)
                files.promised.pop((number, vm), None)
        return sendings

    def on_turn(self, task: int, vm: int) -> list[simpy.Event]:
        return []

    def on_finish(self, task: int, vm: int) -> list[simpy.Event]:
        self._ended_at[task] = self._env.now
        return []

    def give_up(self, vm: int | None, staying: Iterable[int] = ()) -> None:
        """Stops the files that are on their way to this VM, or with None to any place.

        Those that the `staying` tasks read go on.
        """
        files, kept = self._files, {number for task in staying for number in self._read_by(task)}
        for (number, place), copy in list(files.copies.items()):
            moving, is_unwanted = copy.arrival, vm in (None, place) and number not in kept
            if is_unwanted and isinstance(moving, simpy.Process) and moving.is_alive:
                stop(moving)
                del files.copies[number, place]
                files.promised.pop((number, place), None)
                files.promises[place] += 1

    def estimate(self, task: int, vm: int, usable_from: float) -> InputEstimate:
        files, size, arrival = self._files, 0.0, usable_from
        for number in self._expected[task]:
            parcel = self._sent[number]
            if (source := self._source_of(number, vm)) == vm:
                continue
            seconds = self._time_to_send(parcel, source, vm)
            if not (copy := files.copy_at(number, vm)):
                size += parcel.size * ((number, vm) not in files.promised)
                arrival = max(arrival, usable_from + seconds)
            elif not copy.arrival.triggered:
                arrival = max(arrival, copy.asked_at + seconds)
        return InputEstimate(size, arrival, 0.0)

    def _read_by(self, task: int) -> list[int]:
        return self._expected[task]

    def _source_of(self, number: int, target: int) -> Any:
        return self._finished[self._sent[number].writer].value

    def _time_to_send(self, parcel: Parcel, source: int, target: int) -> float:
        return self._courier.lone_time(source, target, parcel.size) + parcel.delay

    def _send(self, number: int, target: int) -> Steps:
        parcel = self._sent[number]
        source = yield self._finished[parcel.writer]
        if source != target:
            yield from self._move(parcel, source, target)

    def _move(self, parcel: Parcel, source: int, target: int) -> Steps:
        self._courier.bill_if_released(source, target, parcel.size, self._ended_at[parcel.writer])
        return self._courier.move(parcel.name, source, target, parcel.size, parcel.delay)


class StorageStaging(DirectStaging):
    """A task fetches its inputs once it has its core, and its outputs are written behind it.

    What a VM has fetched, it keeps.
    """

    def __init__(self, courier: Courier, outline: Outline, finished: list[simpy.Event]) -> None:
        super().__init__(courier, outline, finished)
        self._stored, self._inputs, self._outputs = outline.stored, outline.inputs, outline.outputs
        self._stored_at: dict[int, float] = {}  # an estimate

    def promise(self, task: int, vm: int) -> None:
        self._files.promises[vm] += 1
        for number in self._inputs[task]:  # at the size that the first task to want it declares
            self._files.promised.setdefault((number, vm), self._stored[number].readers[task])

    def on_turn(self, task: int, vm: int) -> list[simpy.Event]:
        env, copies = self._env, self._files.copies
        for number in self._inputs[task]:
            if (number, vm) not in copies:
                copies[number, vm] = Copy(env.process(self._fetch(number, vm)), env.now)
        return [copies[number, vm].arrival for number in self._inputs[task]]

    def on_finish(self, task: int, vm: int) -> list[simpy.Event]:
        """The writes that it starts. A task that runs again writes only what the storage lacks."""
        super().on_finish(task, vm)
        env, copies, writes = self._env, self._files.copies, list[simpy.Event]()
        for number in self._outputs[task]:
            copies.setdefault((number, vm), Copy(self._finished[task], env.now))
            if (number, STORAGE) not in copies:
                name, _, _, size, _ = self._stored[number]
                writes.append(env.process(self._courier.move(name, vm, STORAGE, size)))
                copies[number, STORAGE] = Copy(writes[-1], env.now)
                self._stored_at[number] = env.now + self._courier.lone_time(vm, STORAGE, size)
        return writes

    def estimate(self, task: int, vm: int, usable_from: float) -> InputEstimate:
        size, arrival, fetching = super().estimate(task, vm, usable_from)
        for number in self._inputs[task]:
            if (number, vm) not in self._files.copies and (number, vm) not in self._files.promised:
                wanted = self._stored[number].readers[task]
                size, arrival = size + wanted, max(arrival, self._stored_at.get(number, 0.0))
                fetching = max(fetching, self._courier.lone_time(STORAGE, vm, wanted))
        return InputEstimate(size, arrival, fetching)

    def _read_by(self, task: int) -> list[int]:
        return self._expected[task] + self._inputs[task]

    def _time_to_send(self, parcel: Parcel, source: int, target: int) -> float:
        return parcel.delay

    def _send(self, number: int, target: int) -> Steps:
        parcel = self._sent[number]
        source = yield self._finished[parcel.writer]
        if source != target and parcel.delay:
            yield self._env.timeout(parcel.delay)

    def _fetch(self, number: int, vm: int) -> Steps:
        if self._stored[number].writer != GIVEN:
            yield self._files.copies[number, STORAGE].arrival
        yield from self._download(number, vm)

    def _download(self, number: int, vm: int) -> Steps:
        name, size = self._stored[number].name, self._files.promised[number, vm]
        return self._courier.move(name, STORAGE, vm, size)
