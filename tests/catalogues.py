"""Random catalogues, and an exhaustive search that shares no code with the product."""

import math
from dataclasses import replace

import numpy as np
from demands import admitted, has_room
from helpers import cloudy_case, random_case, runtime, transfer

from wfsim import VM, Platform
from wfsim.model.demand import needs_pooling


def catalogue(*types, interval=3600, **settings):
    """Each type is (speed, price an hour)."""
    vms = [VM(f"t{n}", speed, price=price, count="any") for n, (speed, price) in enumerate(types)]
    return Platform(vms, settings.pop("bandwidth", 1.0), billing_interval=interval, **settings)


def random_catalogue(seed, effects="boot", **sizes):
    """Types beside fixed VMs, at times with a cap. `effects` is 'none', 'boot' or 'all'."""
    flow, platform = (cloudy_case if effects == "all" else random_case)(seed, **sizes)
    rng = np.random.default_rng([seed, 14])
    is_type = rng.random(len(platform.vms)) < 0.7
    is_type[rng.integers(len(is_type))] = True
    vms = [
        replace(vm, count="any" if leased else 1)
        for vm, leased in zip(platform.vms, is_type, strict=True)
    ]
    if effects == "boot" and rng.random() < 0.5:
        vms = [replace(vm, boot=int(rng.integers(4))) for vm in vms]
    cap = int(rng.integers(1, 4)) if rng.random() < 0.3 else None
    return flow, replace(platform, vms=vms, max_vms=cap)


def every_plan(flow, platform):
    """The (makespan, cost) of every order, fleet and core, with boot times."""
    inputs = {task.id: [e for e in flow.edges if e.child == task.id] for task in flow.tasks}
    found, is_pooled = set(), needs_pooling(flow, platform)

    def seconds(edge, source, target):
        """Between two VMs, which may be of one type."""
        if source != target:
            return transfer(edge, platform, source, target)
        twins = Platform([platform.vms[source]] * 2, platform.bandwidth, latency=platform.latency)
        links = [link for link in platform.links if link.source == link.target == source]
        links = [replace(link, source=0, target=1) for link in links]
        return transfer(edge, replace(twins, links=links), 0, 1)

    def bill(entry, moments):
        vm, interval = platform.vms[entry], platform.billing_interval
        lease = max(moments) - min(moments) + vm.boot
        if interval:
            lease = interval * max(1, math.ceil(lease / interval - 1e-9))
        return vm.price * max(lease, platform.minimum_charge) / 3600

    def extend(done, fleet, free, moments, moved):
        if len(done) == len(flow.tasks):
            bills = (bill(e, [t for v, t in moments if v == vm]) for vm, e in enumerate(fleet))
            found.add(
                (
                    max(end for _, end in done.values()),
                    sum(bills) + moved * platform.transfer_price / 1e9,
                )
            )
        fresh = [e for e, vm in enumerate(platform.vms) if vm.count == "any" or e not in fleet]
        fresh *= len(fleet) < (platform.max_vms or math.inf)
        for task in flow.tasks:
            if task.id in done or any(edge.parent not in done for edge in inputs[task.id]):
                continue
            for vm, entry in [*enumerate(fleet), *((len(fleet), entry) for entry in fresh)]:
                if not has_room(platform.vms[entry], [task]):
                    continue
                ready, up, size = platform.vms[entry].boot, [], 0.0
                for edge in inputs[task.id]:
                    sender, time = done[edge.parent]
                    if sender != vm:
                        sent = max(time, platform.vms[entry].boot) if edge.size else time
                        time, size = sent + seconds(edge, fleet[sender], entry), size + edge.size
                        up += [(vm, sent), (sender, time)] * (edge.size > 0)
                    ready = max(ready, time)
                in_use = sum(owner == vm for owner, _ in free)
                for core in [0] if is_pooled else range(min(in_use + 1, platform.vms[entry].cores)):
                    start = max(ready, free.get((vm, core), 0.0))
                    if is_pooled:
                        here = [
                            (t, done[t.id][1]) for t in flow.tasks if done.get(t.id, [-1])[0] == vm
                        ]
                        start = max(ready, admitted(platform.vms[entry], task, here))
                    finish = start + runtime(task, platform, entry)
                    extend(
                        done | {task.id: (vm, finish)},
                        fleet if vm < len(fleet) else [*fleet, entry],
                        free | {(vm, core): finish},
                        [*moments, *up, (vm, start), (vm, finish)],
                        moved + size,
                    )

    extend({}, [], {}, [], 0.0)
    return found
