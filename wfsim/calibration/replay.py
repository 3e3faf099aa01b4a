"""A stand-in for `Run.predict` that is quick enough to try hundreds of settings.

It is the compiled cloud model on a first-come list schedule. That schedule is made without the
dispatch interval, so its makespan can differ from the online policy's by a few percent.
"""

import numpy as np

from wfsim.calibration.records import Overheads, Run
from wfsim.evaluation.billing import tariff_of
from wfsim.evaluation.events.engine import play
from wfsim.evaluation.events.flows import new_flows
from wfsim.evaluation.events.state import new_state
from wfsim.evaluation.events.tables import cargo_of, site_of
from wfsim.evaluation.instance import Instance, Slant
from wfsim.model.parcels import sent_parcels
from wfsim.schedulers.lists.heuristics import fcfs
from wfsim.support.arrays import Integers


class Replay:
    """Remembers every answer, since fits to overlapping sets of records ask much the same."""

    def __init__(self, run: Run) -> None:
        self._run, self._handled = run, np.array(run.handled)
        instance = Instance(run.workflow, run.machines)
        self._site = site = site_of(instance, np.zeros(instance.task_count))
        cargo = cargo_of(instance.task_count, sent_parcels(run.workflow, run.machines), [])
        state = new_state(site, cargo)
        self._rest = cargo, state, new_flows(len(site.zone), len(state.size)), tariff_of(instance)
        self._on_slots: dict[tuple[float, float], tuple[Integers, Integers]] = {}
        self._makespans: dict[Overheads, float] = {}

    def makespan(self, overheads: Overheads) -> float:
        if overheads not in self._makespans:
            per_job, per_gb, interval = overheads
            extra = per_job + per_gb * self._handled / 1e9
            if (per_job, per_gb) not in self._on_slots:
                guide = Instance(self._run.workflow, self._run.machines, slant=Slant(extra, None))
                schedule = fcfs(guide)
                self._on_slots[per_job, per_gb] = schedule.order, guide.slots_of(schedule)
            site = self._site._replace(overhead=extra, dispatch_interval=interval)
            order, slot = self._on_slots[per_job, per_gb]
            self._makespans[overheads] = play(site, *self._rest, order, slot)[0]
        return self._makespans[overheads]
