"""The tables of docs/confidence.md."""

import math
import time
from dataclasses import replace
from pathlib import Path

from common import gallery_case, print_table, run_parts

import wfsim
from wfsim import VM, Platform

_FAMILIES = ("Montage", "CyberShake", "Epigenomics", "Inspiral", "Sipht")
_SHARE, _EXECUTIONS = 0.9, 500


def noise(data: Path) -> None:
    """The cheapest plan for twice HEFT's makespan, with noise of 0.1, over 1,000 executions."""
    rows = []
    for family in _FAMILIES:
        flow, platform = gallery_case(data, f"{family}_100", "mixed20")
        vms = [replace(vm, price=0.1 * vm.speed**1.3) for vm in platform.vms]
        platform = replace(platform, vms=vms, noise="lognormal", noise_cv=0.1)
        deadline = 2 * wfsim.schedule(flow, platform, "heft").makespan
        row = [flow.name]
        for share in (None, 0.95):
            plan = wfsim.schedule(
                flow, platform, objective="cost", deadline=deadline, confidence=share
            )
            executed = wfsim.replicate(plan, 1000, seed=1)
            row += [f"{1 - executed.miss_chance:.1%}", f"{executed.to_dict()['mean_cost']:.4g}"]
        rows.append(row)
    print_table(["Workflow", "Met, without", "Cost", "Met, at 0.95", "Cost"], rows)


def spot(data: Path) -> None:
    """The mean cost at a confidence, beside the best that can be had by hand."""
    rows = []
    for family in _FAMILIES:
        flow, _ = gallery_case(data, f"{family}_100", "mixed20")
        safe = Platform([VM("safe", count="any", price=0.1)], 20e6, billing_interval=1)
        fastest = wfsim.schedule(flow, safe, "heft").makespan
        deadline, row = 2 * fastest, [flow.name]
        for uptime, recovery in ((2 * fastest, fastest / 10), (5 * fastest, "replace")):
            cheap = VM("spot", count="any", price=0.03, mean_uptime=uptime, recovery=recovery)
            platform = replace(safe, vms=[*safe.vms, cheap])
            start = time.perf_counter()
            plan = wfsim.schedule(
                flow, platform, objective="cost", deadline=deadline, confidence=_SHARE
            )
            seconds = time.perf_counter() - start
            kept, cost = _executed(plan, platform, deadline, _EXECUTIONS)
            ratio = cost / _best_by_hand(flow, platform, deadline)
            row += [f"{kept:.1%}", f"{ratio:.2f}", f"{seconds:.0f}"]
        rows.append(row)
    columns = ["kept", "cost", "seconds"]
    print_table(["Workflow", *(f"{a}: {b}" for a in ("Back", "Replaced") for b in columns)], rows)


def _best_by_hand(flow: wfsim.Workflow, platform: Platform, deadline: float) -> float:
    """Of the plans that are blind to outages: on safe VMs alone, or for a tighter deadline."""
    blind = replace(platform, vms=[replace(vm, mean_uptime=None) for vm in platform.vms])
    rivals = [(replace(platform, vms=platform.vms[:1]), 1.0)]
    rivals += [(blind, tenths / 10) for tenths in range(5, 11)]
    best = math.inf
    for offered, part in rivals:
        plan = wfsim.schedule(flow, offered, objective="cost", deadline=part * deadline)
        if _executed(plan, platform, deadline, _EXECUTIONS // 10)[0] > 0.8 * _SHARE:
            kept, cost = _executed(plan, platform, deadline, _EXECUTIONS)
            best = min(best, cost) if kept >= _SHARE else best
    return best


def _executed(
    plan: wfsim.Plan, platform: Platform, deadline: float, count: int
) -> tuple[float, float]:
    done = wfsim.replicate(plan, count, seed=1, platform=platform)
    kept = sum(makespan <= deadline * (1 + 1e-9) for makespan in done.makespans)
    return kept / count, done.to_dict()["mean_cost"]


if __name__ == "__main__":
    run_parts({f.__name__: f for f in (noise, spot)}, __doc__)
