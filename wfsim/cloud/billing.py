"""What an execution costs, in money and in energy."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from wfsim.model.execution import Event
from wfsim.model.plan import Lease
from wfsim.model.platform import Platform
from wfsim.model.workflow import Workflow


class PaidTime(NamedTuple):
    lease: Event
    used: float  # its seconds less its outages
    seconds: float  # that are billed
    until: float  # when they run out


def cost_and_energy(
    platform: Platform, workflow: Workflow, events: Sequence[Event]
) -> tuple[float, float]:
    """A VM is neither billed nor powered while it is down."""
    cores = {task.id: task.cores for task in workflow.tasks if task.cores > 1}
    cost = energy = 0.0
    for event in events:
        if event.kind == "transfer":
            cost += platform.transfer_price * (event.size or 0) / 1e9
        elif event.kind in ("task", "overhead", "failed", "preempted", "redone"):
            vm = platform.vms[event.vm]
            power = (vm.busy_power - vm.idle_power) / vm.cores * cores.get(event.name, 1)
            energy += power * (event.finish - event.start)
    for lease, used in _seconds_leased(events):
        cost += lease_bill(platform, lease.vm, used)
        energy += platform.vms[lease.vm].idle_power * used
    return cost, energy


def _seconds_leased(events: Sequence[Event]) -> list[tuple[Event, float]]:
    """Each lease, with its length less its outages. A VM that is replaced has several."""
    leases = [event for event in events if event.kind == "lease"]
    seconds = [lease.finish - lease.start for lease in leases]
    place = {lease.vm: number for number, lease in enumerate(leases)}
    for event in events:
        if event.kind == "outage" and event.vm in place:  # such a VM has one lease
            lease = leases[place[event.vm]]
            overlap = min(event.finish, lease.finish) - max(event.start, lease.start)
            seconds[place[event.vm]] -= max(0.0, overlap)
    return list(zip(leases, seconds, strict=True))


def paid_times(platform: Platform, events: Sequence[Event]) -> dict[int, list[PaidTime]]:
    """For each VM that was leased, those of its leases."""
    paid: dict[int, list[PaidTime]] = {}
    for lease, used in _seconds_leased(events):
        seconds = billed_seconds(platform, used)
        own = PaidTime(lease, used, seconds, lease.finish + (seconds - used))
        paid.setdefault(lease.vm, []).append(own)
    return paid


def leases_in(platform: Platform, events: Sequence[Event]) -> tuple[Lease, ...]:
    """Of an execution with no outages."""
    spans = [(event.vm, event.start, event.finish) for event in events if event.kind == "lease"]
    return tuple(Lease(vm, a, b, lease_bill(platform, vm, b - a)) for vm, a, b in spans)


def lease_bill(platform: Platform, vm: int, used: float) -> float:
    return platform.vms[vm].price * billed_seconds(platform, used) / 3600


def billed_seconds(platform: Platform, used: float) -> float:
    if interval := platform.billing_interval:
        used = max(1, math.ceil(used / interval - 1e-9)) * interval
    return max(used, platform.minimum_charge)
