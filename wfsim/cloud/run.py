"""One workflow's run on the cloud. Each of its tasks is a process."""

from collections.abc import Generator, Iterable
from typing import Any, cast

import simpy

from wfsim.cloud.chance import Chance
from wfsim.cloud.cloud import Cloud
from wfsim.cloud.machine import Machine, RunFailedError, Steps
from wfsim.cloud.staging import DirectStaging, StorageStaging
from wfsim.model.clustering import seconds_on
from wfsim.model.execution import Event
from wfsim.model.parcels import bytes_handled
from wfsim.model.workflow import Workflow, parents_of


class WorkflowRun:
    def __init__(self, cloud: Cloud, workflow: Workflow) -> None:
        self.cloud, self.workflow = cloud, workflow
        self.env, self.platform, tasks = cloud.env, cloud.platform, len(workflow.tasks)
        self.chance = Chance(self.platform, tasks, cloud.seeds._replace(run=next(cloud.runs)))
        self.finished = [self.env.event() for _ in range(tasks)]  # each with its VM as the value
        self.done = self.env.event()
        self.parents = parents_of(workflow)
        self.turns = [0] * tasks  # of each task's last assignment
        self.running: dict[int, Event] = {}
        self._assigned: list[dict[int, simpy.Process]] = [{} for _ in cloud.machines]
        self._attempts, self._outstanding, self._events = [0] * tasks, tasks, cloud.events
        staging = StorageStaging if self.platform.storage_bandwidth else DirectStaging
        self.staging = staging(cloud, workflow, self.finished)
        self._handled = bytes_handled(workflow) if self.platform.gb_overhead else None
        cloud.before_outage.append(self._preempt)

    def runtime(self, task: int, vm: int) -> float:
        """The estimate, before any noise."""
        return seconds_on(self.workflow.tasks[task], self.platform, vm)

    def overhead(self, task: int) -> float:
        """How long each attempt keeps its core before it begins."""
        platform, size = self.platform, self._handled[task] if self._handled else 0.0
        return platform.job_overhead + platform.gb_overhead * size / 1e9

    def vm_of(self, finished_task: int) -> int:
        return cast(int, self.finished[finished_task].value)

    def assign(self, task: int, vm: int, core: int) -> None:
        """A core, or a pooled VM, admits its tasks in the order in which they are assigned."""
        self.staging.promise(task, vm)
        machine = self.cloud.machines[vm]
        self.turns[task] = turn = next(self.cloud.turns)
        steps = self._run_task(task, machine, core, turn)
        self._assigned[vm][task] = self.env.process(steps)
        machine.tasks += 1

    def take_back(self, machine: Machine) -> list[int]:
        """The tasks that were assigned to a VM and have not finished."""
        assigned, self._assigned[machine.number] = self._assigned[machine.number], {}
        for process in assigned.values():
            process.interrupt()
        machine.tasks -= len(assigned)
        return list(assigned)

    def run_alone(self) -> str | None:
        """As the cloud's only workflow. Gives why it could not finish, or None if it did."""
        failure = self.cloud.run_until(self.done)
        for task in list(self.running):
            self._end_attempt(task, "preempted")
        self.cloud.end_leases()
        return failure

    def _run_task(self, task: int, machine: Machine, core: int, turn: int) -> Steps:
        env, vm, name = self.env, machine.number, self.workflow.tasks[task].id
        inputs = self.staging.on_assignment(task, vm)
        try:
            with machine.room_for(self.workflow.tasks[task], core) as granted:
                hold = yield granted
                core = core if hold is None else hold
                yield from _each(self.finished[parent] for parent in self.parents[task])
                ready = env.now
                yield from _each(inputs)
                yield from _each(self.staging.on_turn(task, vm))
                if env.now > ready:
                    self._events.append(Event("wait", name, vm, core, ready, env.now))
                yield from self._attempt_until_done(task, machine, core, turn)
        except simpy.Interrupt:  # it goes back to the policy, so its inputs are no longer wanted
            for sending in inputs:
                if sending.is_alive:
                    sending.defused = True
                    sending.interrupt()
            return
        del self._assigned[vm][task]
        machine.tasks -= 1
        writes = self.staging.on_finish(task, vm)
        self.finished[task].succeed(vm)
        yield from _each(writes)
        self._outstanding -= 1
        if not self._outstanding:
            self.done.succeed()

    def _attempt_until_done(self, task: int, machine: Machine, core: int, turn: int) -> Steps:
        env, name = self.env, self.workflow.tasks[task].id
        vm, estimate = machine.number, self.runtime(task, machine.number)
        while True:
            yield from machine.usable()
            if not (yield from self._prepare(task, machine, core, turn)):
                continue
            seconds, fails = self.chance.attempt(task, self._attempts[task], vm, estimate)
            self.running[task] = Event("task", name, vm, core, env.now, env.now)
            work = env.timeout(seconds)
            yield work | machine.goes_down if machine.vm.mean_uptime else work
            if task in self.running:  # or else an outage has ended the attempt
                if not fails:
                    self._end_attempt(task, "task")
                    return
                self._lose_attempt(task, "failed")

    def _prepare(
        self, task: int, machine: Machine, core: int, turn: int
    ) -> Generator[simpy.Event, Any, bool]:
        """Pass the dispatcher and spend the overhead. False if an outage has cut that short."""
        env, name, vm = self.env, self.workflow.tasks[task].id, machine.number
        if self.cloud.gate:
            ready = env.now
            yield self.cloud.gate.passage(turn)
            if env.now > ready:
                self._events.append(Event("wait", name, vm, core, ready, env.now))
            yield from machine.usable()
        if not (seconds := self.overhead(task)):
            return True
        self.running[task] = Event("overhead", name, vm, core, env.now, env.now)
        work = env.timeout(seconds)
        yield work | machine.goes_down if machine.vm.mean_uptime else work
        if is_whole := task in self.running:
            self._end_attempt(task, "overhead")
        return is_whole

    def _end_attempt(self, task: int, kind: str) -> None:
        _, name, vm, core, start, *_ = self.running.pop(task)
        self._events.append(Event(kind, name, vm, core, start, self.env.now))
        self.cloud.machines[vm].last_use = self.env.now

    def _lose_attempt(self, task: int, kind: str) -> None:
        self._end_attempt(task, kind)
        self._attempts[task] += 1
        if self._attempts[task] > self.platform.retries:
            name, retries = self.workflow.tasks[task].id, self.platform.retries
            raise RunFailedError(f"task {name} used up its {retries} retries")

    def _preempt(self, machine: Machine) -> None:
        for task in [task for task, event in self.running.items() if event.vm == machine.number]:
            self._lose_attempt(task, "preempted")


def _each(events: Iterable[simpy.Event]) -> Steps:
    """Wait for all the events. One by one is far quicker than SimPy's AllOf."""
    for event in events:
        if not event.processed:
            yield event
