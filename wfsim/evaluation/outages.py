"""What outages are likely to do to a schedule. It guides a search, and executions decide."""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.instance import Arrays, Instance
from wfsim.evaluation.models import Timing
from wfsim.evaluation.schedule import Schedule
from wfsim.model.vm import is_replaced
from wfsim.support.arrays import Floats, Integers, Mask
from wfsim.support.compiled import kernel

UPTIMES = 2**16  # random ones, of which each VM of each draw reads a stretch
_STRIDE = 4099  # between the stretches of two VMs
_LONGEST = 1000.0  # times its runtime, that a task takes in a cautious guide
_CAUTIONS = (1.0, 3.0, np.inf)  # how many times too often the cautious guides expect outages


class Risks(NamedTuple):
    uptime: Floats  # [vm]: the mean, which is infinite with no outages
    downtime: Floats  # its recovery, or the boot of its replacement; infinite for never
    is_replaced: Mask


def risks_of(instance: Instance) -> Risks:
    vms = instance.platform.vms
    times = [vm.boot if isinstance(vm.recovery, str) else vm.recovery for vm in vms]
    return Risks(
        np.array([vm.mean_uptime or np.inf for vm in vms]),
        np.array([np.inf if time is None else time for time in times]),
        np.array(list(map(is_replaced, vms))),
    )


def cautious_guides(guide: Instance) -> list[Instance]:
    """The guide with the mean times that tasks take if outages make them start over.

    The last one shuns every VM that has outages.
    """
    (uptime, downtime, _), work = risks_of(guide), guide.columns.work
    if work.ndim == 1:
        work = work[:, None] / [vm.speed for vm in guide.platform.vms]
    is_safe, guides = uptime == np.inf, []
    for caution in _CAUTIONS[: len(_CAUTIONS) - (not is_safe.any())] if not is_safe.all() else ():
        with np.errstate(all="ignore"):
            mean = uptime / caution
            slowed = (mean + np.minimum(downtime, uptime)) * np.expm1(work / mean)
        columns = guide.columns._replace(
            work=np.where(is_safe, work, np.fmin(slowed, _LONGEST * work))
        )
        guides.append(Instance(guide.workflow, guide.platform, False, guide.slant, columns))
    return guides


class Exposure:
    """A schedule's tasks as outages meet them, at their planned times."""

    def __init__(
        self, instance: Instance, risks: Risks, schedule: Schedule, timing: Timing
    ) -> None:
        self._instance, self._risks, self._schedule = instance, risks, schedule
        self._slot, vm = instance.slots_of(schedule), schedule.vm
        self._start = timing.start - timing.leased_from[vm]
        self._runtime = timing.finish - timing.start
        self._lease = np.maximum(0.0, timing.leased_until - timing.leased_from)
        self.hazard = float((self._lease / risks.uptime).sum())  # the outages to expect
        self._setback = risks.downtime[vm]
        if (is_hit := risks.is_replaced[vm]).any():
            uptime, seconds = risks.uptime[vm][is_hit], self._setback[is_hit]
            if not instance.platform.storage_bandwidth:
                seconds = seconds + _work_at_stake(instance, schedule, timing)[is_hit]
            self._setback[is_hit] = uptime * np.expm1(np.minimum(seconds / uptime, 30.0))

    def befall(
        self, uptimes: Floats, places: Integers, stretch: Floats, attempts: Floats
    ) -> Floats:
        """Adds to the factors of each draw, and gives the number of outages, as [vm, draw]."""
        instance, counts = self._instance, np.zeros((len(self._lease), len(places)))
        by_vm = self._schedule.order[
            np.argsort(self._schedule.vm[self._schedule.order], kind="stable")
        ]
        first = np.searchsorted(self._schedule.vm[by_vm], np.arange(len(self._lease) + 1))
        tasks = _Exposed(by_vm, first, self._slot, self._start, self._runtime, self._setback)
        scratch = np.zeros((3, len(instance.slots)))
        retries, is_pooled = instance.platform.retries, bool(instance.demand)
        _befall(
            tasks, self._risks.uptime, self._lease, retries, is_pooled,
            uptimes, places, scratch, stretch, attempts, counts,
        )  # fmt: skip
        return counts


class _Exposed(NamedTuple):
    by_vm: Integers  # the tasks of each VM, in their turn
    first: Integers  # [vm]: its part of those
    slot: Integers  # [task], like the rest
    start: Floats  # from the start of its VM's lease
    runtime: Floats
    setback: Floats  # from an outage until it can start again


def _work_at_stake(instance: Instance, schedule: Schedule, timing: Timing) -> Floats:
    """For each task, how long its VM would take to write again what it alone holds at its start."""
    needed_until = timing.finish.copy()
    _hold_outputs(instance.arrays, schedule.order, schedule.vm, needed_until)
    shift = schedule.vm * 2 * timing.figures.makespan  # so that one sum serves all VMs
    seconds = (timing.finish - timing.start) * instance.cores_held / instance.cores[schedule.vm]
    times = np.concatenate((timing.finish + shift, needed_until + shift))
    order = np.argsort(times)
    held = np.concatenate(([0.0], np.concatenate((seconds, -seconds))[order].cumsum()))
    return np.maximum(0.0, held[times[order].searchsorted(timing.start + shift, "right")])


@kernel
def _hold_outputs(arrays: Arrays, order: Integers, vm: Integers, needed_until: Floats) -> None:
    for turn in range(len(order) - 1, -1, -1):
        task = order[turn]
        for edge in range(arrays.first_edge[task], arrays.first_edge[task + 1]):
            parent = arrays.parent[edge]
            if vm[parent] == vm[task] and arrays.size[edge] + arrays.delay[edge] > 0:
                needed_until[parent] = max(needed_until[parent], needed_until[task])


@kernel
def _befall(
    tasks: _Exposed,
    uptime: Floats,
    lease: Floats,
    retries: int,
    is_pooled: bool,
    uptimes: Floats,
    places: Integers,
    scratch: Floats,
    stretch: Floats,
    attempts: Floats,
    counts: Floats,
) -> None:
    """Time counts only while the VM is up. All cores of a VM meet the same outages.

    A draw in which a VM never comes back gets infinitely many attempts.
    """
    lag, outage, passed = scratch[0], scratch[1], scratch[2]  # of each slot
    for vm in range(len(lease)):
        for draw in range(len(places) if uptime[vm] < np.inf and lease[vm] > 0 else 0):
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
                while at < start + seconds and attempts[task, draw] <= retries + 1:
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
