"""One workflow's run on the cloud. Each of its tasks is a process."""

from collections import Counter, defaultdict
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from typing import Any, cast

import simpy

from wfsim.cloud.chance import Chance
from wfsim.cloud.cloud import Cloud
from wfsim.cloud.courier import Courier
from wfsim.cloud.machine import Machine, RunFailedError, Steps, stop
from wfsim.cloud.outline import Outline
from wfsim.cloud.restaging import DirectRestaging, StorageRestaging
from wfsim.cloud.staging import DirectStaging, StorageStaging
from wfsim.model.clustering import seconds_on
from wfsim.model.execution import Event

_STAGINGS = {  # by whether there is a shared storage, and whether VMs are replaced
    (False, False): DirectStaging,
    (True, False): StorageStaging,
    (False, True): DirectRestaging,
    (True, True): StorageRestaging,
}
_KEEP_INPUTS = "what is on its way to its VM goes on"


class WorkflowRun:
    def __init__(
        self,
        cloud: Cloud,
        outline: Outline,
        arrival: float = 0.0,
        deadline: float | None = None,
        is_alone: bool = True,
    ) -> None:
        """A run that is not alone keeps its events to itself, and fails by itself."""
        self.cloud, self.outline, self.workflow = cloud, outline, outline.workflow
        self.number, self.arrival, self.deadline = next(cloud.runs), arrival, deadline
        self.env, self.platform, tasks = cloud.env, cloud.offered, len(self.workflow.tasks)
        self.chance = Chance(self.platform, tasks, cloud.seeds._replace(run=self.number))
        self.finished = [self.env.event() for _ in range(tasks)]  # each with its VM as the value
        self.done = self.env.event()
        self.failure: str | None = None
        self.on_end: list[Callable[[WorkflowRun], None]] = []
        self.is_alone, self.events = is_alone, cloud.events if is_alone else []
        self.notes: dict[str, Any] = {}  # what a built-in policy has worked out about it
        self.turns = [0] * tasks  # of each task's last assignment
        self.running: dict[int, Event] = {}
        self._assigned: dict[int, dict[int, simpy.Process]] = defaultdict(dict)
        self._attempts, self._outstanding = [0] * tasks, tasks
        self._seats: dict[int, tuple[int, int]] = {}  # each task's last VM and core
        self._undone: set[int] = set()  # the tasks that have finished, and must run again
        self._reruns: Counter[int] = Counter()
        # A dispatcher sets this, and is told of the tasks that a replacement sends back or undoes,
        # and of each that has run again. With none, they return to their places in the plan.
        self.on_rework: Callable[[list[int]], None] | None = None
        self._courier = Courier(cloud, self.events, self.fail)
        staging = _STAGINGS[bool(self.platform.storage_bandwidth), cloud.replaces]
        self.staging = staging(self._courier, outline, self.finished)
        cloud.before_outage.append(self._preempt)
        cloud.after_loss.append(self._check_loss)
        cloud.on_replacement.append(self._recover)

    def runtime(self, task: int, vm: int) -> float:
        """The estimate, before any noise."""
        return seconds_on(self.workflow.tasks[task], self.platform, self.cloud.entries[vm])

    def vm_of(self, finished_task: int) -> int:
        return cast(int, self.finished[finished_task].value)

    def assign(self, task: int, vm: int, core: int) -> None:
        """A core, or a pooled VM, admits its tasks in the order in which they are assigned."""
        self.turns[task], self._seats[task] = next(self.cloud.turns), (vm, core)
        self._start(task)

    def is_pending(self, task: int) -> bool:
        """Whether it has yet to run, or to run again."""
        return task in self._undone or not self.finished[task].triggered

    def lacks_input(self, task: int) -> bool:
        """Whether it must wait for a parent to run again."""
        return bool(self._undone and self._restaging.lost_writers(task))

    def take_back(self, machine: Machine) -> list[int]:
        """The tasks that were assigned to a VM and have not finished."""
        assigned = self._withdraw(machine.number, self._assigned.get(machine.number, ()))
        # A fixed VM that comes back may still use what it was fetching. A leased one would be
        # kept for that, and the files for one that is lost would stay in the network.
        if assigned and (machine.number != machine.entry or machine.is_lost):
            self.staging.give_up(machine.number)
        return assigned

    def fail(self, reason: str) -> None:
        if self.is_alone:
            raise RunFailedError(reason)
        if not self.done.triggered:
            self.failure = reason
            self._cut_attempts()
            for vm in list(self._assigned):
                self.take_back(self.cloud.machines[vm])
            self.staging.give_up(None)
            self._end()

    def run_alone(self) -> str | None:
        """As the cloud's only workflow. Gives why it could not finish, or None if it did."""
        failure = self.cloud.run_until(self.done)
        self._cut_attempts()
        self.cloud.end_leases()
        return failure

    def _start(self, task: int) -> None:
        vm, core = self._seats[task]
        self.staging.promise(task, vm)
        machine = self.cloud.machines[vm]
        steps = self._run_task(task, machine, core, self.turns[task])
        self._assigned[vm][task] = self.env.process(steps)
        machine.tasks += 1

    def _withdraw(self, vm: int, tasks: Iterable[int], cause: str | None = None) -> list[int]:
        for task in (tasks := list(tasks)):
            if (process := self._assigned[vm].pop(task)) is not self.env.active_process:
                process.interrupt(cause)
        self.cloud.machines[vm].tasks -= len(tasks)
        return tasks

    def _end(self) -> None:
        self.cloud.before_outage.remove(self._preempt)
        self.cloud.after_loss.remove(self._check_loss)
        self.cloud.on_replacement.remove(self._recover)
        self.cloud.outages = 0
        self.done.succeed()
        for listener in self.on_end:
            listener(self)

    def _cut_attempts(self) -> None:
        for task in list(self.running):
            self._end_attempt(task, "preempted")

    def _run_task(self, task: int, machine: Machine, core: int, turn: int) -> Steps:
        env, vm, name = self.env, machine.number, self.workflow.tasks[task].id
        inputs = self.staging.on_assignment(task, vm)
        try:
            with machine.room_for(self.workflow.tasks[task], core) as granted:
                hold = yield granted
                core = core if hold is None else hold
                yield from _each(self.finished[parent] for parent in self.outline.parents[task])
                ready = env.now
                yield from _each(inputs)
                yield from _each(self.staging.on_turn(task, vm))
                if env.now > ready:
                    self.events.append(Event("wait", name, vm, core, ready, env.now))
                yield from self._attempt_until_done(task, machine, core, turn)
        except simpy.Interrupt as interrupt:  # it is withdrawn
            for sending in () if interrupt.cause == _KEEP_INPUTS else inputs:
                stop(sending)
            return
        del self._assigned[vm][task]
        machine.tasks -= 1
        writes = self.staging.on_finish(task, vm)
        if task not in self._undone:
            self.finished[task].succeed(vm)
        else:
            self._undone.remove(task)
            if self.on_rework:
                self.on_rework([task])
        with suppress(simpy.Interrupt):  # the run has failed, or the VM was taken back
            yield from _each(writes)
        self._outstanding -= 1
        if not (self._outstanding or self.failure):
            self._end()

    def _attempt_until_done(self, task: int, machine: Machine, core: int, turn: int) -> Steps:
        env, name = self.env, self.workflow.tasks[task].id
        vm, entry, estimate = machine.number, machine.entry, self.runtime(task, machine.number)
        while True:
            yield from machine.usable()
            if not (yield from self._prepare(task, machine, core, turn)):
                continue
            attempt = self._attempts[task] + self._reruns.get(task, 0)
            seconds, fails = self.chance.attempt(task, attempt, entry, estimate)
            self.running[task] = Event("task", name, vm, core, env.now, env.now)
            work = env.timeout(seconds)
            yield work | machine.goes_down if machine.pauses else work
            if task in self.running:  # or else an outage has ended the attempt
                if not fails:
                    self._end_attempt(task, "redone" if task in self._undone else "task")
                    return
                self._lose_attempt(task, "failed")
                if self.failure:  # a process cannot interrupt itself
                    raise simpy.Interrupt(None)

    def _prepare(
        self, task: int, machine: Machine, core: int, turn: int
    ) -> Generator[simpy.Event, Any, bool]:
        """Pass the dispatcher and spend the overhead. False if an outage has cut that short."""
        env, name, vm = self.env, self.workflow.tasks[task].id, machine.number
        if self.cloud.gate:
            ready = env.now
            yield self.cloud.gate.passage(turn)
            if env.now > ready:
                self.events.append(Event("wait", name, vm, core, ready, env.now))
            yield from machine.usable()
        if not (seconds := self.outline.overheads[task]):
            return True
        self.running[task] = Event("overhead", name, vm, core, env.now, env.now)
        work = env.timeout(seconds)
        yield work | machine.goes_down if machine.pauses else work
        if is_whole := task in self.running:
            self._end_attempt(task, "overhead")
        return is_whole

    def _end_attempt(self, task: int, kind: str) -> None:
        _, name, vm, core, start, *_ = self.running.pop(task)
        self.events.append(Event(kind, name, vm, core, start, self.env.now))
        self.cloud.machines[vm].last_use = self.env.now

    def _lose_attempt(self, task: int, kind: str) -> None:
        self._end_attempt(task, kind)
        self._attempts[task] += 1
        if self._attempts[task] > self.platform.retries:
            name, retries = self.workflow.tasks[task].id, self.platform.retries
            self.fail(f"task {name} used up its {retries} retries")

    def _preempt(self, machine: Machine) -> None:
        for task in [task for task, event in self.running.items() if event.vm == machine.number]:
            if not self.failure:
                self._lose_attempt(task, "preempted")

    def _check_loss(self, machine: Machine) -> None:
        if self._assigned.get(machine.number) or self._courier.flows_from[machine.number]:
            self.fail(f"{machine.vm.name} was lost for good with tasks or data on it")
        elif self.cloud.replaces:  # it may have had the last copy of what a replaced VM wrote
            self._rework([], self._undo(set()))

    @property
    def _restaging(self) -> DirectRestaging:
        return cast(DirectRestaging, self.staging)

    def _recover(self, machine: Machine) -> None:
        """From the replacement of a VM."""
        if machine.number not in self._assigned:  # it has never had a task of this run
            return
        returned = self._withdraw(machine.number, self._assigned[machine.number])
        if undone := self._undo(self._restaging.lose(machine.number)):
            machine.last_use = self.env.now  # it was kept for those files
        self._rework(returned, undone)

    def _rework(self, returned: list[int], undone: list[int]) -> None:
        if self.on_rework:
            self.on_rework(returned + undone + self._withdraw_stuck())
            return
        # A task that runs again gets its old turn, so those that have not started queue anew.
        for vm in dict.fromkeys(self._seats[task][0] for task in undone):
            if (host := self.cloud.machines[vm]).is_lost:
                self.fail(f"{host.vm.name} was lost for good, and a task must run on it again")
            waiting = [task for task in self._assigned[vm] if task not in self.running]
            returned += self._withdraw(vm, waiting, _KEEP_INPUTS)
        for task in sorted(returned + undone, key=self.turns.__getitem__):
            self._start(task)

    def _undo(self, writers: set[int]) -> list[int]:
        """Those, and the finished tasks that must run again for all others to get their inputs."""
        unchecked, undone = list(filter(self.is_pending, range(len(self.turns)))), []
        while writers or unchecked:
            if not writers:
                writers = self._restaging.lost_writers(unchecked.pop())
            elif (task := writers.pop()) not in self._undone:
                self._undone.add(task)
                unchecked.append(task)
                undone.append(task)
        self._reruns.update(undone)
        self._outstanding += len(undone)
        return sorted(undone)

    def _withdraw_stuck(self) -> list[int]:
        """A task that lacks an input might keep the core that the input's writer is given."""
        stuck = []
        for vm, assigned in self._assigned.items():
            if lacking := self._withdraw(vm, filter(self.lacks_input, assigned), _KEEP_INPUTS):
                self.staging.give_up(vm, staying=assigned)
                stuck += lacking
        return stuck


def _each(events: Iterable[simpy.Event]) -> Steps:
    """Wait for all the events. One by one is far quicker than SimPy's AllOf."""
    for event in events:
        if not event.processed:
            yield event
