"""The cloud as arrays, for a learning agent, and the agent's action as a placement.

An action is `task * vms + vm`, with tasks numbered in the order of `workflow.tasks`.
"""

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np

from wfsim.cloud.backlog import SMALLEST
from wfsim.cloud.view import CloudView
from wfsim.model.demand import can_hold
from wfsim.model.platform import VM
from wfsim.model.workflow import Task, edge_ends, task_numbers
from wfsim.support import limits
from wfsim.support.errors import WfsimError

WAITING, READY, PLACED, FINISHED = range(4)
MOST_SCALED = 100.0

Observation = dict[str, Any]


class Observer:
    """Follows one execution. Each call is given the view, which it must not keep alive."""

    def __init__(self, view: CloudView, scaled: bool = False) -> None:
        workflow, vms = view.workflow, view.platform.vms
        limits.check_limit(len(workflow.tasks) * len(vms), limits.ARRAY_CELLS // 10, "actions")
        self._ids = ids = [task.id for task in workflow.tasks]
        self._numbers = task_numbers(workflow)
        self._fixed = {
            "edges": np.array(edge_ends(workflow), dtype=np.int64),
            "edge_size": np.array([edge.size for edge in workflow.edges], dtype=float),
            "edge_delay": np.array([edge.delay for edge in workflow.edges], dtype=float),
            "runtime": np.array([[view.runtime(t, vm) for vm in range(len(vms))] for t in ids]),
            "rank": np.array([view.rank(task) for task in ids]),
            "price": np.array([vm.price for vm in vms]),
        }
        self.shape = len(ids), len(vms)
        self._holds: Any = (
            None  # [task, vm]: whether the VM is large enough, if that is in question
        )
        if view._cloud.pooled:
            self._holds = np.array([[can_hold(vm, task) for vm in vms] for task in workflow.tasks])
            self._fixed |= _sizes(workflow.tasks, vms)
        self._scales = _Scales(self._fixed) if scaled else None
        self.restart()

    def restart(self) -> None:
        """Follow another execution of the same workflow on the same platform."""
        tasks, vms = self.shape
        self._status = np.full(tasks, WAITING, dtype=np.int64)
        self._vm = np.full(tasks, -1, dtype=np.int64)
        self._finish = np.zeros((tasks, vms))
        self._free = np.zeros(vms)
        self._up = np.zeros(vms, dtype=np.int8)
        self._ready: list[int] = []

    def look(self, view: CloudView) -> None:
        """Catch up with all that has happened since the last placement."""
        run, tasks = next(iter(view._present.items()))
        may_change = self._status != WAITING if run.cloud.replaces else self._status == PLACED
        for task in np.flatnonzero(may_change).tolist():
            if not run.is_pending(task):
                self._status[task] = FINISHED
            elif tasks[task].vm is None:
                self._status[task], self._vm[task] = WAITING, -1
        self._ready = [self._numbers[name] for name in view.ready]
        self._status[self._ready], self._vm[self._ready] = READY, -1
        self._finish[:] = self._free[:] = self._up[:] = 0
        for vm in view.vms:
            self._up[vm] = 1
            self._estimate(view, vm)

    def note(self, view: CloudView, name: str, vm: int) -> None:
        """A placement changes the estimates of its own VM only."""
        task = self._numbers[name]
        self._ready.remove(task)
        self._status[task], self._vm[task], self._finish[task] = PLACED, vm, 0
        self._estimate(view, vm)

    @property
    def has_ready(self) -> bool:
        """Whether any action is allowed."""
        if self._holds is None:
            return bool(self._ready)
        return bool((self._holds[self._ready] & self._up).any())

    def mask(self) -> Any:
        allowed = np.zeros(self._finish.shape, dtype=np.int8)
        allowed[self._ready] = self._up
        return (allowed if self._holds is None else allowed & self._holds).ravel()

    def observe(self, view: CloudView) -> Observation:
        turn = np.full(len(self._ids), -1, dtype=np.int64)
        turn[self._ready] = np.arange(len(self._ready))
        observation = {
            "action_mask": self.mask(),
            "now": np.array([view.now], dtype=float),
            "status": self._status.copy(),
            "turn": turn,
            "vm": self._vm.copy(),
            "finish": self._finish.copy(),
            "free": self._free.copy(),
            "up": self._up.copy(),
            **{name: array.copy() for name, array in self._fixed.items()},
        }
        return self._scales.applied(observation) if self._scales else observation

    def placement(self, action: Any) -> tuple[str, int, bool]:
        """The task and the VM of an action, and whether the mask allows it.

        If not, the oldest task that can be placed stands in for one that cannot, and the next VM
        that is allowed for one that is not. Every step so places a task, and every episode ends.
        """
        tasks, vms = self._finish.shape
        try:
            task, vm = divmod(operator.index(action), vms)
        except TypeError:
            task = vm = -1
        if not 0 <= task < tasks:
            raise WfsimError(
                f"an action is a whole number, task x {vms} + vm, "
                f"from 0 to {tasks * vms - 1}, not {action!r:.60}"
            )
        if self._status[task] == READY and self._vms_for(task)[vm]:
            return self._ids[task], vm, True
        if self._status[task] != READY or not self._vms_for(task).any():
            task = next(ready for ready in self._ready if self._vms_for(ready).any())
        allowed = self._vms_for(task)
        while not allowed[vm]:
            vm = (vm + 1) % vms
        return self._ids[task], vm, False

    def _vms_for(self, task: int) -> Any:
        return self._up if self._holds is None else self._up & self._holds[task]

    def _estimate(self, view: CloudView, vm: int) -> None:
        ids, finish = self._ids, view.finish
        self._free[vm] = view._backlog.room_from(vm, SMALLEST)
        self._finish[self._ready, vm] = [finish(ids[task], vm) for task in self._ready]
        if self._holds is not None:
            self._finish[~self._holds[:, vm], vm] = 0.0


def _sizes(tasks: Sequence[Task], vms: Sequence[VM]) -> Observation:
    """A VM with no limit shows the most memory that its tasks could ever hold."""
    most = max(task.memory for task in tasks)
    return {
        "cores": np.array([task.cores for task in tasks], dtype=float),
        "memory": np.array([task.memory for task in tasks]),
        "vm_cores": np.array([vm.cores for vm in vms], dtype=float),
        "vm_memory": np.array([vm.memory or vm.cores * most for vm in vms]),
    }


class _Scales:
    """Brings an observation to numbers of about 1, which is what a neural network needs."""

    def __init__(self, fixed: Observation) -> None:
        tasks, vms = fixed["runtime"].shape
        runtime = fixed["runtime"].mean()
        units = {
            "now": max(fixed["rank"].max(), runtime * tasks / vms),
            **dict.fromkeys(("finish", "free", "runtime", "edge_delay"), runtime),
            **dict.fromkeys(("turn", "edges"), tasks),
            **{name: fixed[name].max(initial=0) for name in ("edge_size", "rank", "price")},
            "status": FINISHED,
            "vm": vms,
        }
        for name in {"cores", "memory"} & fixed.keys():
            units[name] = units[f"vm_{name}"] = fixed[f"vm_{name}"].max()
        self._units = {name: unit or 1.0 for name, unit in units.items()}

    def applied(self, raw: Observation) -> Observation:
        """Estimates count from now. Each array is flat, as Stable-Baselines3 wants it."""
        from_now = {name: np.maximum(raw[name] - raw["now"], 0) for name in ("finish", "free")}
        from_one = {name: raw[name] + 1 for name in ("turn", "vm")}
        return {
            name: np.minimum(array.ravel() / self._units.get(name, 1), MOST_SCALED).astype("f4")
            for name, array in (raw | from_now | from_one).items()
        }
