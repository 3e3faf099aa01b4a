"""The search for the makespan: rounds of annealing, from the best of the list heuristics.

Where a score is dear, ideal instances guide the search, and the scorer decides.
"""

import math
from itertools import chain

import numpy as np

from wfsim.evaluation.bounds import bounds_of
from wfsim.evaluation.instance import Instance
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.makespan import tuning
from wfsim.schedulers.makespan.annealing import MakespanAnnealer
from wfsim.schedulers.makespan.rounds import MakespanRounds, Scored, Trajectory
from wfsim.schedulers.makespan.starts import starting_points


def shorten(context: Context) -> Found:
    allowance, scorer = context.allowance, context.scorer
    is_plain = scorer.is_compiled and context.objective.is_makespan
    if allowance.is_default:
        most = tuning.DEFAULT_PLACEMENTS // context.instance.task_count
        allowance.evaluations = allowance.allow(most)
    with allowance.interruptible():
        rounds = MakespanRounds(context)
        starts = starting_points(scorer.model, on_fewer_vms=not is_plain)
        if context.objective.counts_money:
            from wfsim.schedulers.extremes import cheapest_alone  # a plain run needs no ledger

            starts = chain(
                [context.setting.timer_for(cheapest_alone(scorer.model.guide))[1]], starts
            )
        for schedule in starts:
            rounds.weigh(schedule, rounds.best_score)
            if rounds.is_done:
                break
        if is_plain:
            trajectory = Trajectory(rounds, scorer.model.guide)
            while not rounds.is_done:
                trajectory.extend(rounds.round_length(), is_exact=True)
            return Found(trajectory.best.schedule)
        _anneal_with_guides(rounds)
    return Found(rounds.best.schedule, ceiling=scorer.ceiling, finalists=scorer.finalists.ranked())


def _anneal_with_guides(rounds: MakespanRounds) -> None:
    """Each round is of the kind that has lately gained more, most of the time."""
    search, rng = _GuidedSearch(rounds), rounds.context.rng
    kinds, gains = (search.follow_guide, search.walk), [0.0, 0.0]
    while not rounds.is_done:
        chance = gains[1] / sum(gains) if any(gains) else 0.5
        chance = min(max(chance, tuning.LEAST_CHANCE), 1 - tuning.LEAST_CHANCE)
        chance *= max(search.doubt, tuning.LEAST_CHANCE)  # a good guide leaves walks little
        kind = int(rng.random() < chance)
        kind *= search.steps_left > 0
        before = rounds.best.score
        kinds[kind]()
        gain = (before - rounds.best.score) / abs(before) if 0 < abs(before) < np.inf else 0.0
        gains[kind] = tuning.MEMORY * gains[kind] + min(gain, tuning.MOST_GAIN)


class _GuidedSearch:
    def __init__(self, rounds: MakespanRounds) -> None:
        self._rounds, self._scorer, self._rng = rounds, rounds.context.scorer, rounds.context.rng
        guide = self._scorer.model.guide
        self._walkers = [
            MakespanAnnealer(guide, bounds_of(guide).tail, self._rng, fills_gaps)
            for fills_gaps in (False, True)
        ]
        self._latest = rounds.best  # the best, or a schedule as good that was found later
        self._trajectories: dict[tuple[Instance, bool], Trajectory] = {}
        self._walked = 0
        # From 0 to 1: how far the first guide's promises fall short, beside the gap to the bound.
        self.doubt = 1.0

    @property
    def steps_left(self) -> float:
        """How many scores the walks may spend by now, so that they last to the end."""
        allowance = self._rounds.allowance
        if not allowance.is_default:
            return np.inf
        return (
            tuning.DEFAULT_WALK_WORK / self._scorer.work * (0.1 + allowance.share_spent)
            - self._walked
        )

    def follow_guide(self) -> None:
        """A compiled round on a guide, of which only the result is scored."""
        rounds, rng, guides = self._rounds, self._rng, self._scorer.model.guides
        if (length := rounds.round_length() - 1) < 1:
            return self.walk()
        guide = guides[rng.integers(len(guides)) if rng.random() < self.doubt else 0]
        # A guide has a trajectory of its own, and one that takes up the best schedule each time.
        takes_up = rng.random() < tuning.TAKE_UP_BEST * self.doubt
        if (guide, takes_up) not in self._trajectories:
            self._trajectories[guide, takes_up] = Trajectory(rounds, guide)
        trajectory = self._trajectories[guide, takes_up]
        if takes_up:
            trajectory.start_from(self._current().schedule)
        promised, found = trajectory.extend(length, is_exact=False)
        scored = rounds.weigh(found, rounds.best.score)
        if guide is guides[0] and self._scorer.objective.is_makespan:
            gap = max(rounds.best.score - self._scorer.model.lower_bound, 1e-300)
            doubt = min(1.0, 2 * (scored.score - promised) / gap)
            self.doubt = tuning.MEMORY * self.doubt + (1 - tuning.MEMORY) * doubt
        return self._consider(scored)

    def walk(self) -> None:
        """A round in which the scorer weighs every change that the guide does not rule out."""
        rounds, rng = self._rounds, self._rng
        annealer = self._walkers[rng.integers(2)]
        annealer.restart(self._current().schedule, rounds.random_style())
        length = int(min(rounds.round_length(), max(self.steps_left, 0) + tuning.SHORTEST_WALK))
        hot = rounds.random_heat() / tuning.WALK_COOLER
        is_bounded, current, keeps = self._scorer.objective.is_makespan, np.inf, True
        for step in range(length):
            if rounds.is_done:
                break
            warmth = -hot * tuning.COOLING ** -(step / length) * math.log(1 - rng.random())
            limit = current + abs(current) * (1e-13 + warmth)
            if (schedule := annealer.propose(keeps, limit if is_bounded else np.inf)) is None:
                rounds.allowance.spend(1)
                keeps = False
                continue
            scored = rounds.weigh(schedule, limit)
            self._walked += 1
            if keeps := scored.score <= limit:
                current = scored.score
                self._consider(scored)

    def _current(self) -> Scored:
        return self._latest if self._latest.score <= self._rounds.best.score else self._rounds.best

    def _consider(self, scored: Scored) -> None:
        if scored.score <= self._rounds.best.score:
            self._latest = scored
