"""The search for the best fleet where tasks start as soon as they are ready and fit.

The fleet is then all that there is to choose: so many VMs of each entry, in the platform's order.
Nothing in the search is random.
"""

import heapq
import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from wfsim.evaluation.cover import completed, lacking
from wfsim.evaluation.dispatching import DispatchTimer
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.models import Figures
from wfsim.evaluation.offer import holds_all, offer_of, outlay_of_each, pace_of_each
from wfsim.evaluation.schedule import Schedule
from wfsim.evaluation.scoring import Goal
from wfsim.schedulers.context import Context
from wfsim.schedulers.extremes import unlike_entries
from wfsim.schedulers.fleet import tuning
from wfsim.schedulers.fleet.scores import Key, is_better, key_of
from wfsim.support.arrays import Integers

Fleet = tuple[int, ...]  # the entry of each VM, in rising order


class DispatchSearch:
    """Tries each entry alone in rising numbers, and then changes the best fleets a little."""

    def __init__(self, context: Context, guide: Instance, priority: Integers | None = None) -> None:
        """`priority` is as for `DispatchTimer`."""
        self.tried: dict[Fleet, Figures] = {}
        self._offer = offer = offer_of(guide)
        self._timer, self._allowance = DispatchTimer(guide, priority), context.allowance
        is_cloudy = context.setting.model_name == "cloud"
        self._interval = guide.platform.dispatch_interval * is_cloudy
        self._pace, self._work = pace_of_each(offer), guide.task_count + len(offer.parent)
        self._most_types = max(tuning.DISPATCH_TYPES, len(lacking(offer.demand, [])))
        self._asked: dict[Fleet, Fleet] = {}  # each with those of its VMs that get a task

    def pursue(self, goal: Goal, until: float, share: float = 1.0) -> None:
        """Stops at the share `until` of the allowance, or at this `share` of its usual work."""
        self._goal, self._until = goal, until
        self._most_work = self._allowance.work + share * tuning.DISPATCH_WORK
        self._outlay = outlay_of_each(self._offer, goal.per_joule > 0)
        self._open = sorted((key_of(goal, *seen), len(f), f) for f, seen in self.tried.items())
        self._best = self._open[0][0] if self._open else Key(math.inf, math.inf, math.inf)
        entries = self._promising_entries()
        for queue in self._queues(entries):
            self._climb(queue)
        stale = 0
        while self._open and stale < tuning.DISPATCH_PATIENCE and not self._is_done:
            before = self._best
            for fleet in self._neighbours(heapq.heappop(self._open)[2], entries):
                self._try(fleet)
                if self._is_done:
                    return
            stale = 0 if is_better(self._best, before) else stale + 1

    def best_fleets(self, count: int) -> list[Fleet]:
        """Of equals, the one with the fewest VMs comes first."""
        keys = {fleet: key_of(self._goal, *figures) for fleet, figures in self.tried.items()}
        return heapq.nsmallest(count, keys, key=lambda fleet: (keys[fleet], len(fleet)))

    def schedule_on(self, fleet: Fleet) -> Schedule:
        self._timer.figures(np.array(fleet), self._interval)
        return self._timer.schedule()

    @property
    def _is_done(self) -> bool:
        allowance = self._allowance
        is_spent = allowance.exhausted or allowance.share_spent >= self._until
        return bool(self.tried) and (is_spent or allowance.work > self._most_work)

    def _promising_entries(self) -> list[int]:
        """The best value among those that hold every task, and among the smaller ones."""
        offer, is_able = self._offer, holds_all(self._offer)
        entries = sorted(unlike_entries(offer), key=lambda e: (self._outlay[e], -self._pace[e]))
        able, small = ([e for e in entries if is_able[e] == wanted] for wanted in (True, False))
        fixed = np.flatnonzero(offer.stock == 1).tolist()
        most, fastest = tuning.MOST_TYPES // 2, int(offer.by_speed[-1])
        return list(dict.fromkeys([*able[:most], entries[0], fastest, *small[:most], *fixed]))

    def _queues(self, entries: list[int]) -> Iterator[list[int]]:
        """Lists of VMs, of which a fleet is the first so many."""
        offer = self._offer
        by_value = [e for e in np.argsort(self._outlay, kind="stable") if offer.stock[e] == 1]
        for entry in (entry for entry in entries if offer.stock[entry] > 1):
            yield [entry] * offer.cap
            if bargains := [e for e in by_value if self._outlay[e] <= self._outlay[entry]]:
                yield bargains + [entry] * offer.cap
        yield by_value
        yield [entry for entry in offer.by_speed[::-1] if offer.stock[entry] == 1]

    def _climb(self, queue: list[int]) -> None:
        """From the fewest VMs that could be in time, until more would stay idle."""
        offer, queue = self._offer, queue[: self._offer.cap]
        fewest = 1 + int(np.searchsorted(self._pace[queue].cumsum(), 1 / self._goal.deadline))
        count = min(fewest, len(queue))
        while count and not self._is_done:
            fleet = tuple(sorted(map(int, completed(offer.demand, queue[:count], offer.cap))))
            used = self._try(fleet)
            if not used or len(used) < len(fleet) or count == len(queue):
                return
            key = key_of(self._goal, *self.tried[used])
            is_far = key.value > tuning.HOPELESS * self._best.value and not self._best.excess
            count = min(count + max(1, count // (2 if is_far else 8)), len(queue))

    def _neighbours(self, fleet: Fleet, entries: list[int]) -> Iterator[Fleet]:
        """Some VMs of one entry are given back, and VMs of one entry are added."""
        counts, pace = Counter(fleet), self._pace
        in_stock = [
            e for e in dict.fromkeys([*fleet, *entries]) if counts[e] < self._offer.stock[e]
        ]
        givings = [(fleet[0], 0)]
        for entry, count in counts.items():  # one, a quarter or all
            givings += [(entry, fewer) for fewer in sorted({1, math.ceil(count / 4), count})]
        for given, fewer in givings:
            rest = counts - Counter({given: fewer})
            yield tuple(sorted(rest.elements()))
            for taken in in_stock:
                alike = min(fewer * pace[given] / pace[taken], self._offer.cap)
                about_alike = sorted({max(1, math.floor(alike)), max(1, math.ceil(alike))})
                for more in about_alike * (taken != given) if fewer else tuning.DISPATCH_ADDS:
                    yield tuple(sorted([*rest.elements(), *[taken] * more]))

    def _is_allowed(self, fleet: Fleet) -> bool:
        offer, counts = self._offer, Counter(fleet)
        types = sum(offer.stock[entry] > 1 for entry in counts)
        return (
            0 < len(fleet) <= offer.cap
            and (types <= self._most_types or not self.tried)
            and all(count <= offer.stock[entry] for entry, count in counts.items())
            and not lacking(offer.demand, list(counts))
        )

    def _try(self, fleet: Fleet) -> Fleet:
        """Gives those of its VMs that get a task, or none if the fleet was not tried."""
        if fleet in self._asked or self._is_done or not self._is_allowed(fleet):
            return self._asked.get(fleet, ())
        figures = self._timer.figures(np.array(fleet), self._interval)
        self._allowance.spend(1, self._work + len(self._offer.runtime) * len(fleet) // 8)
        used = self._asked[fleet] = tuple(self._timer.used_fleet().tolist())
        if used not in self.tried:
            self.tried[used], self._asked[used] = figures, used
            heapq.heappush(self._open, (key := key_of(self._goal, *figures), len(used), used))
            self._best = min(self._best, key)
        return used
