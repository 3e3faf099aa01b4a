"""Keeps compiled kernels on disk, each under a name that says all that went into it.

numba's own index judges an entry by the kernel's file alone, and so misses a changed helper. It
also numbers its entries, so two processes that write at once can swap their machine code.
"""

import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps


def keep_on_disk(compiled: Any, on_failure: Callable[[], None]) -> None:
    """Raises AttributeError where numba has moved what we replace."""
    with suppress(RuntimeError):  # no folder is writable, so every process compiles for itself
        _replace(compiled, "_cache", _KernelCache(compiled.py_func, on_failure))


class _KernelCache(FunctionCache):  # type: ignore[misc]
    """An entry that cannot be loaded or saved costs only the time to compile it."""

    def __init__(self, function: Callable[..., Any], on_failure: Callable[[], None]) -> None:
        super().__init__(function)
        _replace(self, "_cache_file", _Entries(Path(self.cache_path), function))
        self._on_failure = on_failure

    def load_overload(self, *arguments: Any) -> Any:
        return self._try(super().load_overload, arguments)

    def save_overload(self, *arguments: Any) -> None:
        self._try(super().save_overload, arguments)

    def _try(self, method: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        try:
            return method(*arguments)
        except (AttributeError, TypeError, ValueError):
            return self._on_failure()


def _replace(owner: object, name: str, value: object) -> None:
    getattr(owner, name)  # or numba would never look at ours
    setattr(owner, name, value)


class _Entries:
    """One file for each source, signature and kind of CPU."""

    def __init__(self, folder: Path, function: Callable[..., Any]) -> None:
        self._folder, self._function = folder, function
        self._name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"

    def load(self, key: Any) -> Any:
        try:
            return pickle.loads(self._path(key).read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError):
            return None

    def save(self, key: Any, data: Any) -> None:
        partial = self._folder / f"{uuid.uuid4().hex}.tmp"
        with suppress(OSError):  # a full disk costs only the next run's time
            try:
                partial.write_bytes(dumps(data))
                os.replace(partial, self._path(key))
            finally:
                partial.unlink(missing_ok=True)
            self._drop(keep=self._source)

    def flush(self) -> None:
        self._drop(keep=None)

    def _drop(self, keep: str | None) -> None:
        for path in self._folder.glob(f"{self._name}.*.*.wfsim.nbc"):
            if path.name.split(".")[2] != keep:
                path.unlink(missing_ok=True)

    @cached_property
    def _source(self) -> str:
        options = _file_digest(str(Path(__file__).with_name("compiled.py")))
        return _digest([options, *_ingredients(self._function, set())])

    def _path(self, key: Any) -> Path:
        signature, cpu, bytecode = key
        versions = numba.__version__, np.__version__, sys.version
        variant = _digest([*versions, *map(_layout, signature), repr(cpu), repr(bytecode)])
        return self._folder / f"{self._name}.{self._source}.{variant}.wfsim.nbc"


def _ingredients(function: Any, seen: set[Any]) -> Iterator[str]:
    """The file of a function and of each that it calls, and every constant that they read."""
    seen.add(function)
    yield _file_digest(function.__code__.co_filename)
    for body in getattr(function, "bodies", ()):  # of a generic helper
        yield from _ingredients(body, seen)
    for name in sorted(_names(function.__code__) & function.__globals__.keys()):
        value = function.__globals__[name]
        callee = getattr(value, "py_func", None) or getattr(value, "_defn", value)
        if isinstance(value, ModuleType):
            if value.__name__.startswith("wfsim."):
                yield _file_digest(value.__file__ or "")
        elif hasattr(callee, "__code__"):
            if callee not in seen and callee.__module__.startswith("wfsim."):
                yield from _ingredients(callee, seen)
        elif isinstance(value, np.ndarray):
            yield f"{name} {value.dtype} {value.shape} {value.tobytes().hex()}"
        elif callable(value):
            yield f"{name} {getattr(value, '__name__', '')} {getattr(value, '_fields', '')}"
        else:
            yield f"{name} {value!r}"


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _layout(kind: Any) -> str:
    """numba's name for a named tuple leaves out which field is which."""
    if not hasattr(kind, "fields"):
        return str(kind)
    return f"{kind.instance_class.__module__} {kind} {kind.fields} {[*map(_layout, kind.types)]}"


@cache
def _file_digest(path: str) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def _digest(parts: list[str]) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:20]
