"""What each VM has yet to run, and from that, when it is expected to have room for a task."""

from bisect import insort
from dataclasses import dataclass, field

from wfsim.cloud.run import WorkflowRun
from wfsim.model.demand import memory_limit
from wfsim.model.workflow import Task

SMALLEST = Task("", 0.0)

_Queue = dict[int, tuple[float, float]]  # the estimated arrival and duration of each task


class Backlog:
    """For VMs on which each core has a queue of its own."""

    def __init__(self, run: WorkflowRun) -> None:
        self._run = run
        self._queues: list[list[_Queue]] = [
            [{} for _ in range(vm.cores)] for vm in run.platform.vms
        ]
        self._free: dict[int, list[float]] = {}  # when each core is, as of this instant

    def has_room(self, vm: int, task: Task) -> bool:
        """Whether the task would need to wait for no other."""
        return not all(self._queues[vm])

    def room_from(self, vm: int, task: Task) -> float:
        if vm not in self._free:
            self._free[vm] = [self._drained(queue) for queue in self._queues[vm]]
        return min(self._free[vm])

    def add(self, task: int, vm: int, arrival: float, duration: float) -> int:
        """Gives the task's core."""
        start = max(arrival, self.room_from(vm, SMALLEST))
        free, queues = self._free[vm], self._queues[vm]
        core = min(range(len(free)), key=lambda core: (free[core], len(queues[core])))
        queues[core][task], free[core] = (arrival, duration), start + duration
        return core

    def remove(self, task: int, vm: int) -> None:
        for queue in self._queues[vm]:
            queue.pop(task, None)

    def refresh(self) -> None:
        """Time has passed."""
        self._free.clear()

    def _drained(self, queue: _Queue) -> float:
        time = self._run.env.now
        for task, (arrival, duration) in queue.items():
            time = _end(self._run, task, time, arrival, duration)
        return time


@dataclass
class _Outlook:
    """A pooled VM at the time when its last task is expected to be admitted."""

    time: float
    cores: int  # that are free, like the next
    memory: float
    holders: list[tuple[float, int, float]] = field(default_factory=list)  # by their ends

    def with_room_for(self, task: Task) -> tuple[float, int, float, int]:
        """The time, what is free then beside the task, and how many holders have left."""
        time, cores, memory, left = self.time, self.cores - task.cores, self.memory - task.memory, 0
        while min(cores, memory) < 0 and left < len(self.holders):
            time, its_cores, its_memory = self.holders[left]
            cores, memory, left = cores + its_cores, memory + its_memory, left + 1
        return time, cores, memory, left

    def admit(self, task: Task) -> float:
        """Gives the time. The caller adds the task to the holders."""
        self.time, self.cores, self.memory, left = self.with_room_for(task)
        del self.holders[:left]
        return self.time


class PooledBacklog:
    """The same for pooled VMs, each of which has one queue."""

    def __init__(self, run: WorkflowRun) -> None:
        self._run, self._tasks, self._vms = run, run.workflow.tasks, run.platform.vms
        self._queues: list[_Queue] = [{} for _ in self._vms]
        self._cores = [vm.cores for vm in self._vms]  # beside all tasks in the queue
        self._memory = [memory_limit(vm) for vm in self._vms]
        self._outlooks: dict[int, _Outlook] = {}  # as of this instant

    def has_room(self, vm: int, task: Task) -> bool:
        return task.cores <= self._cores[vm] and task.memory <= self._memory[vm]

    def room_from(self, vm: int, task: Task) -> float:
        if vm not in self._outlooks:
            machine = self._vms[vm]
            self._outlooks[vm] = _Outlook(self._run.env.now, machine.cores, memory_limit(machine))
            for number in self._queues[vm]:
                self._foresee(number, vm)
        return self._outlooks[vm].with_room_for(task)[0]

    def add(self, task: int, vm: int, arrival: float, duration: float) -> int:
        self._queues[vm][task] = arrival, duration
        self._cores[vm] -= self._tasks[task].cores
        self._memory[vm] -= self._tasks[task].memory
        if vm in self._outlooks:
            self._foresee(task, vm)
        return 0

    def remove(self, task: int, vm: int) -> None:
        del self._queues[vm][task]
        self._cores[vm] += self._tasks[task].cores
        self._memory[vm] += self._tasks[task].memory
        if not self._queues[vm]:  # so that no rounding is left over
            self._memory[vm] = memory_limit(self._vms[vm])

    def refresh(self) -> None:
        self._outlooks.clear()

    def _foresee(self, number: int, vm: int) -> None:
        outlook, task = self._outlooks[vm], self._tasks[number]
        end = _end(self._run, number, outlook.admit(task), *self._queues[vm][number])
        insort(outlook.holders, (end, task.cores, task.memory))


def _end(run: WorkflowRun, task: int, admitted: float, arrival: float, duration: float) -> float:
    if not (attempt := run.running.get(task)):
        return max(admitted, arrival) + duration
    overhead = run.overhead(task) * (attempt.kind == "overhead")
    return max(admitted, attempt.start + overhead + run.runtime(task, attempt.vm))
