"""The one form in which searches hold a schedule."""

from typing import NamedTuple

import numpy as np

from wfsim.support.arrays import INDEX, Integers


class Schedule(NamedTuple):
    """Where each task runs, and a topological order in which every core runs its tasks.

    Its VMs are numbered from 0, and `fleet` has the entry of the platform that each one is.
    """

    order: Integers
    vm: Integers  # [task], like the next
    core: Integers
    fleet: Integers


def compacted(order: Integers, vm: Integers, core: Integers, fleet: Integers) -> Schedule:
    """A copy without the VMs that have no task."""
    used = np.flatnonzero(np.bincount(vm))
    number = used.searchsorted(vm).astype(INDEX)
    return Schedule(order.copy(), number, core.copy(), fleet[used].astype(np.int64))


def moved(schedule: Schedule, hosts: Integers, fleet: Integers) -> Schedule:
    """The same on another fleet, in which `hosts` has the number of each of its VMs."""
    return Schedule(schedule.order, hosts.astype(INDEX)[schedule.vm], schedule.core, fleet)
