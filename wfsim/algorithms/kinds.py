"""Every kind of algorithm as a `Scheduler`, so that all are called in one way."""

from collections.abc import Callable
from functools import partial

from wfsim.algorithms.registry import Choice
from wfsim.cloud.executing import rehearse
from wfsim.evaluation.plans import schedule_in
from wfsim.model.platform import without_chance, without_effects
from wfsim.schedulers.adapters import ask, search_with
from wfsim.schedulers.context import Context, Found, Scheduler


def scheduler_of(choice: Choice) -> Scheduler:
    return partial(_BY_KIND[choice.algorithm.kind], choice)


def _search(choice: Choice, context: Context) -> Found:
    return search_with(choice.algorithm, choice.parameters, context, **choice.search)


def _schedule(choice: Choice, context: Context) -> Found:
    if choice.algorithm.built_in:
        return choice.algorithm.function(context, **choice.parameters)
    return ask(choice.algorithm, choice.parameters, context)


def _follow(choice: Choice, context: Context) -> Found:
    """A policy's transfers start, and its VMs boot, only as it places tasks, so its times stand."""
    setting, policy = context.setting, partial(choice.algorithm.function, **choice.parameters)
    is_ideal = setting.model_name == "ideal"
    platform = (without_effects if is_ideal else without_chance)(setting.platform)
    tasks, end, cost, energy = rehearse(
        setting.workflow, platform, policy, choice.label, context.seed
    )
    if not is_ideal:  # the dispatcher of a saved plan goes by this order
        tasks = tuple(sorted(tasks, key=lambda task: task.start))
    fixed = {"tasks": tasks, "cost": cost, "energy": energy, "requests": (), "_policy": policy}
    fixed["_write_time"] = end if platform.storage_bandwidth else 0.0
    return Found(schedule_in(context.instance, tasks), fixed=fixed)


_BY_KIND: dict[str, Callable[[Choice, Context], Found]] = {
    "optimizer": _search,
    "scheduler": _schedule,
    "policy": _follow,
}
