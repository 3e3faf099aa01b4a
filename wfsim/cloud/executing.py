"""Executes a plan, or the policy behind it."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from wfsim.cloud.billing import cost_and_energy, leases_in
from wfsim.cloud.chance import JobChance
from wfsim.cloud.cloud import Cloud
from wfsim.cloud.online import Policy, blame_of, follow
from wfsim.cloud.outline import Outline
from wfsim.cloud.run import WorkflowRun
from wfsim.model.clustering import Jobs, merged, shared_out
from wfsim.model.demand import check_holds, fitted, needs_pooling
from wfsim.model.execution import Event, Execution, completed_tasks
from wfsim.model.fleet import fleet_platform, same_fleet
from wfsim.model.plan import (
    Plan,
    is_pooled,
    jobs_of,
    objective_of,
    offered_to,
    policy_of,
    sizes_held,
)
from wfsim.model.platform import Platform, is_catalogue
from wfsim.model.workflow import Task, Workflow, task_numbers
from wfsim.support.errors import WfsimError, located
from wfsim.support.memory import collector_paused

# Replications all run the same jobs on the same platform.
_merged, _outline = lru_cache(maxsize=1)(merged), lru_cache(maxsize=1)(Outline)


def execute(
    plan: Plan, platform: Platform, seed: int, replication: int, most_outages: int | None = None
) -> Execution:
    workflow, platform = _inputs_on(plan, platform)
    pooled = runs_pooled(plan, platform)
    if pooled and platform.vms != plan.platform.vms:
        _check_memory(plan, platform)
    with collector_paused():
        run = run_of(plan, workflow, Cloud(platform, seed, replication, pooled))
        run.cloud.most_outages = most_outages or run.cloud.most_outages
        if policy := policy_of(plan):
            failure = follow(run, policy, plan.scheduler)
        else:
            for machine, time in zip(run.cloud.machines, plan.requests, strict=False):
                if time is not None and machine.vm.boot:
                    machine.request_at(time)
            heads = {job[0]: number for number, job in enumerate(jobs_of(plan))}
            numbers = heads or task_numbers(plan.workflow)
            for task in plan.tasks:
                if task.id in numbers:
                    run.assign(numbers[task.id], task.vm, task.core)
            failure = run.run_alone()
    return execution_of(plan, run, failure)


def _inputs_on(plan: Plan, platform: Platform) -> tuple[Workflow, Platform]:
    """The workflow and the platform of an execution that is asked for on `platform`."""
    workflow, offered = offered_to(plan)
    if platform is plan.platform:
        return workflow, offered
    if is_catalogue(offered) and is_catalogue(platform):
        names = [[vm.name for vm in each.vms] for each in (offered, platform)]
        if workflow.tasks[0].costs and names[0] != names[1]:
            raise WfsimError(
                f"{workflow.name} has runtimes for the types of {offered.name}; "
                f"{platform.name} needs the same, in the same order"
            )
        return workflow, platform
    if is_catalogue(platform):
        platform = same_fleet(plan.platform, platform)
    if [vm.cores for vm in platform.vms] != [vm.cores for vm in plan.platform.vms]:
        raise WfsimError(
            f"the plan is for the {len(plan.platform.vms)} VMs of {plan.platform.name}; "
            f"{platform.name} needs as many, in the same order and with the same cores"
        )
    return plan.workflow, platform


def runs_pooled(plan: Plan, platform: Platform) -> bool:
    """On VMs with less memory than the plan's own, tasks may come to compete for it."""
    return is_pooled(plan) or needs_pooling(plan.workflow, platform)


def _check_memory(plan: Plan, platform: Platform) -> None:
    """A policy places its tasks anew, so for it any VM that is large enough will do."""
    if policy_of(plan):
        fitted(_merged(plan.workflow, jobs_of(plan)) if jobs_of(plan) else plan.workflow, platform)
        return
    sizes = sizes_held(plan)
    with located(f"the plan cannot run on {platform.name}"):
        for name, vm, *_ in plan.tasks:
            check_holds(
                platform.vms[vm], Task(name, 0.0, cores=sizes[name][0], memory=sizes[name][1])
            )


def execution_of(plan: Plan, run: WorkflowRun, failure: str | None) -> Execution:
    cloud = run.cloud
    cost, energy = cost_and_energy(cloud.platform, run.workflow, cloud.events)
    events = cloud.events
    if isinstance(run.chance, JobChance):
        events = list(_by_task(run, run.chance, jobs_of(plan)))
    return Execution(
        plan=plan,
        platform=_fleet_platform(cloud),
        seed=cloud.seeds.seed,
        replication=cloud.seeds.replication,
        events=tuple(cloud.on_fleet(events)),
        makespan=math.inf if failure else float(cloud.env.now),
        cost=cost,
        energy=energy,
        failure=failure,
        _catalogue=cloud.offered if cloud.types else None,
    )


def run_of(plan: Plan, workflow: Workflow, cloud: Cloud) -> WorkflowRun:
    """`workflow` is the plan's, with its runtimes on what the cloud offers."""
    jobs, deadline = jobs_of(plan), objective_of(plan).deadline
    outline = _outline(_merged(workflow, jobs) if jobs else workflow, cloud.offered)
    run = WorkflowRun(cloud, outline, deadline=deadline)
    if jobs:
        run.chance = JobChance(workflow, jobs, cloud.offered, cloud.seeds)
    return run


def _fleet_platform(cloud: Cloud) -> Platform:
    if not cloud.types:
        return cloud.offered
    return fleet_platform(cloud.offered, [machine.entry for machine in cloud.fleet()])


def _by_task(run: WorkflowRun, chance: JobChance, jobs: Jobs) -> Iterator[Event]:
    """A job's whole attempt is told task by task. Its waits, overheads and losses stay its own."""
    for event in run.cloud.events:
        if event.kind not in ("task", "redone"):
            yield event
            continue
        job, entry = task_numbers(run.workflow)[event.name], run.cloud.entries[event.vm]
        spans = shared_out(event.start, event.finish, chance.runtimes(job, entry))
        for name, (start, finish) in zip(jobs[job], spans, strict=True):
            yield event._replace(name=name, start=start, finish=finish)


def rehearse(
    workflow: Workflow,
    platform: Platform,
    policy: Policy,
    name: str,
    seed: int,
    pooled: bool,
    bills: bool = False,
    deadline: float | None = None,
) -> dict[str, Any]:
    """What a policy does on a platform where nothing is random, as the fields of its plan.

    With `bills`, they include each VM's lease. On a catalogue, VMs are numbered as in `_fleet`.
    """
    with collector_paused():
        cloud = Cloud(platform, seed, 0, pooled)
        run = WorkflowRun(cloud, Outline(workflow, platform), deadline=deadline)
        if failure := follow(run, policy, name):
            raise blame_of(policy, name).error(f"it cannot finish: {failure}")
    platform, events = _fleet_platform(cloud), cloud.on_fleet(cloud.events)
    cost, energy = cost_and_energy(platform, workflow, events)
    tasks = completed_tasks(events)
    if pooled:  # each VM admitted them in this order
        tasks = tuple(sorted(tasks, key=lambda task: run.turns[task_numbers(workflow)[task.id]]))
    fields = {"tasks": tasks, "cost": cost, "energy": energy}
    if bills:
        fields["_leases"] = tuple(sorted(leases_in(platform, events)))
    if cloud.types:
        fields["_fleet"] = tuple(machine.entry for machine in cloud.fleet())
    written = float(cloud.env.now) if platform.storage_bandwidth else 0.0
    return fields | {"requests": (), "_policy": policy, "_write_time": written}
