"""The fleets from which the search starts: a few fast VMs, and so many of one type."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import numpy as np

from wfsim.evaluation.cover import lacking
from wfsim.evaluation.offer import (
    holds_all,
    memory_of_each,
    outlay_of_each,
    pace_of_each,
)
from wfsim.evaluation.schedule import Schedule
from wfsim.schedulers.extremes import by_fastest_rank, cheapest_alone, fast_schedule, unlike_entries
from wfsim.schedulers.fleet import tuning
from wfsim.schedulers.fleet.dispatched import DispatchSearch
from wfsim.schedulers.fleet.rounds import FleetRounds
from wfsim.schedulers.fleet.scores import Evaluated, ranked
from wfsim.support.arrays import Integers

_Judging = Callable[[Schedule], Evaluated]


def first_plans(
    rounds: FleetRounds, known: Iterable[Schedule], judge: _Judging | None = None
) -> list[Evaluated]:
    """The best first. A `judge` gives the true figures, where the instance is only a guide."""
    sizing, offer, known = _Sizing(rounds, judge), rounds.offer, iter(known)
    # The ends of the factors come first, so that 0 is met however soon the search stops. On fixed
    # VMs, the fast end is HEFT's.
    sizing.adopt(islice(known, int(offer.stock.max() == 1)))
    for make in (fast_schedule, cheapest_alone)[:: -1 if rounds.goal.budget < np.inf else 1]:
        if not rounds.is_done:
            sizing.plans.append(sizing.judged(rounds.weigh(make(rounds.guide))))
    sizing.adopt(_dispatched(rounds))
    outlay, fastest = outlay_of_each(offer, rounds.goal.per_joule > 0), offer.by_speed[-1]
    unlike, price, is_able = unlike_entries(offer), offer.tariff.price, holds_all(offer)
    types = [entry for entry in unlike if offer.stock[entry] > 1]
    types = sorted(types, key=lambda entry: (not is_able[entry], outlay[entry], price[entry]))[
        : tuning.MOST_TYPES
    ]
    by_value, by_speed = (
        ranking[offer.stock[ranking] == 1]
        for ranking in (np.argsort(outlay, kind="stable"), offer.by_speed[::-1])
    )
    bargains = by_value[outlay[by_value] <= outlay[types].min(initial=np.inf)]
    if offer.stock[fastest] > 1:
        types = list(dict.fromkeys([*types[:1], fastest, *types]))
    for entry in types:
        rest = np.full(offer.cap, entry)
        sizing.size(rest)
        if len(bargains):
            sizing.size(np.concatenate((bargains, rest)))
        if entry != fastest:
            sizing.size_behind(fastest, rest)
    sizing.size(by_value)
    sizing.size(by_speed)
    traits = np.column_stack((offer.kind, offer.cores, memory_of_each(offer), price))
    firsts = [entry for entry in unlike if offer.stock[entry] == 1]
    for entry in firsts[: tuning.MOST_TYPES]:  # like fixed VMs are a type with a count
        is_unlike = (traits[by_value] != traits[entry]).any(axis=1)
        sizing.size(by_value[np.argsort(is_unlike, kind="stable")])
    sizing.adopt(known)
    return ranked(sizing.plans)


def _dispatched(rounds: FleetRounds) -> Iterator[Schedule]:
    """On pooled VMs, starting whatever fits, by rank, packs better than earliest finishes."""
    if rounds.offer.demand:
        until = rounds.share + tuning.FOR_DISPATCH * (rounds.until - rounds.share)
        search = DispatchSearch(rounds.context, rounds.guide, by_fastest_rank(rounds.guide))
        search.pursue(rounds.goal, until)
        yield from map(search.schedule_on, search.best_fleets(tuning.DISPATCHED_STARTS))


class _Sizing:
    """Finds how many VMs to take from the front of a queue of entries."""

    def __init__(self, rounds: FleetRounds, judge: _Judging | None) -> None:
        self._rounds, self._judge = rounds, judge
        self._more_may_gain = bool(judge or rounds.goal.per_second)
        self.plans: list[Evaluated] = []
        # Where leases outlast an interval, more VMs may also waste less of what is paid for.
        outlast = rounds.goal.deadline > rounds.offer.tariff.interval
        self._tries_more = self._more_may_gain or outlast
        self._pace = pace_of_each(rounds.offer)

    def adopt(self, schedules: Iterator[Schedule]) -> None:
        while not self._rounds.is_done and (schedule := next(schedules, None)):
            self.plans.append((self._judge or self._rounds.adopt)(schedule))

    def judged(self, plan: Evaluated) -> Evaluated:
        return self._judge(plan.schedule) if self._judge else plan

    def size_behind(self, fastest: int, rest: Integers) -> None:
        """Put 1, 2, 4... fast VMs first, for the tasks that hold up many, while that gains."""
        fast, best, misses = 1, None, 0
        while fast <= self._rounds.offer.stock[fastest] and misses < 2:
            guess = len(best.schedule.fleet) if best and not best.key.excess else 0
            plan = self.size(np.concatenate((np.full(fast, fastest), rest)), guess)
            if plan is None or len(plan.schedule.fleet) <= fast or self._is_hopeless(plan):
                return
            if best is None or plan.key < best.key:
                best, misses = plan, 0
            elif not best.key.excess:
                misses += 1
            fast *= 2

    def size(self, queue: Integers, guess: int = 0) -> Evaluated | None:
        """Find the best count by steps that double while they gain, and then halve."""
        queue, goal = queue[: self._rounds.offer.cap], self._rounds.goal
        if not len(queue) or self._is_too_slow(queue):
            return None
        fewest = 1 + int(np.searchsorted(self._pace[queue].cumsum(), 1 / goal.deadline))
        count, tried = min(max(fewest, guess), len(queue)), set[int]()
        step, grows = max(1, count // (16 if guess else 4)), True
        best = self._weigh(queue[:count])
        while best and step > count // tuning.PRECISION and not self._is_hopeless(best):
            tried.add(count)
            is_late = best.figures.makespan > goal.deadline
            may_rise = len(best.schedule.fleet) >= count and best.figures.cost <= goal.budget
            rises = [step] if may_rise and (is_late or self._tries_more) else []
            for change in rises if is_late and may_rise else [*rises, -step]:
                other = min(max(count + change, min(fewest, count)), len(queue))
                plan = None if other in tried else self._weigh(queue[:other])
                tried.add(other)
                if plan and plan.key < best.key:
                    grows &= (plan.key.excess > 0) == (best.key.excess > 0)
                    if grows and self._falls_short(best, plan):
                        step = 0
                    best, count, step = plan, other, step * 2 if grows else max(1, step // 2)
                    break
            else:
                grows, step = False, step // 2
        self.plans += [best] if best else []
        return best

    def _is_too_slow(self, queue: Integers) -> bool:
        """Whether the longest path alone misses a deadline that another plan meets."""
        rounds, offer = self._rounds, self._rounds.offer
        if rounds.goal.deadline == np.inf or all(plan.key.excess for plan in self.plans):
            return False
        entries = [*queue, *lacking(offer.demand, queue)]
        runtime = offer.runtime[:, np.unique(offer.kind[entries])].min(axis=1)
        return bool(rounds.guide.path_to_exit(runtime).max() > rounds.goal.deadline * (1 + 1e-9))

    def _falls_short(self, fewer: Evaluated, more: Evaluated) -> bool:
        """Whether more VMs gained too little to ever meet a deadline that another plan meets."""
        gain = fewer.figures.makespan - more.figures.makespan
        is_slow = (
            0 <= gain < tuning.LEAST_GAIN * (more.figures.makespan - self._rounds.goal.deadline)
        )
        return is_slow and not all(plan.key.excess for plan in self.plans)

    def _is_hopeless(self, plan: Evaluated) -> bool:
        """Whether it is late, and yet far dearer than a plan that is not."""
        values = [other.key.value for other in self.plans if not other.key.excess]
        is_late = plan.figures.makespan > self._rounds.goal.deadline
        is_dear = plan.key.value > tuning.HOPELESS * min(values, default=np.inf)
        return is_late and is_dear and not self._more_may_gain

    def _weigh(self, fleet: Integers) -> Evaluated | None:
        if self._rounds.is_done:
            return None
        return self.judged(self._rounds.weigh_fleet(fleet))
