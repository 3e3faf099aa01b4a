"""What is to be scheduled: a workflow, a platform, an objective and a timing model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from wfsim.evaluation.cost_bounds import cost_bound
from wfsim.evaluation.exactness import figures_suffice, is_exact, needs_draws
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.models import IdealModel, Model
from wfsim.evaluation.plans import make_plan, with_own_value
from wfsim.evaluation.schedule import Schedule, moved
from wfsim.evaluation.scorers import Scorer
from wfsim.model.clustering import Jobs, members_of, merged, task_placements
from wfsim.model.fleet import lease, on_entries, pool_entries
from wfsim.model.objective import Objective
from wfsim.model.plan import Plan
from wfsim.model.platform import Platform, is_catalogue
from wfsim.model.workflow import Workflow
from wfsim.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Setting:
    """For algorithms that choose no fleet, `instance` turns a catalogue into a pool of VMs.

    With clustering, `workflow` has a task for each of `jobs`, and `unclustered` has the real ones.
    Whether VMs are `pooled` holds for every fleet from the platform, so that all are timed alike.
    """

    workflow: Workflow
    platform: Platform
    objective: Objective
    model_name: str
    pooled: bool = False
    jobs: Jobs = ()
    unclustered: "Setting | None" = None
    by_mean_cost: bool = False  # whether the cost to minimise is the mean of executions

    @cached_property
    def leases(self) -> bool:
        return is_catalogue(self.platform)

    @cached_property
    def instance(self) -> Instance:
        if not self.leases:
            return Instance(self.workflow, self.platform, pooled=self.pooled)
        pool = pool_entries(self.workflow, self.platform)
        leased = lease(self.workflow, self.platform, pool)
        return Instance(*leased, fleet=np.array(pool), pooled=self.pooled)

    @cached_property
    def model(self) -> Model:
        return self._model_of(self.instance)

    @cached_property
    def offered(self) -> Model:
        """The model of one VM of each entry: the tables of a catalogue, and its bound."""
        if not self.leases:
            return self.model
        workflow = on_entries(self.workflow, self.platform)
        return self._model_of(Instance(workflow, self.platform, pooled=self.pooled))

    @cached_property
    def trusts_ledger(self) -> bool:
        """Whether a ledger's figures, on `offered.guide`, are all that there is to a schedule."""
        is_timed = is_exact("ledger", self.platform, self.model_name)
        return is_timed and figures_suffice(self.objective, self.platform) and not self.is_sampled

    @property
    def is_sampled(self) -> bool:
        """Whether schedules are judged under random draws."""
        return self.by_mean_cost or needs_draws(self.objective, self.platform)

    def on_fleet(self, entries: tuple[int, ...], keeps_types: bool = False) -> "Setting":
        """The same with one VM for each of `entries`, or with `keeps_types` only those on offer."""
        workflow, platform = lease(self.workflow, self.platform, entries, keeps_types)
        unclustered = self.unclustered and self.unclustered.on_fleet(entries, keeps_types)
        return replace(self, workflow=workflow, platform=platform, unclustered=unclustered)

    def timer_for(self, schedule: Schedule) -> tuple[Model, Schedule]:
        """The model of the platform that the schedule's plan has, and the schedule on that."""
        if not self.leases:
            return self.model, moved(schedule, schedule.fleet, self.instance.fleet)
        used, first_turn = np.unique(schedule.vm[schedule.order], return_index=True)
        used = used[np.lexsort((first_turn, schedule.fleet[used]))]
        hosts, fleet = np.zeros_like(schedule.fleet), schedule.fleet[used]
        hosts[used] = np.arange(len(used))
        return _leased(self, tuple(fleet.tolist())).model, moved(schedule, hosts, fleet)

    def in_jobs(self, jobs: Jobs) -> "Setting":
        if not jobs:
            return self
        return replace(self, workflow=merged(self.workflow, jobs), jobs=jobs, unclustered=self)

    def scorer(self, seed: int, plan_of: Callable[[Schedule], Plan] | None = None) -> Scorer:
        """`plan_of` makes the plan that a user's objective is shown, if not this setting's."""
        sampler = None
        if self.is_sampled:
            from wfsim.evaluation.confidence import Sampler

            sampler = Sampler(self.model, self.objective, seed, self._runtimes_in_jobs())
        return Scorer(self.model, self.objective, sampler, plan_of or self.plan)

    def plan(
        self, schedule: Schedule, proven_bound: float = 0.0, fixed: Mapping[str, Any] | None = None
    ) -> Plan:
        """On a catalogue, its platform is the VMs that it uses, by entry and then by first task."""
        model, schedule = self.timer_for(schedule)
        entries = tuple(schedule.fleet.tolist()) if self.leases else ()
        bound = max(self.offered.lower_bound, proven_bound)
        # SLR and speedup are of the single tasks on all that is offered, whatever a plan leases.
        yardstick = (self.unclustered or self).offered.instance
        plan = make_plan(model, schedule, self.objective, bound, yardstick, entries)
        plan = replace(plan, **fixed) if fixed else plan
        if self.unclustered:
            plan = self.unclustered._of_tasks(plan, self.jobs, entries)
        if self.leases:
            plan = replace(plan, **self._cost_bounds)
        return with_own_value(plan, self.objective)

    @cached_property
    def _cost_bounds(self) -> dict[str, Any]:
        """Of the single tasks with no overheads, where jobs could save those."""
        guide = (self.unclustered or self).offered.guide
        if self.unclustered and guide.slant:
            slant = guide.slant._replace(extra=np.zeros(guide.task_count))
            guide = Instance(guide.workflow, guide.platform, slant=slant, columns=guide.columns)
        bounds = {"cost_bound": cost_bound(guide, self.objective.deadline)}
        if self.objective.deadline and self.objective.budget:
            bounds["_least_cost"] = cost_bound(guide, None)
        return bounds

    def _runtimes_in_jobs(self) -> list[Floats]:
        """For each job, the seconds of each of its tasks on each type of `instance`."""
        if not self.unclustered:
            return []
        whole = self.unclustered.on_fleet(tuple(self.instance.fleet.tolist()))
        runtime = whole.instance.arrays.runtime
        return [runtime[job] for job in members_of(whole.workflow, self.jobs)]

    def _of_tasks(self, plan: Plan, jobs: Jobs, entries: tuple[int, ...]) -> Plan:
        """A plan of jobs is called optimal only if no plan of the single tasks beats it either."""
        workflow = (_leased(self, entries) if entries else self).workflow
        return replace(
            plan,
            workflow=workflow,
            tasks=task_placements(workflow, plan.platform, jobs, plan.tasks),
            lower_bound=min(plan.lower_bound, self.offered.lower_bound),
            _jobs=jobs,
        )

    def _model_of(self, instance: Instance) -> Model:
        if self.model_name == "ideal":
            return IdealModel(instance)
        from wfsim.evaluation.events.model import CloudModel  # a plain run need not load it

        return CloudModel(instance)


# A user's objective is shown a plan of every trial, and most trials keep the fleet.
_leased = lru_cache(maxsize=4)(Setting.on_fleet)
