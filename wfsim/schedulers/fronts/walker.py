"""Runs the rounds of `pareto` on one of the model's guides."""

import numpy as np

from wfsim.evaluation.instance import Instance
from wfsim.schedulers.fronts.archive import Archive, Triple
from wfsim.schedulers.fronts.layouts import Layout
from wfsim.schedulers.fronts.quest import Quest
from wfsim.schedulers.fronts.walking import Course, State, decide, stride
from wfsim.schedulers.leasing.ledger import new_ledger
from wfsim.schedulers.leasing.market import by_falling, fastest_rank, market_of
from wfsim.schedulers.leasing.outlook import new_outlook
from wfsim.schedulers.leasing.trials import AS_IT_IS, EARLIEST, NO_AIM
from wfsim.schedulers.leasing.walk import VMS, new_walk
from wfsim.support.arrays import Integers
from wfsim.support.random import new_key

_STAY = Course(NO_AIM, np.ones(1), 1.0, AS_IT_IS)


class Walker:
    def __init__(self, quest: Quest, guide: Instance) -> None:
        market = market_of(guide)
        self._quest, self.by_rank = quest, by_falling(guide, fastest_rank(guide))
        self.ledger, self._walk = new_ledger(market), new_walk(market, new_key(quest.rng))
        outlook = new_outlook(market, self.ledger)
        self._state = State(market, self.ledger, self._walk, outlook, np.zeros(2))

    def restart(self, layout: Layout) -> None:
        walk, vms = self._walk, len(layout.entry)
        walk.order[:], walk.vm[:], walk.entry[:vms] = layout.order, layout.vm, layout.entry
        walk.counts[VMS] = vms

    def spread_over(self, entries: Integers) -> None:
        """Weigh the plan in which each task, by rank, goes where it ends first on this fleet."""
        nowhere = np.zeros_like(self.by_rank)
        self.restart(Layout(self.by_rank, nowhere, nowhere, entries))
        self._weigh(_STAY._replace(opening=EARLIEST), 0)

    def figures_on_guide(self) -> Triple:
        """Of the plan that the round starts from, for an evaluation."""
        figures, work = self._try(_STAY, 0)
        self._quest.spend(1, work)
        return figures

    def walk_on_guide(self, course: Course, steps: int, archive: Archive) -> None:
        """Compiled steps, which offer their plans to `archive` at the guide's figures."""
        quest, step = self._quest, 0
        while step < steps and not quest.is_done:
            stop = step + quest.allowance.allow(steps - step)
            reached, work, _ = stride(self._state, course, archive, step, stop, False)
            quest.spend(reached - step, work)
            step = reached

    def walk_in_model(self, course: Course, steps: int) -> None:
        for step in range(steps):
            if self._quest.is_done:
                break
            decide(self._state, course, self._weigh(course, step), step)

    def _try(self, course: Course, step: int) -> tuple[Triple, int]:
        _, work, figures = stride(self._state, course, self._quest.archive, step, step + 1, True)
        return figures, work

    def _weigh(self, course: Course, step: int) -> Triple:
        figures, work = self._try(course, step)
        return self._quest.settle(self._walk.trial_order, self.ledger, figures, work)
