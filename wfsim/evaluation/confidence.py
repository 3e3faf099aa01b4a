"""A quick estimate of a schedule under chance. docs/confidence.md gives the method."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wfsim.evaluation.billing import paid_seconds, tariff_of
from wfsim.evaluation.events.model import as_cloud_model
from wfsim.evaluation.exactness import is_exact
from wfsim.evaluation.finalists import Estimate
from wfsim.evaluation.instance import Arrays, transfer_time
from wfsim.evaluation.models import Figures, Model, Timing
from wfsim.evaluation.outages import UPTIMES, Exposure, risks_of
from wfsim.evaluation.schedule import Schedule
from wfsim.model.noise import noise_factors
from wfsim.model.objective import Objective
from wfsim.model.plan import TOLERANCE
from wfsim.model.platform import Platform, has_outages
from wfsim.model.shares import FINAL_ERRORS, executions_of_a_test, with_margin
from wfsim.support.arrays import Floats, Integers
from wfsim.support.compiled import kernel

_STREAM = (2**31,)  # no execution draws from it
_BLOCK = 128  # draws that are timed together
_MISSES = 100  # how many the full sample should allow, so that a search cannot fit its noise
_MOST_CELLS = 20_000_000
_DRAWS = 2000  # half as many with no confidence, or where each takes the event-driven evaluator
_NEVER = 1e6  # how many times its planned figures an execution that fails counts for
_WORK_OF_A_BLOCK, _WORK_OF_A_REPLAY = 3000, 200  # in Python, as so many events


class _Draws(NamedTuple):
    stretch: Floats  # [task, draw]: how many times its runtime a task takes, over all attempts
    attempts: Floats  # [job, draw]
    places: Integers  # [draw]: where its uptimes begin


class Sampler:
    """Times schedules under the search's own draws."""

    def __init__(
        self, model: Model, objective: Objective, seed: int, jobs: Sequence[Floats] = ()
    ) -> None:
        """Where tasks are clustered, `jobs` has the runtimes of each job's, as [task, type]."""
        model = as_cloud_model(model)
        self._model, self._objective, instance = model, objective, model.instance
        self._rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=_STREAM))
        self._limits = np.array([objective.deadline or np.inf, objective.budget or np.inf])
        self._in_lanes = is_exact("draws", instance.platform, "cloud") and not instance.demand
        share = objective.confidence or 0.0
        wanted = max(_DRAWS, _MISSES / (1 - share)) / (1 if self._in_lanes and share else 2)
        self._blocks = math.ceil(min(wanted, max(500, _MOST_CELLS / instance.task_count)) / _BLOCK)
        # The shares of draws that may miss. A search aims high, since it fits their luck.
        tested = executions_of_a_test(instance.workflow, instance.platform, share)
        aim = with_margin(share, tested, FINAL_ERRORS + 1.5)
        aim += with_margin(share, self._blocks * _BLOCK, 1.0) - share
        self._allowed = max(0.0, 1 - aim)
        self._tolerable = 1 - with_margin(share, tested, FINAL_ERRORS)
        self._draws: list[_Draws] = []
        self._sizes = np.array([len(job) for job in jobs] or [1] * instance.task_count)
        shares = [job / np.where(total > 0, total, 1.0) for job in jobs for total in [job.sum(0)]]
        self._shares = np.concatenate(shares) if jobs else None
        self._tariff, self._risks = tariff_of(instance), risks_of(instance)
        self._uptimes = self._rng.exponential(size=UPTIMES * has_outages(instance.platform))
        self._screened = _BLOCK if self._in_lanes else _BLOCK // 4
        self.work = _WORK_OF_A_BLOCK + (
            4 * model.work if self._in_lanes else self._screened * (model.work + _WORK_OF_A_REPLAY)
        )
        self.last_work = self.work

    def estimate(self, schedule: Schedule, thorough: bool, dearest: float = np.inf) -> Estimate:
        """A thorough sample stops once it is sure to miss, or likely to cost over `dearest`."""
        timing, rows = self._model.timing(schedule), np.zeros((0, 3))
        exposure = None
        if len(self._uptimes):
            exposure = Exposure(self._model, self._risks, schedule, timing)
        for block in range(self._blocks if thorough else 1):
            count = _BLOCK if block else self._screened
            rows = np.concatenate((rows, self._execute(schedule, timing, exposure, block, count)))
            fails, costs = rows[:, 2] > 0, rows[:, 1]
            usages = np.where(fails, np.inf, (rows[:, :2] / self._limits).max(axis=1))
            misses, tolerable = (
                np.count_nonzero(usages > 1 + TOLERANCE),
                self._tolerable * len(rows),
            )
            if misses > tolerable + 2 * math.sqrt(tolerable):
                break
            doubt = costs.std() / math.sqrt(len(rows)) * (len(rows) < _BLOCK)
            if costs.mean() - doubt > dearest:
                break
        self.last_work = self.work * len(rows) // self._screened
        figures = timing.figures
        if self._objective.confidence:
            rank = len(rows) - 1 - int(self._allowed * len(rows))
            figures = self._of_draw(rows, int(np.argpartition(usages, rank)[rank]), figures)
        return Estimate(
            figures,
            float(costs.sum() / max(0.5, np.count_nonzero(~fails))),
            float((np.array(figures[:2]) / self._limits).max()),
            exposure.expected if exposure else 0.0,
            1 - misses / len(rows),
            bool(self._objective.confidence and misses <= tolerable),
            thorough and block == self._blocks - 1,
        )

    def _of_draw(self, rows: Floats, draw: int, planned: Figures) -> Figures:
        """One that fails is the worse for each other that does."""
        makespan, cost, fails = rows[draw].tolist()
        if fails:
            figures = np.array(planned[:2]) + self._limits.min()
            makespan, cost = (_NEVER * (1 + rows[:, 2].mean()) * figures).tolist()
        return Figures(makespan, cost, planned.energy)

    def _execute(
        self, schedule: Schedule, timing: Timing, exposure: Exposure | None, block: int, count: int
    ) -> Floats:
        """The makespan and the cost of each draw, and whether it fails."""
        model, instance = self._model, self._model.instance
        if block == len(self._draws):
            self._draws.append(_draw(instance.platform, self._sizes, self._rng))
        stretch, attempts, places = self._draws[block]
        stretch, outages = self._stretch_of_jobs(schedule, stretch), None
        if exposure:
            stretch, attempts = stretch.copy(), attempts.copy()
            outages = exposure.apply(self._uptimes, places[:count], stretch, attempts)
        most = instance.platform.retries + 1
        fails = attempts[:, :count].max(axis=0) > most
        if self._in_lanes:
            makespans, leases = self._timed_in_lanes(schedule, timing, stretch)
        else:
            factors = (table.T[:count] for table in (stretch, np.minimum(attempts, most)))
            makespans, leases = model.replay(schedule, timing.leased_from, *factors)
        if exposure:
            leases = leases + exposure.kept_for_files[:, None]
        return np.column_stack((makespans, self._costs(timing, leases, outages), fails))

    def _timed_in_lanes(
        self, schedule: Schedule, timing: Timing, stretch: Floats
    ) -> tuple[Floats, Floats]:
        instance, boot, lanes = self._model.instance, self._model.guide.boot, self._lanes
        lanes.first_need[:] = np.where(boot > 0, timing.leased_from, np.inf)[:, None]
        lanes.last_use[:] = 0.0
        up_from = np.where(boot > 0, timing.leased_from + boot, 0.0)
        slot = instance.slots_of(schedule)
        _time_in_lanes(instance.arrays, schedule.order, slot, up_from, stretch, lanes)
        return lanes.finish.max(axis=0), lanes.last_use - lanes.first_need

    def _costs(self, timing: Timing, leases: Floats, outages: Floats | None) -> Floats:
        """A lease is cut into pieces by replacements, and is not paid for in other outages."""
        used, risks = np.flatnonzero(timing.leased_from < np.inf), self._risks
        leases, pieces = leases[used], np.ones((1, 1))
        if outages is not None:
            is_replaced, downtime = risks.is_replaced[used, None], risks.downtime[used, None]
            pieces = 1 + outages[used] * is_replaced
            unpaid = np.where(is_replaced | (downtime == np.inf), 0.0, downtime) * outages[used]
            planned = (timing.leased_until - timing.leased_from)[used, None]
            leases = np.maximum(leases - unpaid, np.minimum(leases, planned))
        paid = pieces * paid_seconds(self._tariff, leases / pieces)
        transfers = timing.figures.cost - timing.bill[used].sum()
        return transfers + (self._tariff.price[used, None] * paid).sum(axis=0)

    def _stretch_of_jobs(self, schedule: Schedule, stretch: Floats) -> Floats:
        """With a cost matrix, a task's share of its job depends on where the job runs."""
        if self._shares is None:
            return stretch
        kind = np.repeat(self._model.instance.vm_type[schedule.vm], self._sizes)
        share = self._shares[np.arange(len(kind)), kind]
        return np.add.reduceat(share[:, None] * stretch, self._sizes.cumsum() - self._sizes)

    @cached_property
    def _lanes(self) -> "_Lanes":
        instance = self._model.instance
        sizes = instance.task_count, len(instance.slots), len(instance.cores), len(instance.cores)
        return _Lanes(*(np.zeros((size, _BLOCK)) for size in sizes))


def _draw(platform: Platform, sizes: Integers, rng: np.random.Generator) -> _Draws:
    """Chance befalls tasks. A job stops at the first of its tasks to fail, and starts again."""
    first, probability = sizes.cumsum() - sizes, platform.failure_probability
    place = (np.arange(sizes.sum()) - np.repeat(first, sizes))[:, None]  # in its job
    noise = noise_factors(platform, rng, (len(place), _BLOCK))
    runs, attempts = np.ones(noise.shape), np.ones((len(sizes), _BLOCK))
    failing = np.full(attempts.shape, probability > 0)
    for _ in range(platform.retries + 1):
        if not failing.any():
            break
        point = rng.random(noise.shape) / probability
        stop = np.minimum.reduceat(np.where(point < 1, place + point, np.inf), first)
        failing &= stop < np.inf
        runs += (np.repeat(np.where(failing, stop, 0.0), sizes, axis=0) - place).clip(0, 1)
        attempts += failing
    return _Draws(noise * runs, attempts, rng.integers(UPTIMES, size=_BLOCK))


class _Lanes(NamedTuple):
    finish: Floats  # [task, draw]
    free: Floats  # [slot, draw]
    first_need: Floats  # [vm, draw], like the next
    last_use: Floats


@kernel
def _time_in_lanes(
    arrays: Arrays,
    order: Integers,
    slot_of: Integers,
    up_from: Floats,
    stretch: Floats,
    lanes: _Lanes,
) -> None:
    """One schedule under a block of draws, which is the inner loop and runs in vector registers."""
    for task in range(len(order)):
        for draw in range(_BLOCK):
            lanes.free[slot_of[task], draw] = up_from[arrays.slot_vm[slot_of[task]]]
    for turn in range(len(order)):
        task = order[turn]
        slot, vm = slot_of[task], arrays.slot_vm[slot_of[task]]
        start, first, last = lanes.free[slot], lanes.first_need[vm], lanes.last_use[vm]
        for edge in range(arrays.first_edge[task], arrays.first_edge[task + 1]):
            sent, source = lanes.finish[arrays.parent[edge]], slot_of[arrays.parent[edge]]
            transfer = transfer_time(arrays, edge, source, slot)
            earliest = up_from[vm] if arrays.size[edge] > 0 else 0.0
            for draw in range(_BLOCK):
                start[draw] = max(start[draw], max(sent[draw], earliest) + transfer)
            if arrays.size[edge] > 0 and arrays.slot_vm[source] != vm:
                sending = lanes.last_use[arrays.slot_vm[source]]
                for draw in range(_BLOCK):
                    first[draw] = min(first[draw], sent[draw])
                    sending[draw] = max(sending[draw], max(sent[draw], earliest) + transfer)
        runtime = arrays.runtime[task, arrays.slot_type[slot]]
        for draw in range(_BLOCK):
            first[draw] = min(first[draw], start[draw])
            start[draw] = lanes.finish[task, draw] = start[draw] + runtime * stretch[task, draw]
            last[draw] = max(last[draw], start[draw])
