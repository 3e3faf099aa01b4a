"""The tables of docs/speed.md. Run it on a quiet machine.

With --baseline DIR, the parts paths, startup and million also time the checkout of wfsim in DIR.
"""

import argparse
import sys
from functools import partial
from pathlib import Path

from common import ROOT, run_parts
from timings import processes, rivals, searches
from timings.checkouts import Checkout


def chosen_checkouts() -> list[Checkout]:
    """This one, and the baseline. It leaves the other arguments for `run_parts`."""
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("--baseline", type=Path, metavar="DIR")
    arguments, sys.argv[1:] = parser.parse_known_args()
    if arguments.baseline is None:
        return [Checkout(ROOT)]
    if not (arguments.baseline / "wfsim").is_dir():
        parser.error(f"{arguments.baseline} is not a checkout of wfsim")
    return [Checkout(ROOT), Checkout(arguments.baseline.resolve())]


if __name__ == "__main__":
    checkouts = chosen_checkouts()
    parts = {
        "peers": rivals.peers,
        "paths": partial(searches.paths, checkouts),
        "optimizers": searches.optimizers,
        "cloud": searches.cloud,
        "executions": searches.executions,
        "leasing": searches.leasing,
        "startup": partial(processes.startup, checkouts),
        "scale": processes.scale,
        "million": partial(processes.million, checkouts),
        "studies": processes.studies,
    }
    run_parts(parts, __doc__)
