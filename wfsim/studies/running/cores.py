"""Runs calls in worker processes on this machine."""

import itertools
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import ExitStack, closing, contextmanager
from typing import Any

from wfsim.studies.pools import Call, K, Pool, WorkerDiedError
from wfsim.studies.running.lifeline import Lifeline, hold
from wfsim.support.compiled import start_without_blas
from wfsim.support.errors import log
from wfsim.support.memory import collect_rarely
from wfsim.support.numbers import check_count

_MOST_JOBS = 1024
_MOST_ON_WINDOWS = 60  # it cannot wait for more processes at once
_MOST_ALONE = 32  # each holds several open files
_CALLS_AHEAD = 4  # for each worker, so that memory is flat however many calls there are


def local_pool(jobs: int | None) -> Pool:
    import loky

    jobs = loky.cpu_count() if jobs is None else jobs
    check_count(jobs, "jobs", most=_MOST_JOBS)
    if sys.platform == "win32":
        jobs = min(jobs, _MOST_ON_WINDOWS)
    return Pool() if jobs == 1 else _Cores(jobs)


class _Cores(Pool):
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._executor: Any = None

    def map(
        self, function: Callable[..., Any], calls: Iterable[Call[K]]
    ) -> Iterator[tuple[K, Any]]:
        fresh, again, running = iter(calls), deque[Call[K]](), dict[Future[Any], Call[K]]()
        has_lost_one = False
        while True:
            while len(running) < _CALLS_AHEAD * self._jobs:
                if not (call := again.popleft() if again else next(fresh, None)):
                    break
                running[self._submit(function, call)] = call
            if not running:
                return
            done = wait(running, timeout=5, return_when=FIRST_COMPLETED).done
            if any(map(_is_lost, done)):
                done = wait(running).done  # one dead worker fails all that have not ended
                self.close()
            lost = []
            for future in [future for future in running if future in done]:
                call = running.pop(future)
                if _is_lost(future):
                    lost.append(call)
                else:
                    yield call[0], future.result()
            # A first death is most often a kill from outside. After that, the suspects are the
            # first few, since workers take calls in order.
            suspects = self._jobs if has_lost_one else 0
            has_lost_one = has_lost_one or bool(lost)
            again.extendleft(reversed(lost[suspects:]))
            yield from _each_alone(function, lost[:suspects])

    def close(self) -> None:
        if self._executor:
            self._executor.shutdown(kill_workers=True)
            self._executor = None
            self._lifeline.close()

    def _submit(self, function: Callable[..., Any], call: Call[Any]) -> Future[Any]:
        try:
            if self._executor:
                return self._executor.submit(function, *call[1])
        except BrokenExecutor as error:
            lost = Future[Any]()
            lost.set_exception(error)
            return lost
        self._lifeline = Lifeline()
        self._executor = _start_workers(self._jobs, self._lifeline)
        with _deaf_children():
            return self._executor.submit(function, *call[1])


def _is_lost(future: Future[Any]) -> bool:
    return isinstance(future.exception(), BrokenExecutor)


def _each_alone(function: Callable[..., Any], suspects: list[Call[K]]) -> Iterator[tuple[K, Any]]:
    """Side by side, but each with a worker of its own, so that a further death names its cause."""
    waiting = iter(suspects)
    while some := list(itertools.islice(waiting, _MOST_ALONE)):
        with ExitStack() as stack:
            pools = [stack.enter_context(closing(_Cores(1))) for _ in some]
            futures = [pool._submit(function, call) for pool, call in zip(pools, some, strict=True)]
            for (name, _), future in zip(some, futures, strict=True):
                died = WorkerDiedError("its worker process died, also when it ran alone")
                yield name, died if _is_lost(future) else future.result()


def _start_workers(jobs: int, lifeline: Lifeline) -> Any:
    import loky

    return loky.ProcessPoolExecutor(
        jobs,
        initializer=_prepare_worker,
        initargs=(lifeline.workers_end, log.getEffectiveLevel()),
        env=dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"),
    )


@contextmanager
def _deaf_children() -> Iterator[None]:
    """Workers started inside inherit a blocked Ctrl-C, so it cannot catch them half loaded."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from loky.backend import resource_tracker

    resource_tracker.ensure_running()  # its own start would unblock the signal
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare_worker(workers_end: Any, log_level: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops us
    hold(workers_end, log_level)
    collect_rarely()
    start_without_blas()
