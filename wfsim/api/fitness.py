"""A workflow as a plain function over a box, for a search that runs outside the driver."""

import threading
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from wfsim.algorithms.registry import Registry, check_encoding
from wfsim.algorithms.terms import terms_of
from wfsim.api.solving import setting_of
from wfsim.evaluation.encodings import Encoding, EncodingName
from wfsim.model.plan import Plan
from wfsim.model.platform import Platform
from wfsim.model.workflow import Workflow
from wfsim.schedulers.setting import Setting
from wfsim.support.allowance import count_evaluations, current_meter
from wfsim.support.arrays import Floats
from wfsim.support.errors import WfsimError
from wfsim.support.options import Options, takes_options

_counting = threading.Lock()


class Fitness:
    """Call it with a position for its value, or with one a row for an array of them.

    The box runs from `low` to `high`, and positions are clipped to it. `evaluations` counts them.
    The options are those of `wfsim.schedule`. A position that breaks a limit gets a higher value
    than any that does not. Threads may call it at once.
    """

    @takes_options()
    def __init__(
        self,
        workflow: Workflow,
        platform: Platform,
        *,
        encoding: EncodingName = "mapping",
        **options: Unpack[Options],
    ) -> None:
        check_encoding(encoding)
        self._given = setting_of(workflow, platform, terms_of(options, Registry()))
        self._encoding_name, self._of_thread = encoding, threading.local()
        self.low, self.high = self._encoding.low.copy(), self._encoding.high.copy()
        self.evaluations, self._meter = 0, current_meter()

    def __call__(self, position: Any) -> Any:
        values = self._encoding.scores(self._rows(position))
        with _counting:
            self.evaluations += len(values)
            count_evaluations(len(values), self._meter)
        return values if np.ndim(position) == 2 else float(values[0])

    def plan(self, position: Any) -> Plan:
        """The schedule that one position stands for."""
        plan = self._setting.plan(self._encoding.decode(self._rows(position)[0]))
        return replace(plan, scheduler="external", evaluations=self.evaluations)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_of_thread": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _of_thread=threading.local())

    @property
    def _setting(self) -> Setting:
        """A setting and an encoding hold scratch arrays, so each thread has its own."""
        if not hasattr(self._of_thread, "setting"):
            self._of_thread.setting = replace(self._given)
        return self._of_thread.setting

    @property
    def _encoding(self) -> Encoding:
        if not hasattr(self._of_thread, "encoding"):
            scorer, cap = self._setting.scorer(0), self._setting.platform.max_vms
            scorer.screens = False  # or a value would depend on the calls before it
            self._of_thread.encoding = Encoding(scorer, self._encoding_name, cap)
        return self._of_thread.encoding

    def _rows(self, position: Any) -> Floats:
        try:
            rows = np.array(position, dtype=float, ndmin=2, order="C")
        except (TypeError, ValueError):
            rows = np.empty(0)
        if rows.shape[1:] != self.low.shape or np.isnan(rows).any():
            raise WfsimError(f"a position is {len(self.low)} numbers, none of them NaN")
        return rows.clip(self._encoding.low, self._encoding.high)
