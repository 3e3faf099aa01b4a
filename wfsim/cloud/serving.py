"""Executes a stream: each workflow joins the cloud when it arrives."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from wfsim.cloud.billing import cost_and_energy, lease_bill, paid_times
from wfsim.cloud.cloud import Cloud
from wfsim.cloud.instants import ARRIVALS, Moment
from wfsim.cloud.machine import Steps
from wfsim.cloud.online import Dispatcher, Policy, blame_of, seeded_for
from wfsim.cloud.outline import Outline
from wfsim.cloud.run import WorkflowRun
from wfsim.model.clustering import seconds_on
from wfsim.model.demand import fitted, stream_needs_pooling
from wfsim.model.execution import Event
from wfsim.model.fleet import fleet_vms, on_entries
from wfsim.model.load import seconds_of_capacity
from wfsim.model.plan import Lease
from wfsim.model.platform import Platform, check_fit, is_random
from wfsim.model.shape import longest_paths_to
from wfsim.model.stream import Stream, drawn_arrivals, poisson_of, task_name, warm_up_count
from wfsim.model.stream_execution import StreamExecution, WorkflowRow
from wfsim.model.workflow import Workflow, task_numbers
from wfsim.support.allowance import Progress

_FEWEST_FOR_A_RATE = 10  # arrivals in a table


def serve(
    stream: Stream,
    platform: Platform,
    policy: Policy,
    name: str,
    seed: int,
    deadline: float | None,
    is_traced: bool,
    progress: Progress | None = None,
) -> StreamExecution:
    outlines = outlines_of(stream, platform)
    run = StreamRun(stream, outlines, policy, name, (seed, 0), deadline, is_traced, progress)
    with seeded_for(policy, run.cloud):
        failure = run.cloud.run_until(run.done)
    if failure and not is_random(platform):
        raise blame_of(policy, name).error(f"it cannot finish: {failure}")
    return run.result(failure)


def outlines_of(stream: Stream, platform: Platform) -> list[Outline]:
    """Refuses a workflow that cannot run there."""
    for workflow in stream.workflows:
        check_fit(workflow, platform)
    workflows = [on_entries(fitted(workflow, platform), platform) for workflow in stream.workflows]
    if any(workflow.tasks[0].costs for workflow in workflows):  # then all need them, to be joined
        workflows = [_with_costs(workflow, platform) for workflow in workflows]
    return [Outline(workflow, platform) for workflow in workflows]


def _with_costs(workflow: Workflow, platform: Platform) -> Workflow:
    entries = range(len(platform.vms))
    tasks = [
        replace(task, costs=tuple(seconds_on(task, platform, entry) for entry in entries))
        for task in workflow.tasks
    ]
    return replace(workflow, tasks=tasks)


class StreamRun:
    """Only a row is kept of a workflow that has ended, and its events if the run is traced."""

    def __init__(
        self,
        stream: Stream,
        outlines: Sequence[Outline],
        policy: Policy,
        name: str,
        seeds: tuple[int, int],
        deadline: float | None = None,
        is_traced: bool = False,
        progress: Progress | None = None,
    ) -> None:
        """`seeds` are the seed and the replication. A `deadline` counts from each arrival."""
        self._stream, self._outlines, self._name, self._progress = stream, outlines, name, progress
        platform = outlines[0].platform
        pooled = stream_needs_pooling([each.workflow for each in outlines], platform)
        self.cloud = cloud = Cloud(platform, *seeds, pooled, is_traced)
        self.dispatcher = Dispatcher(cloud, policy, name)
        paths = [each.critical_path for each in outlines]
        self.arrivals = drawn_arrivals(stream, paths, cloud.seeds.for_arrivals())
        if deadline is not None:
            self.arrivals = [row._replace(deadline=row.time + deadline) for row in self.arrivals]
        self.warm_up = warm_up_count(stream, [row.time for row in self.arrivals])
        self.rows: dict[int, WorkflowRow] = {}
        self._cost = 0.0  # of the transfers of workflows that have ended
        self._energy = self._busy = 0.0
        self._least_bills = np.zeros(2)
        self.done = cloud.env.event()
        self.dispatcher.expects_arrivals = True
        cloud.env.process(self._arrive())

    def result(self, failure: str | None) -> StreamExecution:
        """With a `failure`, the cloud has stopped, and all that have not ended fail with it."""
        cloud, platform = self.cloud, self.cloud.offered
        if failure:
            self._fail_the_rest(failure)
        first = len(cloud.events)
        cloud.end_leases()
        histories, fleet = cloud.events[first:], cloud.fleet()
        rent, idle_energy = cost_and_energy(cloud.platform, self._outlines[0].workflow, histories)
        paid = paid_times(cloud.platform, histories)
        leases = [
            Lease(number, own.lease.start, own.until, lease_bill(platform, machine.entry, own.used))
            for number, machine in enumerate(fleet)
            for own in paid.get(machine.number, ())
        ]
        room = (cloud.env.now - self.arrivals[0].time) * sum(vm.vm.cores for vm in fleet)
        if cloud.types:
            room = sum(vm.vm.cores * own.seconds for vm in fleet for own in paid[vm.number])
        return StreamExecution(
            stream=self._stream,
            platform=platform,
            scheduler=self._name,
            seed=cloud.seeds.seed,
            workflows=tuple(self.rows[number] for number in range(len(self.arrivals))),
            warm_up=self.warm_up,
            vms=tuple(fleet_vms(platform, [machine.entry for machine in fleet])),
            events=tuple(cloud.on_fleet(cloud.events)) if cloud.is_traced else (),
            cost=self._cost + rent,
            cost_bound=float(self._least_bills.max()),
            energy=self._energy + idle_energy,
            utilisation=self._busy / room if room else 0.0,
            load=self._load(),
            _leases=tuple(leases),
            _workflow_numbers=tuple(row.workflow for row in self.arrivals),
        )

    def _arrive(self) -> Steps:
        """Those of one instant are all there when the policy is asked."""
        for time, together in groupby(self.arrivals, key=lambda row: row.time):
            if time > self.cloud.env.now:
                yield Moment(self.cloud.env, time, ARRIVALS)
            for _, workflow, deadline in together:
                run = WorkflowRun(self.cloud, self._outlines[workflow], time, deadline, False)
                self.dispatcher.admit(run)
                run.on_end.append(self._on_end)
        self.dispatcher.expects_arrivals = False

    def _on_end(self, run: WorkflowRun) -> None:
        cloud, outline, workflow = self.cloud, run.outline, run.workflow
        cost, energy = cost_and_energy(cloud.platform, workflow, run.events)
        self._cost, self._energy = self._cost + cost, self._energy + energy
        tasks, numbers = workflow.tasks, task_numbers(workflow)
        self._busy += sum(
            (event.finish - event.start) * tasks[numbers[event.name]].cores
            for event in run.events
            if event.kind == "task"
        )
        # Under noise, the bounds are those of the runtimes that were drawn, so that they hold.
        path, factors = outline.critical_path, run.chance.slowdown
        if cloud.offered.noise_cv:
            drawn = np.multiply(outline.least_runtimes, factors).tolist()
            path = max(longest_paths_to(workflow, drawn))
        if not run.failure:
            self._least_bills += outline.least_bills @ factors
        if cloud.is_traced:
            cloud.events += [_named(event, run.number) for event in run.events]
        self.rows[run.number] = WorkflowRow(
            run.number, workflow.name, run.arrival, cloud.env.now, run.deadline, path, run.failure
        )
        if self._progress:
            self._progress(len(self.rows) / len(self.arrivals))
        if len(self.rows) == len(self.arrivals):
            self.done.succeed()

    def _fail_the_rest(self, failure: str) -> None:
        for run in list(self.dispatcher.view._present):
            run.fail(failure)
        for number, (time, workflow, deadline) in enumerate(self.arrivals):
            outline = self._outlines[workflow]
            name, path = outline.workflow.name, outline.critical_path
            self.rows.setdefault(
                number, WorkflowRow(number, name, time, time, deadline, path, failure)
            )

    def _load(self) -> float | None:
        """None where VMs can be leased without end, or the arrivals show no rate."""
        needs = np.array(
            [seconds_of_capacity(o.workflow, o.platform, o.overheads) for o in self._outlines]
        )
        if isinstance(self._stream.arrivals, str):
            rate = poisson_of(self._stream.arrivals).rate
        else:
            span = self.arrivals[-1].time - self.arrivals[0].time
            rate = (
                (len(self.arrivals) - 1) / span
                if span and len(self.arrivals) >= _FEWEST_FOR_A_RATE
                else 0.0
            )
            needs = needs[[row.workflow for row in self.arrivals]]
        load = rate * float(needs.mean(axis=0).max())
        return load if 0 < load < math.inf else None


def _named(event: Event, arrival: int) -> Event:
    return event._replace(name=task_name(arrival, event.name))
