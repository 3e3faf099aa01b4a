"""The tables of docs/cloud.md. They use time limits, so run it on a quiet machine."""

import json
import subprocess
from dataclasses import replace
from itertools import product
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from common import GALLERY, ROOT, gallery_case, print_table, reference, run_parts

import wfsim


def effects(data: Path) -> None:
    """Executed makespans of plans that ignore the effects, and of plans made for them."""
    known = {(row["workflow"], row["platform"]): row for row in reference(data, "effects")}
    rows, ratios = [], []
    for name in ("Epigenomics_46", "Montage_100", "CyberShake_100", "Inspiral_100"):
        for platform in ("congested20", "storage20", "boot20"):
            case = gallery_case(data, name, platform)
            plans = [
                wfsim.schedule(*case, spec, time_limit=2)
                for spec in ("refine", "heft:model=cloud", "refine:model=cloud")
            ]
            executed = [wfsim.simulate(plan).makespan for plan in plans]
            assert abs(executed[2] / plans[2].makespan - 1) < 1e-9
            figures = (plans[0].makespan, *executed, plans[2].lower_bound)
            rows.append([name, f"`{platform}`", *(f"{figure:.1f}" for figure in figures)])
            if row := known.get((name, platform)):
                ratios.append(
                    [executed[2] / float(row[k]) for k in ("best_heuristic", "best_found")]
                )
    header = ["Workflow", "Platform", "Ideal plan", "Its execution", "`heft`", "`refine`", "Bound"]
    print_table(header, rows)
    for title, column in zip(("heuristic", "schedule"), zip(*ratios, strict=True), strict=False):
        print(f"Over the best reference {title}: mean {mean(column):.4f}, most {max(column):.4f}")


def simgrid(data: Path) -> None:
    """The same plans in SimGrid, with links alike, and with cores, latency and uneven links."""
    peer, python = ROOT / "benchmarks" / "peers" / "time_in_simgrid.py", "/usr/bin/python3"
    errors = []
    for name in (name for name in GALLERY if int(name.rpartition("_")[2]) <= 100):
        flow, even = gallery_case(data, name, "congested20")
        vms = [
            replace(vm, cores=1 + n % 2, bandwidth=1e7 * (1 + n % 3))
            for n, vm in enumerate(even.vms)
        ]
        for platform, spec in product(
            (even, replace(even, vms=vms, latency=0.01)), ("heft", "random")
        ):
            plan = wfsim.schedule(flow, platform, spec, model="cloud", evaluations=1)
            with TemporaryDirectory() as folder:
                wfsim.save_plan(plan, saved := Path(folder, "plan.json"))
                printed = subprocess.check_output([python, peer, saved], stderr=subprocess.PIPE)
            theirs = json.loads(printed)
            for ours in (plan, wfsim.simulate(plan)):
                errors.append(max(abs(t.finish - theirs[t.id]) for t in ours.tasks) / plan.makespan)
    print(f"{len(errors) // 2} plans; no finish differs by over {max(errors):.1g} of the makespan")


if __name__ == "__main__":
    run_parts({f.__name__: f for f in (effects, simgrid)}, __doc__)
