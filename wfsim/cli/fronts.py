"""`front`."""

from pathlib import Path
from typing import Annotated

from typer import Option

import wfsim
from wfsim.cli import options
from wfsim.cli.inputs import load_both
from wfsim.cli.outputs import check_before_work, check_not_an_input
from wfsim.cli.terminal import print_facts, print_json, print_table, progress, tell
from wfsim.reports.text import listed, number
from wfsim.support.errors import WfsimError, counted, unknown

_MOST_ROWS = 25
_WIDEST_FLEET = 32


def front(
    workflow: options.WorkflowSource,
    platform: Annotated[
        Path, Option(metavar="FILE", help="A platform with prices or power, or a catalogue.")
    ],
    of: Annotated[
        str, Option(metavar="METRICS", help="Two or three of makespan, cost and energy.")
    ] = "makespan,cost",
    scheduler: Annotated[
        str, Option(metavar="SPEC", help="pareto, moheft, nsga-ii or fcfs-fleet.")
    ] = "pareto",
    seed: options.Seed = 0,
    evaluations: options.Evaluations = None,
    time_limit: options.TimeLimit = None,
    model: Annotated[
        str | None,
        Option("--model", metavar="ideal|cloud", help="ideal ignores the platform's effects."),
    ] = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the front: .png, .svg or .pdf.")
    ] = None,
    save_plan: Annotated[
        Path | None, Option(metavar="FILE", help="Save one plan, for `wfsim simulate`.")
    ] = None,
    pick: Annotated[
        str | None,
        Option(
            metavar="PLAN",
            help="The plan to save: knee (default), its number, or the metric it is least in.",
        ),
    ] = None,
    as_json: options.AsJson = False,
    *,
    reading: options.Group,
) -> None:
    """Find the plans that trade off makespan, cost and energy."""
    from wfsim.model.front import parse_metrics
    from wfsim.support.compiled import start_without_blas

    metrics = parse_metrics(of)
    if pick is not None and not save_plan:
        raise WfsimError("--pick says which plan to save; add --save-plan FILE")
    pick = "knee" if pick is None else pick.strip().lower()
    if not (pick.isdecimal() or pick in ("knee", *metrics)):
        raise unknown("plan to pick", pick, ["knee", *metrics, "a plan's number"])
    check_before_work([workflow, platform, *options.files_among(reading)], plot, file=save_plan)
    check_not_an_input("--save-plan", save_plan, workflow)
    start_without_blas()
    loaded, cloud = load_both(workflow, platform, reading)
    assert cloud
    with progress("searching") as update:
        found = wfsim.front(
            loaded,
            cloud,
            scheduler,
            of=metrics,
            seed=seed,
            evaluations=evaluations,
            time_limit=time_limit,
            model=model,
            progress=update,
        )
    if as_json:
        print_json(found.to_dict())
    else:
        _print_front(found, is_timed=time_limit is not None)
    if plot:
        wfsim.plot(found, plot)
    if save_plan:
        index = _index_of(found, pick)
        wfsim.save_plan(found.plans[index], save_plan)
        tell(f"note: saved plan {index} as {save_plan}")


def _index_of(found: "wfsim.Front", pick: str) -> int:
    numbers = range(len(found.points))
    if pick in found.of:
        return min(numbers, key=lambda index: getattr(found.points[index], pick))
    if pick != "knee" and float(pick) >= len(numbers):
        raise WfsimError(f"there is no plan {pick} to save; the last is plan {numbers[-1]}")
    return found.knee if pick == "knee" else int(float(pick))


def _print_front(found: "wfsim.Front", is_timed: bool) -> None:
    from wfsim.model.platform import certain_effects

    count = len(found.points)
    effort = counted(found.evaluations, "evaluation") + ", interrupted" * found.interrupted
    facts = {
        "front": f"{count:,} plans that trade off {listed(found.of)}",
        "knee": f"plan {found.knee}: {_fleet(found.fleets[found.knee], 60)}",
        "workflow": f"{found.workflow.name}, {counted(len(found.workflow.tasks), 'task')}",
        "platform": found.platform.name,
        "scheduler": f"{found.scheduler} (seed {found.seed}, {effort})",
    }
    if count == 1:
        facts["front"] = f"1 plan, the best found in {listed(found.of)} alike"
        del facts["knee"]
    if found.complete:
        facts["search"] = "complete: every other plan was tried or ruled out"
    if found.model == "cloud":
        facts["model"] = "cloud"
    elif ignored := certain_effects(found.platform):
        facts["model"] = f"ideal, which ignores {listed(ignored, 5)}"
    print_facts(facts)
    print()
    shown = _print_plans(found)
    if shown < count:
        print(f"\nThese are {shown} of the {count:,} plans; --json has them all.")
    is_paced_by_count = found.scheduler.startswith(("pareto", "nsga-ii"))
    if (is_timed or found.interrupted) and is_paced_by_count and not found.complete:
        tell(f"note: --evaluations {found.evaluations} gives this same front again")


def _print_plans(found: "wfsim.Front") -> int:
    """The knee, the ends, and plans evenly spaced between them. Returns how many."""
    last, knee = len(found.points) - 1, found.knee
    spaced = {round(last * step / (_MOST_ROWS - 1)) for step in range(_MOST_ROWS)}
    shown = sorted({knee, *spaced, *(_index_of(found, metric) for metric in found.of)})
    titles = {"makespan": "makespan (s)", "cost": "cost", "energy": "energy (J)"}
    names = [*found.of, *(name for name in titles if name not in found.of)]
    table = {name: [getattr(found.points[index], name) for index in shown] for name in names}
    columns = {
        "plan": [f"{index} knee" if index == knee and last else str(index) for index in shown],
        **{titles[name]: list(map(number, cells)) for name, cells in table.items() if any(cells)},
        "VMs": [_fleet(found.fleets[index]) for index in shown],
    }
    print_table(list(columns), list(zip(*columns.values(), strict=True)))
    return len(shown)


def _fleet(counts: dict[str, int], widest: int = _WIDEST_FLEET) -> str:
    text = " + ".join(f"{count} x {name}" for name, count in counts.items())
    brief = f"{counted(sum(counts.values()), 'VM')} of {counted(len(counts), 'type')}"
    return text if len(text) <= widest else brief
