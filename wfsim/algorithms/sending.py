"""A user's code as bytes, since a worker may not have its file.

A function travels with the values that it refers to. What its file sets up in other modules cannot
travel so, and a worker runs the file for that.
"""

import copyreg
import importlib
import io
import marshal
import pickle
import random
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from wfsim.algorithms.plugin_files import digest_of, function_in, set_up
from wfsim.support.algorithm import Blame, Source, innermost


class Code:
    """`value` holds `function`. Pickle this, and a worker unpickles the value."""

    def __init__(
        self, value: object, function: Callable[..., Any], what: str, source: Source | None
    ) -> None:
        """`source` is the plug-in's file, if it was loaded from one."""
        self._value, self._function, self._what = value, innermost(function), what
        self._module = sys.modules.get(getattr(self._function, "__module__", None) or "")
        self._is_file, self._source, self._name = bool(source), source, ""
        if not source and self._module and (own := _source_of(self._module)):
            self._source, self._name = own, self._module.__name__

    def digest(self) -> str:
        """A notebook gives its cells other file names in each session, so those are left out."""
        return digest_of(self._pickled(keeps_files=False))

    def __reduce__(self) -> tuple[Any, ...]:
        return _received, (self._pickled(keeps_files=True), self._what, self._name, self._source)

    def _pickled(self, keeps_files: bool) -> bytes:
        """A function that refers to a lock, a cache or an open file is taken from its file."""
        name = getattr(self._function, "__qualname__", "")
        with Blame(f"sending {self._what} to workers", self._function):
            try:
                return self._dumped(keeps_files, {})
            except (pickle.PicklingError, TypeError):
                if not (self._source and name.isidentifier()):
                    raise
            lookup = function_in, (self._source, self._name, name)
            return self._dumped(keeps_files, {id(self._function): lookup})

    def _dumped(self, keeps_files: bool, lookups: dict[int, Any]) -> bytes:
        if self._module:
            cloudpickle.register_pickle_by_value(self._module)
        try:
            file = io.BytesIO()
            _Pickler(file, keeps_files, not self._is_file, lookups).dump(self._value)
            return file.getvalue()
        finally:
            if self._module:
                cloudpickle.unregister_pickle_by_value(self._module)


def _source_of(module: ModuleType) -> Source | None:
    """None for the script or the notebook that runs the study, which a worker must not run."""
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe()))
    is_running = any(f.f_globals is vars(module) and f.f_code.co_name == "<module>" for f in frames)
    path = Path(getattr(module, "__file__", None) or "")
    if is_running or module.__name__ in ("__main__", "__mp_main__") or path.suffix != ".py":
        return None
    with suppress(OSError):
        return Source(path, {path.name: path.read_bytes()})
    return None


def _received(data: bytes, what: str, module: str, source: Source | None) -> Any:
    if source:
        set_up(source, module)
    with Blame(f"loading {what}" + (f" of {source.path}" if source else "")):
        return pickle.loads(data)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(
        self, file: io.BytesIO, keeps_files: bool, sends_classes: bool, lookups: dict[int, Any]
    ) -> None:
        super().__init__(file)
        self._keeps_files, self._sends_classes, self._lookups = keeps_files, sends_classes, lookups

    def reducer_override(self, value: Any) -> Any:
        if id(value) in self._lookups:
            return self._lookups[id(value)]
        # `from random import choice` gives a method of the global generator, which must not be
        # copied: the copy would miss the run's seed.
        for number, generator in enumerate(_global_generators()):
            if value is generator:
                return _global_generator, (number,)
        if isinstance(value, CodeType) and self._keeps_files:  # for the places of errors
            return marshal.loads, (marshal.dumps(value),)
        if _rebuilds_itself(value):
            return NotImplemented
        # A script is not run again, so the classes that it had a library make go along.
        if isinstance(value, ModuleType) and self._sends_classes and (made := _made_in(value)):
            return _module_with, (value.__name__, made)
        return super().reducer_override(value)


def _rebuilds_itself(value: object) -> bool:
    """Whether it is a class that a library makes at run time and knows how to pickle."""
    return isinstance(value, type) and type(value) in copyreg.dispatch_table


def _made_in(module: ModuleType) -> dict[str, type]:
    return {
        name: value
        for name, value in vars(module).copy().items()
        if _rebuilds_itself(value) and value.__module__ == module.__name__
    }


def _module_with(name: str, classes: dict[str, type]) -> ModuleType:
    module = importlib.import_module(name)
    vars(module).update(classes)
    return module


def _global_generators() -> tuple[Any, ...]:
    methods: tuple[Any, ...] = (random.seed, np.random.random_sample)
    return tuple(method.__self__ for method in methods)


def _global_generator(number: int) -> Any:
    return _global_generators()[number]
