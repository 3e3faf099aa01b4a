"""The algorithms that find a front, and running one of them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from wfsim.algorithms.planning import check_objective, prepare, setting_for
from wfsim.algorithms.registry import Choice, take_model
from wfsim.model.front import Front, LazyPlans, Point, columns
from wfsim.model.objective import Objective, parse_objective
from wfsim.model.plan import Plan
from wfsim.model.platform import Platform, certain_effects
from wfsim.model.vm import type_name
from wfsim.model.workflow import Workflow
from wfsim.schedulers.fronts.archive import figures_in, layout_at
from wfsim.schedulers.fronts.layouts import Layout, plan_of
from wfsim.schedulers.fronts.moheft import moheft
from wfsim.schedulers.fronts.nsga import nsga_ii
from wfsim.schedulers.fronts.quest import Quest
from wfsim.schedulers.fronts.search import pareto
from wfsim.schedulers.interrupt import interrupts_deferred
from wfsim.schedulers.setting import Setting
from wfsim.support.algorithm import Algorithm
from wfsim.support.allowance import Allowance
from wfsim.support.errors import WfsimError, located
from wfsim.support.spec import bind, format_spec, parse_spec

FRONT_ALGORITHMS = [
    Algorithm("scheduler", "pareto", pareto, built_in=True),
    Algorithm("scheduler", "moheft", moheft, deterministic=True, built_in=True),
    Algorithm("scheduler", "nsga-ii", nsga_ii, built_in=True),
]


def choose_front(spec: object) -> Choice:
    known = {algorithm.name: algorithm for algorithm in FRONT_ALGORITHMS}
    if not isinstance(spec, str):
        raise WfsimError(f"a front's scheduler is one of {', '.join(known)}, not {spec!r:.60}")
    name, options = parse_spec(spec)
    if not (algorithm := known.get(name.lower().replace("_", "-"))):
        raise WfsimError(f"{name!r} finds no front; choose from {', '.join(known)}")
    with located(label := format_spec(algorithm.name, options)):
        model = take_model(options)
        parameters = bind(algorithm.function, options)
    return Choice(algorithm, label, parameters, {}, model)


def prepare_front(
    workflow: Workflow, platform: Platform, of: Sequence[str], model: str | None = None
) -> Setting:
    """The default model is the one in which the plans execute at their figures."""
    for metric in of:
        check_objective(parse_objective(metric), platform)
    if model is None and certain_effects(platform):
        model = "cloud"
    return prepare(workflow, platform, Objective(), model)


def front_with(
    choice: Choice, setting: Setting, of: Sequence[str], allowance: Allowance, seed: int
) -> Front:
    setting = setting_for(choice, setting)
    with interrupts_deferred() as interrupt:
        quest = Quest(setting, of, allowance, seed, interrupt)
        choice.algorithm.function(quest, **choice.parameters)
    figures = figures_in(quest.archive).tolist()
    members = np.lexsort(columns(figures, of).T[::-1]).tolist()
    layouts = [layout_at(quest.archive, member) for member in members]
    types = [type_name(vm) for vm in setting.platform.vms]
    origin: dict[str, Any] = {"scheduler": choice.label, "seed": seed}
    origin |= {"evaluations": allowance.spent, "interrupted": interrupt.is_set()}
    return Front(
        workflow=setting.workflow,
        platform=setting.platform,
        of=tuple(of),
        plans=LazyPlans([partial(_plan, setting, layout, origin) for layout in layouts]),
        points=tuple(Point(*figures[member]) for member in members),
        fleets=tuple(
            dict(Counter(types[entry] for entry in sorted(layout.entry.tolist())))
            for layout in layouts
        ),
        model=setting.model_name,
        complete=quest.is_complete,
        **origin,
    )


def _plan(setting: Setting, layout: Layout, origin: dict[str, Any]) -> Plan:
    return replace(plan_of(setting, layout), **origin)
