"""The schedulers that come with wfsim, and what each can do."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from wfsim.evaluation.exactness import has_mean_cost
from wfsim.model.platform import has_outages
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.exact.solver import check_exact, exact
from wfsim.schedulers.lists.heuristics import HEURISTICS, as_scheduler
from wfsim.schedulers.makespan.search import shorten
from wfsim.support.algorithm import Ability, Algorithm


@dataclass(frozen=True)
class _OnDemand:
    """The function that has its file's name. Importing it only when asked spares other runs."""

    module: str

    @property
    def __wrapped__(self) -> Callable[..., Any]:
        module = importlib.import_module(f"wfsim.schedulers.{self.module}")
        return getattr(module, self.module.partition(".")[2])

    def __call__(self, *arguments: Any, **parameters: Any) -> Any:
        return self.__wrapped__(*arguments, **parameters)


def refine(context: Context) -> Found:
    """Annealing from the best heuristic, until the budget, the lower bound or a Ctrl-C."""
    objective = context.objective
    # Only fixed VMs have an imbalance, and no move of a fleet aims at it.
    spends = any(objective.weights[1:]) or (objective.counts_money and not objective.imbalance)
    setting = context.setting
    may_shun_vms = (
        objective.confidence and has_outages(setting.platform) and not objective.imbalance
    )
    if not (setting.leases or spends or may_shun_vms):
        return shorten(context)
    from wfsim.schedulers.fleet.search import choose_fleet

    if has_mean_cost(objective, setting.platform, setting.model_name):
        context = replace(context, setting=replace(setting, by_mean_cost=True))
    return choose_fleet(context)


_ours = partial(Algorithm, "scheduler", built_in=True)
# These names were free in release 1.0.0, so a user's plug-in of such a name still has it.
_published = partial(_ours, needs=("prices", "deadline"), yields_name=True)
SCHEDULERS = [
    _ours("refine", refine),
    _ours("exact", exact, can=Ability(0), check=check_exact),
    *(_ours(name, as_scheduler(rule), deterministic=True) for name, rule in HEURISTICS.items()),
    _published("ic-pcp", _OnDemand("published.ic_pcp"), deterministic=True),
    _published("prolis", _OnDemand("published.prolis")),
    _published("l-aco", _OnDemand("published.l_aco")),
    _published(
        "bheft", _OnDemand("published.bheft"), deterministic=True, needs=("prices", "budget")
    ),
]
FRONTS = [
    Algorithm("front", "pareto", _OnDemand("fronts.pareto"), built_in=True),
    Algorithm("front", "moheft", _OnDemand("fronts.moheft"), deterministic=True, built_in=True),
    Algorithm("front", "nsga-ii", _OnDemand("fronts.nsga_ii"), built_in=True),
]
