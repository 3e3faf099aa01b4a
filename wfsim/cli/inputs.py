"""The workflow and the platform of a command."""

from pathlib import Path

import wfsim
from wfsim.cli.options import Group


def load_both(
    workflow: str, platform: Path | None, reading: Group
) -> tuple["wfsim.Workflow", "wfsim.Platform | None"]:
    """One `--columns` serves the tables of both."""
    from wfsim.formats.inputs import files_of
    from wfsim.formats.tables.keys import column_keys

    files = files_of("costs" in reading, bool(platform))
    with column_keys(reading.get("columns"), files) as keys:
        cloud = wfsim.load_platform(platform, columns=keys) if platform else None
        reading = reading | {"columns": keys}
        return wfsim.load_workflow(workflow, **reading), cloud
