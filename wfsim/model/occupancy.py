"""What the tasks of a timed schedule hold of their VMs: which cores, and how much memory."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from operator import itemgetter

from wfsim.model.plan import TOLERANCE, Placement
from wfsim.support.arrays import grouped

_SAME_TIME = 1e-10  # of the makespan


def first_cores(
    cores: Sequence[int], holds: Iterable[tuple[int, int, float]], end: float
) -> list[int]:
    """The lowest of the cores of each hold, on pooled VMs of so many `cores`.

    A hold is a VM, a count of cores and when it gives them back, and holds come in their turn. Each
    takes the cores that have been free the longest. `end` is the scale of the times.
    """
    numbers, free = [list(range(count)) for count in cores], [[-1] * count for count in cores]
    tick, firsts = _SAME_TIME * end or 1.0, []
    for vm, count, until in holds:
        queue, times, time = numbers[vm], free[vm], round(until / tick)
        taken = queue[:count]
        del queue[:count], times[:count]
        place = bisect_right(times, time)
        queue[place:place], times[place:place] = taken, [time] * count
        firsts.append(min(taken))
    return firsts


def memory_in_use(
    spans: Sequence[Placement], sizes: Mapping[str, tuple[int, float]]
) -> dict[int, list[tuple[float, float]]]:
    """For each VM, the bytes that are held from each time on."""
    slack, curves = TOLERANCE * max((span.finish for span in spans), default=0.0), {}
    for vm, own in grouped(spans, itemgetter(1)).items():
        held = [span for span in own if span.finish > span.start + slack]
        changes = [(span.start + slack, span.start, sizes[span.id][1]) for span in held]
        changes += [(span.finish, span.finish, -sizes[span.id][1]) for span in held]
        changes.sort()  # what ends within rounding of a start has ended by then
        totals = accumulate(change for _, _, change in changes)
        curves[vm] = [
            (time, max(0.0, total)) for (_, time, _), total in zip(changes, totals, strict=True)
        ]
    return curves
