"""Lets an online policy place tasks as they become ready."""

from collections.abc import Callable, Iterable
from functools import partial
from numbers import Integral

import simpy

from wfsim.cloud.machine import Machine, RunFailedError
from wfsim.cloud.policies import POLICIES
from wfsim.cloud.run import WorkflowRun
from wfsim.cloud.view import CloudView
from wfsim.model.demand import check_holds
from wfsim.model.workflow import children_of, task_numbers
from wfsim.support.algorithm import Blame, innermost
from wfsim.support.errors import WfsimError, located
from wfsim.support.seeding import seeded_globals

Policy = Callable[[CloudView], Iterable[tuple[str, int]]]


def follow(run: WorkflowRun, policy: Policy, name: str) -> str | None:
    """Run a workflow under a policy. Gives why it could not finish, or None if it did."""
    is_built_in = any(innermost(policy) is known.function for known in POLICIES)
    with seeded_globals(int(run.cloud.seeds.for_policy().integers(2**63)), not is_built_in):
        Dispatcher(run, policy, name)
        return run.run_alone()


def blame_of(policy: Policy, name: str) -> Blame:
    return Blame(f"policy {name!r}", policy)


class Dispatcher:
    """Asks the policy whenever tasks are ready and a task has ended or a VM has come or gone."""

    def __init__(self, run: WorkflowRun, policy: Policy, name: str) -> None:
        self._run, self._policy, self._blame = run, policy, blame_of(policy, name)
        self.view, self._machines = CloudView(run), run.cloud.machines
        self._waiting = [len(parents) for parents in run.parents]
        self._children = children_of(run.workflow)
        for task, finished in enumerate(run.finished):
            finished.callbacks.append(partial(self._on_finish, task))
            if not self._waiting[task]:
                self._make_ready(task)
        run.cloud.on_change.append(self._on_change)
        self._is_awake = False
        self._wake()

    def _dispatch(self, _: simpy.Event) -> None:
        view, self._is_awake = self.view, False
        if not (view._ready and view.vms):
            return
        why = "the tasks that are left are too large for the VMs that are left"
        if any(map(view.vms_for, view._ready)):
            why = "the policy left tasks waiting while no VM had work"
            view._backlog.refresh()
            view._estimates.clear()
            with self._blame:
                for task, vm in self._policy(view) or ():
                    self.assign(task, vm)
        if view._ready and not any(m.tasks or not (m.is_up or m.is_lost) for m in self._machines):
            raise RunFailedError(why)

    def assign(self, name: str, vm: int) -> None:
        view, machines = self.view, self._machines
        if name not in view._ready:
            raise WfsimError(f"it placed {name!r}, which is not a ready task")
        if not isinstance(vm, Integral) or vm not in range(len(machines)) or not machines[vm].is_up:
            raise WfsimError(f"it placed {name!r} on {vm!r}, which is not a VM that is up")
        task = task_numbers(view.workflow)[name]
        if self._run.cloud.pooled:
            with located("it placed a task on a VM that is not among `cloud.vms_for(task)`"):
                check_holds(machines[vm].vm, view.workflow.tasks[task])
        core = view._backlog.add(task, vm, view._arrival(name, vm), view._duration(name, vm))
        del view._ready[name]
        view.assignments += 1
        self._run.assign(task, int(vm), core)

    def _make_ready(self, task: int) -> None:
        self.view._ready[self._run.workflow.tasks[task].id] = None

    def _wake(self) -> None:
        if not self._is_awake:
            self._is_awake = True
            self._run.env.event().succeed().callbacks.append(self._dispatch)

    def _on_finish(self, task: int, _: simpy.Event) -> None:
        self.view._backlog.remove(task, self._run.vm_of(task))
        for child in self._children[task]:
            self._waiting[child] -= 1
            if not self._waiting[child]:
                self._make_ready(child)
        self._wake()

    def _on_change(self, machine: Machine) -> None:
        for task in () if machine.is_up else self._run.take_back(machine):
            self.view._backlog.remove(task, machine.number)
            self._make_ready(task)
        self._wake()
