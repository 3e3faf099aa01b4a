"""Simulated annealing over the fleet, the order of tasks and their VMs, for plans and fronts."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wfsim.evaluation.billing import billed
from wfsim.evaluation.exactness import order_matters
from wfsim.evaluation.ledger import (
    CLOSED,
    NUMBERED,
    Ledger,
    new_ledger,
    schedule_in_ledger,
    spare_vms,
    suffice,
    totals,
)
from wfsim.evaluation.models import Figures, Triple
from wfsim.evaluation.offer import Offer
from wfsim.evaluation.schedule import Schedule
from wfsim.evaluation.scoring import Goal
from wfsim.schedulers.archive import Archive, submit
from wfsim.schedulers.context import Context
from wfsim.schedulers.fleet import tuning
from wfsim.schedulers.fleet.lookahead import Trial, new_lookahead
from wfsim.schedulers.fleet.moves import (
    change_fleet,
    change_tasks,
    pick_task,
    remove_all,
    remove_misfits,
)
from wfsim.schedulers.fleet.placing import build, by_earliest_finish, random_rule
from wfsim.schedulers.fleet.scores import Evaluated, Key, Weights, is_better, key_of, penalised
from wfsim.schedulers.fleet.walk import (
    VMS,
    FleetWalk,
    accept,
    begin_trial,
    copy_used,
    has_changed,
    new_walk,
)
from wfsim.support.arrays import INDEX, Floats
from wfsim.support.compiled import as_int, expect_short_loops, helper, kernel, subroutine
from wfsim.support.random import draw, pick

WORK_A_CALL = 2_000_000.0  # between calls, we look at the clock and for a Ctrl-C

# Gives a trial's true figures, and what its value has beyond them. It spends the evaluation.
TrueFigures = Callable[[Schedule], tuple[Figures, float]]


class RoundRules(NamedTuple):
    weights: Weights = Weights()
    odds: Floats = tuning.REDO_ODDS
    temperature: float = 0.0
    cooling: float = 1.0  # for each step
    rebate: float = 0.0  # the share of `_nearly_shed` that comes off a score
    most_work: float = WORK_A_CALL
    spreads: bool = False  # whether step 0 puts each task where it ends first, or changes nothing


class BestSoFar(NamedTuple):
    """The best schedule for a goal. A value that is `enough` ends the annealing."""

    goal: Goal
    enough: float
    schedule: Schedule
    numbers: Floats  # its key, its figures and its count of VMs

    def evaluated(self) -> Evaluated:
        (*arrays, fleet), numbers = self.schedule, self.numbers.tolist()
        copies = (array.copy() for array in (*arrays, fleet[: int(numbers[6])]))
        return Evaluated(Key(*numbers[:3]), Figures(*numbers[3:6]), Schedule(*copies))


class FleetAnnealer:
    """Each trial is one evaluation. Step 0 times the schedule anew, and is always accepted."""

    def __init__(self, context: Context, offer: Offer) -> None:
        self._allowance, self.ledger = context.allowance, new_ledger(offer)
        by_order = order_matters(context.setting.platform, context.setting.model_name)
        self._walk = new_walk(offer, context.rng, by_order)
        self._trial = Trial(offer, self.ledger, self._walk, new_lookahead(offer, self.ledger))
        self.figures = Figures(0.0, 0.0, 0.0)  # of the accepted schedule

    def new_best(self, goal: Goal, enough: float) -> BestSoFar:
        order, vm, core = np.zeros((3, len(self._walk.order)), dtype=INDEX)
        schedule = Schedule(order, vm, core, np.zeros_like(self.ledger.entry))
        return BestSoFar(goal, float(enough), schedule, np.full(7, np.inf))

    def restart(self, schedule: Schedule) -> None:
        """Go on from its order and its VMs. The cores are chosen anew."""
        walk, vms = self._walk, len(schedule.fleet)
        walk.order[:], walk.vm[:], walk.entry[:vms] = schedule.order, schedule.vm, schedule.fleet
        walk.counts[VMS] = vms

    def sort(self, lateness: float) -> None:
        """Order the tasks by their times: at 0 by their starts, and at 1 by their finishes."""
        walk, offer = self._walk, self._trial.offer
        lateness *= offer.demand is None  # any other order would change a pooled VM's times
        times = (1 - lateness) * walk.start + lateness * walk.finish
        by_time = np.maximum(times, walk.start)[walk.order].argsort(kind="stable")
        order = walk.order[by_time]
        walk.turn[order] = np.arange(len(order))
        children = np.repeat(walk.turn, np.diff(offer.first_edge))
        if np.all(walk.turn[offer.parent] < children):  # rounding may have it otherwise
            walk.order[:] = order

    def run(
        self, rules: RoundRules, keeper: BestSoFar | Archive, step: int, stop: int
    ) -> tuple[int, int, int]:
        """Take some of the steps before `stop`, going by the ledger's figures.

        Gives the next step, the one after the last gain in a best so far or 0, and the work.
        """
        reached, gained, work, _ = _anneal(self._trial, rules, *_either(keeper), step, stop, False)
        self.figures = Figures(*self._walk.figures[:3].tolist())
        return reached, gained, work

    def try_one(
        self, rules: RoundRules, keeper: BestSoFar | Archive, step: int = 0
    ) -> Triple | None:
        """Leaves one step in the ledger, and gives its figures, or None if it changes nothing.

        The caller spends the evaluation.
        """
        _, is_new, work, figures = _anneal(self._trial, rules, *_either(keeper), step, 0, True)
        self._allowance.spend(0, work)
        return figures if is_new else None

    def tried(self) -> Schedule:
        return schedule_in_ledger(self.ledger, self._walk.trial_order)

    def run_judged(
        self, rules: RoundRules, keeper: BestSoFar | Archive, steps: int, judge: TrueFigures
    ) -> None:
        """The ledger only builds the trials, toward a horizon that allows for its flattery."""
        weights = rules.weights
        for step in range(steps):
            if self._allowance.exhausted:
                return
            if not (seen := self.try_one(rules, keeper, step)):
                self._allowance.spend(1)
                continue
            figures, extra = judge(self.tried())
            if _decide(self._trial, rules, seen, penalised(weights, *figures) + extra, step):
                flattery = seen[0] / figures.makespan if figures.makespan else 1.0
                rules = rules._replace(weights=weights._replace(horizon=weights.horizon * flattery))
                self.figures = figures


def _either(keeper: BestSoFar | Archive) -> tuple[BestSoFar | None, Archive | None]:
    """numba leaves out the code for what is None."""
    return (keeper, None) if isinstance(keeper, BestSoFar) else (None, keeper)


@kernel
def _anneal(
    trial: Trial,
    rules: RoundRules,
    best: BestSoFar | None,
    archive: Archive | None,
    step: int,
    stop: int,
    only_tries: bool,
) -> tuple[int, int, int, Triple]:
    offer, ledger, walk, _ = trial
    gained, work, is_enough = 0, 0, False
    while True:
        work += _try_change(trial, rules, step == 0)
        figures = totals(offer, ledger)
        if only_tries:
            return step + 1, as_int(step == 0 or has_changed(ledger, walk)), work, figures
        if archive is not None:
            submit(
                archive, figures, Schedule(walk.trial_order, ledger.vm, ledger.core, ledger.entry)
            )
        if best is not None:
            key = key_of(best.goal, *figures)
            if is_better(key, Key(best.numbers[0], best.numbers[1], best.numbers[2])):
                _keep(best, key, figures, ledger, walk)
                gained = step + 1
            is_enough = key.excess == 0 and key.value <= best.enough
        _decide(trial, rules, figures, penalised(rules.weights, *figures), step)
        step += 1
        if step == stop or is_enough or work > rules.most_work:
            return step, gained, work, figures


@subroutine
def _try_change(trial: Trial, rules: RoundRules, is_first: bool) -> int:
    """Build a change of the accepted schedule, and give the work that it took."""
    offer, ledger, walk, _ = trial
    expect_short_loops()
    begin_trial(offer, ledger, walk)
    rule = by_earliest_finish(rules.weights)
    if not is_first:
        move = pick(walk, rules.odds)
        task = pick_task(walk, walk.figures[0] > rules.weights.horizon)
        if move <= tuning.REFLOW:
            change_tasks(offer, walk, move, task)
        else:
            change_fleet(offer, ledger, walk, move, task)
            if not suffice(offer.demand, ledger, as_int(CLOSED), spare_vms(offer, ledger)):
                begin_trial(offer, ledger, walk)
        remove_misfits(offer, ledger, walk)
        if move != tuning.REDO or draw(walk) >= tuning.REDO_BY_FINISH:
            rule = random_rule(walk, rules.weights, task if move == tuning.RELOCATE else as_int(-1))
    elif rules.spreads:
        remove_all(walk)
    return len(walk.pin) + len(offer.parent) + build(trial, rule)


@helper
def _keep(best: BestSoFar, key: Key, figures: Triple, ledger: Ledger, walk: FleetWalk) -> None:
    numbers, schedule = best.numbers, best.schedule
    numbers[0], numbers[1], numbers[2] = key
    numbers[3], numbers[4], numbers[5] = figures
    numbers[6] = copy_used(ledger, walk, schedule.vm, schedule.fleet)
    for task in range(len(schedule.order)):
        schedule.order[task], schedule.core[task] = walk.trial_order[task], ledger.core[task]


@kernel
def _decide(trial: Trial, rules: RoundRules, figures: Triple, score: float, step: int) -> bool:
    """Accept the ledger's schedule if it is better, or by chance if it is a little worse."""
    (offer, ledger, walk, _), accepted = trial, trial.walk.figures
    if rules.rebate > 0:
        score -= rules.rebate * rules.weights.per_money * _nearly_shed(offer, ledger)
    temperature = rules.temperature * rules.cooling**step
    limit = accepted[3] * (1 + 1e-13) - temperature * math.log(1 - draw(walk))
    if step > 0 and not (score <= limit and has_changed(ledger, walk)):
        return False
    accepted[0], accepted[1], accepted[2], accepted[3] = *figures, score
    accept(offer, ledger, walk)
    return True


@helper
def _nearly_shed(offer: Offer, ledger: Ledger) -> float:
    """The price of the leases' last intervals, each as far as it is empty.

    A bill falls in steps, so without a rebate for this nothing would lead towards the next step.
    """
    tariff, total = offer.tariff, 0.0
    for vm in range(ledger.vms[NUMBERED]):
        if ledger.need[vm] < np.inf:
            lease = ledger.use[vm] - ledger.need[vm] + offer.boot[ledger.entry[vm]]
            empty = min(1.0, (billed(tariff, lease) - lease) / tariff.interval)
            total += tariff.price[ledger.entry[vm]] * tariff.interval * empty**2
    return total
