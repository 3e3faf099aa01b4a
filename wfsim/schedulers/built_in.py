"""The schedulers that come with wfsim: their names, their parameters and what they can do.

The searches for fleets and fronts are imported when they run, which spares other runs the time.
"""

from functools import partial
from typing import TYPE_CHECKING, Annotated

import msgspec

from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.exact.solver import check_exact, exact
from wfsim.schedulers.lists.heuristics import HEURISTICS
from wfsim.schedulers.lists.scheduling import as_scheduler
from wfsim.schedulers.makespan.search import shorten
from wfsim.support import limits
from wfsim.support.algorithm import Ability, Algorithm
from wfsim.support.spec import Count

if TYPE_CHECKING:
    from wfsim.schedulers.archive import Archive

_Theta = Annotated[float, msgspec.Meta(ge=1, le=1e6)]
_Plans = Annotated[int, msgspec.Meta(ge=1, le=limits.FRONT_PLANS)]
_Size = Annotated[int, msgspec.Meta(ge=2, le=limits.POPULATION)]


def refine(context: Context) -> Found:
    """Annealing from the best heuristic, until the budget, the lower bound or a Ctrl-C."""
    if not (
        context.setting.leases or context.objective.counts_money or context.objective.weights[2]
    ):
        return shorten(context)
    from wfsim.schedulers.fleet.choosing import choose_fleet

    return choose_fleet(context)


def ic_pcp(context: Context) -> Found:
    """For a deadline: each partial critical path goes whole to the cheapest VM that fits it.

    Abrishami, Naghibzadeh and Epema 2013.
    """
    from wfsim.schedulers.published.ic_pcp import place_paths

    return place_paths(context)


def prolis(context: Context, *, theta: _Theta = 1.5) -> Found:
    """For a deadline: each task gets a share of it, and the cheapest VM that keeps to that.

    Wu, Ishikawa, Zhu, Xia and Wen 2017.
    """
    from wfsim.schedulers.published.prolis import share_deadline

    return share_deadline(context, theta)


def l_aco(
    context: Context, *, ants: Count = 20, iterations: Count = 50, theta: _Theta = 1.5
) -> Found:
    """For a deadline: ants search for the order in which ProLiS places the tasks.

    Wu, Ishikawa, Zhu, Xia and Wen 2017.
    """
    from wfsim.schedulers.published.l_aco import send_ants

    return send_ants(context, ants, iterations, theta)


def bheft(context: Context) -> Found:
    """For a budget: each task gets a share of it, and the earliest finish that this affords.

    Zheng and Sakellariou 2013.
    """
    from wfsim.schedulers.published.bheft import share_budget

    return share_budget(context)


def pareto(context: Context, archive: "Archive") -> None:
    """Annealing all along the front, from list schedules on fleets of every size."""
    from wfsim.schedulers.fronts.pareto import anneal_front

    anneal_front(context, archive)


def moheft(context: Context, archive: "Archive", k: _Plans = 10) -> None:
    """HEFT that keeps the k best partial plans (Durillo, Fard and Prodan 2012)."""
    from wfsim.schedulers.fronts.moheft import extend_plans

    extend_plans(context, archive, k)


def nsga_ii(context: Context, archive: "Archive", population: _Size = 50) -> None:
    """NSGA-II with the operators of EMS-C (Zhu, Zhang, Li and Liu 2016)."""
    from wfsim.schedulers.fronts.nsga import evolve

    evolve(context, archive, population)


_ours = partial(Algorithm, "scheduler", built_in=True)
# These names were free in release 1.0.0, so a user's plug-in of such a name still has it.
_for_a_deadline = partial(_ours, needs=("prices", "deadline"), yields_name=True)
SCHEDULERS = [
    _ours("refine", refine),
    _ours("exact", exact, can=Ability(0), check=check_exact),
    *(_ours(name, as_scheduler(rule), deterministic=True) for name, rule in HEURISTICS.items()),
    _for_a_deadline("ic-pcp", ic_pcp, deterministic=True),
    _for_a_deadline("prolis", prolis),
    _for_a_deadline("l-aco", l_aco),
    _ours("bheft", bheft, deterministic=True, needs=("prices", "budget"), yields_name=True),
]
FRONTS = [
    Algorithm("front", "pareto", pareto, built_in=True),
    Algorithm("front", "moheft", moheft, deterministic=True, built_in=True),
    Algorithm("front", "nsga-ii", nsga_ii, built_in=True),
]
