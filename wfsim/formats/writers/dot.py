"""DOT, which alone holds edge delays and a runtime for each VM."""

from wfsim.formats.text.remarks import Remarks
from wfsim.formats.writers.names import legal_names
from wfsim.model.workflow import Workflow


def write_dot(workflow: Workflow, remarks: Remarks) -> str:
    ids = {task.id: task.id for task in workflow.tasks}
    if len({name.strip() for name in ids} - {""}) < len(ids):  # the reader strips them
        ids = legal_names(ids, "task id", remarks, allowed=r"\S")
    lines = ["// wfsim DOT, version 1", f"digraph {_quoted(workflow.name)} {{"]
    for task in workflow.tasks:
        attributes = _attribute_list(
            Weight=task.runtime,
            size=task.runtime * 1e9,  # for daggen's and SimGrid's readers
            kind=task.kind,
            costs=" ".join(map(str, task.costs)),
        )
        lines.append(f"  {_quoted(ids[task.id])} {attributes};")
    for edge in workflow.edges:
        attributes = _attribute_list(size=edge.size, Weight=edge.delay or "")
        lines.append(f"  {_quoted(ids[edge.parent])} -> {_quoted(ids[edge.child])} {attributes};")
    return "\n".join([*lines, "}\n"])


def _attribute_list(**values: object) -> str:
    return f"[{', '.join(f'{key}={_quoted(v)}' for key, v in values.items() if v != '')}]"


def _quoted(value: object) -> str:
    return '"' + str(value).replace("\\", "\\\\").replace('"', '\\"') + '"'
