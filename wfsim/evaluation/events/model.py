"""The cloud model as a `Model`: its evaluator, the ideal instances that guide it, and its bound."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from wfsim.evaluation.billing import Tariff, tariff_of
from wfsim.evaluation.bounds import bounds_of
from wfsim.evaluation.events.engine import play
from wfsim.evaluation.events.flows import Flows, new_flows
from wfsim.evaluation.events.state import IN_TIME, State, new_state
from wfsim.evaluation.events.tables import Cargo, Site, cargo_of, site_of
from wfsim.evaluation.instance import Instance, Slant
from wfsim.evaluation.models import Figures, Model, Timing, timing_of
from wfsim.evaluation.schedule import Schedule
from wfsim.model.parcels import GIVEN, Parcel, bytes_handled, sent_parcels, stored_parcels
from wfsim.model.platform import Platform, certain_effects, vm_bandwidths
from wfsim.model.workflow import edge_ends
from wfsim.support.arrays import Floats

Engine = tuple[Site, Cargo, State, Flows, Tariff]
_SLOWDOWNS = (1.5, 2.5, 5.0, 15.0)  # of transfers, in the guides that fear congestion


class CloudModel:
    name = "cloud"

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        workflow, platform = instance.workflow, instance.platform
        self._sent = sent_parcels(workflow, platform)
        self._stored = stored_parcels(workflow) if platform.storage_bandwidth else []
        self._overhead = np.full(instance.task_count, platform.job_overhead)
        if platform.gb_overhead:
            self._overhead += platform.gb_overhead * np.array(bytes_handled(workflow)) / 1e9

    @cached_property
    def guide(self) -> Instance:
        """No schedule takes longer in it than in the cloud."""
        platform = self.instance.platform
        if not certain_effects(platform):
            return self.instance
        extra, sizes = self._overhead, None
        if platform.storage_bandwidth:
            vms = [replace(vm, bandwidth=None, latency=None) for vm in platform.vms]
            platform = replace(platform, vms=vms, bandwidth=self._widest, latency=0.0, links=())
            extra = extra + self._own_fetches()
        if platform.storage_bandwidth or platform.transfers == "per-file":
            sizes = self._least_edge_sizes()
        return self._ideal(platform, Slant(extra, sizes))

    @cached_property
    def guides(self) -> list[Instance]:
        guide = self.guide
        if not (guide.platform.contention or self._stored) or guide.slant is None:
            return [guide]
        sizes = np.array([edge.size for edge in guide.workflow.edges])
        slants = [guide.slant._replace(sizes=sizes * factor) for factor in _SLOWDOWNS]
        return [guide, *(self._ideal(guide.platform, slant) for slant in slants)]

    @cached_property
    def lower_bound(self) -> float:
        platform, guide = self.instance.platform, self.guide
        shortest = float((self.instance.fastest_runtime + self._overhead).min())
        dispatching = (guide.task_count - 1) * platform.dispatch_interval + shortest
        bound = max(bounds_of(guide).makespan, dispatching)
        if self._stored:
            given = [min(p.readers.values()) for p in self._stored if p.writer == GIVEN] or [0.0]
            written = [parcel.size for parcel in self._stored if parcel.writer != GIVEN] or [0.0]
            for sizes in (given, written):
                through_all = sum(sizes) / (platform.storage_bandwidth or np.inf)
                alone = max(sizes) / self._widest
                bound = max(bound, shortest + max(alone, through_all * platform.contention))
        return min(vm.boot for vm in platform.vms) + bound

    @cached_property
    def work(self) -> int:
        """About how many events an evaluation has."""
        parcels = (*self._sent, *self._stored)
        return self.instance.task_count + len(self._stored) + sum(len(p.readers) for p in parcels)

    @cached_property
    def fetch_times(self) -> Floats:
        """About how long each task's inputs take to a VM that has none of them."""
        return self._time_to_fetch(self._stored or self._sent)

    def figures(self, schedule: Schedule) -> Figures:
        return Figures(*play(*self._engine, schedule.order, self.instance.slots_of(schedule)))

    def timing(self, schedule: Schedule) -> Timing:
        figures, (_, _, state, _, tariff) = self.figures(schedule), self._engine
        return timing_of(figures, state.start, state.finish, tariff)

    def replay(
        self, schedule: Schedule, requests: Floats, stretch: Floats, attempts: Floats
    ) -> tuple[Floats, Floats]:
        """With these requests, under each row of factors on the runtimes and on the attempts.

        Gives the makespans, and the lengths of the leases as [vm, row].
        """
        site, _, state, _, tariff = engine = self._engine
        state.request[:] = np.where(site.boot > 0, requests, IN_TIME)
        try:
            slots, makespans, leases = self.instance.slots_of(schedule), [], []
            for state.stretch[:], state.attempts[:] in zip(stretch, attempts, strict=True):
                makespans.append(play(*engine, schedule.order, slots)[0])
                leases.append(tariff.last_use - tariff.first_need)
            return np.array(makespans), np.array(leases).T
        finally:
            state.request[:], state.stretch[:], state.attempts[:] = IN_TIME, 1.0, 1.0

    @cached_property
    def _engine(self) -> Engine:
        instance = self.instance
        site = site_of(instance, self._overhead)
        cargo = cargo_of(instance.task_count, self._sent, self._stored)
        state = new_state(site, cargo)
        return site, cargo, state, new_flows(len(site.zone), len(state.size)), tariff_of(instance)

    @cached_property
    def _widest(self) -> float:
        """The most bandwidth that any VM has to the storage."""
        platform = self.instance.platform
        return min(max(vm_bandwidths(platform)), platform.storage_bandwidth or np.inf)

    def _ideal(self, platform: Platform, slant: Slant) -> Instance:
        instance = self.instance
        return Instance(instance.workflow, platform, False, slant, instance.columns, instance.fleet)

    def _own_fetches(self) -> Floats:
        """How long each task must keep its core for given files that no other task reads."""
        own = (p for p in self._stored if p.writer == GIVEN and len(p.readers) == 1)
        return self._time_to_fetch(own)

    def _time_to_fetch(self, parcels: Iterable[Parcel]) -> Floats:
        """For each task, of those that it reads. Without contention, they travel side by side."""
        size, is_shared = np.zeros(self.instance.task_count), self.instance.platform.contention
        for parcel in parcels:
            for task, wanted in parcel.readers.items():
                size[task] = size[task] + wanted if is_shared else max(size[task], wanted)
        return size / self._widest

    def _least_edge_sizes(self) -> Floats:
        """An edge's parcels may travel side by side, so only the largest is sure to count."""
        workflow = self.instance.workflow
        largest = dict.fromkeys(zip(*edge_ends(workflow), strict=True), 0.0)
        for parcel in self._stored or self._sent:
            for reader in parcel.readers if parcel.writer != GIVEN else ():
                largest[parcel.writer, reader] = max(largest[parcel.writer, reader], parcel.size)
        sizes = np.array(list(largest.values()))
        if not self.instance.platform.storage_bandwidth:
            return sizes
        # It is written and then fetched, while the edge's delay passes.
        delays = np.array([edge.delay for edge in workflow.edges])
        return np.maximum(0.0, 2 * sizes - delays * self._widest)


def as_cloud_model(model: Model) -> CloudModel:
    return model if isinstance(model, CloudModel) else CloudModel(model.instance)
