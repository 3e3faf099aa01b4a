"""`inspect`, `generate` and `convert`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import wfsim
from wfsim.cli import options
from wfsim.cli.outputs import check_before_work
from wfsim.cli.terminal import print_facts, print_json, print_table, tell
from wfsim.reports.text import number
from wfsim.support.errors import counted, few, log
from wfsim.support.numbers import bytes_text

_FORMATS = "DAX (.xml, .dax), WfFormat (.json) or DOT (.dot)."


def inspect(
    workflow: options.WorkflowSource,
    as_json: options.AsJson = False,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the DAG: .png, .svg or .pdf.")
    ] = None,
    *,
    reading: options.Group,
) -> None:
    """Describe a workflow, and say how its file was read."""
    from wfsim.formats.inputs import load_with_origins
    from wfsim.model.demand import has_demands
    from wfsim.model.shape import describe

    check_before_work([workflow, *options.files_among(reading)], plot)
    loaded, origins = load_with_origins(workflow, tells_all=True, **reading)
    if plot:
        wfsim.plot(loaded, plot)
    shape = describe(loaded)
    if wide := [task.id for task in loaded.tasks if task.cores > 1]:
        log.info(f"{workflow}: tasks that ask for several cores hold them on one VM: {few(wide)}")
    if as_json:
        print_json(shape | {"read": {what.replace(" ", "_"): how for what, how in origins.items()}})
    else:
        facts = {
            key: f"{shape[key]:,}"
            for key in ("tasks", "edges", "entries", "exits", "depth", "width")
        }
        facts |= {
            key.replace("_", " "): f"{number(shape[key])} s"
            for key in ("total_runtime", "critical_path")
        }
        facts["edge bytes"] = f"{shape['edge_bytes']:,.0f}"
        if has_demands(loaded):
            facts["largest needs"] = counted(shape["max_cores"], "core")
            facts["largest needs"] += f", {bytes_text(shape['max_memory'])}" * bool(
                shape["max_memory"]
            )
        print_facts({"workflow": loaded.name, **facts})
        print()
        print_facts(
            {("read as" if w == "format" else f"{w} from"): how for w, how in origins.items()}
        )
        print()
        kinds = [
            [kind or "-", f"{row['tasks']:,}", number(row["total_runtime"])]
            for kind, row in shape["kinds"].items()
        ]
        print_table(["type", "tasks", "runtime (s)"], kinds[:40])


def generate(
    recipe: Annotated[
        str, Argument(metavar="RECIPE", help="Such as montage:100; see `wfsim list`.")
    ],
    output: Annotated[
        Path | None,
        Option("-o", "--output", metavar="FILE", help=f"{_FORMATS} (default: DAX to stdout)"),
    ] = None,
    seed: options.Seed = 0,
) -> None:
    """Write a generated workflow."""
    from wfsim.formats.text.remarks import Remarks
    from wfsim.formats.writers.dispatch import workflow_text
    from wfsim.generators import recipes

    check_before_work([], None, file=output)
    workflow = recipes.generate(recipe, seed)
    if output:
        _save(workflow, output, strict=False)
    else:
        print(workflow_text(workflow, ".dax", Remarks("DAX")), end="")


def convert(
    source: Annotated[str, Argument(metavar="IN", help="A workflow of any known format.")],
    target: Annotated[Path, Argument(metavar="OUT", help=_FORMATS)],
    *,
    reading: options.Group,
) -> None:
    """Write a workflow in another format."""

    check_before_work([source, *options.files_among(reading)], None, file=target)
    loaded = wfsim.load_workflow(source, **reading)
    _save(loaded, target, "strict" in reading)


def _save(workflow: "wfsim.Workflow", path: Path, strict: bool) -> None:
    wfsim.save_workflow(workflow, path, strict=strict)
    tasks, edges = counted(len(workflow.tasks), "task"), counted(len(workflow.edges), "edge")
    tell(f"wrote {path}: {tasks}, {edges}")
