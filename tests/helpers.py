"""Small workflows, random instances, and plain reimplementations to check the product against."""

import csv
import itertools
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import wfsim
from wfsim import VM, Edge, File, Link, Platform, Task, Workflow
from wfsim.algorithms.registry import Registry

ROOT = Path(__file__).resolve().parent.parent
ALGORITHMS = [a for a in Registry().everything() if a.built_in and a.name != "mealpy"]
ALGORITHMS = [a for a in ALGORITHMS if a.kind != "front"]
OPTIMIZERS = [a.name for a in ALGORITHMS if a.kind == "optimizer"]
POLICIES = [a.name for a in ALGORITHMS if a.kind == "policy"]
SCHEDULERS = [
    a.name for a in ALGORITHMS if a.name not in ("exact", "ic-pcp", "prolis", "l-aco", "bheft")
]
ENCODINGS = ["mapping", "mapping-order", "priority"]


def reference(shared, name):
    with (shared / "reference" / f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


def workflow(runtimes, edges=()):
    """`runtimes` maps ids to seconds or to a tuple of them; an edge is (parent, child, ...)."""
    tasks = [
        Task(name, np.mean(cost), costs=cost) if isinstance(cost, tuple) else Task(name, cost)
        for name, cost in runtimes.items()
    ]
    return Workflow(tasks, [Edge(*edge) for edge in edges])


def numbered(costs, delays):
    runtimes = {str(number): row for number, row in enumerate(costs, 1)}
    return workflow(runtimes, [(str(a), str(b), 0, delay) for a, b, delay in delays])


def heft_paper():
    """Figure 3 of Topcuoglu, Hariri and Wu 2002."""
    costs = [(14, 16, 9), (13, 19, 18), (11, 13, 19), (13, 8, 17), (12, 13, 10)]
    costs += [(13, 16, 9), (7, 15, 11), (5, 11, 14), (18, 12, 20), (21, 7, 16)]
    delays = [(1, 2, 18), (1, 3, 12), (1, 4, 9), (1, 5, 11), (1, 6, 14), (2, 8, 19), (2, 9, 16)]
    delays += [(3, 7, 23), (4, 8, 27), (4, 9, 23), (5, 9, 13), (6, 8, 15), (7, 10, 17)]
    return numbered(costs, [*delays, (8, 10, 11), (9, 10, 13)])


def random_case(seed, most_tasks=14, most_vms=5, most_cores=3):
    """With zero-length tasks, ties, many entries and exits, cost matrices and uneven networks."""
    rng = np.random.default_rng(seed)
    count, vms = rng.integers(1, most_tasks + 1), rng.integers(1, most_vms + 1)
    is_whole, has_costs, is_uneven = rng.random(3) < (0.4, 0.3, 0.3)

    def amount(most):
        return (
            0.0 if rng.random() < 0.15 else float(np.round(rng.uniform(0, most), 9 - 9 * is_whole))
        )

    runtimes = {
        f"t{n}": tuple(amount(9) for _ in range(vms)) if has_costs else amount(9)
        for n in rng.permutation(count)
    }
    density = rng.random() * 0.6
    pairs = [pair for pair in itertools.combinations(range(count), 2) if rng.random() < density]
    edges = [(f"t{a}", f"t{b}", amount(8), amount(3) * (rng.random() < 0.3)) for a, b in pairs]
    machines = [
        VM(
            f"vm{n}",
            float(rng.choice([1, 1, 2, 0.5])),
            int(rng.integers(1, most_cores + 1)) if rng.random() < 0.4 else 1,
            bandwidth=float(rng.choice([1, 4])) if is_uneven else None,
            latency=amount(1) if is_uneven else None,
            price=amount(3600) + 1,
            idle_power=1.0,
            busy_power=1 + amount(5),
        )
        for n in range(vms)
    ]
    platform = Platform(
        machines,
        bandwidth=1.0,
        latency=amount(1) * (seed % 2),
        links=[Link(0, int(vms) - 1, 7.0, 0.25)] if is_uneven else [],
        billing_interval=float(rng.choice([0, 5])),
        minimum_charge=float(rng.choice([0, 7])),
        transfer_price=1e8,
    )
    return workflow(runtimes, edges), platform


def runtime(task, platform, vm):
    return task.costs[vm] if task.costs else task.runtime / platform.vms[vm].speed


def transfer(edge, platform, source, target):
    if source == target:
        return 0.0
    sender, receiver = platform.vms[source], platform.vms[target]
    latency = platform.latency if sender.latency is None else sender.latency
    bandwidth = min(vm.bandwidth or platform.bandwidth for vm in (sender, receiver))
    for link in platform.links:
        if (link.source, link.target) == (source, target):
            latency, bandwidth = link.latency, link.bandwidth
    return edge.delay + latency + edge.size / bandwidth


def assert_valid(plan):
    flow, platform, slack = plan.workflow, plan.platform, 1e-9 * max(1, plan.makespan)
    placed = {task.id: task for task in plan.tasks}
    assert sorted(task.id for task in plan.tasks) == sorted(task.id for task in flow.tasks)
    for task in flow.tasks:
        _, vm, core, start, finish = placed[task.id]
        assert start >= 0
        assert core < platform.vms[vm].cores
        assert abs(finish - start - runtime(task, platform, vm)) <= slack
    for edge in flow.edges:
        parent, child = placed[edge.parent], placed[edge.child]
        assert child.start >= parent.finish + transfer(edge, platform, parent.vm, child.vm) - slack
    assert_no_overlap(plan.tasks, slack)


def assert_no_overlap(spans, slack):
    timeline = sorted(spans, key=lambda s: (s.vm, s.core, s.start + s.finish))
    for first, second in itertools.pairwise(timeline):
        assert (first.vm, first.core) != (
            second.vm,
            second.core,
        ) or second.start >= first.finish - slack


def brute_force(flow, platform):
    """The shortest makespan over every order and every slot."""
    slots = [vm for vm, machine in enumerate(platform.vms) for _ in range(machine.cores)]
    inputs = {task.id: [e for e in flow.edges if e.child == task.id] for task in flow.tasks}
    best = math.inf

    def extend(done, free):
        nonlocal best
        if max(free) >= best:
            return
        if len(done) == len(flow.tasks):
            best = max(free)
        for task in flow.tasks:
            if task.id not in done and all(edge.parent in done for edge in inputs[task.id]):
                for slot, vm in enumerate(slots):
                    arrivals = [
                        done[e.parent][1] + transfer(e, platform, done[e.parent][0], vm)
                        for e in inputs[task.id]
                    ]
                    finish = max([free[slot], *arrivals]) + runtime(task, platform, vm)
                    extend(
                        done | {task.id: (vm, finish)}, [*free[:slot], finish, *free[slot + 1 :]]
                    )

    extend({}, [0.0] * len(slots))
    return best


def spans(result):
    return {task.id: (task.vm, task.start, task.finish) for task in result.tasks}


def facts(flow):
    """What every format must keep."""
    return (
        {task.id: task.runtime for task in flow.tasks},
        {(edge.parent, edge.child): edge.size for edge in flow.edges},
    )


def cloudy_case(seed, **sizes):
    """A random case with a random mix of the effects that are not random, and often with files."""
    flow, platform = random_case(seed, **sizes)
    rng = np.random.default_rng([seed, 2])
    boots, differ, shares, stores, by_file, has_files, slow, gated = rng.random(8) < 0.45
    vms = [replace(vm, boot=boots * (rng.integers(9) if differ else 3)) for vm in platform.vms]
    return with_files(flow, rng) if has_files else flow, replace(
        platform,
        vms=vms,
        contention=bool(shares),
        storage_bandwidth=float(rng.choice([0.7, 3])) if stores else None,
        transfers="per-file" if by_file else "per-edge",
        job_overhead=0.5 * slow,
        gb_overhead=1e8 * slow * (seed % 2),
        dispatch_interval=gated * rng.choice([0.25, 1.0]),
    )


def with_files(flow, rng):
    """Files that several tasks read, given files whose sizes disagree, and unread outputs."""
    outputs = {
        task.id: [File(f"{task.id}-{n}", float(rng.integers(6))) for n in range(rng.integers(4))]
        for task in flow.tasks
    }
    inputs = {
        task.id: [File(f"given{n}", float(rng.integers(5))) for n in range(rng.integers(3))]
        for task in flow.tasks
    }
    edges = []
    for edge in flow.edges:
        read = [file for file in outputs[edge.parent] if rng.random() < 0.7]
        inputs[edge.child] += read
        edges.append(replace(edge, size=float(sum(file.size for file in read))))
    tasks = [
        replace(t, inputs=tuple(inputs[t.id]), outputs=tuple(outputs[t.id])) for t in flow.tasks
    ]
    return Workflow(tasks, edges)


def assert_executes_as_planned(plan):
    execution, slack = wfsim.simulate(plan), 1e-9 * max(1, plan.makespan)
    executed = {task.id: task for task in execution.tasks}
    for task in plan.tasks:
        assert executed[task.id][1:] == pytest.approx(task[1:], rel=0, abs=slack)
    for figure in ("makespan", "cost", "energy"):
        assert getattr(execution, figure) == pytest.approx(getattr(plan, figure), rel=1e-9)


def planned(flow, platform, **settings):
    """A task's id starts with its VM's number."""
    return wfsim.schedule(
        flow, platform, lambda *_: {t.id: int(t.id[0]) for t in flow.tasks}, **settings
    )
