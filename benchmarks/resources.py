"""The tables of docs/resources.md. Run it on a quiet machine."""

from functools import partial
from pathlib import Path

import numpy as np
from common import fastest, print_table, reference, run_parts

import wfsim
from wfsim.evaluation.instance import Instance
from wfsim.schedulers.lists.heuristics import heft

_RECIPES = [
    f"{shape}:cores={cores}:memory={memory}"
    for shape in ("montage:3000", "epigenomics:3000", "random:3000:width=3000")
    for cores, memory in ((1, "8GB"), (16, "64GB"))
]


def optima(data: Path) -> None:
    cases = []
    for row in reference(data, "resources"):
        vm = wfsim.VM(cores=int(row["cores"]), memory=1e9 * float(row["memory_gb"]))
        flow = wfsim.load_workflow((data / "data" / "resources" / row["file"]).resolve(strict=True))
        cases.append((flow, wfsim.Platform([vm] * int(row["vms"])), int(row["optimum"])))
    rows = []
    for name, limit in (("heft", None), ("refine", 1), ("exact", None)) if cases else ():
        plans = [wfsim.schedule(*case[:2], name, time_limit=limit) for case in cases]
        over = np.array(
            [plan.makespan / case[2] - 1 for plan, case in zip(plans, cases, strict=True)]
        )
        proven = sum(plan.optimal for plan in plans)
        rows.append(
            [
                f"`{name}`",
                f"{sum(over == 0)} of {len(over)}",
                proven,
                f"{over.mean():.1%}",
                sum(over < 0),
            ]
        )
    print_table(
        ["Scheduler", "Optima reached", "Proven by its own bound", "Mean excess", "Under"], rows
    )


def speed(_: Path) -> None:
    """Each workflow beside itself with one core and no memory for every task."""
    vms = [wfsim.VM(f"vm-{number}", cores=32, memory=128e9) for number in range(8)]
    platform, rows = wfsim.Platform(vms), []
    for recipe in _RECIPES:
        flows = [wfsim.load_workflow(recipe, demand=demand) for demand in ("none", "requested")]
        searches = map(_evaluating, flows, [platform] * 2, ("mapping-order", "mapping"))
        alone = [partial(heft, Instance(flow, platform)) for flow in flows]
        whole = [partial(wfsim.schedule, flow, platform, "heft") for flow in flows]
        rows.append([f"`{recipe}`"])
        for pair, unit, scale in (
            (list(searches), "µs", 1e4),
            (alone, "ms", 1e3),
            (whole, "ms", 1e3),
        ):
            plain, sized = np.min([[fastest(work, 2) for work in pair] for _ in range(5)], axis=0)
            rows[-1].append(f"{scale * sized:.1f} {unit} ({sized / plain:.1f})")
    print_table(["Workflow", "An evaluation", "HEFT alone", "HEFT with its plan and bound"], rows)


def _evaluating(flow: wfsim.Workflow, platform: wfsim.Platform, encoding: str) -> partial:
    """Scores 100 random positions."""
    fitness = wfsim.Fitness(flow, platform, encoding=encoding)
    positions = np.random.default_rng(0).uniform(fitness.low, fitness.high, (100, len(fitness.low)))
    return partial(fitness._encoding.scores, positions)


if __name__ == "__main__":
    run_parts({f.__name__: f for f in (optima, speed)}, __doc__)
