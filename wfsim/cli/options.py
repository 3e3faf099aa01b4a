"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

WorkflowSource = Annotated[
    str, Argument(metavar="WORKFLOW", help="A file, or a recipe such as montage:20.")
]
PlatformFile = Annotated[
    Path | None,
    Option(
        "--platform",
        metavar="FILE",
        help="A TOML platform, a table of VMs or bandwidths, a SAGA file or a recorded run.",
    ),
]
Vms = Annotated[int | None, Option(metavar="N", help="N VMs of speed 1 at 125 MB/s (default: 5).")]
Seed = Annotated[int, Option(metavar="N", help="The source of all randomness.")]
Evaluations = Annotated[
    int | None, Option(metavar="N", help="The budget of a search (default: 30,000).")
]
TimeLimit = Annotated[float | None, Option(metavar="S", help="Stop a search after S seconds.")]
ObjectiveSpec = Annotated[
    str | None,
    Option(
        "--objective",
        metavar="SPEC",
        help="makespan (default), cost, energy, imbalance, weighted:makespan=1:cost=100, "
        "or a function of a --plugin.",
    ),
]
Deadline = Annotated[
    str | None,
    Option(metavar="TIME", help="The longest makespan allowed, as 600, '10 min' or factor:0.1."),
]
MoneyBudget = Annotated[
    str | None,
    Option("--budget", metavar="COST", help="The highest cost allowed, as 2.5 or factor:0.1."),
]
Model = Annotated[
    str | None,
    Option(
        "--model",
        metavar="ideal|cloud",
        help="cloud plans for the platform's effects (default: ideal; cloud on a catalogue).",
    ),
]
Clustering = Annotated[
    str | None,
    Option(
        metavar="SPEC",
        help="Merge tasks into jobs: horizontal:size=4, balanced:jobs=5, vertical or none.",
    ),
]
Confidence = Annotated[
    float | None,
    Option(metavar="P", help="Meet the deadline or budget in this share of executions, as 0.95."),
]
Replications = Annotated[
    int | None, Option(metavar="N", help="Execute each plan N times on the SimPy cloud.")
]
Gantt = Annotated[
    Path | None, Option(metavar="FILE", help="Draw a Gantt chart: .png, .svg or .pdf.")
]
Trace = Annotated[
    Path | None, Option(metavar="FILE", help="Write the events: .csv, or .json for Perfetto.")
]
Plugins = Annotated[
    list[Path] | None,
    Option("--plugin", metavar="FILE.py", help="Load your own algorithms and objectives."),
]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]
Workers = Annotated[int | None, Option(metavar="N", help="Worker processes (default: all cores).")]
DefaultRuntime = Annotated[
    float | None, Option(metavar="S", help="Seconds for tasks with no runtime.")
]
Strict = Annotated[bool, Option("--strict", help="Refuse a workflow that needs a warning.")]
Flops = Annotated[float, Option(metavar="X", help="Flops a second at speed 1, for DOT files.")]
Costs = Annotated[
    Path | None, Option(metavar="FILE", help="A CSV of each task's seconds on each VM.")
]
