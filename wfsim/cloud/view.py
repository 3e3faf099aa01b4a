"""What an online policy sees of the cloud."""

import math
from functools import cached_property

import numpy as np

from wfsim.cloud.backlog import SMALLEST, Backlog, PooledBacklog
from wfsim.cloud.run import WorkflowRun
from wfsim.cloud.staging import InputEstimate
from wfsim.model.demand import can_hold
from wfsim.model.platform import Platform
from wfsim.model.ranks import upward_ranks
from wfsim.model.workflow import Task, Workflow, task_numbers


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
        self._backlog = PooledBacklog(run) if run.cloud.pooled else Backlog(run)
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
        return [vm for vm in self.vms if self._backlog.has_room(vm, SMALLEST)]

    def vms_for(self, task: str) -> list[int]:
        """The VMs that are up and have as many cores and as much memory as the task needs."""
        return (
            [vm for vm in self.vms if self._can_hold(task, vm)] if self._cloud.pooled else self.vms
        )

    def idle_vms_for(self, task: str) -> list[int]:
        """The VMs that are up and on which those cores and that memory have nothing to do."""
        needs = self._task(task)
        return [vm for vm in self.vms if self._backlog.has_room(vm, needs)]

    def runtime(self, task: str, vm: int) -> float:
        return self._run.runtime(task_numbers(self.workflow)[task], vm)

    def finish(self, task: str, vm: int) -> float:
        """When a ready task would end if it went to this VM now; infinity if that is too small."""
        needs = SMALLEST
        if self._cloud.pooled and not can_hold(self.platform.vms[vm], needs := self._task(task)):
            return math.inf
        start = max(self._arrival(task, vm), self._backlog.room_from(vm, needs))
        return start + self._duration(task, vm)

    def bytes_to_move(self, task: str, vm: int) -> float:
        """How much of a ready task's input the VM neither holds nor expects for another task."""
        return self._estimate(task, vm).size

    def rank(self, task: str) -> float:
        """HEFT's upward rank: the mean time from the task's start to the end of the workflow."""
        return self._ranks[task_numbers(self.workflow)[task]]

    @cached_property
    def _ranks(self) -> list[float]:
        return upward_ranks(self.workflow, self.platform)

    def _task(self, name: str) -> Task:
        return self.workflow.tasks[task_numbers(self.workflow)[name]]

    def _can_hold(self, task: str, vm: int) -> bool:
        return can_hold(self.platform.vms[vm], self._task(task))

    def _arrival(self, task: str, vm: int) -> float:
        return self._estimate(task, vm).arrival

    def _duration(self, task: str, vm: int) -> float:
        """How long it would keep its room."""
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
