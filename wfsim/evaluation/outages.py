"""What outages are likely to do to a schedule. It guides a search, and executions decide."""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.events.model import CloudModel
from wfsim.evaluation.instance import Arrays, Instance
from wfsim.evaluation.models import Timing
from wfsim.evaluation.offer import children_of_edges
from wfsim.evaluation.schedule import Schedule
from wfsim.model.vm import REPLACE, is_replaced
from wfsim.support.arrays import Floats, Integers, Mask
from wfsim.support.compiled import kernel

UPTIMES = 2**16  # random ones, of which each VM of each draw reads a stretch
_STRIDE = 4099  # between the stretches of two VMs
_LONGEST = 1000.0  # times its runtime, that a task takes in a cautious guide
_HOPELESS = 30.0  # mean uptimes of work in one piece; more would only overflow
_CAUTIONS = (1.0, 3.0)  # how many times too often the cautious guides expect outages


class Risks(NamedTuple):
    uptime: Floats  # [vm]: the mean, which is infinite with no outages
    downtime: Floats  # its recovery, or the boot of its replacement; infinite for never
    is_replaced: Mask


def risks_of(instance: Instance) -> Risks:
    vms = instance.platform.vms
    times = [vm.boot if vm.recovery == REPLACE else vm.recovery for vm in vms]
    return Risks(
        np.array([vm.mean_uptime or np.inf for vm in vms]),
        np.array([np.inf if time is None else time for time in times]),
        np.array(list(map(is_replaced, vms))),
    )


def cautious_guides(model: CloudModel) -> list[Instance]:
    """Its guide, with the mean times that tasks take if outages make them start over.

    The last one shuns every VM that has outages.
    """
    guide, guides = model.guide, []
    (uptime, downtime, is_replaced), work = risks_of(guide), guide.columns.work
    if work.ndim == 1:
        work = work[:, None] / [vm.speed for vm in guide.platform.vms]
    fetch = model.fetch_times[:, None] * is_replaced * bool(guide.platform.storage_bandwidth)
    is_safe = uptime == np.inf
    for caution in () if is_safe.all() else _CAUTIONS + (np.inf,) * bool(is_safe.any()):
        with np.errstate(all="ignore"):
            mean = uptime / caution
            slowed = (mean + np.minimum(downtime, uptime)) * np.expm1((work + fetch) / mean) - fetch
        slowed = np.where(is_safe, work, np.fmin(slowed, _LONGEST * (work + fetch)))
        columns = guide.columns._replace(work=slowed)
        guides.append(Instance(guide.workflow, guide.platform, False, guide.slant, columns))
    return guides


class Exposure:
    """A schedule's tasks as outages meet them, at their planned times."""

    def __init__(self, model: CloudModel, risks: Risks, schedule: Schedule, timing: Timing) -> None:
        instance, vm, order = model.instance, schedule.vm, schedule.order
        leases = np.maximum(0.0, timing.leased_until - timing.leased_from)
        self.expected = float((leases / risks.uptime).sum())  # outages
        self.kept_for_files = np.zeros(len(leases))  # the seconds that this adds to a lease
        setback = risks.downtime[vm]
        if (is_hit := risks.is_replaced[vm]).any():
            seconds = setback + model.fetch_times
            if not instance.platform.storage_bandwidth:
                needed_until = timing.finish.copy()
                _hold_outputs(instance.arrays, order, vm, needed_until)
                seconds += _work_at_stake(instance, vm, timing, needed_until)
                self.kept_for_files = _time_to_resend(instance, risks, vm, timing, needed_until)
            uptime = risks.uptime[vm][is_hit]
            setback[is_hit] = uptime * np.expm1(np.minimum(seconds[is_hit] / uptime, _HOPELESS))
        by_vm = order[np.argsort(vm[order], kind="stable")]
        self._tasks = _Exposed(
            by_vm,
            np.searchsorted(vm[by_vm], np.arange(len(leases) + 1)),
            instance.slots_of(schedule),
            timing.start - timing.leased_from[vm],
            timing.finish - timing.start,
            setback,
            risks.uptime,
            instance.platform.retries,
            bool(instance.demand),
            np.zeros((3, len(instance.slots))),
        )

    def apply(self, uptimes: Floats, places: Integers, stretch: Floats, attempts: Floats) -> Floats:
        """Adds to the factors of each draw, and gives the number of outages, as [vm, draw]."""
        counts = np.zeros((len(self._tasks.uptime), len(places)))
        _apply(self._tasks, uptimes, places, stretch, attempts, counts)
        return counts


class _Exposed(NamedTuple):
    by_vm: Integers  # the tasks of each VM, in their turn
    first: Integers  # [vm]: its part of those
    slot: Integers  # [task], like the rest
    start: Floats  # from the start of its VM's lease
    runtime: Floats
    setback: Floats  # from an outage until it can start again
    uptime: Floats  # [vm]
    retries: int
    is_pooled: bool
    scratch: Floats


def _work_at_stake(
    instance: Instance, vm: Integers, timing: Timing, needed_until: Floats
) -> Floats:
    """For each task, how long its VM would take to write again what it alone holds at its start."""
    shift = vm * 2 * timing.figures.makespan  # so that one sum serves all VMs
    seconds = (timing.finish - timing.start) * instance.cores_held / instance.cores[vm]
    times = np.concatenate((timing.finish + shift, needed_until + shift))
    order = np.argsort(times)
    held = np.concatenate(([0.0], np.concatenate((seconds, -seconds))[order].cumsum()))
    return np.maximum(0.0, held[times[order].searchsorted(timing.start + shift, "right")])


def _time_to_resend(
    instance: Instance, risks: Risks, vm: Integers, timing: Timing, needed_until: Floats
) -> Floats:
    """For each VM, the mean time after its last use until it must send a file again."""
    arrays, child, vms = instance.arrays, children_of_edges(instance), len(risks.uptime)
    is_exposed = (arrays.size > 0) & risks.is_replaced[vm[child]] & (vm[arrays.parent] != vm[child])
    source, child = vm[arrays.parent[is_exposed]].astype(np.int64), child[is_exposed]
    routes, route = np.unique(source * vms + vm[child], return_inverse=True)
    window, longest = np.zeros(len(routes)), np.zeros(vms)
    np.maximum.at(window, route, needed_until[child] - timing.leased_until[source])
    np.maximum.at(longest, routes // vms, window)
    return np.minimum(
        longest, np.bincount(routes // vms, window**2 / 2 / risks.uptime[routes % vms], vms)
    )


@kernel
def _hold_outputs(arrays: Arrays, order: Integers, vm: Integers, needed_until: Floats) -> None:
    """Until when a loss of its VM would make each task run again. It comes in as the finish."""
    for turn in range(len(order) - 1, -1, -1):
        task = order[turn]
        for edge in range(arrays.first_edge[task], arrays.first_edge[task + 1]):
            parent = arrays.parent[edge]
            if vm[parent] == vm[task] and arrays.size[edge] + arrays.delay[edge] > 0:
                needed_until[parent] = max(needed_until[parent], needed_until[task])


@kernel
def _apply(
    tasks: _Exposed,
    uptimes: Floats,
    places: Integers,
    stretch: Floats,
    attempts: Floats,
    counts: Floats,
) -> None:
    """Time counts only while the VM is up. All cores of a VM meet the same outages.

    A draw in which a VM never comes back gets infinitely many attempts.
    """
    # Of each slot: how far it is behind, its next outage, and how many it has met.
    lag, outage, passed = tasks.scratch[0], tasks.scratch[1], tasks.scratch[2]
    uptime, is_pooled = tasks.uptime, tasks.is_pooled
    for vm in range(len(uptime)):
        is_exposed = uptime[vm] < np.inf and tasks.first[vm] < tasks.first[vm + 1]
        for draw in range(len(places) * is_exposed):
            place = places[draw] + vm * _STRIDE
            for turn in range(tasks.first[vm], tasks.first[vm + 1]):
                slot = tasks.slot[tasks.by_vm[turn]]
                lag[slot], passed[slot] = 0.0, 0.0
                outage[slot] = uptime[vm] * uptimes[place % UPTIMES]
            for turn in range(tasks.first[vm], tasks.first[vm + 1]):
                task = tasks.by_vm[turn]
                slot, setback = tasks.slot[task], tasks.setback[task]
                seconds = tasks.runtime[task] * stretch[task, draw]
                due = start = tasks.start[task] + lag[slot]
                at, count, delay = outage[slot], int(passed[slot]), 0.0
                while at < start + seconds and attempts[task, draw] <= tasks.retries + 1:
                    if at < due:  # it was idle, and may be back in time
                        delay = max(delay, at + setback - due)
                    else:
                        delay, start = delay + (at - start) + setback, at
                        attempts[task, draw] += 1
                    count += 1
                    at += uptime[vm] * uptimes[(place + count) % UPTIMES]
                    if delay == np.inf or count > UPTIMES:
                        attempts[task, draw], delay = np.inf, 0.0
                counts[vm, draw] = max(counts[vm, draw], count)
                if not is_pooled:
                    lag[slot] += start - due
                    outage[slot], passed[slot] = at, count
                while is_pooled and outage[slot] < due and passed[slot] < count:  # tasks overlap
                    passed[slot] += 1
                    outage[slot] += uptime[vm] * uptimes[(place + int(passed[slot])) % UPTIMES]
                if tasks.runtime[task] > 0:
                    stretch[task, draw] += delay / tasks.runtime[task]
