"""`exact`: a proven optimum or a proven bound, from OR-Tools."""

import threading
from typing import Any

from wfsim.evaluation.bounds import bounds_of
from wfsim.evaluation.scoring import score_of
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.exact.constraints import ExactModel
from wfsim.schedulers.makespan.search import shorten
from wfsim.schedulers.setting import Setting
from wfsim.support import limits
from wfsim.support.allowance import Allowance
from wfsim.support.errors import optional_module
from wfsim.support.spec import Amount

_WARM_START_SHARE = 0.2
_MOST_CHOICES = 2_000_000


def check_exact(setting: Setting) -> None:
    optional_module("ortools.sat.python.cp_model", "exact")
    instance = setting.instance
    arrays, vms = instance.arrays, len(instance.platform.vms)
    routes = vms if len(arrays.latency) == 1 else vms * vms
    choices = instance.task_count * len(instance.slots) + len(arrays.parent) * routes
    choices += instance.task_count**2 * (vms + 3) * setting.pooled  # which tasks run side by side
    limits.check_limit(choices, _MOST_CHOICES, "choices for exact")


def exact(context: Context, *, effort: Amount = 20.0) -> Found:
    """OR-Tools CP-SAT from `refine`'s schedule: a proven optimum, or a proven bound.

    Without a time limit it stops after `effort` of the solver's deterministic seconds.
    """
    instance, allowance = context.instance, context.allowance
    limit = allowance.time_limit
    warm = Allowance(
        None if allowance.is_default else allowance.evaluations, limit and limit * _WARM_START_SHARE
    )
    start = shorten(Context(context.setting, warm, context.seed))
    allowance.history, allowance.best, allowance.spent = warm.history, warm.best, warm.spent
    allowance.is_interrupted = warm.is_interrupted
    if warm.is_interrupted or warm.best <= bounds_of(instance).makespan * (1 + 1e-9):
        return start

    cp_model = optional_module("ortools.sat.python.cp_model", "exact")
    model = ExactModel(cp_model, instance, start.schedule)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1  # several would race, and no longer repeat
    solver.parameters.random_seed = context.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    if limit is None:
        solver.parameters.max_deterministic_time = effort
    else:
        solver.parameters.max_time_in_seconds = max(limit - allowance.seconds, 1e-3)
    if _solve(solver, model.model, allowance) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return start
    schedule = model.schedule(solver)
    makespan = score_of(instance, schedule)
    allowance.record(makespan, 0)
    bound = solver.best_objective_bound / model.scale
    return Found(schedule if makespan <= warm.best else start.schedule, bound)


def _solve(solver: Any, model: Any, allowance: Allowance) -> Any:
    """Solve in a thread, since Python sees no Ctrl-C while its main thread is in the solver."""
    statuses: list[Any] = []
    thread = threading.Thread(target=lambda: statuses.append(solver.solve(model)), daemon=True)
    with allowance.interruptible():
        thread.start()
        while thread.is_alive():
            thread.join(0.1)
            allowance.spend(0)  # for its report of progress
            if allowance.is_interrupted:
                solver.stop_search()
    return statuses[0]
