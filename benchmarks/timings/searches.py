"""Evaluations and searches, once everything is compiled."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from common import PLATFORMS, fastest, gallery_case, print_table

import wfsim
from timings.checkouts import Checkout
from wfsim.algorithms.planning import prepare
from wfsim.algorithms.terms import Terms
from wfsim.optimizers.built_in import OPTIMIZERS
from wfsim.schedulers.lists.heuristics import heft

_SIZES = ("Montage_100", "Montage_1000")


def paths(checkouts: list[Checkout], data: Path) -> None:
    dax = (data / "data" / "gallery" / "Montage_1000.xml").resolve(strict=True)
    arguments = Path(__file__).with_name("time_paths.py"), dax, PLATFORMS / "mixed20.toml"
    header, rows = ["Path"], {}
    for checkout in checkouts:
        header += [f"{checkout.version()}, {what}" for what in ("search", "evaluator")]
        times = json.loads(checkout.python(*arguments)[1])
        defaults = next(iter(times.values()))
        for name, pair in times.items():
            cells = (f"{t:.1f} µs ({t / unit:.1f})" for t, unit in zip(pair, defaults, strict=True))
            rows.setdefault(name, [name]).extend(cells)
    print_table(header, rows.values())


def optimizers(data: Path) -> None:
    names = [optimizer.name for optimizer in OPTIMIZERS if optimizer.name != "mealpy"]
    rows = []
    for size in _SIZES:
        case = gallery_case(data, size, "mixed20")
        seconds = {name: fastest(partial(wfsim.schedule, *case, name), 3) for name in names}
        ranked = sorted(names, key=seconds.get)
        picks = (ranked[0], ranked[len(ranked) // 2], ranked[-1])
        cells = (f"`{name}`, {seconds[name] / seconds['gwo']:.1f}" for name in picks)
        rows.append([size, f"{seconds['gwo']:.3f} s", *cells])
    print_table(["Workflow", "`gwo`", "The quickest", "The median", "The slowest"], rows)


def cloud(data: Path) -> None:
    rows = []
    for name in ("mixed20", "boot20", "congested20", "storage20"):
        case = gallery_case(data, "Montage_1000", name)
        setting = prepare(*case, Terms(model="cloud"))
        schedule = heft(setting.instance)
        evaluate = partial(setting.model.figures, schedule)
        execute = partial(wfsim.simulate, setting.plan(schedule))
        trials = [(fastest(evaluate, 20), fastest(execute, 1)) for _ in range(9)]
        model, simpy = 1000 * np.min(trials, axis=0)
        rows.append([f"`{name}`", f"{model:.2f} ms", f"{simpy:.0f} ms", f"{simpy / model:.0f}"])
    print_table(["Platform", "The cloud model", "An execution", "Ratio"], rows)


def executions(_: Path) -> None:
    platform, rows = wfsim.load_platform(PLATFORMS / "mixed20.toml"), []
    for recipe in ("montage:1000", "montage:10000"):
        plan = wfsim.schedule(wfsim.load_workflow(recipe), platform, "heft")
        clouds = (platform, replace(platform, contention=True))
        seconds = [fastest(partial(wfsim.simulate, plan, platform=cloud)) for cloud in clouds]
        rows.append([f"`{recipe}`", *(f"{value:.3f} s" for value in seconds)])
    print_table(["Workflow", "Without effects", "With contention"], rows)


def leasing(data: Path) -> None:
    cases = [gallery_case(data, size, "lease-hourly") for size in _SIZES]
    schedule = partial(wfsim.schedule, objective="cost", deadline="factor:0.1")
    rows = []
    for name in ("heft", "ic-pcp", "prolis", "l-aco", "gwo", "refine"):
        schedule(*cases[0], name, evaluations=60)  # compiles
        seconds = (fastest(partial(schedule, *case, name), 3) for case in cases)
        rows.append([f"`{name}`", *(f"{value:.3g} s" for value in seconds)])
    print_table(["Scheduler", *_SIZES], rows)
