"""`pareto`: short rounds of annealing, each from one plan of the front and with its own aim.

No choice depends on the budget, so a longer run goes through every state of a shorter one.
"""

import numpy as np

from wfsim.schedulers.fronts.aims import random_aim, random_member
from wfsim.schedulers.fronts.archive import figures_in, layout_at, new_archive
from wfsim.schedulers.fronts.census import Census
from wfsim.schedulers.fronts.quest import Quest
from wfsim.schedulers.fronts.starts import weigh_starts
from wfsim.schedulers.fronts.walker import Walker
from wfsim.schedulers.fronts.walking import Course
from wfsim.schedulers.leasing.trials import AS_IT_IS, MEND_ODDS, REDO_ODDS

_DEFAULT_WORK = 1_000_000_000  # caps the default budget of a large workflow
_SHORTEST_ROUND, _LONGEST_ROUND = 100, 3000  # evaluations
_GROWTH = 1000  # a later round takes the evaluations so far over this
_COOLING = 20  # how many times colder a round ends
_REDOING = 0.5  # the share of rounds that change the fleet alone, and place every task again
_REDO_SHORTER = 8  # times, since each of their steps is dear
_ON_A_GUIDE = 0.5  # the share of rounds, where the model is dearer than its guides
_FROM_A_GUIDE = 12  # the most plans that such a round hands to the model


def pareto(quest: Quest) -> None:
    """Annealing all along the front, from list schedules on fleets of every size."""
    if quest.allowance.is_default:
        quest.most_work = _DEFAULT_WORK
    walkers = [Walker(quest, guide) for guide in quest.setting.offer.guides]
    weigh_starts(quest, walkers[0])
    census = Census(quest) if Census.suits(quest) else None
    while not quest.is_done:
        steps = min(max(_SHORTEST_ROUND, quest.allowance.spent // _GROWTH), _LONGEST_ROUND)
        _round(quest, walkers, steps)
        if census:
            census.go_on(2 * steps)


def _round(quest: Quest, walkers: list[Walker], steps: int) -> None:
    rng, figures = quest.rng, figures_in(quest.archive)
    is_guided = not quest.is_exact and rng.random() < _ON_A_GUIDE
    walker = walkers[rng.integers(len(walkers)) if is_guided else 0]
    member, odds = random_member(quest, figures), MEND_ODDS
    layout = layout_at(quest.archive, member)
    if rng.random() < _REDOING:
        odds, steps = REDO_ODDS, steps // _REDO_SHORTER
        if rng.random() < 0.5:
            layout = layout._replace(order=walker.by_rank)
    walker.restart(layout)
    start = np.array(walker.figures_on_guide()) if is_guided else figures[member]
    aim = random_aim(quest, start, len(layout.entry))
    course = Course(aim, odds, _COOLING ** (-1 / steps), AS_IT_IS)
    if is_guided:
        _follow_guide(quest, walker, course, steps)
    elif quest.is_exact:
        walker.walk_on_guide(course, steps, quest.archive)
    else:
        walker.walk_in_model(course, steps)


def _follow_guide(quest: Quest, walker: Walker, course: Course, steps: int) -> None:
    """Only the best plans by the guide's figures are weighed in the model."""
    best = new_archive(quest.tasks, quest.of, _FROM_A_GUIDE)
    walker.walk_on_guide(course, steps, best)
    for member in range(best.tally[0]):
        if not quest.is_done:
            quest.weigh(layout_at(best, member))
