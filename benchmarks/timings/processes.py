"""Whole processes: start-up, large workflows and studies."""

import tempfile
from itertools import product
from pathlib import Path

import numpy as np
from common import PLATFORMS, ROOT, print_table

from timings.checkouts import Checkout

_OURS = Checkout(ROOT)
_SHAPES = {"Montage": "montage:{}", "A chain": "random:{}:width=1"}

# Linux's high-water mark, since `getrusage` would count the process that started this one.
_PEAK = """
import atexit, sys, time, wfsim
def peak(): return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1000
atexit.register(lambda: print(peak()))
"""
_LOAD = f"""{_PEAK}
load, plan = wfsim.load_workflow, wfsim.schedule
before, start = peak(), time.perf_counter()
flow = load(sys.argv[1])
print(time.perf_counter() - start, peak() - before)
start = time.perf_counter()
plan(flow, wfsim.Platform.uniform(100), "heft")
print(time.perf_counter() - start)
"""
_MAIN = f"{_PEAK}from wfsim.cli.app import main; main()"


def measured(*arguments: object, checkout: Checkout = _OURS) -> tuple[float, float, str]:
    """A `wfsim` command's seconds, its peak megabytes and its output."""
    seconds, printed = checkout.python("-c", _MAIN, *arguments)
    output, _, peak = printed.rstrip().rpartition("\n")
    return seconds, float(peak), output


def startup(checkouts: list[Checkout], data: Path) -> None:
    dax = (data / "data" / "gallery" / "Montage_1000.xml").resolve(strict=True)
    run = ["run", dax, "--platform", PLATFORMS / "mixed20.toml", "--scheduler"]
    for checkout in checkouts:
        checkout.compile_bytecode()
    rows = []
    for name, arguments in (
        ("`wfsim --help`", ["--help"]),
        ("`wfsim run` with `heft`", [*run, "heft"]),
    ):
        trials = [[checkout.wfsim(*arguments) for checkout in checkouts] for _ in range(9)]
        rows.append([name, *(f"{seconds:.2f} s" for seconds in np.min(trials, axis=0))])
    for scheduler in ("heft", "igwo", "refine"):
        arguments = [*run, scheduler, "--evaluations", 100]
        trials = [[_first_run(checkout, arguments) for checkout in checkouts] for _ in range(2)]
        cells = (f"{seconds:.1f} s" for seconds in np.min(trials, axis=0))
        rows.append([f"The first run with `{scheduler}`", *cells])
    print_table(["Command", *(checkout.version() for checkout in checkouts)], rows)


def _first_run(checkout: Checkout, arguments: list[object]) -> float:
    with tempfile.TemporaryDirectory() as empty:
        return checkout.wfsim(*arguments, NUMBA_CACHE_DIR=empty)


def scale(_: Path) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for (shape, recipe), tasks in product(_SHAPES.items(), (10_000, 100_000)):
            _OURS.wfsim("generate", recipe.format(tasks), "-o", path := Path(folder, "w.xml"))
            trials = [_OURS.python("-c", _LOAD, path)[1].split() for _ in range(3)]
            loading, memory, planning, peak = np.array(trials, float).min(axis=0)
            cells = f"{loading:.2f} s", f"{memory:.0f} MB", f"{planning:.2f} s", f"{peak:.0f} MB"
            rows.append([f"{shape}, {tasks:,} tasks", *cells])
    print_table(["Workflow", "Loading", "Its memory", "`heft`, 100 VMs", "Peak in all"], rows)


def million(checkouts: list[Checkout], _: Path) -> None:
    def heft(checkout: Checkout, tasks: int) -> tuple[float, float]:
        run = "run", f"montage:{tasks}", "--vms", 100, "--scheduler", "heft"
        return measured(*run, checkout=checkout)[:2]

    for checkout in checkouts:
        heft(checkout, 100)  # compiles
    least = np.min([[heft(checkout, 10**6) for checkout in checkouts] for _ in range(3)], axis=0)
    rows = [
        [checkout.version(), f"{seconds:.1f} s", f"{peak / 1000:.2f} GB"]
        for checkout, (seconds, peak) in zip(checkouts, least, strict=True)
    ]
    print_table(["Release", "Time", "Peak memory"], rows)


def _study(arguments: list[object]) -> tuple[float, float, float]:
    """Its seconds, and the megabytes of its main process and of its page."""
    with tempfile.TemporaryDirectory() as out:
        seconds, peak, _ = measured("compare", *arguments, "--out", out)
        return seconds, peak, Path(out, "report.html").stat().st_size / 1e6


def studies(_: Path) -> None:
    minute = ["montage:1000", "inspiral:1000", "--schedulers", "igwo,gwo,pso", "--runs", 30]
    short = ["montage:20", "--schedulers", "gwo,pso", "--evaluations", 60, "--runs"]
    work = {
        "180 long runs, 1 job": [*minute, "--jobs", 1],
        "180 long runs, 2 jobs": [*minute, "--jobs", 2],
        "1,000 short runs": [*short, 500],
        "10,000 short runs": [*short, 5000],
    }
    rows = [
        [name, f"{seconds:.1f} s", f"{peak:.0f} MB", f"{page:.2f} MB"]
        for name, (seconds, peak, page) in zip(work, map(_study, work.values()), strict=True)
    ]
    print_table(["Study, with its report", "Time", "Main process", "Page"], rows)
