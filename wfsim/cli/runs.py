"""`run` and `simulate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

import wfsim
from wfsim.cli import options
from wfsim.cli.inputs import load_both
from wfsim.cli.outputs import check_before_work, check_not_an_input
from wfsim.cli.terminal import print_json, progress
from wfsim.support.errors import WfsimError

if TYPE_CHECKING:
    from wfsim.api.advice import Advice


def run(
    workflow: options.WorkflowSource,
    platform: options.PlatformFile = None,
    vms: options.Vms = None,
    scheduler: Annotated[str, Option(metavar="SPEC", help="See `wfsim list`.")] = "refine",
    seed: options.Seed = 0,
    evaluations: options.Evaluations = None,
    time_limit: options.TimeLimit = None,
    *,
    problem: options.Group,
    replications: options.Replications = None,
    gantt: options.Gantt = None,
    trace: options.Trace = None,
    save_plan: Annotated[Path | None, Option(metavar="FILE", help="For `wfsim simulate`.")] = None,
    table: Annotated[
        bool, Option("--table", help="Also print each task's rank, VM, EST, AST and EFT.")
    ] = False,
    as_json: options.AsJson = False,
    plugins: options.Plugins = None,
    reading: options.Group,
) -> None:
    """Schedule one workflow.

    The plan is also executed if the platform has cloud effects, or with --replications or --trace.
    For a recorded pipeline, the answer adds what an engine that follows no plan would do.
    """
    from wfsim.model.recording import recording_of
    from wfsim.support.compiled import start_without_blas

    if platform and vms is not None:
        raise WfsimError("give --platform or --vms, not both")
    check_before_work(
        [workflow, platform, *options.files_among(reading), *(plugins or ())],
        gantt,
        trace,
        save_plan,
        replications,
    )
    check_not_an_input("--save-plan", save_plan, workflow)
    check_not_an_input("--trace", trace, workflow)
    start_without_blas()
    loaded, cloud = load_both(workflow, platform, reading)
    problem["objective"] = problem.get("objective") or "makespan"  # a script may pass ""
    cloud = cloud if vms is None else wfsim.Platform.uniform(vms)
    with progress("searching") as update:
        plan = wfsim.schedule(
            loaded,
            cloud,
            scheduler,
            seed=seed,
            evaluations=evaluations,
            time_limit=time_limit,
            plugins=plugins or (),
            progress=update,
            **problem,
        )
    if save_plan:
        wfsim.save_plan(plan, save_plan)
    if replications is None:
        replications = _default_replications(plan)
    advice = None
    if recording := recording_of(loaded):
        from wfsim.api.advice import advice_on

        with progress("first come") as update:
            effort = {"evaluations": evaluations, "time_limit": time_limit, "progress": update}
            advice = advice_on(plan, loaded, recording, cloud or plan.platform, **effort)
    replications = replications or int(bool(trace))
    _finish(plan, None, seed, replications, gantt, trace, as_json, table, advice)


def simulate(
    plan: Annotated[Path, Argument(metavar="PLAN", help="A file from `wfsim run --save-plan`.")],
    platform: options.PlatformFile = None,
    seed: options.Seed = 0,
    replications: options.Replications = 1,
    gantt: options.Gantt = None,
    trace: options.Trace = None,
    as_json: options.AsJson = False,
    columns: options.Columns = None,
) -> None:
    """Execute a saved plan, on its own platform or another with the same VMs."""
    check_before_work([plan, platform], gantt, trace, None, replications)
    check_not_an_input("--trace", trace, plan)
    if columns and not platform:
        raise WfsimError("--columns is about a table of VMs here; give one with --platform")
    cloud = wfsim.load_platform(platform, columns=columns) if platform else None
    _finish(wfsim.load_plan(plan), cloud, seed, replications or 1, gantt, trace, as_json)


def _default_replications(plan: "wfsim.Plan") -> int:
    """A confidence is judged on fresh executions, as many as take a few seconds."""
    from wfsim.model.plan import objective_of
    from wfsim.model.platform import has_effects, is_random

    if objective_of(plan).confidence and is_random(plan.platform):
        return min(1000, max(100, 350_000 // (len(plan.tasks) + len(plan.workflow.edges))))
    return int(has_effects(plan.platform))


def _finish(
    plan: "wfsim.Plan",
    platform: "wfsim.Platform | None",
    seed: int,
    replications: int,
    gantt: Path | None,
    trace: Path | None,
    as_json: bool,
    table: bool = False,
    advice: "Advice | None" = None,
) -> None:
    from wfsim.cli.summaries import print_plan
    from wfsim.cloud.claims import Claims

    executed = None
    if replications:
        with progress("executing") as update:
            executed = wfsim.replicate(
                plan, replications, seed=seed, platform=platform, progress=update
            )
    if gantt:
        wfsim.plot(executed.first if executed else plan, gantt)
    if trace and executed:
        wfsim.save_trace(executed.first, trace)
    claims = Claims(plan, executed)
    if as_json:
        printed = claims.to_dict() | (advice.to_dict() if advice else {})
        if table:
            printed["table"] = [row._asdict() for row in plan.table()]
        print_json(printed)
    else:
        print_plan(claims)
        if table:
            print(f"\n{plan.table()}")
        if advice:
            from wfsim.cli.advice import print_advice

            print_advice(advice, claims)
    if executed and len(executed.failures) == replications:
        raise Exit(1)
