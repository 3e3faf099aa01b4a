"""Registers the environment, for `gymnasium.make("wfsim.gym:wfsim/Cloud-v1", workflow=...)`."""

from typing import Any

import wfsim
from wfsim.support.errors import optional_module


def _make(render_mode: str | None = None, **settings: Any) -> Any:
    """Gymnasium and its users pass a `render_mode` to every environment. Ours draws nothing."""
    return wfsim.environment(**settings)


optional_module("gymnasium", "gym").register("wfsim/Cloud-v1", f"{__name__}:_make")
