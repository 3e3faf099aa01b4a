"""The advice on a recorded pipeline, in words."""

from collections import Counter

from wfsim.api.advice import Advice, cost_if_kept
from wfsim.cli.summaries import fleet_text
from wfsim.cli.terminal import print_facts, print_table, print_wrapped
from wfsim.cloud.claims import Claims
from wfsim.model.plan import Plan, objective_of
from wfsim.model.platform import is_random
from wfsim.model.recording import Footprint, ProcessUse
from wfsim.reports.text import number
from wfsim.support.numbers import bytes_text

_MOST_PROCESSES = 8


def print_advice(advice: Advice, claims: Claims) -> None:
    """`claims` are those of the plan that it stands beside."""
    if first_come := advice.first_come:
        print()
        print_wrapped(
            "An engine follows no plan, and starts whatever is ready and fits. It also spends time "
            "between tasks, so leave a margin, or see `wfsim calibrate`."
        )
        facts = {"the plan": fleet_text(claims.plan, claims.executed)}
        facts = {} if claims.plan is first_come else facts
        facts["first come"] = _outcome(first_come)
        if (kept := cost_if_kept(first_come)) > 1.01 * first_come.cost:
            facts[""] = f"or {number(kept, 4)} if no VM is given back before the end"
        if leaner := advice.at_measured_needs:
            facts["at measured needs"] = "no gain: " * (not advice.lowering_gains) + _outcome(
                leaner
            )
        if advice.recorded:
            facts["the recorded run"] = f"{number(advice.recorded, 4)} s"
        print()
        print_facts(facts)
    if advice.oversized:
        print()
        _print_oversized(advice.oversized)


def _outcome(plan: Plan) -> str:
    limits = [name for name in ("deadline", "budget") if getattr(objective_of(plan), name)]
    verdicts = [f"{name} {'UNMET' if name in plan.unmet else 'met'}" for name in limits]
    text = "; ".join([fleet_text(plan), *verdicts])
    return text + ", if nothing random happens" * is_random(plan.platform)


def _print_oversized(uses: list[ProcessUse]) -> None:
    shown = uses[:_MOST_PROCESSES]
    names = _short_names([use.name for use in uses])
    rows = [
        [name, f"{use.tasks:,}", *_cells(use.requested, use.measured)]
        for name, use in zip(names, shown, strict=False)
    ]
    print("These processes ask for at least twice the most that they used.\n")
    print_table(["process", "tasks", "cores", "used", "memory", "used"], rows)
    if len(uses) > len(shown):
        print(f"and {len(uses) - len(shown):,} more; --json has them all")


def _short_names(names: list[str]) -> list[str]:
    """Each with only as many of the workflows around it as tell it from the others."""
    endings = [
        [":".join(parts[start:]) for start in reversed(range(len(parts)))]
        for parts in (name.split(":") for name in names)
    ]
    uses = Counter(ending for own in endings for ending in own)
    return [next((ending for ending in own if uses[ending] == 1), own[-1]) for own in endings]


def _cells(requested: Footprint, measured: Footprint) -> list[str]:
    sizes = [bytes_text(m, requested.memory) if m else "-" for _, m in (requested, measured)]
    return [str(requested.cores or "-"), str(measured.cores or "-"), *sizes]
