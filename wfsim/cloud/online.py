"""Lets an online policy place tasks as they become ready."""

import math
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from functools import partial
from numbers import Integral

import simpy

from wfsim.cloud.backlog import LiveTask
from wfsim.cloud.cloud import Cloud
from wfsim.cloud.instants import ARRIVALS, Moment
from wfsim.cloud.machine import Machine, RunFailedError
from wfsim.cloud.policies.built_in import POLICIES
from wfsim.cloud.run import WorkflowRun
from wfsim.cloud.view import CloudView
from wfsim.model.demand import can_hold, check_holds
from wfsim.model.stream import task_name
from wfsim.support import limits
from wfsim.support.algorithm import Blame, innermost
from wfsim.support.errors import WfsimError, located
from wfsim.support.seeding import seeded_globals

Policy = Callable[[CloudView], Iterable[tuple[str, int | str]]]


def follow(run: WorkflowRun, policy: Policy, name: str) -> str | None:
    """Run a workflow under a policy. Gives why it could not finish, or None if it did."""
    with seeded_for(policy, run.cloud):
        Dispatcher(run.cloud, policy, name).admit(run)
        return run.run_alone()


def seeded_for(policy: Policy, cloud: Cloud) -> AbstractContextManager[None]:
    is_built_in = any(innermost(policy) is known.function for known in POLICIES)
    return seeded_globals(int(cloud.seeds.for_policy().integers(2**63)), not is_built_in)


def blame_of(policy: Policy, name: str) -> Blame:
    return Blame(f"policy {name!r}", policy)


class Dispatcher:
    """Asks the policy whenever tasks are ready and something has happened, or it has asked for it.

    What happens is that a workflow arrives, a task ends, or a VM comes or goes.
    """

    def __init__(self, cloud: Cloud, policy: Policy, name: str) -> None:
        self._cloud, self._policy, self._blame = cloud, policy, blame_of(policy, name)
        self.view = CloudView(cloud)
        self.expects_arrivals = False
        self._types = {machine.vm.name: machine.number for machine in cloud.types}
        self._alarms: set[float] = set()
        self._idle_alarms = 0  # in a row, with no work on any VM
        self._is_awake = self._has_lost_a_vm = False
        cloud.on_change.append(self._on_change)

    def admit(self, run: WorkflowRun) -> None:
        view, waiting = self.view, list(map(len, run.outline.parents))
        view._present[run] = tasks = [
            LiveTask(task.id if run.is_alone else task_name(run.number, task.id), run, n, task)
            for n, task in enumerate(run.workflow.tasks)
        ]
        view._workflow = run.workflow if run.is_alone else None
        for task, finished in zip(tasks, run.finished, strict=True):
            view._tasks[task.name] = task
            finished.callbacks.append(partial(self._on_finish, tasks, waiting, task))
            if not waiting[task.number]:
                view._ready[task.name] = None
        run.on_rework = partial(self._on_rework, tasks, waiting)
        if run.is_alone:  # it may use `max_vms` in all, as a plan may, so it keeps those it has
            self._cloud.releases = self._cloud.offered.max_vms is None
        else:
            run.on_end.append(self._on_end)
        self._wake()

    def assign(self, name: str, vm: int | str) -> None:
        """A type stands for a fresh VM."""
        view, cloud = self.view, self._cloud
        if name not in view._ready:
            raise WfsimError(f"it placed {name!r}, which is not a ready task")
        machine, task = self._machine_for(name, vm), view._tasks[name]
        if cloud.pooled:
            with located("it placed a task on a VM that is not among `cloud.vms_for(task)`"):
                check_holds(machine.vm, task.needs)
        run, number = task.run, machine.number
        _, task.inputs_at, fetching = view._inputs(task, [number])[0]
        before = fetching + run.outline.overheads[task.number]
        task.duration = before + run.runtime(task.number, number)
        if machine.is_type:
            number = cloud.lease(machine.entry).number
        del view._ready[name]
        view.assignments += 1
        run.assign(task.number, number, view._backlog.add(task, number))

    def _machine_for(self, name: str, vm: int | str) -> Machine:
        machines = self._cloud.machines
        number = self._types.get(vm) if isinstance(vm, str) else vm
        is_known = (type(number) is int or isinstance(number, Integral)) and number in range(
            len(machines)
        )
        machine = machines[number or 0] if is_known else None
        if not machine or not machine.is_up or machine.is_released:
            what = "neither a VM that is up nor a type" if self._types else "not a VM that is up"
            raise WfsimError(f"it placed {name!r} on {vm!r}, which is {what}")
        if machine.is_type and self._cloud.offered.max_vms and number not in self.view.types:
            raise WfsimError(
                f"it placed {name!r} on a fresh {machine.vm.name}, and max_vms leaves no room for "
                "one; choose from `cloud.types`"
            )
        return machine

    def _dispatch(self, _: simpy.Event) -> None:
        view, cloud, self._is_awake = self.view, self._cloud, False
        if self._has_lost_a_vm:
            self._fail_stranded()
        if not view._ready:
            return
        if cloud.leased:
            cloud.release_idle()
        why = "the tasks that are left are too large for the VMs that are left"
        if any(map(view.vms_for, view._ready)):
            why = "the policy left tasks waiting while no VM had work"
            view._backlog.refresh()
            view._estimates.clear()
            with self._blame:
                for task, vm in self._policy(view) or ():
                    self.assign(task, vm)
        elif not (view.vms or cloud.types):
            return
        self.set_alarms()
        if not view._ready or self.expects_arrivals or self._has_work():
            self._idle_alarms = 0
        elif not self._alarms or self._idle_alarms > limits.WAKINGS:
            raise RunFailedError(why)

    def set_alarms(self) -> None:
        """Those that the policy asked for, and one for when a full fleet next releases a VM."""
        view, cloud = self.view, self._cloud
        if view._ready and cloud.offered.max_vms and cloud.releases:
            idle = [vm for vm in cloud.leased if vm.is_up and not vm.tasks]
            ends = [max(view.now, vm.paid_until(cloud.offered)) for vm in idle if not vm.transfers]
            view._alarms += [math.nextafter(min(ends), math.inf)] if ends else []
        while view._alarms:
            if (time := view._alarms.pop()) not in self._alarms:
                self._alarms.add(time)
                Moment(cloud.env, time, ARRIVALS).callbacks.append(self._on_alarm)

    def _fail_stranded(self) -> None:
        """In a stream, a workflow that no VM can ever serve again must not stay present."""
        view, cloud = self.view, self._cloud
        left = [machine.vm for machine in cloud.fixed + cloud.types if not machine.is_lost]
        for task in [view._tasks[name] for name in view._ready]:
            if not (task.run.is_alone or any(can_hold(vm, task.needs) for vm in left)):
                task.run.fail(f"every VM that could run task {task.needs.id} was lost for good")

    def _has_work(self) -> bool:
        """Or will have a VM back."""
        machines = self._cloud.fixed + self._cloud.leased
        return self.view._backlog.has_tasks or any(not (m.is_up or m.is_lost) for m in machines)

    def _wake(self) -> None:
        if not self._is_awake:
            self._is_awake = True
            self._cloud.env.event().succeed().callbacks.append(self._dispatch)

    def _on_alarm(self, alarm: simpy.Event) -> None:
        self._alarms.discard(alarm.value)
        self._idle_alarms += 1
        self._wake()

    def _on_finish(
        self, tasks: list[LiveTask], waiting: list[int], task: LiveTask, _: simpy.Event
    ) -> None:
        self._unqueue(task)
        for child in () if task.run.failure else task.run.outline.children[task.number]:
            waiting[child] -= 1
            if not (waiting[child] or task.run.lacks_input(child)):
                self.view._ready[tasks[child].name] = None
        self._wake()

    def _on_rework(self, tasks: list[LiveTask], waiting: list[int], changed: list[int]) -> None:
        run, ready = tasks[0].run, self.view._ready
        for number in changed:
            self._unqueue(tasks[number])
        for number, task in enumerate(tasks):  # any may have lost the last copy of an input
            if not waiting[number] and task.vm is None and run.is_pending(number):
                if run.lacks_input(number):
                    ready.pop(task.name, None)
                else:
                    ready[task.name] = None
        self._wake()

    def _on_end(self, run: WorkflowRun) -> None:
        view = self.view
        view._workflow = None
        for task in view._present.pop(run):
            del view._tasks[task.name]
            if run.failure:
                view._ready.pop(task.name, None)
                self._unqueue(task)
        self._wake()

    def _on_change(self, machine: Machine) -> None:
        self._has_lost_a_vm |= machine.is_lost and machine in self._cloud.fixed
        for run, tasks in () if machine.is_up else self.view._present.items():
            for number in run.take_back(machine):
                self._unqueue(tasks[number])
                self.view._ready[tasks[number].name] = None
        self._wake()

    def _unqueue(self, task: LiveTask) -> None:
        if task.vm is not None:
            self.view._backlog.remove(task, task.vm)
