"""`exact`: a proven optimum or a proven bound, from OR-Tools."""

import threading
from collections.abc import Callable
from typing import Any

from wfsim.evaluation.bounds import bounds_of
from wfsim.evaluation.scoring import score_of
from wfsim.model.platform import certain_effects
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.exact.constraints import ExactModel
from wfsim.schedulers.interrupt import interrupts_deferred
from wfsim.schedulers.refine.search import refine
from wfsim.schedulers.setting import Setting
from wfsim.support import limits
from wfsim.support.allowance import Allowance
from wfsim.support.errors import WfsimError, optional_module
from wfsim.support.spec import Amount

_WARM_START_SHARE = 0.2
_MOST_CHOICES = 2_000_000


def check_exact(setting: Setting) -> None:
    optional_module("ortools.sat.python.cp_model", "exact")
    if not setting.objective.is_makespan or setting.objective.confidence:
        raise WfsimError("exact minimises the makespan only; use refine for other objectives")
    if setting.leases:
        raise WfsimError('exact needs fixed VMs, and cannot model count = "any"; use refine')
    if setting.model_name == "cloud" and (effects := certain_effects(setting.platform)):
        raise WfsimError(
            f"exact cannot model {' or '.join(effects)}; "
            "use refine, or the ideal model, which ignores such effects"
        )
    instance = setting.instance
    arrays, vms = instance.arrays, len(instance.platform.vms)
    routes = vms if len(arrays.latency) == 1 else vms * vms
    choices = instance.task_count * len(instance.slots) + len(arrays.parent) * routes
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
    start = refine(Context(context.setting, warm, context.seed))
    allowance.history, allowance.best, allowance.spent = warm.history, warm.best, warm.spent
    if start.interrupted or warm.best <= bounds_of(instance).makespan * (1 + 1e-9):
        return start

    cp_model = optional_module("ortools.sat.python.cp_model", "exact")
    model = ExactModel(cp_model, instance, start.solution)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1  # several would race, and no longer repeat
    solver.parameters.random_seed = context.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    if limit is None:
        solver.parameters.max_deterministic_time = effort
    else:
        solver.parameters.max_time_in_seconds = max(limit - allowance.seconds, 1e-3)
    status, interrupted = _solve(solver, model.model, lambda: allowance.spend(0))
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return start._replace(interrupted=interrupted)
    solution = model.solution(solver)
    makespan = score_of(instance, solution)
    allowance.record(makespan, 0)
    bound = solver.best_objective_bound / model.scale
    return Found(solution if makespan <= warm.best else start.solution, bound, interrupted)


def _solve(solver: Any, model: Any, tick: Callable[[], None]) -> tuple[Any, bool]:
    """Solve in a thread, since Python sees no Ctrl-C while its main thread is in the solver."""
    statuses: list[Any] = []
    thread = threading.Thread(target=lambda: statuses.append(solver.solve(model)), daemon=True)
    with interrupts_deferred() as interrupt:
        thread.start()
        while thread.is_alive():
            thread.join(0.1)
            tick()
            if interrupt.is_set():
                solver.stop_search()
    return statuses[0], interrupt.is_set()
