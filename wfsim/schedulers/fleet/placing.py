"""Builds a trial: pinned tasks are appended, and each other task goes where it is best off."""

from typing import NamedTuple

import numpy as np

from wfsim.evaluation.billing import billed
from wfsim.evaluation.demand import cores_of
from wfsim.evaluation.ledger import CLOSED, NUMBERED, Ledger, append, entry_of, preview, take
from wfsim.evaluation.offer import Offer, runtime_on, transfer_between
from wfsim.evaluation.room import free_from, room_from, slot_of
from wfsim.schedulers.fleet import tuning
from wfsim.schedulers.fleet.lookahead import (
    LIMIT,
    SINCE,
    UNTIL,
    WORK,
    Lookahead,
    Trial,
    look_ahead,
    nothing_ahead,
)
from wfsim.schedulers.fleet.scores import Weights
from wfsim.schedulers.fleet.walk import REMOVED, FleetWalk
from wfsim.support.compiled import as_int, helper
from wfsim.support.random import below, draw


class PlacementRule(NamedTuple):
    """How one trial weighs a place for a task. The first six are prices, in one unit."""

    lateness: float  # a second after the latest finish that keeps to the horizon
    haste: float  # a second of the finish time
    idling: float  # a second for which the core waits
    affinity: float  # a second of a transfer that is saved
    money: float
    energy: float
    smoothing: float  # how far a lease is priced by its length, and not by its intervals
    horizon: float
    stretch: float  # on the last runtime of a removed task, in looking ahead
    may_lease: bool
    ejections: int  # how many pinned tasks may leave a core that would make them late
    restless: int  # a task that must not stay where it was, or -1


@helper
def by_earliest_finish(weights: Weights) -> PlacementRule:
    return PlacementRule(
        lateness=0.0, haste=1.0, idling=0.0, affinity=0.0, money=0.0, energy=0.0, smoothing=0.0,
        horizon=weights.horizon, stretch=1.0, may_lease=False, ejections=0, restless=-1,
    )  # fmt: skip


@helper
def random_rule(walk: FleetWalk, weights: Weights, restless: int) -> PlacementRule:
    manner, strength = draw(walk), weights.rate * tuning.WEAKEST_HASTE ** -draw(walk)
    return PlacementRule(
        lateness=(weights.per_second_late + weights.per_second)
        * tuning.MOST_LATENESS ** draw(walk),
        haste=strength if manner < tuning.HASTY_BELOW else 0.0,
        idling=strength if manner > tuning.TIDY_ABOVE else 0.0,
        affinity=weights.rate * draw(walk) if draw(walk) < tuning.WITH_AFFINITY else 0.0,
        money=weights.per_money + weights.per_money_over * draw(walk),
        energy=weights.per_joule,
        smoothing=draw(walk) ** 2,
        horizon=weights.horizon,
        stretch=1 + draw(walk) ** 3,
        may_lease=draw(walk) < tuning.MAY_LEASE,
        ejections=1 + below(walk, tuning.MOST_EJECTIONS) if draw(walk) < tuning.MAY_EJECT else 0,
        restless=restless,
    )


@helper
def build(trial: Trial, rule: PlacementRule) -> int:
    """Returns how many places were weighed."""
    offer, ledger, walk, lookahead = trial
    tasks, first, ejections, weighed = len(walk.order), 0, rule.ejections, 0
    while first < tasks and not _is_free(walk, as_int(walk.trial_order[first])):
        first += 1
    if ejections:
        first = 0
    if first < tasks:
        look_ahead(trial, first, rule.horizon, rule.stretch)
    for turn in range(tasks):
        task = as_int(walk.trial_order[turn])
        vm = as_int(walk.pin[task])
        if turn >= first:
            is_free = _is_free(walk, task)
            if vm != REMOVED:
                for figure in range(4):
                    lookahead.ahead[vm, figure] = lookahead.after[task, figure]
                if ejections and not is_free:
                    free = room_from(ledger.room, task, vm, 0.0)
                    is_free = free + runtime_on(offer, task, ledger.entry[vm]) > lookahead.due[task]
                    ejections -= is_free
            if is_free:
                numbered = ledger.vms[NUMBERED]
                vm = take(offer, ledger, _best_place(trial, rule, task))
                if vm == numbered:
                    nothing_ahead(lookahead, vm)
                weighed += numbered + len(offer.by_speed)
        append(offer, ledger, task, vm)
    return weighed


@helper
def _is_free(walk: FleetWalk, task: int) -> bool:
    return walk.pin[task] == REMOVED or walk.is_loose[task] != 0


@helper
def _best_place(trial: Trial, rule: PlacementRule, task: int) -> int:
    offer, ledger, walk, lookahead = trial
    first_sent, first_sender = _note_inputs(offer, ledger, lookahead, task)
    due, tightest, due_there, sending = _note_outputs(offer, walk, lookahead, rule, task)
    _add_pulls(trial, rule, task, 1.0)
    numbered = ledger.vms[NUMBERED]
    best, least, offset = -1, np.inf, below(walk, numbered) if rule.money > 0 else 0
    for index in range(numbered + len(offer.by_speed)):
        if index == numbered and best >= 0 and not rule.may_lease:
            break
        vm = index
        if index < numbered:  # ties go to a VM by chance
            vm = index + offset - numbered * (index + offset >= numbered)
        entry = entry_of(offer, ledger, vm, task)
        if entry == CLOSED:
            continue
        arrival, need = lookahead.arrival[offer.zone[entry]], first_sent
        if vm == lookahead.sender[offer.zone[entry]] or vm == first_sender:
            arrival, need = preview(offer, ledger, task, vm, entry)
        free, limit, score = max(arrival, offer.boot[entry]), np.inf, 0.0
        if vm < numbered:
            free = room_from(ledger.room, task, vm, arrival)
            limit, score = lookahead.ahead[vm, LIMIT], -lookahead.pull[vm]
        start, runtime = max(arrival, free), runtime_on(offer, task, entry)
        finish = start + runtime
        score += rule.lateness * max(0.0, finish - min(limit, due_there if vm == tightest else due))
        score += rule.haste * finish + rule.idling * (start - free)
        if task == rule.restless and vm == walk.vm[task]:
            score += 1e30
        if score < least and (rule.money > 0 or rule.energy > 0):
            score += (
                rule.energy
                * offer.tariff.core_power[entry]
                * cores_of(offer.demand, task)
                * runtime
            )
            use = finish + (0.0 if vm == tightest else sending)
            need = min(need, start)
            score += _lease_growth(trial, rule, task, vm, entry, need, finish, use)
        if score < least or best < 0:
            best, least = vm, score
    _add_pulls(trial, rule, task, 0.0)
    return best


@helper
def _lease_growth(
    trial: Trial,
    rule: PlacementRule,
    task: int,
    vm: int,
    entry: int,
    need: float,
    finish: float,
    use: float,
) -> float:
    """The price of what the task adds to the lease that the VM is heading for."""
    offer, ledger, _, lookahead = trial
    before, paid, is_leased = 0.0, 0.0, vm < ledger.vms[NUMBERED]
    if is_leased:
        since, work = min(ledger.need[vm], lookahead.ahead[vm, SINCE]), lookahead.ahead[vm, WORK]
        free = free_from(ledger.room, task, slot_of(ledger.room, vm, as_int(0)), -np.inf)
        until = max(ledger.use[vm], lookahead.ahead[vm, UNTIL], free + work)
        before = max(0.0, until - since) + offer.boot[entry]
        need, use = min(need, since), max(use, until, finish + work)
        paid = billed(offer.tariff, before)
    after = use - need + offer.boot[entry]
    seconds = rule.smoothing * (after - before)
    seconds += (1 - rule.smoothing) * (billed(offer.tariff, after) - paid)
    growth = rule.money * offer.tariff.price[entry] * seconds
    return growth + rule.energy * offer.tariff.idle_power[entry] * (after - before)


@helper
def _note_inputs(
    offer: Offer, ledger: Ledger, lookahead: Lookahead, task: int
) -> tuple[float, int]:
    """When data reaches each zone. Gives when the first of it is sent, and by which VM."""
    first_sent, first_sender = np.inf, -1
    for zone in range(len(lookahead.arrival)):
        lookahead.arrival[zone], lookahead.sender[zone] = 0.0, -1
    for edge in range(offer.first_edge[task], offer.first_edge[task + 1]):
        sender, sent = as_int(ledger.vm[offer.parent[edge]]), ledger.finish[offer.parent[edge]]
        if sent < first_sent and offer.size[edge] > 0:
            first_sent, first_sender = sent, sender
        for zone in range(len(lookahead.arrival)):
            target = offer.entry_in_zone[zone]
            time = sent + transfer_between(offer, edge, ledger.entry[sender], target)
            if time > lookahead.arrival[zone]:
                lookahead.arrival[zone], lookahead.sender[zone] = time, sender
    return first_sent, first_sender


@helper
def _note_outputs(
    offer: Offer, walk: FleetWalk, lookahead: Lookahead, rule: PlacementRule, task: int
) -> tuple[float, int, float, float]:
    """The latest finish; the one VM where it is later, and what it is there; the longest send."""
    due, tightest, due_there, sending = rule.horizon, -1, rule.horizon, 0.0
    for index in range(offer.first_child[task], offer.first_child[task + 1]):
        child = offer.child[index]
        vm, latest, transfer = as_int(walk.pin[child]), lookahead.latest_start[child], 0.0
        if vm != REMOVED or walk.vm[child] != walk.vm[task]:
            transfer = offer.mean_transfer[offer.child_edge[index]]
        sending = max(sending, transfer)
        if latest - transfer < due:
            due_there = min(latest, due_there if vm == tightest else due)
            due, tightest = latest - transfer, vm
        else:
            due_there = min(due_there, latest - transfer * (vm != tightest))
    return due, tightest, due_there, sending


@helper
def _add_pulls(trial: Trial, rule: PlacementRule, task: int, keeps: float) -> None:
    """Credit the VMs of a task's parents and children, or with `keeps` 0 clear them again."""
    offer, ledger, walk, lookahead = trial
    byte_price, inputs = rule.money * offer.tariff.byte_price, offer.first_edge[task]
    if byte_price == 0 and rule.affinity == 0:
        return
    parents, outputs = offer.first_edge[task + 1] - inputs, offer.first_child[task]
    for index in range(as_int(parents) + as_int(offer.first_child[task + 1] - outputs)):
        if index < parents:
            edge = as_int(inputs + index)
            vm = as_int(ledger.vm[offer.parent[edge]])
        else:
            edge = as_int(offer.child_edge[outputs + index - parents])
            vm = as_int(walk.pin[offer.child[outputs + index - parents]])
        if vm != REMOVED:
            saved = byte_price * offer.size[edge] + rule.affinity * offer.mean_transfer[edge]
            lookahead.pull[vm] = keeps * (lookahead.pull[vm] + saved)
