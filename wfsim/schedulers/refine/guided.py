"""`refine` where a score is dear: ideal instances guide the search, and the scorer decides."""

import math

import numpy as np

from wfsim.evaluation.bounds import bounds_of
from wfsim.evaluation.instance import Instance
from wfsim.evaluation.models import IdealModel
from wfsim.evaluation.scoring import Goal, goal_of
from wfsim.schedulers.refine.annealer import Annealer
from wfsim.schedulers.refine.line import Line
from wfsim.schedulers.refine.rounds import COOLING, Rounds, Scored

_MEMORY = 0.7  # how much of its record of gains a kind of round keeps from one round to the next
_LEAST_CHANCE = 0.15
_SHORTEST_WALK = 20
_DEFAULT_EFFORT = 10_000_000  # caps what the walks of a default budget spend on dear scores


def anneal_with_guides(rounds: Rounds) -> None:
    """Each round is of the kind that has lately gained more, most of the time."""
    search, rng = _Search(rounds), rounds.context.rng
    kinds, gains = (search.follow_guide, search.walk), [0.0, 0.0]
    while not rounds.is_done:
        chance = gains[1] / sum(gains) if any(gains) else 0.5
        chance = min(max(chance, _LEAST_CHANCE), 1 - _LEAST_CHANCE)
        chance *= max(search.doubt, _LEAST_CHANCE)  # a good guide leaves walks little to do
        kind = int(rng.random() < chance)
        kind *= search.steps_left > 0
        before = rounds.best.score
        kinds[kind]()
        gain = (before - rounds.best.score) / abs(before) if 0 < abs(before) < np.inf else 0.0
        gains[kind] = _MEMORY * gains[kind] + min(gain, 0.05)


class _Search:
    def __init__(self, rounds: Rounds) -> None:
        self._rounds, self._scorer, self._rng = rounds, rounds.context.scorer, rounds.context.rng
        guide = self._scorer.model.guide
        self._walkers = [
            Annealer(guide, bounds_of(guide).tail, None, self._rng, fills_gaps)
            for fills_gaps in (False, True)
        ]
        self._latest = rounds.best  # the best, or a schedule as good that was found later
        self._lines: dict[tuple[Instance, bool], Line] = {}
        self._walked = 0
        # From 0 to 1: how far the first guide's promises fall short, beside the gap to the bound.
        self.doubt = 1.0

    @property
    def steps_left(self) -> float:
        """How many scores the walks may spend by now, so that they last as long as the budget."""
        budget = self._rounds.allowance
        if not budget.is_default:
            return np.inf
        return _DEFAULT_EFFORT / self._scorer.effort * (0.1 + budget.share_spent) - self._walked

    def follow_guide(self) -> None:
        """A compiled round on a guide, of which only the result is scored."""
        rounds, rng, guides = self._rounds, self._rng, self._scorer.model.guides
        if (length := rounds.round_length() - 1) < 1:
            return self.walk()
        guide = guides[rng.integers(len(guides)) if rng.random() < self.doubt else 0]
        goal = self._goal_on(guide)
        # A guide has a line of its own, and another that takes up the best schedule each time.
        takes_up = goal is not None or rng.random() < 0.4 * self.doubt
        if (guide, takes_up) not in self._lines:
            self._lines[guide, takes_up] = Line(rounds, guide, goal)
        line = self._lines[guide, takes_up]
        if takes_up:
            line.start_from(self._current().solution, goal)
        promised, found = line.extend(length, is_exact=False)
        scored = rounds.weigh(found, rounds.best.score)
        if guide is guides[0] and self._scorer.objective.is_makespan:
            gap = max(rounds.best.score - self._scorer.model.lower_bound, 1e-300)
            doubt = min(1.0, 2 * (scored.score - promised) / gap)
            self.doubt = _MEMORY * self.doubt + (1 - _MEMORY) * doubt
        return self._consider(scored)

    def walk(self) -> None:
        """A round in which the scorer weighs every change that the guide does not rule out."""
        rounds, rng = self._rounds, self._rng
        annealer = self._walkers[rng.integers(2)]
        annealer.restart(*self._current().solution, rounds.random_style())
        length = int(min(rounds.round_length(), max(self.steps_left, 0) + _SHORTEST_WALK))
        hot = rounds.random_heat() / 3
        is_bounded, current, keeps = self._scorer.objective.is_makespan, np.inf, True
        for step in range(length):
            if rounds.is_done:
                break
            warmth = -hot * COOLING ** -(step / length) * math.log(1 - rng.random())
            limit = current + abs(current) * (1e-13 + warmth)
            if (solution := annealer.propose(keeps, limit if is_bounded else np.inf)) is None:
                rounds.allowance.spend(1)
                keeps = False
                continue
            scored = rounds.weigh(solution, limit)
            self._walked += 1
            if keeps := scored.score <= limit:
                current = scored.score
                self._consider(scored)

    def _current(self) -> Scored:
        return self._latest if self._latest.score <= self._rounds.best.score else self._rounds.best

    def _consider(self, scored: Scored) -> None:
        if scored.score <= self._rounds.best.score:
            self._latest = scored

    def _goal_on(self, guide: Instance) -> Goal | None:
        """The constraints, tightened by about as much as the guide flatters the best schedule."""
        if (goal := goal_of(guide, self._scorer.objective)) is None:
            return None
        best = self._rounds.best.solution
        seen, judged = IdealModel(guide).figures(best), self._scorer.judged(best)
        power = self._rng.uniform(0.5, 2.0)
        deadline, budget = (
            limit * (max(0.2, min(mine / true, 5.0)) ** power if true else 1.0)
            for limit, mine, true in zip((goal.deadline, goal.budget), seen, judged, strict=False)
        )
        return goal._replace(deadline=deadline, budget=budget)
