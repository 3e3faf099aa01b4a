"""Timing a mapping that was made by hand."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

from wfsim.algorithms.planning import prepare
from wfsim.algorithms.registry import Registry
from wfsim.algorithms.terms import Terms, terms_of
from wfsim.model.plan import Plan
from wfsim.model.platform import Platform, default_platform
from wfsim.model.workflow import Workflow
from wfsim.schedulers.mapping import check_cap, schedule_named
from wfsim.schedulers.setting import Setting
from wfsim.support.allowance import count_evaluations
from wfsim.support.errors import WfsimError
from wfsim.support.expect import expect
from wfsim.support.options import Options, takes_options


@takes_options("clustering")
def evaluate(
    workflow: Workflow,
    platform: Platform | None,
    mapping: Mapping[Any, int | str],
    **options: Unpack[Options],
) -> Plan:
    """The plan in which each task runs on the VM that `mapping` gives it, by number or by name.

    Tasks run in the mapping's order, as far as their edges allow, each as early as it can. On a
    catalogue, a VM is a type and a number, as 'large-0'. The rest is as in `wfsim.schedule`.
    """
    setting = setting_of(workflow, platform, terms_of(options, Registry()))
    if not isinstance(mapping, Mapping):
        raise WfsimError(f"expected a dict of task ids to VMs, not {mapping!r:.60}")
    plan = setting.plan(schedule_named(setting, mapping))
    check_cap(setting.platform, len({task.vm for task in plan.tasks}))
    count_evaluations(1)
    return replace(plan, scheduler="by-hand", evaluations=1)


def setting_of(
    workflow: Workflow, platform: Platform | None, terms: Terms, spec_model: str | None = None
) -> Setting:
    expect(workflow, Workflow, "wfsim.load_workflow")
    platform = default_platform(workflow) if platform is None else platform
    expect(platform, Platform, "wfsim.load_platform")
    return prepare(workflow, platform, terms, spec_model)
