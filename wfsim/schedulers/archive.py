"""The plans that nothing seen so far beats, kept by compiled code.

A full archive drops the members that a neighbour all but beats, and from then on takes a newcomer
only if it beats a member or stands that far apart (Laumanns, Thiele, Deb and Zitzler 2002).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wfsim.evaluation.ledger import timed
from wfsim.evaluation.models import Figures, Triple
from wfsim.evaluation.offer import offer_of
from wfsim.evaluation.schedule import Schedule, compacted
from wfsim.schedulers.context import WORK_OF_AN_EVENT, Context
from wfsim.support.arrays import INDEX, Floats, Integers
from wfsim.support.compiled import as_int, helper, kernel, subroutine

MOST_PLANS = 1000
_MOST_CELLS, _LEAST_PLANS = 5_000_000, 50  # plans x tasks
_ROUNDING = 1 + 1e-9  # the same sum in another order is no gain
_FINEST, _COARSER = 1e-4, 1.3


class Archive(NamedTuple):
    is_metric: Floats  # [metric]: 1 if it is one of the front's, else 0
    figures: Floats  # [member, metric]
    row: Integers  # [member]: where its schedule is; then the free rows
    order: Integers  # [row, turn]
    vm: Integers  # [row, task], like the next two
    core: Integers
    entry: Integers
    tally: Integers  # the number of members, and the one that last turned a newcomer away
    grain: Floats  # one number: the share within which a neighbour all but beats a plan


def new_archive(tasks: int, metrics: Sequence[int], most: int = MOST_PLANS) -> Archive:
    room = min(most, max(_LEAST_PLANS, _MOST_CELLS // tasks))
    order, vm, core, entry = np.zeros((4, room, tasks), dtype=INDEX)
    return Archive(
        np.array([float(metric in metrics) for metric in range(3)]),
        np.zeros((room, 3)),
        np.arange(room, dtype=INDEX),
        order,
        vm,
        core,
        entry,
        tally=np.zeros(2, dtype=np.int64),
        grain=np.zeros(1),
    )


def metrics_of(archive: Archive) -> list[int]:
    """The front's own, by their places among the figures."""
    return np.flatnonzero(archive.is_metric).tolist()


def figures_in(archive: Archive) -> Floats:
    return archive.figures[: archive.tally[0]].copy()


def schedule_at(archive: Archive, member: int) -> Schedule:
    row = archive.row[member]
    fleet = np.zeros(archive.vm[row].max() + 1, dtype=np.int64)
    fleet[archive.vm[row]] = archive.entry[row]
    return compacted(archive.order[row], archive.vm[row], archive.core[row], fleet)


def weigh(
    context: Context, archive: Archive, schedule: Schedule, in_ledger: Triple | None = None
) -> Figures:
    """Spend an evaluation on a schedule, and submit it at its true figures."""
    offered, work = context.setting.offered, 0
    if context.setting.trusts_ledger:
        figures = Figures(*in_ledger or timed(offer_of(offered.guide), schedule)[0])
    else:
        scorer, hosted = context.scorer_for(schedule)
        figures, work = scorer.model.figures(hosted), WORK_OF_AN_EVENT * offered.work
    submit(archive, (*figures,), schedule)
    context.allowance.spend(1, work)
    return figures


@kernel
def submit(archive: Archive, figures: Triple, schedule: Schedule) -> bool:
    """Keep a copy of the schedule unless a member beats it, and drop the members that it beats."""
    if not _is_welcome(archive, figures):
        return False
    for member in range(archive.tally[0] - 1, -1, -1):
        if _covers(archive, figures, _figures_of(archive, member), _ROUNDING):
            _remove(archive, member)
    while archive.tally[0] == len(archive.row):
        _thin(archive)
    member = archive.tally[0]
    archive.tally[0] += 1
    for metric in range(3):
        archive.figures[member, metric] = figures[metric]
    row, (order, vm, core, fleet) = archive.row[member], schedule
    for task in range(len(order)):
        archive.order[row, task], archive.vm[row, task] = order[task], vm[task]
        archive.core[row, task], archive.entry[row, task] = core[task], fleet[vm[task]]
    return True


@helper
def is_beaten(archive: Archive, figures: Triple) -> bool:
    """Whether some member is at least as good."""
    is_covered = False
    for member in range(archive.tally[0]):
        is_covered |= _covers(archive, _figures_of(archive, member), figures, _ROUNDING)
    return is_covered


@helper
def _is_welcome(archive: Archive, new: Triple) -> bool:
    size, is_crowded, beats_one = archive.tally[0], False, False
    member = archive.tally[1]  # most newcomers fall to the same member as the one before
    for _ in range(size):
        member = member if member < size else 0
        old = _figures_of(archive, member)
        if _covers(archive, old, new, _ROUNDING + archive.grain[0]):
            is_crowded = True
            if _covers(archive, old, new, _ROUNDING):
                archive.tally[1] = member
                return _breaks_tie(archive, old, new)
        beats_one = beats_one or _covers(archive, new, old, _ROUNDING)
        member += 1
    return beats_one or not is_crowded or _is_an_end(archive, new, size)


@helper
def _breaks_tie(archive: Archive, old: Triple, new: Triple) -> bool:
    """Of two plans that are equal on the front's metrics, keep the better on the third."""
    is_lower = False
    for metric in range(3):
        if new[metric] > old[metric] * (1 + 1e-13):
            return False
        is_lower = is_lower or new[metric] * _ROUNDING < old[metric]
    return is_lower


@helper
def _covers(archive: Archive, one: Triple, other: Triple, slack: float) -> bool:
    is_metric = archive.is_metric
    return (
        (one[0] * is_metric[0] <= other[0] * slack)
        & (one[1] * is_metric[1] <= other[1] * slack)
        & (one[2] * is_metric[2] <= other[2] * slack)
    )


@subroutine
def _is_an_end(archive: Archive, figures: Triple, itself: int) -> bool:
    """Whether it is lower in some metric than every other member."""
    for metric in range(3):
        is_least = archive.is_metric[metric] > 0
        for member in range(archive.tally[0]):
            is_least &= member == itself or figures[metric] < archive.figures[member, metric]
        if is_least:
            return True
    return False


@subroutine
def _thin(archive: Archive) -> None:
    archive.grain[0] = max(_FINEST, archive.grain[0] * _COARSER)
    for member in range(archive.tally[0] - 1, -1, -1):
        figures = _figures_of(archive, member)
        for other in range(archive.tally[0]):
            is_near = _covers(archive, _figures_of(archive, other), figures, 1 + archive.grain[0])
            if is_near and other != member:
                if not _is_an_end(archive, figures, member):
                    _remove(archive, member)
                break


@helper
def _figures_of(archive: Archive, member: int) -> Triple:
    return archive.figures[member, 0], archive.figures[member, 1], archive.figures[member, 2]


@helper
def _remove(archive: Archive, member: int) -> None:
    archive.tally[0] -= 1
    last = as_int(archive.tally[0])
    archive.row[member], archive.row[last] = archive.row[last], archive.row[member]
    for metric in range(3):
        archive.figures[member, metric] = archive.figures[last, metric]
