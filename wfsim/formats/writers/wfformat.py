"""WfFormat 1.5, valid by its JSON schema."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

from wfsim.formats.text.remarks import Remarks
from wfsim.formats.writers.names import legal_names
from wfsim.model.dataflow import deliveries, tasks_with_files
from wfsim.model.workflow import Task, Workflow, edge_ends
from wfsim.support.errors import counted

_TASK_ID = r"0-9a-zA-Z_.\-"
_FILE_ID = _TASK_ID + "/:#"


def write_wfformat(workflow: Workflow, remarks: Remarks) -> str:
    tasks, ends = tasks_with_files(workflow), list(zip(*edge_ends(workflow), strict=True))
    ids = list(legal_names((t.id for t in tasks), "task id", remarks, allowed=_TASK_ID).values())
    inputs, outputs, sizes = _files(tasks, ends)
    file_ids = legal_names(sizes, "file name", remarks, allowed=_FILE_ID)
    if fractions := sum(not size.is_integer() for size in sizes.values()):
        remarks.warn(f"rounded {counted(fractions, 'size')} to whole bytes, as the schema asks")

    entries: list[dict[str, Any]] = [
        {"name": task.kind or name, "id": name, "category": task.kind}
        | {"parents": [], "children": []}
        | {"inputFiles": [file_ids[file] for file in reads]}
        | {"outputFiles": [file_ids[file] for file in writes]}
        for name, task, reads, writes in zip(ids, tasks, inputs, outputs, strict=True)
    ]
    for parent, child in ends:
        entries[parent]["children"].append(ids[child])
        entries[child]["parents"].append(ids[parent])
    files = [{"id": file_ids[name], "sizeInBytes": round(size)} for name, size in sizes.items()]
    execution = {
        "makespanInSeconds": 0,  # the schema asks for both, though nothing has run
        "executedAt": "1970-01-01T00:00:00Z",
        "tasks": [
            {"id": name, "runtimeInSeconds": task.runtime}
            | ({"coreCount": task.cores} if task.cores > 1 else {})
            | ({"memoryInBytes": task.memory} if task.memory else {})
            for name, task in zip(ids, tasks, strict=True)
        ],
    }
    body = {"specification": {"tasks": entries, "files": files}, "execution": execution}
    document = {"name": workflow.name or "workflow", "schemaVersion": "1.5", "workflow": body}
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def _files(
    tasks: Sequence[Task], ends: list[tuple[int, int]]
) -> tuple[list[list[str]], list[list[str]], dict[str, float]]:
    """The files that each task reads, those that it writes, and the size of each."""
    writers = Counter(file.name for task in tasks for file in task.outputs)

    def copy(name: str, writer: int) -> str:
        # A file has one size here, so each writer's copy needs a name of its own.
        return name if writers[name] == 1 else f"{name}#{writer}"

    inputs, outputs, sizes = [], [], dict[str, float]()
    for number, task in enumerate(tasks):
        written = {copy(name, number): size for name, size in task.outputs}
        given = {name: size for name, size in task.inputs if name not in writers}
        sizes |= written | given
        inputs.append(list(given))
        outputs.append(list(written))
    for writer, reader, file in deliveries(tasks, ends):
        inputs[reader].append(copy(file.name, writer))
    return inputs, outputs, sizes
