"""Constraints that must hold in a share of executions. docs/cloud.md gives the method."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wfsim.evaluation.events.model import CloudModel
from wfsim.evaluation.exactness import is_exact
from wfsim.evaluation.instance import Arrays, transfer_time
from wfsim.evaluation.models import Figures, Model, Timing
from wfsim.evaluation.schedule import Schedule
from wfsim.model.noise import noise_factors
from wfsim.model.objective import Objective
from wfsim.model.platform import Platform
from wfsim.support.arrays import Floats, Integers, Mask
from wfsim.support.compiled import kernel

_STREAM = (2**31,)  # no execution draws from it
_BLOCK = 128  # draws that are timed together
_MISSES = 100  # how many the full sample should allow, so that a search cannot fit its noise
_MOST_CELLS = 20_000_000
_NEVER = 1e6  # how many times its planned makespan an execution that fails counts for


class _Draws(NamedTuple):
    stretch: Floats  # [task, draw]: how many times its runtime a task takes, over all attempts
    attempts: Floats  # [job, draw]
    fails: Mask  # [draw]
    outages: Floats  # [vm, draw]: uniform numbers


class Sampler:
    """Executes schedules on the search's own draws, and gives quantiles of their figures."""

    def __init__(
        self, model: Model, objective: Objective, seed: int, jobs: Sequence[Floats] = ()
    ) -> None:
        """Where tasks are clustered, `jobs` has the runtimes of each job's, as [task, type]."""
        model = model if isinstance(model, CloudModel) else CloudModel(model.instance)
        self._model, self._objective = model, objective
        instance, self._confidence = model.instance, objective.confidence or 0.0
        self._rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=_STREAM))
        wanted = max(2000, _MISSES / (1 - self._confidence))
        self._blocks = math.ceil(min(wanted, max(500, _MOST_CELLS / instance.task_count)) / _BLOCK)
        self._draws: list[_Draws] = []
        self._sizes = np.array([len(job) for job in jobs] or [1] * instance.task_count)
        shares = [job / np.where(total > 0, total, 1.0) for job in jobs for total in [job.sum(0)]]
        self._shares = np.concatenate(shares) if jobs else None
        self._in_lanes = is_exact("draws", instance.platform, "cloud") and not (
            objective.budget or instance.demand
        )
        self._screened = _BLOCK if self._in_lanes else _BLOCK // 4
        self.last_work = self.work = model.work * (4 if self._in_lanes else self._screened)

    def quantiles(self, schedule: Schedule, thorough: bool) -> Figures:
        """A thorough sample stops early only once it is sure to miss."""
        timing, rows = self._model.timing(schedule), np.zeros((0, 3))
        share, total = self._confidence, self._blocks * _BLOCK
        allowed = max(0.0, (1 - share) - 2 * math.sqrt(share * (1 - share) / total))
        for block in range(self._blocks if thorough else 1):
            count = _BLOCK if thorough else self._screened
            rows = np.concatenate((rows, self._execute(schedule, timing, block, count)))
            ratios = rows[:, :2] / self._limits
            worst = ratios.max(axis=1)
            expected = allowed * len(rows)
            if np.count_nonzero(worst > 1) > expected + 2.5 * math.sqrt(expected):
                break
        self.last_work = self.work * len(rows) // self._screened
        rank = len(rows) - 1 - int(allowed * len(rows))
        return Figures(*rows[np.argpartition(worst, rank)[rank]])

    @cached_property
    def _limits(self) -> Floats:
        return np.array([self._objective.deadline or np.inf, self._objective.budget or np.inf])

    def _execute(self, schedule: Schedule, timing: Timing, block: int, count: int) -> Floats:
        model, instance = self._model, self._model.instance
        if block == len(self._draws):
            self._draws.append(_draw(instance.platform, self._sizes, self._rng))
        draws = self._draws[block]
        stretch = self._stretch_of_jobs(schedule, draws.stretch)
        if self._in_lanes:
            rows = np.tile(timing.figures, (count, 1))
            up_from = np.where(model.guide.boot > 0, timing.leased_from + model.guide.boot, 0.0)
            slot = instance.slots_of(schedule)
            _makespans(instance.arrays, schedule.order, slot, up_from, stretch, *self._scratch)
            rows[:, 0] = self._scratch[0].max(axis=0)
        else:
            factors = (table.T[:count] for table in (stretch, draws.attempts))
            rows = model.replay(schedule, timing.leased_from, *factors)
        fails = draws.fails[:count]
        if len(draws.outages):
            fails = fails | self._add_outages(schedule, timing, draws.outages[:, :count], rows)
        rows[fails] = _NEVER * (np.array(timing.figures) + self._limits.min())
        return rows

    def _stretch_of_jobs(self, schedule: Schedule, stretch: Floats) -> Floats:
        """With a cost matrix, a task's share of its job depends on where the job runs."""
        if self._shares is None:
            return stretch
        kind = np.repeat(self._model.instance.vm_type[schedule.vm], self._sizes)
        share = self._shares[np.arange(len(kind)), kind]
        return np.add.reduceat(share[:, None] * stretch, self._sizes.cumsum() - self._sizes)

    @cached_property
    def _scratch(self) -> tuple[Floats, Floats]:
        instance = self._model.instance
        return np.zeros((instance.task_count, _BLOCK)), np.zeros((len(instance.slots), _BLOCK))

    def _add_outages(
        self, schedule: Schedule, timing: Timing, chance: Floats, rows: Floats
    ) -> Mask:
        """To be safe, an outage delays the whole run by its recovery and its VM's longest task."""
        from scipy.special import pdtr

        instance, fails = self._model.instance, np.zeros(len(rows), dtype=bool)
        longest = np.zeros(len(instance.cores))
        np.maximum.at(longest, schedule.vm, timing.finish - timing.start)
        growth = rows[:, 0] / (timing.figures.makespan or 1.0)
        for number in np.flatnonzero(np.isfinite(timing.leased_from)).tolist():
            vm = instance.platform.vms[number]
            if vm.mean_uptime:
                exposure = min(longest[number] / vm.mean_uptime, 50.0)
                repeats = math.expm1(exposure) / exposure if exposure else 1.0
                lease = timing.leased_until[number] - timing.leased_from[number]
                mean = lease * growth * repeats / vm.mean_uptime
                counts = np.arange(min(int(2 * mean.max()) + 20, 1000))[:, None]
                outages = (pdtr(counts, mean) < chance[number]).sum(axis=0)
                fails |= (outages > 0) if vm.recovery is None else (outages == len(counts))
                delay = outages * ((vm.recovery or 0.0) + longest[number])
                rows[:, 0] += delay
                rows[:, 1] += delay * timing.figures.cost / (timing.figures.makespan or 1.0)
        return fails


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
    has_outages = any(vm.mean_uptime for vm in platform.vms)
    outages = rng.random((len(platform.vms) * has_outages, _BLOCK))
    return _Draws(noise * runs, attempts, failing.sum(axis=0) > 0, outages)


@kernel
def _makespans(
    arrays: Arrays,
    order: Integers,
    slot_of: Integers,
    up_from: Floats,
    stretch: Floats,
    finish: Floats,
    free: Floats,
) -> None:
    """One schedule under a block of draws, which is the inner loop and runs in vector registers."""
    for task in range(len(order)):
        for draw in range(_BLOCK):
            free[slot_of[task], draw] = up_from[arrays.slot_vm[slot_of[task]]]
    for turn in range(len(order)):
        task = order[turn]
        slot = slot_of[task]
        start, up = free[slot], up_from[arrays.slot_vm[slot]]
        for edge in range(arrays.first_edge[task], arrays.first_edge[task + 1]):
            sent = finish[arrays.parent[edge]]
            transfer = transfer_time(arrays, edge, slot_of[arrays.parent[edge]], slot)
            earliest = up if arrays.size[edge] > 0 else 0.0
            for draw in range(_BLOCK):
                start[draw] = max(start[draw], max(sent[draw], earliest) + transfer)
        runtime = arrays.runtime[task, arrays.slot_type[slot]]
        for draw in range(_BLOCK):
            start[draw] = finish[task, draw] = start[draw] + runtime * stretch[task, draw]
