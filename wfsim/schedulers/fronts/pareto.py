"""`pareto`: short rounds of annealing, each from one plan of the front and with its own weights.

No choice depends on the allowance, so a longer run goes through every state of a shorter one.
"""

from collections.abc import Iterator

import numpy as np

from wfsim.evaluation.offer import Offer, offer_of, work_on_each
from wfsim.evaluation.schedule import Schedule
from wfsim.schedulers.archive import (
    Archive,
    figures_in,
    metrics_of,
    new_archive,
    schedule_at,
    weigh,
)
from wfsim.schedulers.context import Context
from wfsim.schedulers.extremes import (
    by_fastest_rank,
    cheapest_alone,
    fast_schedule,
    start_on,
    unlike_entries,
)
from wfsim.schedulers.fleet import tuning
from wfsim.schedulers.fleet.annealing import FleetAnnealer, RoundRules
from wfsim.schedulers.fleet.rounds import NEVER, hurried, paid_pieces
from wfsim.schedulers.fleet.scores import Weights
from wfsim.schedulers.fronts.enumeration import Enumeration
from wfsim.support.arrays import Floats, Integers
from wfsim.support.random import log_uniform

# The odds within a step, and the temperatures, are those of `tuning`.
_DEFAULT_WORK = 1_000_000_000  # caps the default allowance of a large workflow
_MOST_TYPES = 16  # that have starts of their own
_FLEET_GROWTH, _FLEET_GROWTH_IF_LARGE, _LARGE = 1.2, 1.6, 2000  # from start to start; tasks
_SHORTEST_ROUND, _LONGEST_ROUND = 100, 3000  # evaluations
_GROWTH = 1000  # a later round takes the evaluations so far over this
_AT_AN_END, _AT_ANY_PLAN = 0.1, 0.5  # where rounds start, as shares that are added up
_REDOING = 0.5  # the share of rounds that change the fleet alone, and place every task again
_REDO_SHORTER = 8  # times, since each of their steps is dear
_ON_A_GUIDE = 0.5  # the share of rounds, where the model is dearer than its guides
_FROM_A_GUIDE = 12  # the most plans that such a round hands to the model
_CAPPED = 0.7  # the share of rounds that minimise one metric under caps on the others
_REACH = 0.1  # how far a cap typically lies from the start's figure
_SIDE_WEIGHT, _FINE = 0.02, 3.0  # of a capped metric, where the leading one weighs 1


def pareto(context: Context, archive: Archive) -> None:
    """Annealing all along the front, from list schedules on fleets of every size."""
    allowance, guides = context.allowance, context.setting.offered.guides
    if allowance.is_default:
        allowance.most_work = _DEFAULT_WORK
    annealers = [FleetAnnealer(context, offer_of(guide)) for guide in guides]
    _weigh_starts(context, archive, annealers[0])
    enumeration = Enumeration(context, archive) if Enumeration.suits(context) else None
    while not allowance.exhausted:
        steps = min(max(_SHORTEST_ROUND, allowance.spent // _GROWTH), _LONGEST_ROUND)
        _round(context, archive, annealers, steps)
        if enumeration:
            enumeration.go_on(2 * steps)


def _weigh_starts(context: Context, archive: Archive, annealer: FleetAnnealer) -> None:
    """The two ends first, and small fleets before large ones, in case the allowance ends early."""
    guide, allowance = context.setting.offered.guide, context.allowance
    for make in (fast_schedule, cheapest_alone):
        if not allowance.exhausted:
            weigh(context, archive, make(guide))
    queues = dict(enumerate(_queues(offer := offer_of(guide))))
    growth = _FLEET_GROWTH if guide.task_count < _LARGE else _FLEET_GROWTH_IF_LARGE
    for count in _counts(offer.cap, growth):
        for number, queue in list(queues.items()):
            if allowance.exhausted:
                return
            annealer.restart(start_on(guide, fleet := queue[:count]))
            figures = annealer.try_one(RoundRules(spreads=not guide.demand), archive)
            weigh(context, archive, annealer.tried(), figures)
            if count >= len(queue) or annealer.ledger.vm.max() < len(fleet) - 1:
                del queues[number]  # a larger fleet would stay unused


def _counts(most: int, growth: float) -> Iterator[int]:
    count = 1
    while count < most:
        yield count
        count = max(count + 1, int(count * growth))
    yield most


def _queues(offer: Offer) -> list[Integers]:
    """Orders in which to take VMs: all of one type, or the best by some measure first."""
    work, tariff = np.maximum(work_on_each(offer) / offer.cores, 1e-300), offer.tariff
    power = tariff.idle_power + tariff.core_power * offer.cores
    keys = (tariff.price * work, power * work, work, tariff.price)
    rankings = [np.lexsort((work, key)) for key in keys]
    types = [entry for entry in unlike_entries(offer) if offer.stock[entry] > 1]
    types.sort(
        key=lambda entry: np.count_nonzero((work < work[entry]) & (keys[0] < keys[0][entry]))
    )
    rankings += [np.array([entry]) for entry in types[:_MOST_TYPES]]
    queues = (np.repeat(ranked, offer.stock[ranked])[: offer.cap] for ranked in rankings)
    return list({queue.tobytes(): queue for queue in queues}.values())


def _round(context: Context, archive: Archive, annealers: list[FleetAnnealer], steps: int) -> None:
    rng, allowance, is_exact = context.rng, context.allowance, context.setting.trusts_ledger
    is_guided = not is_exact and rng.random() < _ON_A_GUIDE
    number = int(rng.integers(len(annealers))) if is_guided else 0
    annealer, guide = annealers[number], context.setting.offered.guides[number]
    member, odds = _random_member(archive, rng), tuning.MEND_ODDS
    schedule, start = schedule_at(archive, member), figures_in(archive)[member]
    if rng.random() < _REDOING:
        odds, steps = tuning.REDO_ODDS, steps // _REDO_SHORTER
        if rng.random() < 0.5 and not guide.demand:
            schedule = schedule._replace(order=by_fastest_rank(guide))
    annealer.restart(schedule)
    if is_guided:
        start = np.array(annealer.try_one(RoundRules(), archive))
        allowance.spend(1)
    weights, heat = _random_weights(offer_of(guide), metrics_of(archive), schedule, start, rng)
    rules = RoundRules(weights, odds, heat, tuning.COOLING ** (-1 / steps))
    if not (is_exact or is_guided):
        annealer.run_judged(rules, archive, steps, lambda new: (weigh(context, archive, new), 0.0))
        return
    # Of a round on a guide, only the best plans by the guide's figures are weighed in the model.
    kept = (
        archive if is_exact else new_archive(guide.task_count, metrics_of(archive), _FROM_A_GUIDE)
    )
    step = 0
    while step < steps and not allowance.exhausted:
        reached, _, work = annealer.run(rules, kept, step, step + allowance.allow(steps - step))
        allowance.spend(reached - step, work)
        step = reached
    for member in range(0 if is_exact else len(figures_in(kept))):
        if not allowance.exhausted:
            weigh(context, archive, schedule_at(kept, member))


def _random_member(archive: Archive, rng: np.random.Generator) -> int:
    """An end, any plan, or the plan nearest to a random value, which favours sparse parts."""
    metrics, style = metrics_of(archive), rng.random()
    column = figures_in(archive)[:, metrics[rng.integers(len(metrics))]]
    if style < _AT_AN_END:
        return int(column.argmin())
    if style < _AT_ANY_PLAN or column.min() <= 0:
        return int(rng.integers(len(column)))
    logs = np.log(column)
    return int(np.abs(logs - rng.uniform(logs.min(), logs.max())).argmin())


def _random_weights(
    offer: Offer, metrics: list[int], schedule: Schedule, start: Floats, rng: np.random.Generator
) -> tuple[Weights, float]:
    """One metric under caps on the others, which reaches hollows of the front, or a weighted sum.

    Figures count as shares of those of the start. Gives the first temperature too.
    """
    scale, vms = np.where(start > 0, start, 1.0), len(schedule.fleet)
    caps = scale * np.exp(rng.normal(0, _REACH, 3) * (rng.random() < 0.5))
    shares, fines, horizon = np.zeros(3), np.zeros(3), caps[0] if 0 in metrics else NEVER
    if rng.random() < _CAPPED:
        lead = metrics[rng.integers(len(metrics))]
        shares[metrics], fines[metrics] = _SIDE_WEIGHT, _FINE
        shares[lead], fines[lead] = 1.0, 0.0
        if lead == 0:
            horizon = hurried(scale[0], rng)
        if fines[2]:  # there is no cap on energy
            shares[2] = rng.random()
    else:
        shares[metrics] = rng.dirichlet(np.ones(len(metrics)))
    unit = shares[0] / len(offer.runtime) + shares[1:].sum() / paid_pieces(offer, vms, scale[0])
    late, over, _ = fines / scale
    weights = (*shares / scale, caps[0], late, caps[1], over, horizon, 1 / scale[0] / vms)
    heat = unit * log_uniform(rng, tuning.COLDEST, tuning.HOTTEST)
    return Weights._make(map(float, weights)), float(heat)
