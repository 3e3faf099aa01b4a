"""Recipes such as `montage:100` and `random:50:ccr=2:seed=3`."""

import re
from collections.abc import Callable
from typing import Any

from wfsim.generators import cybershake, epigenomics, inspiral, montage, sipht
from wfsim.generators.layered import layered
from wfsim.generators.sizes import taken_sizes, with_sizes
from wfsim.generators.sketch import Sketch
from wfsim.model.workflow import Workflow
from wfsim.support import limits
from wfsim.support.errors import WfsimError, located, unknown
from wfsim.support.memory import collector_paused
from wfsim.support.numbers import check_count
from wfsim.support.spec import bind, parse_spec

# Each with the fewest tasks that its shape allows.
GENERATORS: dict[str, tuple[Callable[..., Any], int]] = {
    "montage": (montage.montage, 11),
    "epigenomics": (epigenomics.epigenomics, 8),
    "cybershake": (cybershake.cybershake, 5),
    "inspiral": (inspiral.inspiral, 6),
    "sipht": (sipht.sipht, 13),
    "random": (layered, 1),
}


def is_recipe(text: str) -> bool:
    return text.lower() in GENERATORS or bool(re.fullmatch(r"[A-Za-z]{2,}:[^/\\]*", text))


def generate(recipe: str, seed: int = 0, has_sizes: bool = True) -> Workflow:
    """The recipe's own `seed=` wins over `seed`. `has_sizes` lets it give cores and memory."""
    shape, _, rest = recipe.partition(":")
    shape = shape.strip().lower()
    with located(recipe), collector_paused():
        if shape not in GENERATORS:
            raise unknown("generator", shape, GENERATORS)
        function, smallest = GENERATORS[shape]
        size, options = parse_spec(rest)
        seed_text = options.pop("seed", str(seed))
        if not re.fullmatch(r"\d{1,18}", size):
            raise WfsimError(f"give the number of tasks, as in {shape}:100")
        if not re.fullmatch(r"\d{1,18}", seed_text):
            raise WfsimError(f"the seed must be a whole number from 0 up, not {seed_text!r}")
        check_count(int(size), "the number of tasks", smallest, limits.TASKS)
        sizes, own = taken_sizes(options), bind(function, options)
        if function is layered:
            workflow = layered(recipe, int(size), int(seed_text), **own)
        else:
            function(sketch := Sketch(int(seed_text)), int(size))
            workflow = sketch.finish(recipe)
        return with_sizes(workflow, int(seed_text), **sizes) if has_sizes else workflow
