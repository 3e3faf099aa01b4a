"""Runs an optimizer that has its own loop and calls `objective(x)`, as most libraries do.

At the end of the budget the objective raises, to unwind that loop. The loop may catch the
exception and go on, so it runs in a thread that the caller can leave behind.
"""

import contextvars
import ctypes
import os
import sys
import threading
from collections.abc import Callable, Mapping
from types import FrameType
from typing import Any, NoReturn

from wfsim.optimizers.referee import Referee, as_numbers
from wfsim.optimizers.search import Search
from wfsim.support.algorithm import Blame

_GRACE = 1.0  # seconds for a loop to unwind by itself
_MOST_REFUSALS = 1000  # of calls after the end, before we stop waiting
_INTERRUPTS = 20
_ONE_PROCESS = "the objective counts its calls, so it cannot go to another process; use one worker"


class _SearchOver(BaseException):
    """Passes any `except Exception` in the optimizer."""


class OwnLoop:
    def __init__(self, referee: Referee, blame: Blame) -> None:
        self._referee, self._blame = referee, blame
        self._scoring = threading.Lock()  # the optimizer may call from several threads
        self._is_over = False
        self._error: BaseException | None = None
        self._refusals = 0
        self._stop_waiting = threading.Event()
        self._is_left_behind = False

    def run(
        self, function: Callable[..., Any], search: Search, parameters: Mapping[str, Any]
    ) -> None:
        thread = threading.Thread(
            target=contextvars.copy_context().run,
            args=(self._repeat, function, search, parameters),
            daemon=True,
        )
        try:
            thread.start()
            while not self._stop_waiting.wait(0.05):
                if self._is_over or self._referee.allowance.exhausted:
                    break
        finally:  # on Ctrl-C too
            with self._scoring:
                self._is_over = True
            self._dismiss(thread)
        if self._error:
            raise self._error

    def _repeat(
        self, function: Callable[..., Any], search: Search, parameters: Mapping[str, Any]
    ) -> None:
        """A loop that ends with budget left starts again, so that every run spends the same."""
        allowance, objective, spent = self._referee.allowance, _CountedFunction(self._evaluate), -1
        try:
            while spent < allowance.spent and not (allowance.exhausted or self._is_over):
                spent = allowance.spent
                with self._blame:
                    function(objective, search, **parameters)
        except BaseException as error:
            if not (self._is_over or allowance.exhausted):
                self._error = error
        finally:
            self._stop_waiting.set()

    def _evaluate(self, proposed: Any) -> Any:
        referee = self._referee
        with self._scoring:
            if not (self._is_over or referee.allowance.exhausted):
                try:
                    with self._blame:
                        positions = as_numbers(proposed).copy()  # the caller's are not clipped
                        is_one = positions.shape == (referee.dimensions,)
                        batch = referee.in_box(positions[None] if is_one else positions)
                    values = referee.score(batch)
                    if len(values) == len(batch):
                        return float(values[0]) if is_one else values
                except BaseException as error:  # kept from the loop, which might swallow it
                    self._error = error
            self._is_over = True
            self._refusals += 1
        if self._refusals == _MOST_REFUSALS:
            self._stop_waiting.set()
        if self._is_left_behind:
            threading.Event().wait()  # for ever, and at no cost
        if self._refusals % 100 == 0:
            _raise_again_once_caught()
        raise _SearchOver

    def _dismiss(self, thread: threading.Thread) -> None:
        """Let the thread end. Failing that, interrupt it as Ctrl-C would, and then leave it."""
        self._stop_waiting.wait(_GRACE)
        for _ in range(_INTERRUPTS):
            if not thread.is_alive():
                return
            thread.join(0.005)
            if thread.is_alive():
                ctypes.pythonapi.PyThreadState_SetAsyncExc(
                    ctypes.c_ulong(thread.ident or 0), ctypes.py_object(SystemExit)
                )
        self._is_left_behind = True
        thread.join(0.05)


def _raise_again_once_caught() -> None:
    """Have this thread raise at the first line after the handler, which is outside its `try`."""

    def at_line(frame: FrameType, event: str, _: object) -> Any:
        if event == "line" and sys.exception() is None:
            raise _SearchOver
        return at_line

    frame = sys._getframe(2).f_back
    while frame and frame.f_code is not OwnLoop._repeat.__code__:
        frame.f_trace, frame = at_line, frame.f_back
    sys.settrace(lambda *_: None)


class _CountedFunction:
    """The value of a position, or an array of values for a batch with one position a row."""

    __name__ = "objective"

    def __init__(self, evaluate: Callable[[Any], Any]) -> None:
        self._evaluate, self._process = evaluate, os.getpid()

    def __call__(self, position: Any) -> Any:
        if os.getpid() != self._process:
            raise RuntimeError(_ONE_PROCESS)
        return self._evaluate(position)

    def __deepcopy__(self, _: object) -> "_CountedFunction":
        """pymoo and mealpy copy their problems, and every copy must count here."""
        return self

    def __copy__(self) -> "_CountedFunction":
        return self

    def __reduce__(self) -> NoReturn:
        raise RuntimeError(_ONE_PROCESS)  # scipy would replace a ValueError with its own
