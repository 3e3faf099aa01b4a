"""Every feature together, on cases small enough to try every plan. A new feature joins here.

The rivals that a claim is held against are timed by the SimPy cloud, which shares no code with the
bounds or the searches.
"""

import itertools
import json
import math
import re
import statistics
import warnings
from dataclasses import replace

import numpy as np
import pytest
from catalogues import random_catalogue
from demands import assert_within_vms, has_room, with_demands
from helpers import POLICIES, cloudy_case, random_case
from losses import assert_billed_by_the_lease

import wfsim
from wfsim.model.plan import is_pooled
from wfsim.model.workflow import with_column_names

SEEDS = range(48)
SLACK = 1 + 1e-6
OBJECTIVES = ["makespan", "cost", "energy", "weighted:makespan=1:cost=2", "imbalance", "own"]


def mean_finish(plan):
    return statistics.fmean(task.finish for task in plan.tasks)


@wfsim.scheduler
def last_vm(flow, platform, rng):
    vms = list(enumerate(platform.vms))
    return {task.id: max(n for n, vm in vms if has_room(vm, [task])) for task in flow.tasks}


@wfsim.optimizer
def guesses(objective, search):
    objective(search.uniform(5))


@wfsim.policy
def at_random(cloud):
    for task in cloud.ready:
        if vms := cloud.vms_for(task):
            yield task, int(cloud.rng.choice(vms))


def pick(rng, options):
    return options[rng.integers(len(options))]


def is_catalogue(platform):
    return any(vm.count == "any" for vm in platform.vms)


def crossed_case(seed):
    """Fixed VMs or a catalogue, with any mix of effects, and at times with cores and memory."""
    rng, sizes = (
        np.random.default_rng([seed, 22]),
        {"most_tasks": 3, "most_vms": 2, "most_cores": 2},
    )
    makers = [
        lambda n: random_case(n, **sizes),
        lambda n: cloudy_case(n, **sizes),
        lambda n: random_catalogue(n, "boot", **sizes),
        lambda n: random_catalogue(n, "all", **sizes),
    ]
    cases = (makers[seed % 4](n) for n in itertools.count(100 * seed))
    flow, platform = next(case for case in cases if len(case[0].tasks) > 1 + seed % 3 // 2)
    if seed // 4 % 3 == 2:
        flow, platform = with_demands((flow, platform), seed)
    recoveries = itertools.cycle(["replace", 1][:: -1 if seed % 3 else 1])
    spot = [replace(vm, mean_uptime=20, recovery=next(recoveries)) for vm in platform.vms]
    chance = [{"noise": "uniform", "noise_cv": 0.5}, {"failure_probability": 0.3}, {"vms": spot}]
    return rng, flow, replace(platform, **pick(rng, [{}, {}, {}, chance[-1], *chance]))


def every_mapping(flow, platform):
    """Each order and each VM. Of VMs of one type, a task takes one in use or the next."""
    ids = [task.id for task in flow.tasks]
    orders = [
        order
        for order in itertools.permutations(ids)
        if all(order.index(edge.parent) < order.index(edge.child) for edge in flow.edges)
    ]
    fleets = [[]]
    for _ in ids:
        fleets = [[*used, vm] for used in fleets for vm in next_vms(platform, used)]
    fleets = [vms for vms in fleets if len(set(vms)) <= (platform.max_vms or len(ids))]
    mappings = [dict(zip(order, vms, strict=True)) for order in orders for vms in fleets]
    named = {vm.name: vm for vm in platform.vms}
    return [
        mapping
        for mapping in mappings
        if all(has_room(named[mapping[t.id].partition("-")[0]], [t]) for t in flow.tasks)
    ]


def next_vms(platform, used):
    for vm in platform.vms:
        in_use = len({name for name in used if name.startswith(f"{vm.name}-")})
        yield from [f"{vm.name}-{n}" for n in range(in_use + 1)] if vm.count == "any" else [vm.name]


def as_the_model_sees(platform, model):
    boots = model == "cloud"
    vms = [replace(vm, mean_uptime=None, boot=vm.boot * boots) for vm in platform.vms]
    certain = replace(platform, vms=vms, noise="none", noise_cv=0, failure_probability=0)
    overheads = dict.fromkeys(["job_overhead", "gb_overhead", "dispatch_interval"], 0)
    network = {"contention": False, "storage_bandwidth": None, "transfers": "per-edge"}
    return certain if model == "cloud" else replace(certain, **overheads, **network)


def brute_force(flow, platform, model):
    """The (makespan, cost) of every plan: in the model, and on the platform as it is."""
    modelled, real = [], []
    for seed, mapping in enumerate(every_mapping(flow, platform)):
        plan = wfsim.evaluate(flow, platform, mapping, model=model)
        for figures, cloud in ((modelled, as_the_model_sees(plan.platform, model)), (real, None)):
            done = wfsim.simulate(plan, seed=seed, platform=cloud)
            figures.append((done.makespan, done.cost))
    return modelled, real


def random_terms(rng, platform, model, figures):
    """Limits lie about the figures of the quickest and the cheapest plan."""

    def limit(least):
        amounts = [max(least, 0.01) * factor for factor in (0.6, 0.97, 1, 1.3)]
        return pick(rng, [None, None, "factor:0.1", *amounts])

    deadline, budget = (limit(min(column)) for column in zip(*figures, strict=True))
    if is_catalogue(platform) and rng.random() < 0.4:  # each can be kept, and often not both
        deadline, budget = (max(min(column), 0.01) for column in zip(*figures, strict=True))
    objective = pick(rng, [o for o in OBJECTIVES if o != "imbalance" or not is_catalogue(platform)])
    can_be_confident = (deadline or budget) and model == "cloud"
    return {
        "model": model,
        "objective": mean_finish if objective == "own" else objective,
        "deadline": deadline,
        "budget": budget,
        "confidence": pick(rng, [None, 0.8]) if can_be_confident else None,
        "clustering": pick(rng, [None, None, "vertical", "horizontal:size=2"]),
        "evaluations": 30,
    }


def one_of_each_kind(rng, platform, terms):
    encoding = pick(rng, ["mapping", "mapping-order", "priority"])
    kinds = ["refine", pick(rng, ["heft", "min-min", "round-robin"]), last_vm, guesses]
    kinds += [f"gwo:population=5:encoding={encoding}"]
    kinds += [pick(rng, ["ic-pcp", "prolis", "l-aco"])] * bool(terms["deadline"])
    kinds += ["bheft"] * bool(terms["budget"])
    is_weighed = terms["objective"] in OBJECTIVES[:4] and not terms["confidence"]
    kinds += ["fcfs-fleet"] * is_weighed
    kinds += [pick(rng, POLICIES), at_random]
    if not is_catalogue(platform):
        is_plain = terms["model"] == "ideal" and not terms["budget"]
        kinds += ["exact"] * (is_plain and terms["objective"] == "makespan")
    return kinds


def broken(printed, makespan, cost):
    limits = {"deadline": makespan, "budget": cost}
    return [
        name
        for name, figure in limits.items()
        if printed[name] and (figure > printed[name] * (1 + 1e-9) or makespan == math.inf)
    ]


def assert_loads_and_executes_alike(plan, is_policy):
    with warnings.catch_warnings(action="ignore" if is_policy else "error"):
        wfsim.save_plan(plan, "plan.json")
    loaded = wfsim.load_plan("plan.json")
    assert (loaded.to_dict(), loaded.value) == (plan.to_dict(), plan.value)
    again = wfsim.simulate(loaded, seed=3)
    if is_policy:  # it is saved as the fixed plan that it gave
        seat = 2 if is_pooled(plan) else 3  # a pooled VM gives whichever cores are free
        assert {task[:seat] for task in again.tasks} <= {task[:seat] for task in plan.tasks}
    else:
        first = wfsim.simulate(plan, seed=3)
        assert (again.events, again.cost, again.unmet) == (first.events, first.cost, first.unmet)
    return loaded


def assert_claims_hold(loaded, printed, text, modelled, real):
    if printed["optimal"]:
        assert loaded.makespan <= min(modelled)[0] * SLACK
    if "the makespan is optimal" in text:
        assert loaded.makespan <= min(real)[0] * SLACK
    in_time = [cost for end, cost in modelled if "deadline" not in broken(printed, end, cost)]
    assert printed["cost_bound"] <= min(in_time, default=math.inf) * SLACK
    if "the least possible" in text:
        assert loaded.cost <= min(in_time, default=math.inf) * SLACK

    done = wfsim.replicate(loaded, 5)
    executed = [broken(printed, *pair) for pair in zip(done.makespans, done.costs, strict=True)]
    limits = [name for name in printed["unmet"] if name != "confidence"]
    assert limits == broken(printed, loaded.makespan, loaded.cost)
    if "confidence" in printed["unmet"]:
        assert not printed["confidence"]["met"]
        assert re.match(r"confidence +UNMET", text)
    assert printed["execution"]["unmet"] == executed[0]
    every = executed + [broken(printed, *pair) for pair in real]
    for name in filter(printed.get, ("deadline", "budget")):
        verdict = re.search(rf"(?m)^{name} .*?: (.*)", text)[1]
        is_met = not any(name in unmet for unmet in executed)
        assert verdict.startswith(("met", "kept")) == is_met
        assert ("impossible" in verdict) == (name in printed["impossible"])
        assert name not in printed["impossible"] or all(name in unmet for unmet in every)
    assert ("no plan keeps both" in text) == printed["impossible_together"]
    assert not printed["impossible_together"] or all(every)


def standing(runs, confidence):
    """docs/reports.md, worked out from runs.csv."""

    def miss(run):
        beyond = max(0, round(run["miss_chance"] - (1 - (confidence or 1)), 12))
        return 1 if run["miss_chance"] == 1 else beyond

    def over(run):
        pairs = (run["makespan"], run["deadline"]), (run["cost"], run["budget"])
        if run["makespan"] is None:
            return math.inf
        return sum(max(0, figure / most - 1) for figure, most in pairs if most)

    figure = "imbalance" if runs[0]["by_imbalance"] else "value"
    values = [math.inf if run[figure] is None else run[figure] for run in runs]
    excess = statistics.median([over(run) for run in runs if miss(run)] or [0])
    found = statistics.fmean(map(miss, runs)), excess, statistics.median(values)
    return tuple(round(number, 9) for number in found)


def assert_first_is_first(results, terms):
    assert results.errors == 0
    runs = {}
    for run in results.runs():
        run["by_imbalance"] = terms["objective"] == "imbalance"
        runs.setdefault(run["scheduler"], []).append(run)
    standings = {name: standing(own, terms["confidence"]) for name, own in runs.items()}
    order = [standings[row["scheduler"]] for row in results.summary()]
    assert order == sorted(order)
    answer = repr(results).splitlines()[0].partition(": ")[2]
    assert standings[re.match(r"[^ ,]+", answer)[0]] == order[0]
    has_best_value = order[0][2] <= min(value for _, _, value in order) * 1.001
    assert has_best_value or " tie" in answer or "because" in answer
    assert "because" not in answer or order[0][2] > min(value for _, _, value in order)
    assert " wins" not in answer or order[0][0] < 1
    assert len({(run["deadline"], run["budget"]) for run in results.runs()}) == 1


def as_a_table_may_give_it(flow, platform):
    """Its runtimes for each VM in the reverse order, under the names of the VMs."""
    tasks = [replace(task, costs=task.costs[::-1]) for task in flow.tasks]
    names = [vm.name for vm in platform.vms[::-1]] if flow.tasks[0].costs else []
    return with_column_names(replace(flow, tasks=tasks), names)


@pytest.mark.parametrize("seed", SEEDS)
def test_what_is_saved_loads_and_what_is_claimed_is_true(seed, command):
    rng, flow, platform = crossed_case(seed)
    model = pick(rng, ["ideal", "cloud", "cloud"])
    modelled, real = brute_force(flow, platform, model)
    terms = random_terms(rng, platform, model, modelled)
    schedulers = one_of_each_kind(rng, platform, terms)
    flow = as_a_table_may_give_it(flow, platform)
    study = {"workflows": [flow], "platforms": [platform], "schedulers": schedulers}
    results = wfsim.compare(**study, **terms, runs=2, replications=4, jobs=1, figures=0, out="out")
    assert_first_is_first(results, terms)
    for scheduler in schedulers:
        plan = wfsim.schedule(flow, platform, scheduler, **terms)
        assert results.plan(flow.name, plan.scheduler, 0).to_dict() == plan.to_dict()
        assert_within_vms(plan.workflow, plan.platform, plan.tasks)
        is_policy = scheduler is at_random or str(scheduler).startswith(("online", "fcfs-"))
        loaded = assert_loads_and_executes_alike(plan, is_policy)
        arguments = "simulate", "plan.json", "--replications", 5
        printed = json.loads(command(*arguments, "--json").stdout)
        assert_claims_hold(loaded, printed, command(*arguments).stdout, modelled, real)


@wfsim.agent
def last_action(observation):
    return np.flatnonzero(observation["action_mask"])[-1]


def assert_stream_is_possible(done, flow):
    """From the events and the platform's figures alone."""
    rows, platform, slack = done.workflows, done.platform, 1e-9 * done.workflows[-1].finish
    tasks = {f"{row.number}/{task.id}": task for row in rows for task in flow.tasks}
    ran = {event.name: event for event in done.events if event.kind == "task"}
    for row in rows:
        own = {t.id: ran[name] for t in flow.tasks if (name := f"{row.number}/{t.id}") in ran}
        assert row.failure or len(own) == len(flow.tasks)
        assert all(row.arrival <= e.start <= e.finish <= row.finish for e in own.values())
        assert all(own[e.parent].finish <= own[e.child].start for e in flow.edges if e.child in own)
        assert row.flowtime >= row.critical_path - slack
    joined = wfsim.Workflow([replace(task, id=name) for name, task in tasks.items()], [])
    held = [event for event in done.events if event.core is not None]
    assert_within_vms(joined, wfsim.Platform(done.vms), held)
    assert_billed_by_the_lease(platform, done.vms, done.events, done.cost)
    assert done.cost >= done.cost_bound / SLACK
    assert 0 <= done.utilisation <= SLACK
    for event in ran.values() if platform.max_vms else ():
        at_once = {e.vm for e in ran.values() if e.start <= event.start < e.finish}
        assert len(at_once) <= platform.max_vms


@pytest.mark.parametrize("seed", SEEDS)
def test_a_stream_is_possible_and_its_study_repeats_it(seed, tmp_path):
    rng, flow, platform = crossed_case(seed)
    arrivals = f"poisson:rate={pick(rng, [0.05, 0.5])}/s:count=6" + ":deadline=3" * (seed % 5 > 0)
    schedulers = [*POLICIES[-3:], pick(rng, POLICIES[:-3]), at_random, last_action]
    stream = wfsim.Stream([as_a_table_may_give_it(flow, platform)], arrivals, warm_up=seed % 2)
    study = {"workflows": [stream], "platforms": [platform], "schedulers": schedulers}
    results = wfsim.compare(**study, runs=1, seed=seed, jobs=1, figures=0, out=tmp_path)
    for scheduler, row in zip(schedulers, results.runs(), strict=True):
        done = wfsim.run_stream(stream, platform, scheduler, seed=seed)
        assert_stream_is_possible(done, flow)
        printed = json.loads(json.dumps(done.to_dict(), allow_nan=False))
        assert (row["cost"], row["mean_flowtime"]) == (printed["cost"], printed["mean_flowtime"])
