"""Whether a deadline or a budget holds, in words that claim no more than was shown."""

from wfsim.cloud.claims import Claims
from wfsim.model.plan import objective_of
from wfsim.model.platform import is_random
from wfsim.reports.text import number, percent
from wfsim.support.errors import counted

_PROOFS = {"deadline": "no plan ends before {} s", "budget": "no plan costs under {}"}


def constraint_facts(claims: Claims) -> dict[str, str]:
    objective, executed, facts = objective_of(claims.plan), claims.executed, {}
    for name, most in (("deadline", objective.deadline), ("budget", objective.budget)):
        if most is not None:
            facts[name] = f"{number(most)}: {_verdict(claims, name)}"
    if claims.impossible.together:
        least = number(claims.plan.cost_bound)
        facts["both"] = f"no plan keeps both limits: meeting the deadline costs at least {least}"
    if executed and objective.confidence:
        kept = "ONLY " * claims.lacks_confidence + percent(1 - executed.miss_chance)
        executions = counted(len(executed.makespans), "fresh execution")
        facts["confidence"] = (
            f"{percent(objective.confidence)} asked for; {kept} of {executions} kept to it"
        )
    return facts


def _verdict(claims: Claims, name: str) -> str:
    plan, executed = claims.plan, claims.executed
    if name in (bounds := claims.impossible.alone):
        return f"UNMET, and impossible: {_PROOFS[name].format(number(bounds[name]))}"
    if claims.is_settled_by_plan(name):
        return f"{'UNMET' if name in plan.unmet else 'met'} by the plan"
    if not executed:
        return (
            "UNMET by the plan" if name in plan.unmet else "not known, since nothing was executed"
        )
    missed = claims.missed(name)
    verdict = f"MISSED in {percent(missed)} of" if missed else "kept in"
    is_blind = is_random(claims.platform) and not objective_of(plan).confidence
    executions = counted(len(executed.makespans), "execution")
    return f"{verdict} {executions}" + "; see --confidence" * is_blind
