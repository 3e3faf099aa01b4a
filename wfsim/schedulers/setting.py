"""What is to be scheduled: a workflow, a platform, an objective and a timing model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from wfsim.evaluation.decoding import Solution
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.models import IdealModel, Model
from wfsim.evaluation.plans import make_plan, with_own_value
from wfsim.evaluation.scorers import OwnScorer, Scorer
from wfsim.model.clustering import Jobs, members_of, merged, task_placements
from wfsim.model.fleet import cost_columns, lease, pool_entries, with_columns
from wfsim.model.objective import Objective
from wfsim.model.plan import Plan
from wfsim.model.platform import Platform, is_catalogue, is_random
from wfsim.model.workflow import Workflow
from wfsim.support.arrays import INDEX, Floats


@dataclass(frozen=True, eq=False)
class Setting:
    """Solutions are on `instance`, which for a catalogue is a pool of VMs of each type.

    With clustering, `workflow` has a task for each of `jobs`, and `unclustered` has the real ones.
    """

    workflow: Workflow
    platform: Platform
    objective: Objective
    model_name: str
    jobs: Jobs = ()
    unclustered: "Setting | None" = None

    @cached_property
    def leases(self) -> bool:
        return is_catalogue(self.platform)

    @cached_property
    def pool(self) -> list[int]:
        """The catalogue's entry behind each VM of `instance`."""
        return pool_entries(self.workflow, self.platform)

    @cached_property
    def instance(self) -> Instance:
        if self.leases:
            return Instance(*lease(self.workflow, self.platform, self.pool))
        return Instance(self.workflow, self.platform)

    @cached_property
    def model(self) -> Model:
        return self._model_of(self.instance)

    @cached_property
    def offer(self) -> Model:
        """The model of one VM of each entry: the tables of a catalogue, and its bound."""
        if not self.leases:
            return self.model
        workflow = with_columns(self.workflow, cost_columns(self.workflow, self.platform))
        return self._model_of(Instance(workflow, self.platform))

    def on_fleet(self, entries: Sequence[int]) -> "Setting":
        """The same on a fixed platform, with one VM for each of `entries`."""
        workflow, platform = lease(self.workflow, self.platform, entries)
        unclustered = self.unclustered and self.unclustered.on_fleet(entries)
        return replace(self, workflow=workflow, platform=platform, unclustered=unclustered)

    def in_jobs(self, jobs: Jobs) -> "Setting":
        if not jobs:
            return self
        return replace(self, workflow=merged(self.workflow, jobs), jobs=jobs, unclustered=self)

    def scorer(self, seed: int) -> Scorer:
        judge = None
        if self.objective.confidence and is_random(self.platform):
            from wfsim.evaluation.confidence import Sampler

            judge = Sampler(self.model, self.objective, seed, self._runtimes_in_jobs())
        if self.objective.function:
            return OwnScorer(self.model, self.objective, judge, self.plan)
        return Scorer(self.model, self.objective, judge)

    def plan(
        self,
        solution: Solution,
        fleet: Sequence[int] | None = None,
        proven_bound: float = 0.0,
        fixed: Mapping[str, Any] | None = None,
    ) -> Plan:
        """A solution on `instance`, or on the VMs that `fleet` leases, as a plan."""
        model, entries = None, list[int]()
        if self.leases:
            solution, entries = self._on_used_vms(solution, self.pool if fleet is None else fleet)
            model = self.on_fleet(entries).model
        bound = max(self.offer.lower_bound, proven_bound)
        # SLR and speedup are of the single tasks on all that is offered, whatever a plan leases.
        yardstick = (self.unclustered or self).offer.instance
        plan = make_plan(model or self.model, solution, self.objective, bound, yardstick, entries)
        plan = replace(plan, **fixed) if fixed else plan
        if self.unclustered:
            plan = self.unclustered._of_tasks(plan, self.jobs, entries)
        if self.leases:
            plan = replace(plan, **self._cost_bounds)
        return with_own_value(plan, self.objective)

    @cached_property
    def _cost_bounds(self) -> dict[str, Any]:
        """Of the single tasks with no overheads, where jobs could save those."""
        from wfsim.schedulers.leasing.bound import cost_bound

        offer = (self.unclustered or self).offer.guide
        if self.unclustered and offer.slant:
            slant = offer.slant._replace(extra=np.zeros(offer.task_count))
            offer = Instance(offer.workflow, offer.platform, slant=slant)
        bounds = {"cost_bound": cost_bound(offer, self.objective.deadline)}
        if self.objective.deadline and self.objective.budget:
            bounds["_least_cost"] = cost_bound(offer, None)
        return bounds

    def _runtimes_in_jobs(self) -> list[Floats]:
        """For each job, the seconds of each of its tasks on each type of `instance`."""
        if not self.unclustered:
            return []
        whole = self.unclustered.on_fleet(self.pool) if self.leases else self.unclustered
        runtime = whole.instance.arrays.runtime
        return [runtime[job] for job in members_of(whole.workflow, self.jobs)]

    def _of_tasks(self, plan: Plan, jobs: Jobs, entries: Sequence[int]) -> Plan:
        """A plan of jobs is called optimal only if no plan of the single tasks beats it either."""
        workflow = (self.on_fleet(entries) if entries else self).workflow
        return replace(
            plan,
            workflow=workflow,
            tasks=task_placements(workflow, plan.platform, jobs, plan.tasks),
            lower_bound=min(plan.lower_bound, self.offer.lower_bound),
            _jobs=jobs,
        )

    def _on_used_vms(self, solution: Solution, fleet: Sequence[int]) -> tuple[Solution, list[int]]:
        """The used VMs alone, by entry and then by their first task."""
        entry = np.array(fleet)
        cores = np.array([vm.cores for vm in self.platform.vms])[entry]
        vm = np.repeat(np.arange(len(entry)), cores)[solution.slot]
        used, first_turn = np.unique(vm[solution.order], return_index=True)
        used = used[np.lexsort((first_turn, entry[used]))]
        shift = -(cores.cumsum() - cores)
        shift[used] += cores[used].cumsum() - cores[used]
        slot = (solution.slot + shift[vm]).astype(INDEX)
        return Solution(solution.order, slot), entry[used].tolist()

    def _model_of(self, instance: Instance) -> Model:
        if self.model_name == "ideal":
            return IdealModel(instance)
        from wfsim.evaluation.events.model import CloudModel  # a plain run need not load it

        return CloudModel(instance)
