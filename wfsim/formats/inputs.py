"""A workflow from whatever names it: a file, a run's folder or a recipe."""

import os
from pathlib import Path
from typing import Any

from wfsim.formats.tables.keys import COST_FILE, PLATFORM, WORKFLOW, column_keys
from wfsim.formats.text.files import PathLike
from wfsim.formats.text.remarks import Remarks
from wfsim.formats.workflows.demands import demand_named
from wfsim.formats.workflows.draft import ReadOptions
from wfsim.generators.recipes import generate, is_recipe
from wfsim.model.workflow import Workflow
from wfsim.support.errors import WfsimError
from wfsim.support.expect import expect_path
from wfsim.support.numbers import check_amount


def load_workflow(
    source: PathLike,
    *,
    default_runtime: float | None = None,
    strict: bool = False,
    flops: float = 1e9,
    costs: PathLike | None = None,
    demand: str = "requested",
    columns: Any = None,
    dag: PathLike | None = None,
) -> Workflow:
    """Read a workflow file of any known format, or generate one from a recipe such as 'montage:20'.

    `default_runtime` is the seconds of tasks that have none. `strict` turns warnings into errors.
    `flops` is what speed 1 computes in a second, for DOT files that give flops. `costs` is a table
    of each task's seconds on each VM, or of its one runtime. `demand` says which cores and memory
    tasks hold: those that were 'requested', those that were 'measured', or 'none'. `columns` says
    what a table's columns are, by heading or by number from 1: {'task': 'Step', 'runtime': 3}.

    `source` may also be the folder of a Nextflow or Snakemake run. `dag` is the DAG that goes with
    a Nextflow trace or report.
    """
    reading = {"default_runtime": default_runtime, "flops": flops, "costs": costs, "dag": dag}
    return load_with_origins(source, strict, demand, columns, False, **reading)[0]


def load_with_origins(
    source: PathLike,
    strict: bool = False,
    demand: str = "requested",
    columns: Any = None,
    tells_all: bool = False,
    **reading: Any,
) -> tuple[Workflow, dict[str, str]]:
    """The workflow, and how it was read: its format, and what gave its runtimes and edges."""
    expect_path(source)
    remarks = Remarks(str(Path(source)), strict, tells_all)
    with column_keys(columns, files_of(reading.get("costs") is not None)) as keys:
        workflow = _load(
            source, ReadOptions(demand=demand_named(demand), columns=keys, **reading), remarks
        )
    return workflow, {what: "; ".join(origins) for what, origins in remarks.origins.items()}


def files_of(has_costs: bool, has_platform: bool = False) -> list[str]:
    """Those of a command that `--columns` may be about."""
    return [WORKFLOW, *[COST_FILE] * has_costs, *[PLATFORM] * has_platform]


def _load(source: PathLike, options: ReadOptions, remarks: Remarks) -> Workflow:
    for path in (options.costs, options.dag):
        if path is not None:
            expect_path(path)
    if options.default_runtime is not None:
        check_amount(options.default_runtime, "the default runtime")
    check_amount(options.flops, "flops", positive=True)
    if isinstance(source, str) and is_recipe(source) and not os.path.isfile(source):
        if options.costs:
            raise WfsimError(f"{source}: a matrix of costs goes with a workflow file, not a recipe")
        if options.dag:
            raise WfsimError(f"{source}: --dag goes with a Nextflow trace or report, not a recipe")
        remarks.took("format", "recipe")
        return generate(source, has_sizes=options.demand != "none")
    from wfsim.formats.workflows.dispatch import read_workflow  # a recipe needs no reader

    return read_workflow(Path(source), options, remarks)
