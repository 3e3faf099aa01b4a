"""`refine`: rounds of annealing in varied styles, from the best of the list heuristics."""

from collections.abc import Iterable

from wfsim.evaluation.decoding import Solution
from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.interrupt import interrupts_deferred
from wfsim.schedulers.refine.guided import anneal_with_guides
from wfsim.schedulers.refine.line import Line
from wfsim.schedulers.refine.rounds import Rounds
from wfsim.schedulers.refine.starts import starting_points

_DEFAULT_PLACEMENTS = 100_000_000  # caps the default budget of a large workflow


def refine(context: Context) -> Found:
    """Annealing from the best heuristic, until the budget, the lower bound or a Ctrl-C."""
    if context.setting.leases:
        from wfsim.schedulers.leasing.search import find_fleet  # it builds on `improve`

        return find_fleet(context)
    if context.allowance.is_default:
        context.allowance.evaluations = context.allowance.allow(
            _DEFAULT_PLACEMENTS // context.instance.task_count
        )
    return improve(context, starting_points(context.scorer))


def improve(context: Context, starts: Iterable[Solution]) -> Found:
    """Anneal from the best of `starts`. The budget must have an evaluation left."""
    with interrupts_deferred() as interrupt:
        rounds = Rounds(context, interrupt)
        for solution in starts:
            rounds.weigh(solution, rounds.best_score)
            if rounds.is_done:
                break
        (_anneal if context.scorer.is_compiled else anneal_with_guides)(rounds)
    return Found(rounds.best.solution, interrupted=interrupt.is_set())


def _anneal(rounds: Rounds) -> None:
    """The compiled score is the true one, so the search is one line on the model's guide."""
    scorer = rounds.context.scorer
    line = Line(rounds, scorer.model.guide, scorer.goal)
    while not rounds.is_done:
        line.extend(rounds.round_length(), is_exact=True)
    rounds.best = line.best
