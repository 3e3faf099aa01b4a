"""`run` and `simulate`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

import wfsim
from wfsim.cli import options
from wfsim.cli.inputs import load_run
from wfsim.cli.outputs import check_before_work, check_not_an_input
from wfsim.cli.terminal import print_json, progress
from wfsim.support.errors import WfsimError

if TYPE_CHECKING:
    from wfsim.api.advice import Advice


def run(
    workflow: Annotated[
        list[str],
        Argument(
            metavar="WORKFLOW",
            help="A file, a pipeline run's folder, a recipe such as montage:20, or a stream.",
        ),
    ],
    platform: options.PlatformFile = None,
    vms: options.Vms = None,
    scheduler: Annotated[
        str | None,
        Option(
            metavar="SPEC", help="See `wfsim list` (default: refine; for a stream, online-slack)."
        ),
    ] = None,
    seed: options.Seed = 0,
    evaluations: options.Evaluations = None,
    time_limit: options.TimeLimit = None,
    *,
    problem: options.Group,
    arrivals: options.Arrivals = None,
    warm_up: options.WarmUp = None,
    replications: options.Replications = None,
    gantt: options.Gantt = None,
    trace: options.Trace = None,
    save_plan: Annotated[Path | None, Option(metavar="FILE", help="For `wfsim simulate`.")] = None,
    table: Annotated[
        bool,
        Option(
            "--table",
            help="Also print each task's rank, VM, EST, AST and EFT, or a stream's workflows.",
        ),
    ] = False,
    as_json: options.AsJson = False,
    plugins: options.Plugins = None,
    reading: options.Group,
) -> None:
    """Schedule one workflow, or a stream of them.

    The plan is also executed if the platform has cloud effects, or with --replications or --trace.
    For a recorded pipeline, the answer adds what an engine that follows no plan would do.
    """
    from wfsim.model.recording import recording_of
    from wfsim.support.compiled import start_without_blas

    if platform and vms is not None:
        raise WfsimError("give --platform or --vms, not both")
    check_before_work(
        [*workflow, platform, *options.files_among(reading), *(plugins or ())],
        gantt,
        trace,
        save_plan,
        replications,
    )
    check_not_an_input("--save-plan", save_plan, workflow[0])
    check_not_an_input("--trace", trace, workflow[0])
    start_without_blas()
    loaded, cloud, files = load_run(workflow, platform, reading, arrivals)
    cloud = cloud if vms is None else wfsim.Platform.uniform(vms)
    if isinstance(loaded, wfsim.Stream):
        from wfsim.cli.streams import run_stream

        _refuse_for_stream(save_plan, replications)
        check_before_work(files, gantt, trace)
        stream = replace(loaded, warm_up=warm_up) if warm_up else loaded
        outputs: dict[str, Any] = {
            "gantt": gantt,
            "trace": trace,
            "table": table,
            "as_json": as_json,
        }
        run_stream(stream, cloud, scheduler, seed, problem, plugins or (), **outputs)
        return
    if warm_up is not None:
        raise WfsimError("--warm-up is for a stream; give its table, or --arrivals")
    problem["objective"] = problem.get("objective") or "makespan"  # a script may pass ""
    with progress("searching") as update:
        plan = wfsim.schedule(
            loaded,
            cloud,
            "refine" if scheduler is None else scheduler,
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


def _refuse_for_stream(save_plan: Path | None, replications: int | None) -> None:
    if save_plan:
        raise WfsimError("a stream has no plan to save; --trace keeps what happened")
    if replications not in (None, 1):
        raise WfsimError("a stream is executed once for each seed; use `wfsim compare --runs N`")


def _default_replications(plan: "wfsim.Plan") -> int:
    """A confidence is judged on fresh executions, as many as take a few seconds."""
    from wfsim.model.plan import objective_of
    from wfsim.model.platform import has_effects, is_random
    from wfsim.model.shares import affordable_executions

    if objective_of(plan).confidence and is_random(plan.platform):
        return min(1000, affordable_executions(plan.workflow, plan.platform))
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
