"""What an online policy sees of the cloud."""

from functools import cached_property

import numpy as np

from wfsim.cloud.simulation import Simulation
from wfsim.cloud.staging import InputEstimate
from wfsim.model.platform import Platform
from wfsim.model.ranks import upward_ranks
from wfsim.model.workflow import Workflow, task_numbers


class CloudView:
    """What a policy may know: the past, and estimates of the future, but never the draws.

    Tasks are ids and VMs are numbers. Each pair that a policy yields shows in the view at once.
    """

    def __init__(self, cloud: Simulation) -> None:
        self._cloud = cloud
        self.workflow: Workflow = cloud.workflow
        self.platform: Platform = cloud.platform
        self.rng: np.random.Generator = cloud.chance.for_policy()
        self.assignments = 0  # made so far
        self._ready: dict[str, None] = {}
        # For each core, the estimated start and duration of each task that it has not finished.
        self._queues: list[list[dict[int, tuple[float, float]]]] = [
            [{} for _ in range(vm.cores)] for vm in cloud.platform.vms
        ]
        # Estimates that hold for this instant.
        self._free: dict[int, list[float]] = {}
        self._outlooks: dict[tuple[str, int, int], InputEstimate] = {}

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
        return [vm for vm in self.vms if not all(self._queues[vm])]

    def runtime(self, task: str, vm: int) -> float:
        return self._cloud.runtime(task_numbers(self.workflow)[task], vm)

    def finish(self, task: str, vm: int) -> float:
        """When a ready task would end if it went to this VM now."""
        return max(self._arrival(task, vm), min(self._free_at(vm))) + self._duration(task, vm)

    def bytes_to_move(self, task: str, vm: int) -> float:
        """How much of a ready task's input the VM neither holds nor expects for another task."""
        return self._outlook(task, vm).size

    def rank(self, task: str) -> float:
        """HEFT's upward rank: the mean time from the task's start to the end of the workflow."""
        return self._ranks[task_numbers(self.workflow)[task]]

    @cached_property
    def _ranks(self) -> list[float]:
        return upward_ranks(self.workflow, self.platform)

    def _arrival(self, task: str, vm: int) -> float:
        return self._outlook(task, vm).arrival

    def _duration(self, task: str, vm: int) -> float:
        """How long it would keep its core."""
        number = task_numbers(self.workflow)[task]
        before = self._outlook(task, vm).fetching + self._cloud.overhead(number)
        return before + self._cloud.runtime(number, vm)

    def _outlook(self, task: str, vm: int) -> InputEstimate:
        cloud = self._cloud
        key = task, vm, cloud.staging.promises[vm]
        if key not in self._outlooks:
            usable_from = max(self.now, cloud.machines[vm].usable_from)
            number = task_numbers(self.workflow)[task]
            self._outlooks[key] = cloud.staging.outlook(number, vm, usable_from)
        return self._outlooks[key]

    def _free_at(self, vm: int) -> list[float]:
        if vm not in self._free:
            self._free[vm] = [self._drained(queue) for queue in self._queues[vm]]
        return self._free[vm]

    def _drained(self, queue: dict[int, tuple[float, float]]) -> float:
        time, running = self.now, self._cloud.running
        for task, (arrival, duration) in queue.items():
            if not (attempt := running.get(task)):
                time = max(time, arrival) + duration
                continue
            overhead = self._cloud.overhead(task) * (attempt.kind == "overhead")
            time = max(time, attempt.start + overhead + self._cloud.runtime(task, attempt.vm))
        return time
