"""What a lease costs. The SimPy cloud has its own rule, so that each tests the other."""

from typing import Any, NamedTuple

import numpy as np

from wfsim.evaluation.instance import Instance
from wfsim.support.arrays import Floats
from wfsim.support.compiled import helper


class Tariff(NamedTuple):
    price: Floats  # of a second of each VM
    idle_power: Floats
    core_power: Floats  # what one busy core adds
    interval: float
    minimum_charge: float
    byte_price: float
    boot: Floats  # before a VM's first need, and part of its lease
    first_need: Floats  # filled in, like the next two, by each evaluation
    last_use: Floats
    bill: Floats


def tariff_of(instance: Instance) -> Tariff:
    platform, vms = instance.platform, instance.platform.vms
    return Tariff(
        price=np.array([vm.price / 3600 for vm in vms]),
        idle_power=np.array([vm.idle_power for vm in vms], dtype=float),
        core_power=np.array([(vm.busy_power - vm.idle_power) / vm.cores for vm in vms]),
        interval=float(platform.billing_interval),
        minimum_charge=float(platform.minimum_charge),
        byte_price=platform.transfer_price / 1e9,
        boot=instance.boot,
        bill=np.zeros(len(vms)),
        first_need=np.full(len(vms), np.inf),
        last_use=np.zeros(len(vms)),
    )


def paid_seconds(tariff: Tariff, lease: Any) -> Any:
    """Of a lease of this length, or of an array of them."""
    if tariff.interval > 0:
        lease = tariff.interval * np.maximum(1.0, np.ceil(lease / tariff.interval - 1e-9))
    return np.maximum(lease, tariff.minimum_charge)


billed = helper(paid_seconds)  # the same rule, for compiled code


@helper
def bill(tariff: Tariff, vm: int, need: float, use: float) -> float:
    """From a VM's first need to its last use; nothing for one that is never needed."""
    if need == np.inf:
        return 0.0
    return tariff.price[vm] * billed(tariff, use - need + tariff.boot[vm])


@helper
def idle_energy(tariff: Tariff, vm: int, need: float, use: float) -> float:
    return tariff.idle_power[vm] * (use - need + tariff.boot[vm])


@helper
def charge_leases(tariff: Tariff, cost: float, energy: float) -> tuple[float, float]:
    """Add what each VM costs and draws from its first need to its last use."""
    for vm in range(len(tariff.bill)):
        need, use = tariff.first_need[vm], tariff.last_use[vm]
        if need < np.inf:
            tariff.bill[vm] = bill(tariff, vm, need, use)
            energy += idle_energy(tariff, vm, need, use)
            cost += tariff.bill[vm]
    return cost, energy
