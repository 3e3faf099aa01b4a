"""A plan and its executions, in words that claim no more than was shown."""

import math
from collections import Counter

from wfsim.cli.terminal import print_facts, print_table
from wfsim.cloud.billing import billed_seconds
from wfsim.cloud.claims import Claims
from wfsim.cloud.replication import Replications
from wfsim.model.demand import has_demands
from wfsim.model.execution import is_elsewhere
from wfsim.model.objective import METRICS
from wfsim.model.occupancy import memory_in_use
from wfsim.model.plan import (
    Plan,
    bottleneck_of,
    fleet_counts,
    ignored_effects,
    jobs_of,
    leases_of,
    objective_of,
    sizes_held,
)
from wfsim.model.platform import is_random
from wfsim.reports.text import number, percent
from wfsim.support.errors import counted
from wfsim.support.numbers import bytes_text

_MOST_VMS = 40
_PROOFS = {"deadline": "no plan ends before {} s", "budget": "no plan costs under {}"}


def print_plan(claims: Claims) -> None:
    """Where the plan leaves effects out, what happened comes before what was planned."""
    plan, executed = claims.plan, claims.executed
    workflow, platform = plan.workflow, plan.platform
    effort = counted(plan.evaluations, "evaluation") + ", interrupted" * plan.interrupted
    inputs = {
        "workflow": f"{workflow.name}, {counted(len(workflow.tasks), 'task')}",
        "platform": f"{platform.name}, {counted(len(platform.vms), 'VM')}",
        "scheduler": f"{plan.scheduler} (seed {plan.seed}, {effort})",
    }
    if jobs := jobs_of(plan):
        inputs["workflow"] += f" in {counted(len(jobs), 'job')}"
    fleet = {"fleet": fleet_text(plan, executed)} if leases_of(plan) else {}
    constraints, planned = _constraint_facts(claims), _planned_facts(claims)
    happened = _execution_facts(executed) if executed else {}
    first = {"confidence": ""} if claims.lacks_confidence else {}
    if claims.is_idealised:
        print_facts(first | constraints | fleet | happened | inputs | planned)
    else:
        print_facts(first | fleet | inputs | planned | constraints | happened)
    print()
    _print_vms(plan, "VM as planned" if executed else "VM")


def fleet_text(plan: Plan, executed: Replications | None = None) -> str:
    vms = " + ".join(f"{count} x {name}" for name, count in fleet_counts(plan).items())
    makespan, cost = plan.makespan, plan.cost
    if executed and ignored_effects(plan):
        makespan, cost = (executed.to_dict()[f"mean_{name}"] for name in ("makespan", "cost"))
    return f"{vms}: {number(makespan, 4)} s" + f", {number(cost, 4)}" * bool(cost)


def _planned_facts(claims: Claims) -> dict[str, str]:
    plan = claims.plan
    objective, bound = objective_of(plan), f"{number(plan.lower_bound)} s"
    facts = {"makespan": f"{number(plan.makespan)} s" + " planned" * bool(claims.executed)}
    if ignored := ignored_effects(plan):
        facts["model"] = f"ideal, which ignores {' and '.join(ignored)}; try --model cloud"
    elif plan.model == "cloud":
        facts["model"] = "cloud"
    if claims.is_idealised:
        facts["lower bound"] = f"{bound} in the {plan.model} model"
    elif not objective.weights[0] and not plan.optimal:  # nobody asked for a short plan
        facts["lower bound"] = f"{bound} for the makespan"
    else:
        gap = "optimal" if plan.optimal else f"{percent(plan.gap)} over it"
        facts["lower bound"] = f"{bound}; the makespan is {gap}"
    facts["held back by"] = _bottleneck(plan)
    facts |= {"speedup": number(plan.speedup, 3), "slr": number(plan.slr, 3)}
    if plan.cost:
        facts["cost"] = number(plan.cost)
    if plan.cost_bound and not plan.unmet:
        over = plan.cost / plan.cost_bound - 1
        gap = "the least possible" if claims.is_cheapest else f"{percent(over)} over it"
        facts["cost bound"] = number(plan.cost_bound)
        facts["cost bound"] += f"; the cost is {gap}" * (not claims.is_idealised)
    if plan.energy:
        facts["energy"] = f"{number(plan.energy)} J"
    if objective.name not in METRICS[:3] or not objective.is_built_in:
        value = "inf, which rejects the plan" if plan.value == math.inf else number(plan.value)
        facts["objective"] = f"{objective.name} = {value}"
    return facts


def _bottleneck(plan: Plan) -> str:
    cause, waiting = bottleneck_of(plan)
    if not waiting:
        return f"the {cause}"
    share = f"{waiting / plan.makespan:.0%}"
    return f"{cause}, for which the last chain of tasks waits {share} of the time"


def _execution_facts(executed: Replications) -> dict[str, str]:
    means, count, first = executed.to_dict(), len(executed.makespans), executed.first
    facts = {"executed on": first.platform.name} if is_elsewhere(first) else {}
    if means["mean_makespan"] is not None:
        facts["executed"] = f"{number(means['mean_makespan'])} s"
        facts["executed"] += f", the mean of {count - len(executed.failures):,}" * (count > 1)
    if count > 1:
        facts["percentiles"] = ", ".join(f"p{p} {number(means[f'p{p}'])}" for p in (5, 50, 95, 99))
    if means["mean_cost"]:
        facts["executed cost"] = number(means["mean_cost"])
    if means["mean_energy"]:
        facts["executed energy"] = f"{number(means['mean_energy'])} J"
    if executed.failures:
        facts["failed"] = f"{len(executed.failures):,} of {count:,}: {executed.failures[0]}"
    return facts


def _print_vms(plan: Plan, title: str) -> None:
    platform, counts = plan.platform, Counter(task.vm for task in plan.tasks)
    header = [title, "speed", "tasks", "utilisation"]
    rows = [
        [vm.name, number(vm.speed), str(counts[n]), f"{share:.0%}"]
        for n, (vm, share) in enumerate(zip(platform.vms, plan.utilisation, strict=True))
    ]
    if has_demands(plan.workflow):
        header += ["cores", "memory", "peak memory"]
        in_use = memory_in_use(plan.tasks, sizes_held(plan))
        for n, machine in enumerate(platform.vms):
            peak = max((size for _, size in in_use.get(n, ())), default=0.0)
            memory = bytes_text(machine.memory) if machine.memory else "any"
            rows[n] += [str(machine.cores), memory, bytes_text(peak, machine.memory)]
    if leases := leases_of(plan):
        header += ["from (s)", "to (s)", "paid (s)", "bill"]
    for vm, start, finish, bill in leases:
        paid = billed_seconds(platform, finish - start)
        rows[vm] += [number(value, 5) for value in (start, finish, paid, bill)]
    print_table(header, rows[:_MOST_VMS])
    if len(rows) > _MOST_VMS:
        print(f"and {len(rows) - _MOST_VMS:,} more; --json has them all")
    if leases and (rest := plan.cost - sum(lease.bill for lease in leases)) > 1e-9 * plan.cost:
        print(f"Transfers cost {number(rest, 5)}.")


def _constraint_facts(claims: Claims) -> dict[str, str]:
    objective, executed, facts = objective_of(claims.plan), claims.executed, {}
    for name, most in (("deadline", objective.deadline), ("budget", objective.budget)):
        if most is not None:
            facts[name] = f"{number(most)}: {_verdict(claims, name)}"
    if claims.impossible.together:
        least = number(claims.plan.cost_bound)
        facts["both"] = f"no plan keeps both limits: meeting the deadline costs at least {least}"
    if objective.confidence and (executed or claims.lacks_confidence):
        facts["confidence"] = _confidence_verdict(claims, objective.confidence)
    return facts


def _confidence_verdict(claims: Claims, wanted: float) -> str:
    parts = [f"{percent(wanted)} asked for"]
    if claims.none_found:
        parts[0] = f"UNMET: no plan that was found keeps the {parts[0]}"
    if executed := claims.executed:
        kept = "ONLY " * claims.falls_short + percent(1 - executed.miss_chance)
        parts.append(f"{kept} of {counted(len(executed.makespans), 'fresh execution')} kept to it")
    return "; ".join(parts)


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
    outcome = f"MISSED in {percent(missed)} of" if missed else "kept in"
    is_blind = is_random(claims.platform) and not objective_of(plan).confidence
    executions = counted(len(executed.makespans), "execution")
    return f"{outcome} {executions}" + "; see --confidence" * is_blind
