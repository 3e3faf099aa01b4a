"""Registers the environment, for `gymnasium.make("wfsim.gym:wfsim/Cloud-v1", workflow=...)`."""

from wfsim.support.errors import optional_module

optional_module("gymnasium", "gym").register("wfsim/Cloud-v1", "wfsim:environment")
