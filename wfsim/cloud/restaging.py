"""Staging where VMs are replaced: a lost file comes from another copy, or is written again."""

from collections import defaultdict
from collections.abc import Generator
from typing import Any

import simpy

from wfsim.cloud.courier import Courier
from wfsim.cloud.machine import Steps, stop
from wfsim.cloud.outline import Outline
from wfsim.cloud.staging import DirectStaging, StorageStaging
from wfsim.model.execution import STORAGE
from wfsim.model.parcels import GIVEN

_CUT = "its sender was taken back"


class DirectRestaging(DirectStaging):
    _notes_every_copy = True

    def __init__(self, courier: Courier, outline: Outline, finished: list[simpy.Event]) -> None:
        super().__init__(courier, outline, finished)
        self._contents = outline.contents
        self._homes: dict[int, int] = {}  # of each task's outputs, until that VM is taken back
        self._received: dict[int, set[object]] = defaultdict(set)  # by each VM
        self._sources: dict[Any, int] = {}  # of the processes that send now
        self._rewritten: dict[int, simpy.Event] = defaultdict(self._env.event)

    def promise(self, task: int, vm: int) -> None:
        super().promise(task, vm)
        self.promises[vm] += 1

    def on_finish(self, task: int, vm: int) -> list[simpy.Event]:
        self._homes[task] = vm
        if task in self._rewritten:
            self._rewritten.pop(task).succeed()
        return super().on_finish(task, vm)

    def lose(self, vm: int) -> set[int]:
        """Empties a VM. Gives the tasks that it cost a result, which is a file that none reads."""
        self.give_up(vm)
        self._files.forget(vm)
        self._received.pop(vm, None)
        self._homes = {task: home for task, home in self._homes.items() if home != vm}
        for process in [process for process, source in self._sources.items() if source == vm]:
            stop(process, _CUT)
        return set()

    def lost_writers(self, task: int) -> set[int]:
        """The tasks that have written an input of this one, of which no copy is left."""
        return {
            writer
            for number in self._expected[task]
            if self._has_left_home(writer := self._sent[number].writer)
            and self._source_of(number, STORAGE) is None
        }

    def _has_left_home(self, task: int) -> bool:
        return task in self._ended_at and task not in self._homes

    def _source_of(self, number: int, target: int) -> int | None:
        """The writer's VM, or else the target itself or the first VM that is up and has it all."""
        writer, machines = self._sent[number].writer, self._courier.machines
        if writer in self._homes or number not in self._contents:
            return self._homes.get(writer, self._finished[writer].value)
        holders = [vm for vm, files in self._received.items() if self._contents[number] <= files]
        left = (vm for vm in holders if not machines[vm].is_lost)
        return min(left, key=lambda vm: (vm != target, not machines[vm].is_up, vm), default=None)

    def _send(self, number: int, target: int) -> Steps:
        parcel, process = self._sent[number], self._env.active_process
        yield self._finished[parcel.writer]
        while (source := self._source_of(number, target)) != target:
            if source is None:
                yield self._rewritten[parcel.writer]
                continue
            if number in self._contents:
                self._sources[process] = source
            try:
                if (yield from _unless_cut(self._move(parcel, source, target))):
                    break
            finally:
                self._sources.pop(process, None)
        self._received[target].update(self._contents.get(number, ()))


class StorageRestaging(StorageStaging, DirectRestaging):
    """A file is safe once it is wholly in the storage."""

    def lose(self, vm: int) -> set[int]:
        copies, results = self._files.copies, set()
        for task in [task for task, home in self._homes.items() if home == vm]:
            for number in self._outputs[task]:
                writing: Any = copies[number, STORAGE].arrival
                if writing.is_alive and self._stored[number].size:
                    stop(writing, _CUT)
                    del copies[number, STORAGE]
                    results |= set() if self._stored[number].readers else {task}
        return results | super().lose(vm)

    def lost_writers(self, task: int) -> set[int]:
        return {
            writer
            for number in self._inputs[task]
            if self._has_left_home(writer := self._stored[number].writer)
            and (number, STORAGE) not in self._files.copies
        }

    def _fetch(self, number: int, vm: int) -> Steps:
        writer = self._stored[number].writer
        while writer != GIVEN:
            if self._homes.get(writer) == vm:
                return
            if not (copy := self._files.copies.get((number, STORAGE))):
                yield self._rewritten[writer]
            elif (yield from _unless_cut(event for event in [copy.arrival])):
                break
        yield from self._download(number, vm)


def _unless_cut(steps: Steps) -> Generator[simpy.Event, Any, bool]:
    """Whether the steps came to their end before their sender was taken back."""
    try:
        yield from steps
    except simpy.Interrupt as interrupt:
        if interrupt.cause != _CUT:
            raise
        return False
    return True
