"""The `wfsim` command. Commands import their work when they run, so that --help is quick."""

import sys
from collections import Counter
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from wfsim.cli import calibrate, files, fronts, listing, optimize, options, runs, studies
from wfsim.cli.terminal import route_messages, tell
from wfsim.support.errors import WfsimError, each_note_once
from wfsim.support.memory import collect_rarely
from wfsim.support.version import __version__


class _Command(TyperCommand):
    """Refuses a repeated option, of which the parser would silently keep the last."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        *_, given = self.make_parser(ctx).parse_args(list(args))
        for option, count in Counter(given).items():
            if count > 1 and not (option.multiple or option.is_eager):
                names = "/".join(option.opts + option.secondary_opts)
                raise WfsimError(f"{names} is given {count} times, and takes one value")
        return super().parse_args(ctx, args)


app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for _function in (
    runs.run,
    studies.compare,
    studies.report,
    runs.simulate,
    fronts.front,
    calibrate.calibrate,
    optimize.optimize,
    files.inspect,
    files.generate,
    files.convert,
):
    app.command(cls=_Command)(options.with_groups(_function))
app.command("list", cls=_Command)(listing.list_names)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"wfsim {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    _: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Schedule workflows on a simulated cloud, and compare schedulers fairly.

    Try: wfsim compare montage:20 epigenomics:20 --schedulers igwo,gwo,pso,heft
    """


def main() -> None:
    collect_rarely()
    route_messages()
    try:
        with each_note_once():
            app(prog_name="wfsim")
    except (WfsimError, OSError) as error:
        tell(f"error: {error}")
        sys.exit(2)
    except MemoryError:
        tell("error: there is not enough memory for this input")
        sys.exit(2)
