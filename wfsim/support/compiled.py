"""How inner loops are compiled, and a clock that leaves compilation out.

Compiled code never allocates: callers pass the arrays in. That lets us switch numba's reference
counting off, which would otherwise cost more than the loops' own work.

Some of what we use is private to numba. All of that only saves time, so where a release of numba
lacks it, we go on without it and say so.
"""

import importlib
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic, overload

from wfsim.support.errors import log

F = TypeVar("F", bound=Callable[..., Any])

_NUMBA_CHANGED = (ImportError, AttributeError, TypeError)

# numba compiles a function anew for each integer type and each plain constant that it is given.
as_int = cast(Callable[[Any], int], np.int64)
# Unsigned, so that compiled code need not test it for a negative value.
as_index = cast(Callable[[Any], int], np.uint64)


@cache
def _note_missing(part: str, outcome: str) -> None:
    log.warning(
        f"numba {numba.__version__} lacks {part} that wfsim uses, so {outcome}; "
        "numba 0.61 to 0.68 have it"
    )


def kernel(function: F) -> F:
    """Compile a function that Python calls."""
    compiled = _compiled(function, nogil=True)
    try:
        from wfsim.support.cache import keep_on_disk

        keep_on_disk(compiled, _note_no_cache)
    except _NUMBA_CHANGED:
        _note_no_cache()
    return cast(F, compiled)


def _note_no_cache() -> None:
    _note_missing("a part of its cache", "every run compiles anew")


def helper(function: F) -> F:
    """Compile a function into the kernels that call it. Python must not call it."""
    return cast(F, _compiled(function, forceinline=True, no_cpython_wrapper=True))


def subroutine(function: F) -> F:
    """A helper that its callers share one copy of: a little slower to call, quicker to compile."""
    return cast(F, _compiled(function, no_cpython_wrapper=True))


def generic(*bodies: Any) -> Callable[[F], F]:
    """Declares a helper with a body for each class of its first argument, as that is annotated.

    The choice is made in compiling, so a kernel holds no code for the classes that it does not get.
    """
    by_class = {next(iter(body.py_func.__annotations__.values())): body for body in bodies}

    def choose(first: Any, *_: Any) -> Any:
        return by_class[getattr(first, "instance_class", None)].py_func

    def declare(function: F) -> F:
        options = _options(forceinline=True)
        overload(function, jit_options=options, strict=False)(choose)
        vars(function)["bodies"] = [body.py_func for body in bodies]  # for the cache
        return function

    return declare


def _compiled(function: Callable[..., Any], nogil: bool = False, **private: bool) -> Any:
    return numba.njit(nogil=nogil, **_options(**private))(function)


def _options(**private: bool) -> dict[str, Any]:
    private |= {"_nrt": False, "no_cfunc_wrapper": True}
    options = {name: value for name, value in private.items() if _has_option(name)}
    return {"error_model": "numpy", **options}


@cache
def _has_option(name: str) -> bool:
    """numba itself would tell only at the first call, with an error."""
    with suppress(*_NUMBA_CHANGED):
        if getattr(importlib.import_module("numba.core.cpu").CPUTargetOptions, name):
            return True
    _note_missing("an option", "searches are slower")
    return False


def _hint(attribute: str) -> Callable[[], None]:
    """A function that gives the kernel that calls it one of LLVM's attributes."""

    def generate(_context: Any, builder: Any, _signature: Any, _values: Any) -> None:
        attributes = getattr(builder.function, "attributes", None)
        if isinstance(attributes, set):  # llvmlite's own `add` has no attributes with values
            set.add(attributes, attribute)

    return cast(Callable[[], None], intrinsic(lambda _: (numba.types.void(), generate)))


# LLVM avoids 512-bit registers on Intel.
prefer_wide_vectors = _hint('"prefer-vector-width"="512"')
# Unrolling a loop over two or three edges only adds branches that are hard to predict.
expect_short_loops = _hint("optsize")


class _CompilerWatch:
    """Adds up the time that numba spends compiling, or loading what it compiled before."""

    seconds = 0.0
    _depth = 0
    _since = 0.0

    def on_start(self, _: Any) -> None:
        if self._depth == 0:
            self._since = time.perf_counter()
        self._depth += 1

    def on_end(self, _: Any) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.seconds += time.perf_counter() - self._since


class _FirstRunNotice:
    _said = False

    def on_start(self, started: Any) -> None:
        module = getattr((started.data or {}).get("dispatcher"), "__module__", None) or ""
        if not self._said and module.startswith("wfsim."):
            self._said = True
            log.info("compiling the inner loops; later runs reuse them")

    def on_end(self, _: Any) -> None:
        """Nothing to say at the end."""


def _listen(kind: str, listener: Any) -> None:
    try:
        event = importlib.import_module("numba.core.event")
        methods = {"on_start": listener.on_start, "on_end": listener.on_end}
        event.register(kind, type("Listener", (event.Listener,), methods)())
    except (*_NUMBA_CHANGED, ValueError):
        _note_missing("an event", "compiling counts against a time limit")


_watch = _CompilerWatch()
_listen("numba:compiler_lock", _watch)
_listen("numba:compile", _FirstRunNotice())


def start_without_blas() -> None:
    """Spare a short process the fifth of a second in which numba loads scipy to look for BLAS.

    The answer only picks how a compiled `np.convolve` is done; `np.dot` looks again for itself.
    """
    blas = "scipy.linalg.cython_blas"
    if blas not in sys.modules:
        sys.modules[blas] = None  # type: ignore[assignment]
        try:
            with suppress(ImportError):
                importlib.import_module("numba.np.arraymath")
        finally:
            del sys.modules[blas]


def clock() -> float:
    """Seconds, stopped while numba compiles, so that a first run gets its whole time limit."""
    return time.perf_counter() - _watch.seconds
