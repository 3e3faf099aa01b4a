"""Which VMs a fleet cannot do without, so that each task has one that is large enough.

`ledger.suffice` is the same count for compiled code.
"""

from collections.abc import Iterable

import numpy as np

from wfsim.evaluation.demand import Demand, fit_table
from wfsim.support.arrays import Integers, Mask


def lacking(demand: Demand | None, vms: Integers | list[int]) -> list[int]:
    """The fewest VMs to add to these, so that each task has one that is large enough."""
    if demand is None:
        return []
    return _hosts_for(demand, fit_table(demand, demand.peak)[:, vms].sum(axis=1) > 0)


def completed(demand: Demand | None, preferred: Iterable[int], cap: int) -> list[int]:
    """The first `cap` of these VMs, but with those that the largest tasks need in place of some."""
    if demand is None:
        return list(preferred)[:cap]
    holds, kept = fit_table(demand, demand.peak), list[int]()
    is_held = np.zeros(len(holds), dtype=bool)
    for vm in preferred:
        if len(kept) + len(holds) < cap or (
            len(kept) + len(_hosts_for(demand, is_held | holds[:, vm])) < cap
        ):
            kept.append(vm)
            is_held |= holds[:, vm]
    return kept + _hosts_for(demand, is_held)


def _hosts_for(demand: Demand, is_held: Mask) -> list[int]:
    hosts, reached = [], 0
    for peak in np.flatnonzero(~is_held).tolist():
        if peak >= reached:
            hosts.append(int(demand.host[peak]))
            reached = demand.reach[peak]
    return hosts
