"""Picks a writer by the file's name."""

from pathlib import Path

from wfsim.formats.text.files import PathLike
from wfsim.formats.text.outputs import write_text
from wfsim.formats.text.remarks import Remarks
from wfsim.formats.writers.dax import write_dax
from wfsim.formats.writers.dot import write_dot
from wfsim.formats.writers.wfformat import write_wfformat
from wfsim.model.workflow import Workflow, column_names
from wfsim.support.errors import WfsimError, few, located
from wfsim.support.memory import collector_paused

_WRITERS = {
    ".xml": write_dax,
    ".dax": write_dax,
    ".json": write_wfformat,
    ".dot": write_dot,
    ".gv": write_dot,
}


def write_workflow(workflow: Workflow, path: PathLike, strict: bool = False) -> None:
    suffix = Path(str(path).removesuffix(".gz")).suffix.lower()
    with located(path):
        if suffix not in _WRITERS:
            raise WfsimError(f"the name sets the format; end it in {', '.join(_WRITERS)}")
        text = workflow_text(workflow, suffix, Remarks(str(path), strict))
    write_text(path, text)


def workflow_text(workflow: Workflow, suffix: str, remarks: Remarks) -> str:
    writer, tasks = _WRITERS[suffix], workflow.tasks
    if writer is write_dot:
        losses = {"file names, inputs and final outputs": any(t.inputs or t.outputs for t in tasks)}
    else:
        losses = {
            "edge delays": any(edge.delay for edge in workflow.edges),
            "runtimes for each VM": bool(tasks[0].costs),
        }
    for what, is_lost in losses.items():
        if is_lost:
            remarks.warn(f"this format cannot hold {what}, so they are left out")
    if writer is write_dot and (names := column_names(workflow)):
        remarks.notice(f"it holds no names of VMs, so its runtimes go by order: {few(names)}")
    with collector_paused():
        return writer(workflow, remarks)
