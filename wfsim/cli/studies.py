"""`compare` and `report`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

import wfsim
from wfsim.cli import options
from wfsim.cli.results import print_results
from wfsim.cli.terminal import progress
from wfsim.support.errors import WfsimError

_Figures = Annotated[
    int, Option(metavar="N", help="Draw this many cases, spread over the study; 0 draws nothing.")
]
_Tolerance = Annotated[
    str | None,
    Option(metavar="SHARE", help="A smaller difference is a practical tie (default: 0.1%)."),
]
_Width = Annotated[
    str | None,
    Option(
        "--width",
        metavar="WIDTH",
        help="Draw figures for print, with no titles: column, page, or a length such as 8.5cm.",
    ),
]


def compare(
    sources: Annotated[
        list[str], Argument(metavar="SCENARIO.toml | WORKFLOW...", help="A scenario, or workflows.")
    ],
    schedulers: Annotated[
        str | None, Option(metavar="A,B,C", help="Specs; see `wfsim list`.")
    ] = None,
    platforms: Annotated[
        list[Path] | None, Option("--platform", metavar="FILE", help="A platform; may be repeated.")
    ] = None,
    vms: Annotated[
        list[str] | None,
        Option(metavar="N,N", help="Numbers of VMs of speed 1 at 125 MB/s (default: 5)."),
    ] = None,
    runs: Annotated[
        int | None, Option(metavar="N", help="Seeds for each scheduler (default: 10).")
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="The first seed (default: 0).")] = None,
    evaluations: options.Evaluations = None,
    time_limit: options.TimeLimit = None,
    *,
    problem: options.Group,
    front: Annotated[
        str | None,
        Option(
            metavar="METRICS", help="Compare fronts of these, as makespan,cost, by hypervolume."
        ),
    ] = None,
    replications: options.Replications = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="For the results (default: results/NAME).")
    ] = None,
    jobs: options.Workers = None,
    cluster: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    figures: _Figures = 12,
    width: _Width = None,
    tolerance: _Tolerance = None,
    plugins: options.Plugins = None,
    reading: options.Group,
) -> None:
    """Compare schedulers over many seeds, and write a report.

    Run it again to resume or extend a study. Options replace a scenario's own settings.
    """
    costs = reading.pop("costs", None)
    if platforms and vms:
        raise WfsimError("give --platform or --vms, not both")
    is_scenario = any(source.lower().removesuffix(".gz").endswith(".toml") for source in sources)
    if is_scenario and (len(sources) > 1 or costs):
        raise WfsimError("give a scenario alone, or workflows; a platform goes with --platform")
    if not (is_scenario or schedulers):
        raise WfsimError("say which schedulers to compare, as --schedulers igwo,gwo,pso,heft")
    workflows: list[Any] = [
        {"file": source, "costs": costs} if costs else source for source in sources
    ]
    with progress("running") as update:
        results = wfsim.compare(
            sources[0] if is_scenario else None,
            out=out,
            jobs=jobs,
            cluster=cluster,
            plugins=plugins or (),
            figures=figures,
            width=width,
            tolerance=tolerance,
            progress=update,
            workflows=None if is_scenario else workflows,
            schedulers=schedulers and [spec for spec in schedulers.split(",") if spec.strip()],
            platforms=_vm_counts(vms) if vms else platforms or None,
            runs=runs,
            seed=seed,
            evaluations=evaluations,
            time_limit=time_limit,
            front=front,
            replications=replications,
            **reading,
            **problem,
        )
    print_results(results)
    if results.errors:
        raise Exit(1)


def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="The --out of `wfsim compare`.")],
    figures: _Figures = 12,
    width: _Width = None,
    tolerance: _Tolerance = None,
    jobs: options.Workers = None,
) -> None:
    """Write a study's page, tables and figures from its stored runs."""
    print_results(
        wfsim.report(folder, figures=figures, jobs=jobs, tolerance=tolerance, width=width)
    )


def _vm_counts(given: list[str]) -> list[int]:
    text = ",".join(given)
    try:
        return list(map(int, text.split(",")))
    except ValueError:
        raise WfsimError(f"--vms takes whole numbers, as 5 or 5,10,20, not {text!r}") from None
