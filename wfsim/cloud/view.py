"""What an online policy sees of the cloud."""

from functools import cached_property

import numpy as np

from wfsim.cloud.run import WorkflowRun
from wfsim.cloud.staging import InputEstimate
from wfsim.model.platform import Platform
from wfsim.model.ranks import upward_ranks
from wfsim.model.workflow import Workflow, task_numbers


class CloudView:
    """What a policy may know: the past, and estimates of the future, but never the draws.

    Tasks are ids and VMs are numbers. Each pair that a policy yields shows in the view at once.
    """

    def __init__(self, run: WorkflowRun) -> None:
        self._run, self._cloud = run, run.cloud
        self.workflow: Workflow = run.workflow
        self.platform: Platform = run.platform
        self.rng: np.random.Generator = run.cloud.seeds.for_policy()
        self.assignments = 0  # made so far
        self._ready: dict[str, None] = {}
        self._backlog = Backlog(run)
        self._estimates: dict[tuple[str, int, int], InputEstimate] = {}  # as of this instant

    @property
    def now(self) -> float:
        return self._cloud.env.now

    @property
    def ready(self) -> list[str]:
        """The tasks whose parents have finished and that have no VM, oldest first."""
        return list(self._ready)

    @property
    def vms(self) -> list[int]:
        """The VMs that are up."""
        return [machine.number for machine in self._cloud.machines if machine.is_up]

    @property
    def idle_vms(self) -> list[int]:
        """The VMs that are up and have a core with nothing to do."""
        return [vm for vm in self.vms if self._backlog.has_room(vm)]

    def runtime(self, task: str, vm: int) -> float:
        return self._run.runtime(task_numbers(self.workflow)[task], vm)

    def finish(self, task: str, vm: int) -> float:
        """When a ready task would end if it went to this VM now."""
        return max(self._arrival(task, vm), self._backlog.room_from(vm)) + self._duration(task, vm)

    def bytes_to_move(self, task: str, vm: int) -> float:
        """How much of a ready task's input the VM neither holds nor expects for another task."""
        return self._estimate(task, vm).size

    def rank(self, task: str) -> float:
        """HEFT's upward rank: the mean time from the task's start to the end of the workflow."""
        return self._ranks[task_numbers(self.workflow)[task]]

    @cached_property
    def _ranks(self) -> list[float]:
        return upward_ranks(self.workflow, self.platform)

    def _arrival(self, task: str, vm: int) -> float:
        return self._estimate(task, vm).arrival

    def _duration(self, task: str, vm: int) -> float:
        """How long it would keep its core."""
        number = task_numbers(self.workflow)[task]
        before = self._estimate(task, vm).fetching + self._run.overhead(number)
        return before + self._run.runtime(number, vm)

    def _estimate(self, task: str, vm: int) -> InputEstimate:
        cloud = self._cloud
        key = task, vm, cloud.files.promises[vm]
        if key not in self._estimates:
            usable_from = max(self.now, cloud.machines[vm].usable_from)
            number = task_numbers(self.workflow)[task]
            self._estimates[key] = self._run.staging.estimate(number, vm, usable_from)
        return self._estimates[key]


class Backlog:
    """What each VM has yet to run, and from that, when it is expected to have room for a task."""

    def __init__(self, run: WorkflowRun) -> None:
        self._run = run
        # For each core, the estimated arrival and duration of each task that it has not finished.
        self._queues: list[list[dict[int, tuple[float, float]]]] = [
            [{} for _ in range(vm.cores)] for vm in run.platform.vms
        ]
        self._free: dict[int, list[float]] = {}  # when each core is, as of this instant

    def has_room(self, vm: int) -> bool:
        return not all(self._queues[vm])

    def room_from(self, vm: int) -> float:
        if vm not in self._free:
            self._free[vm] = [self._drained(queue) for queue in self._queues[vm]]
        return min(self._free[vm])

    def add(self, task: int, vm: int, arrival: float, duration: float) -> int:
        """Gives the task's core."""
        start, free, queues = max(arrival, self.room_from(vm)), self._free[vm], self._queues[vm]
        core = min(range(len(free)), key=lambda core: (free[core], len(queues[core])))
        queues[core][task], free[core] = (arrival, duration), start + duration
        return core

    def remove(self, task: int, vm: int) -> None:
        for queue in self._queues[vm]:
            queue.pop(task, None)

    def refresh(self) -> None:
        """Time has passed."""
        self._free.clear()

    def _drained(self, queue: dict[int, tuple[float, float]]) -> float:
        run, time = self._run, self._run.env.now
        for task, (arrival, duration) in queue.items():
            if not (attempt := run.running.get(task)):
                time = max(time, arrival) + duration
                continue
            overhead = run.overhead(task) * (attempt.kind == "overhead")
            time = max(time, attempt.start + overhead + run.runtime(task, attempt.vm))
        return time
