"""DOT, which alone holds edge delays and a runtime for each VM."""

from wfsim.formats.text.remarks import Remarks
from wfsim.formats.writers.names import legal_names
from wfsim.model.demand import has_demands
from wfsim.model.workflow import Workflow


def write_dot(workflow: Workflow, remarks: Remarks) -> str:
    ids = {task.id: task.id for task in workflow.tasks}
    if len({name.strip() for name in ids} - {""}) < len(ids):  # the reader strips them
        ids = legal_names(ids, "task id", remarks, allowed=r"\S")
    lines = [
        f"// wfsim DOT, version {1 + has_demands(workflow)}",
        f"digraph {_quoted(workflow.name)} {{",
    ]
    for task in workflow.tasks:
        attributes = _attribute_list(
            Weight=task.runtime,
            size=task.runtime * 1e9,  # for daggen's and SimGrid's readers
            kind=task.kind,
            costs=" ".join(map(str, task.costs)),
            cores=task.cores if task.cores > 1 else "",
            memory=f"{task.memory!r} B".replace(".0 ", " ") if task.memory else "",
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
