"""A stand-in for `Run.predict` that is quick enough to try hundreds of settings.

Where each task takes one core, it is the compiled cloud model on a first-come list schedule. That
is made without the dispatch interval, so its makespan can differ from the online policy's by a few
percent. On pooled VMs a small task passes a large one, as in no list, so there the tasks are
dispatched.
"""

from functools import cached_property
from typing import Any

import numpy as np

from wfsim.calibration.records import Overheads, Run
from wfsim.evaluation.billing import tariff_of
from wfsim.evaluation.dispatching import DispatchTimer
from wfsim.evaluation.events.engine import play
from wfsim.evaluation.events.flows import new_flows
from wfsim.evaluation.events.state import new_state
from wfsim.evaluation.events.tables import cargo_of, site_of
from wfsim.evaluation.instance import Instance, Slant
from wfsim.model.parcels import sent_parcels
from wfsim.schedulers.lists.heuristics import fcfs
from wfsim.support.arrays import Floats, Integers


class Replay:
    """Remembers every answer, since fits to overlapping sets of records ask much the same."""

    def __init__(self, run: Run) -> None:
        self.run, self._handled = run, np.array(run.handled)
        self._instance = Instance(run.workflow, run.machines)
        self._on_slots: dict[tuple[float, ...], tuple[Integers, Integers]] = {}
        self._makespans: dict[Overheads, float] = {}

    def makespan(self, overheads: Overheads) -> float:
        if overheads not in self._makespans:
            timed = self._dispatched if self._instance.demand else self._listed
            extra = overheads.job_overhead + overheads.gb_overhead * self._handled / 1e9
            self._makespans[overheads] = timed(overheads, extra)
        return self._makespans[overheads]

    @cached_property
    def _model(self) -> tuple[Any, ...]:
        """What `play` takes before a schedule. Pooled VMs never need it."""
        run, instance = self.run, self._instance
        site = site_of(instance, np.zeros(instance.task_count))
        cargo = cargo_of(instance.task_count, sent_parcels(run.workflow, run.machines), [])
        state = new_state(site, cargo)
        return site, cargo, state, new_flows(len(site.zone), len(state.size)), tariff_of(instance)

    def _guide(self, extra: Floats) -> Instance:
        run, columns = self.run, self._instance.columns
        return Instance(run.workflow, run.machines, slant=Slant(extra, None), columns=columns)

    def _dispatched(self, overheads: Overheads, extra: Floats) -> float:
        timer = DispatchTimer(self._guide(extra))
        return timer.figures(self._instance.fleet, overheads.dispatch_interval).makespan

    def _listed(self, overheads: Overheads, extra: Floats) -> float:
        if overheads[:2] not in self._on_slots:
            schedule = fcfs(guide := self._guide(extra))
            self._on_slots[overheads[:2]] = schedule.order, guide.slots_of(schedule)
        site, cargo, state, flows, tariff = self._model
        site = site._replace(overhead=extra, dispatch_interval=overheads.dispatch_interval)
        return play(site, cargo, state, flows, tariff, *self._on_slots[overheads[:2]])[0]
