"""The search for the makespan: rounds of annealing, from the best of the list heuristics."""

from wfsim.schedulers.context import Context, Found
from wfsim.schedulers.makespan import tuning
from wfsim.schedulers.makespan.guided import anneal_with_guides
from wfsim.schedulers.makespan.rounds import MakespanRounds, Trajectory
from wfsim.schedulers.makespan.starts import starting_points


def shorten(context: Context) -> Found:
    allowance, scorer = context.allowance, context.scorer
    is_plain = scorer.is_compiled and context.objective.is_makespan
    if allowance.is_default:
        most = tuning.DEFAULT_PLACEMENTS // context.instance.task_count
        allowance.evaluations = allowance.allow(most)
    with allowance.interruptible():
        rounds = MakespanRounds(context)
        for schedule in starting_points(scorer.model, on_fewer_vms=not is_plain):
            rounds.weigh(schedule, rounds.best_score)
            if rounds.is_done:
                break
        if is_plain:
            trajectory = Trajectory(rounds, scorer.model.guide)
            while not rounds.is_done:
                trajectory.extend(rounds.round_length(), is_exact=True)
            return Found(trajectory.best.schedule)
        anneal_with_guides(rounds)
    return Found(rounds.best.schedule, ceiling=scorer.ceiling)
