"""Options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from wfsim.support.options import OPTIONS, TYPES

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


def with_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the flags of a problem's options. Those that are set reach its `**given`."""
    *own, _ = (
        p.replace(kind=p.KEYWORD_ONLY) for p in inspect.signature(command).parameters.values()
    )
    place = [parameter.name for parameter in own].index("time_limit") + 1
    for name, option in reversed(OPTIONS.items()):
        flag = Option(f"--{name.replace('_', '-')}", metavar=option.metavar, help=option.help)
        kind = TYPES[name] if TYPES[name] == float | None else str | None
        own.insert(
            place, own[place].replace(name=name, default=None, annotation=Annotated[kind, flag])
        )

    @functools.wraps(command)
    def called(**values: Any) -> None:
        command(**{n: v for n, v in values.items() if v is not None or n not in OPTIONS})

    vars(called)["__signature__"] = inspect.Signature(own)
    return called
