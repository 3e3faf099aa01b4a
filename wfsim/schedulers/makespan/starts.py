"""The schedules from which the search starts."""

from collections.abc import Iterator

import numpy as np

from wfsim.evaluation.cover import lacking
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.models import Model
from wfsim.evaluation.schedule import Schedule
from wfsim.schedulers.lists.heuristics import HEURISTICS, heft
from wfsim.schedulers.lists.listing import list_schedule
from wfsim.support.arrays import Integers, grouped

_MOST_KINDS = 30
_ALL_READY_TASKS = ("min-min", "max-min", "sufferage", "dls", "etf")  # weigh them at every step
_MOST_STEPS = 50_000_000  # a heuristic that may take more is left out


def starting_points(model: Model, on_fewer_vms: bool) -> Iterator[Schedule]:
    """The quick ones first, in case the allowance ends among them."""
    # The plain instance is there so that no heuristic on its own can do better.
    instances = list(dict.fromkeys([*model.guides, model.instance]))
    yield from map(heft, instances)
    if on_fewer_vms:
        yield from _on_fewer_vms(model.guide, _rankings(model.guide))
        if model.name == "cloud":
            yield from _on_fewer_vms(model.guide, _kinds(model.guide))
    for instance in reversed(instances):
        steps = _steps_of_slow_heuristics(instance)
        most = _MOST_STEPS if instance is model.instance else _MOST_STEPS / 20
        for name in sorted(HEURISTICS, key=lambda name: steps.get(name, 0)):
            if name != "heft" and steps.get(name, 0) <= most:
                yield HEURISTICS[name](instance)


def _steps_of_slow_heuristics(instance: Instance) -> dict[str, float]:
    arrays, tasks, slots = instance.arrays, instance.task_count, len(instance.slots)
    parents = np.diff(arrays.first_edge).astype(float)
    to_place = slots + parents * (slots if len(arrays.latency) > 1 else 1)
    lookahead = slots * (parents * to_place).sum()
    return dict.fromkeys(_ALL_READY_TASKS, tasks * to_place.sum()) | {"lookahead-heft": lookahead}


def _on_fewer_vms(instance: Instance, rankings: list[Integers]) -> Iterator[Schedule]:
    """HEFT on the first 1, 2, 3, 4, 6, 9... VMs of each ranking, and any that large tasks need."""
    for ranked in rankings:
        count = 1
        while count <= min(len(ranked), len(instance.cores) - 1):
            vms = [*ranked[:count], *lacking(instance.demand, ranked[:count])]
            slots = instance.slots[np.isin(instance.arrays.slot_vm, vms)]
            yield list_schedule(
                instance, priority=instance.upward_rank, fills_gaps=True, slots=slots
            )
            count += max(1, count // 2)


def _rankings(instance: Instance) -> list[Integers]:
    """The VMs by value for money, by thrift, by speed and by price."""
    speed = instance.type_speed[instance.vm_type] * instance.cores
    prices, powers = np.array([(vm.price, vm.busy_power) for vm in instance.platform.vms]).T
    return [np.lexsort((-speed, key)) for key in (prices / speed, powers / speed, -speed, prices)]


def _kinds(instance: Instance) -> list[Integers]:
    """Each group of like VMs: what a boot and a minimum charge add depends on a VM's size."""
    traits = [(vm.speed, vm.cores, vm.memory, vm.price, vm.boot) for vm in instance.platform.vms]
    groups = grouped(range(len(traits)), traits.__getitem__)
    return [np.array(group) for group in groups.values()][:_MOST_KINDS] * (len(groups) > 1)
