"""Random cores and memory for any case, and plain checks that share no code with the product."""

import math
from dataclasses import replace

import numpy as np
from helpers import runtime, transfer

from wfsim import Workflow

GB = 1e9


def with_demands(case, seed):
    """Each task fits some VM. Under a cap, the first VMs within it hold every task."""
    (flow, platform), rng = case, np.random.default_rng([seed, 24])
    unit, has_cores = rng.choice([GB, 1 / 3]), rng.random() < 0.8
    vms = [
        replace(
            vm,
            cores=int(rng.integers(1, 7)),
            memory=None if rng.random() < 0.2 else float(unit * rng.integers(2, 10)),
        )
        for vm in platform.vms
    ]
    tasks = []
    for task in flow.tasks:
        host = vms[rng.integers(min(len(vms), platform.max_vms or len(vms)))]
        memory = unit * rng.integers(round((host.memory or 9 * unit) / unit) + 1)
        cores = int(rng.integers(host.cores) * has_cores + 1)
        tasks.append(replace(task, cores=cores, memory=float(memory)))
    return Workflow(tasks, flow.edges), replace(platform, vms=vms)


def has_room(vm, tasks):
    memory = sum(task.memory for task in tasks)
    return sum(task.cores for task in tasks) <= vm.cores and memory <= (vm.memory or math.inf) * (
        1 + 1e-9
    )


def assert_within_vms(flow, platform, spans):
    """`spans` are placements, or the events of an execution that hold a core."""
    tasks = {task.id: task for task in flow.tasks}
    named = [(span[0] if len(span) == 5 else span.name, span) for span in spans]
    slack = 1e-9 * max((span.finish for span in spans), default=0)
    for name, span in named:
        others = [
            (other_name, other)
            for other_name, other in named
            if other is not span and other.vm == span.vm and other.finish > span.start + slack
            if other.start < span.start + (slack if span.finish > span.start + slack else -slack)
        ]
        vm = platform.vms[span.vm]
        assert has_room(vm, [tasks[name], *(tasks[other] for other, _ in others)])
        assert span.core not in [other.core for _, other in others]
        assert span.core + tasks[name].cores <= vm.cores


def admitted(vm, task, earlier):
    """When a VM has room for a task beside its `earlier` ones, each given with its finish."""
    times = sorted({0.0, *(finish for _, finish in earlier)})
    return next(t for t in times if has_room(vm, [task, *(e for e, end in earlier if end > t)]))


def shortest(flow, platform):
    """Every order and VM, with each task at the first time from which it has room until its end."""
    best = math.inf

    def start_of(task, vm, arrival, done):
        here = [row for row in done.values() if row[1] == vm]
        for start in sorted({arrival, *(end for *_, end in here if end > arrival)}):
            finish = start + runtime(task, platform, vm)
            instants = [start, *(begin for _, _, begin, _ in here if start < begin < finish)]
            crowds = [[t for t, _, a, b in here if a <= at < b] for at in instants]
            crowds = crowds if finish > start else [[t for t, _, a, b in here if a < start < b]]
            for instant, _, at, end in here:
                if start < at == end < finish:
                    crowds.append([instant, *(t for t, _, a, b in here if a < at < b)])
            if all(has_room(platform.vms[vm], [task, *crowd]) for crowd in crowds):
                return start
        return math.inf

    def extend(done, end):
        nonlocal best
        if end >= best or len(done) == len(flow.tasks):
            best = min(best, end)
            return
        for task in flow.tasks:
            inputs = [edge for edge in flow.edges if edge.child == task.id]
            if task.id in done or any(edge.parent not in done for edge in inputs):
                continue
            for vm in range(len(platform.vms)):
                sent = [
                    done[e.parent][3] + transfer(e, platform, done[e.parent][1], vm) for e in inputs
                ]
                start = start_of(task, vm, max(sent, default=0.0), done)
                finish = start + runtime(task, platform, vm)
                extend(done | {task.id: (task, vm, start, finish)}, max(end, finish))

    extend({}, 0.0)
    return best
