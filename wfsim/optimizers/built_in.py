"""The optimizers that come with wfsim. Each is the function of its own name in its own file."""

import importlib

from wfsim.optimizers.mealpy import mealpy, own_parameters
from wfsim.support.algorithm import Algorithm

_MODULES = (
    *("gwo", "igwo", "fgwo", "pso", "csa", "obl_csa", "hss", "chss", "mvo", "mfo", "sca", "ssa"),
    *("alo", "abc", "hs", "bat", "ga", "de", "random"),
)

OPTIMIZERS = [
    Algorithm(
        "optimizer",
        name.replace("_", "-"),
        getattr(importlib.import_module(f"wfsim.optimizers.{name}"), name),
        built_in=True,
    )
    for name in _MODULES
]
OPTIMIZERS += [
    Algorithm("optimizer", "mealpy", mealpy, built_in=True, more_parameters=own_parameters)
]
