"""Lets an online policy place tasks as they become ready."""

from collections.abc import Callable, Iterable
from functools import partial
from numbers import Integral

import simpy

from wfsim.cloud.machine import Machine, RunFailedError
from wfsim.cloud.policies import POLICIES
from wfsim.cloud.simulation import Simulation
from wfsim.cloud.view import CloudView
from wfsim.model.workflow import edge_ends, task_numbers
from wfsim.support.algorithm import Blame, innermost
from wfsim.support.errors import WfsimError
from wfsim.support.seeding import seeded_globals

Policy = Callable[[CloudView], Iterable[tuple[str, int]]]


def follow(cloud: Simulation, policy: Policy, name: str) -> str | None:
    """Run the cloud under a policy. Gives why the workflow could not finish, or None if it did."""
    is_built_in = any(innermost(policy) is known.function for known in POLICIES)
    with seeded_globals(int(cloud.chance.for_policy().integers(2**63)), not is_built_in):
        Dispatcher(cloud, policy, name)
        return cloud.run()


def blame_of(policy: Policy, name: str) -> Blame:
    return Blame(f"policy {name!r}", policy)


class Dispatcher:
    """Asks the policy whenever tasks are ready and a task has ended or a VM has come or gone."""

    def __init__(self, cloud: Simulation, policy: Policy, name: str) -> None:
        self._cloud, self._policy, self._blame = cloud, policy, blame_of(policy, name)
        self.view = CloudView(cloud)
        self._waiting = [len(parents) for parents in cloud.parents]
        self._children: list[list[int]] = [[] for _ in cloud.parents]
        for parent, child in zip(*edge_ends(cloud.workflow), strict=True):
            self._children[parent].append(child)
        for task, finished in enumerate(cloud.finished):
            finished.callbacks.append(partial(self._on_finish, task))
            if not self._waiting[task]:
                self._offer(task)
        cloud.on_change = self._on_change
        self._is_awake = False
        self._wake()

    def _dispatch(self, _: simpy.Event) -> None:
        cloud, view = self._cloud, self.view
        self._is_awake = False
        if view._ready and view.vms:
            view._free.clear()
            view._outlooks.clear()
            with self._blame:
                for task, vm in self._policy(view) or ():
                    self.assign(task, vm)
            may_change = any(not m.is_up and not m.is_lost for m in cloud.machines)
            if view._ready and not any(cloud.assigned) and not may_change:
                raise RunFailedError("the policy left tasks waiting while no VM had work")

    def assign(self, name: str, vm: int) -> None:
        view = self.view
        if name not in view._ready:
            raise WfsimError(f"it placed {name!r}, which is not a ready task")
        machines = self._cloud.machines
        if not isinstance(vm, Integral) or vm not in range(len(machines)) or not machines[vm].is_up:
            raise WfsimError(f"it placed {name!r} on {vm!r}, which is not a VM that is up")
        task, free, queues = task_numbers(view.workflow)[name], view._free_at(vm), view._queues[vm]
        core = min(range(len(free)), key=lambda core: (free[core], len(queues[core])))
        queues[core][task] = view._arrival(name, vm), view._duration(name, vm)
        free[core] = view.finish(name, vm)
        del view._ready[name]
        view.assignments += 1
        self._cloud.assign(task, int(vm), core)

    def _offer(self, task: int) -> None:
        self.view._ready[self._cloud.workflow.tasks[task].id] = None

    def _wake(self) -> None:
        if not self._is_awake:
            self._is_awake = True
            self._cloud.env.event().succeed().callbacks.append(self._dispatch)

    def _on_finish(self, task: int, _: simpy.Event) -> None:
        for queue in self.view._queues[self._cloud.vm_of(task)]:
            queue.pop(task, None)
        for child in self._children[task]:
            self._waiting[child] -= 1
            if not self._waiting[child]:
                self._offer(child)
        self._wake()

    def _on_change(self, machine: Machine) -> None:
        if not machine.is_up:
            for task, process in self._cloud.assigned[machine.number].items():
                process.interrupt()
                self._offer(task)
            self._cloud.assigned[machine.number].clear()
            for queue in self.view._queues[machine.number]:
                queue.clear()
        self._wake()
