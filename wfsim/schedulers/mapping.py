"""A mapping of tasks to VMs, as a person or a plug-in writes it, as a schedule."""

from collections import Counter
from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np

from wfsim.evaluation.decoding import order_by
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.schedule import Schedule
from wfsim.model.demand import check_holds
from wfsim.model.platform import Platform
from wfsim.model.validity import check_tasks_once
from wfsim.model.workflow import task_numbers
from wfsim.schedulers.setting import Setting
from wfsim.support.errors import WfsimError, located, unknown


def schedule_named(setting: Setting, vm_of: Mapping[Any, Any]) -> Schedule:
    """On a catalogue, a VM is named by its type and a number."""
    if not (setting.leases and vm_of):
        return from_mapping(setting.instance, vm_of)
    fleet, numbered = _fleet_named(setting.platform, vm_of)
    return from_mapping(setting.on_fleet(fleet).instance, numbered)._replace(fleet=np.array(fleet))


def from_mapping(instance: Instance, vm_of: Mapping[Any, Any]) -> Schedule:
    """Tasks run in the mapping's order, as far as edges allow, on their VM's least loaded core."""
    names = [str(task) if isinstance(task, Integral) else task for task in vm_of]
    check_tasks_once(instance.workflow, names)
    cores, numbers = instance.slots_on, task_numbers(instance.workflow)
    priority, slot = np.zeros(len(names)), np.zeros_like(instance.topological)
    load = np.zeros(len(instance.slots))
    vms = _numbers(instance.platform, dict(zip(names, vm_of.values(), strict=True)))
    for turn, (name, vm) in enumerate(zip(names, vms, strict=True)):
        task, first = numbers[name], int(instance.first_slot[vm])
        if instance.demand:
            with located("invalid plan"):
                check_holds(instance.platform.vms[vm], instance.workflow.tasks[task])
        priority[task], slot[task] = -turn, first + load[first : first + cores[vm]].argmin()
        load[slot[task]] += instance.arrays.runtime[task, instance.vm_type[vm]]
    return instance.schedule(order_by(instance, priority), slot)


def check_cap(platform: Platform, used: int) -> None:
    if platform.max_vms and used > platform.max_vms:
        raise WfsimError(f"invalid plan: it uses {used} VMs, and max_vms is {platform.max_vms}")


def _fleet_named(
    catalogue: Platform, vm_of: Mapping[Any, Any]
) -> tuple[tuple[int, ...], dict[Any, int]]:
    """The entry behind each VM that is named, as `large-0` or `large-1`, and each task's VM."""
    entry_of = {vm.name: entry for entry, vm in enumerate(catalogue.vms)}
    types = [vm.name for vm in catalogue.vms if vm.count == "any"]
    fleet: dict[tuple[int, int], int] = {}
    numbered = {}
    for task, name in vm_of.items():
        with located(f"invalid plan: {task}"):
            if not isinstance(name, str):
                raise WfsimError(
                    f"a catalogue has no VM {name!r}; name a type and a number, as '{types[0]}-0'"
                )
            kind, _, index = name.rpartition("-")
            if name in entry_of:
                key = entry_of[name], 0
            elif kind in types and index.isdecimal() and len(index) < 10:
                key = entry_of[kind], int(index)
            else:
                raise unknown("VM", name, [f"{n}-0" if n in types else n for n in entry_of])
        numbered[task] = fleet.setdefault(key, len(fleet))
    check_cap(catalogue, len(fleet))
    return tuple(entry for entry, _ in fleet), numbered


def _numbers(platform: Platform, vm_of: Mapping[str, Any]) -> list[int]:
    count = len(platform.vms)
    named = {vm.name: number for number, vm in enumerate(platform.vms)}
    uses = Counter(vm.name for vm in platform.vms)
    for task, vm in vm_of.items():
        if not isinstance(vm, str):
            if not isinstance(vm, Integral) or not 0 <= int(vm) < count:
                raise WfsimError(f"invalid plan: {task} is on VM {vm!r}, not 0 to {count - 1}")
        elif not uses[vm]:
            raise WfsimError(f"invalid plan: {task}: {unknown('VM', vm, named)}")
        elif uses[vm] > 1:
            raise WfsimError(
                f"invalid plan: {task}: {uses[vm]} VMs are named {vm!r}; give a number"
            )
    return [named[vm] if isinstance(vm, str) else int(vm) for vm in vm_of.values()]
