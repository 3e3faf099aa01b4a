"""What may be said of a plan and its executions. The text and the JSON both read it here."""

from dataclasses import dataclass
from typing import Any

from wfsim.cloud.replication import Replications
from wfsim.model.execution import is_elsewhere
from wfsim.model.plan import (
    Impossible,
    Plan,
    ignored_effects,
    impossible,
    objective_of,
    reaches_bound,
)
from wfsim.model.platform import Platform, is_random
from wfsim.model.shares import is_refuted


@dataclass(frozen=True)
class Claims:
    plan: Plan
    executed: Replications | None

    @property
    def platform(self) -> Platform:
        return self.executed.first.platform if self.executed else self.plan.platform

    @property
    def is_elsewhere(self) -> bool:
        """Whether it was executed on a platform of which the plan's bounds say nothing."""
        return bool(self.executed and is_elsewhere(self.executed.first))

    @property
    def is_idealised(self) -> bool:
        """Whether the plan's own figures leave out something that an execution meets."""
        return self.is_elsewhere or bool(ignored_effects(self.plan)) or is_random(self.platform)

    @property
    def impossible(self) -> Impossible:
        return Impossible({}) if self.is_elsewhere else impossible(self.plan)

    @property
    def is_cheapest(self) -> bool:
        """Whether no plan of its model that meets the deadline costs less."""
        return not self.plan.unmet and reaches_bound(self.plan.cost, self.plan.cost_bound)

    def missed(self, limit: str) -> float | None:
        """The share of executions that break the limit, or None if there are none."""
        if not self.executed:
            return None
        unmet, executed = objective_of(self.plan).unmet, self.executed
        figures = zip(executed.makespans, executed.costs, strict=True)
        return sum(limit in unmet(*pair) for pair in figures) / len(executed.makespans)

    def is_settled_by_plan(self, limit: str) -> bool:
        """Whether every execution keeps the limit or breaks it just as the plan does."""
        agrees = self.missed(limit) in (None, float(limit in self.plan.unmet))
        return agrees and not self.is_idealised

    @property
    def falls_short(self) -> bool:
        """Whether fewer executions kept the limits than sampling error can explain."""
        wanted = objective_of(self.plan).confidence
        if not (wanted and self.executed):
            return False
        missed = self.executed.miss_chance
        return missed == 1 or is_refuted(wanted, 1 - missed, len(self.executed.makespans))

    @property
    def none_found(self) -> bool:
        """Whether the search found no plan that keeps the share."""
        return "confidence" in self.plan.unmet and not self.is_elsewhere

    @property
    def lacks_confidence(self) -> bool:
        return self.none_found or self.falls_short

    @property
    def _meets_confidence(self) -> bool | None:
        """None where only executions could tell, and there are none."""
        if self.executed or self.none_found:
            return not self.lacks_confidence
        return None if self.is_idealised else not self.plan.unmet

    def to_dict(self) -> dict[str, Any]:
        """What `wfsim run --json` prints. The verdict on a confidence comes first."""
        printed, executed = self.plan.to_dict() | self.impossible.to_dict(), self.executed
        if executed:
            printed |= {"execution": executed.first.to_dict(), "replications": executed.to_dict()}
        if wanted := objective_of(self.plan).confidence:
            verdict = {"met": self._meets_confidence, "asked_for": wanted}
            kept = round(1 - executed.miss_chance, 12) if executed else None
            printed = {"confidence": verdict | {"kept": kept}} | printed
        return printed
