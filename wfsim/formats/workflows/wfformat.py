"""WfFormat 1.0 to 1.6, of WfCommons. The keys present count, not the version claimed."""

import re
from collections import Counter
from collections.abc import Iterator

from wfsim.formats.text.document import Node
from wfsim.formats.text.places import fault
from wfsim.formats.text.remarks import Remarks
from wfsim.formats.workflows.attributes import refuse_units
from wfsim.formats.workflows.demands import Stated, Usage, stated_number
from wfsim.formats.workflows.draft import Draft, Use
from wfsim.formats.workflows.junctions import Arc, bridged
from wfsim.formats.workflows.links import PARENTS_KEY, doubt_links, links_of
from wfsim.formats.workflows.wiring import UNKNOWN
from wfsim.support.errors import few

_SERIAL = re.compile(r"_(ID)?\d+$")
_RUNTIME = ("runtimeinseconds", "runtime")
_SIZE = ("sizeinbytes", "size")
_CORES = ("corecount", "cores")
# Those of its schemas, and those that WfCommons writes.
WFFORMAT_KEYS = {
    *("name", "description", "createdat", "schemaversion", "author", "wms", "runtimesystem"),
    *("repo", "runname", "executedat", "makespan", "makespaninseconds", "metrics", "specification"),
    *("tasks", "jobs", "files", "machines", "machine", "system", "architecture", "release"),
    *("vendor", "speed", "speedinmhz", "id", "type", "category", "parents", "children"),
    *("inputfiles", "outputfiles", "runtime", "runtimeinseconds", "cores", "corecount", "avgcpu"),
    *("memory", "memoryinbytes", "command", "arguments", "priority", "readbytes", "writtenbytes"),
    *("bytesread", "byteswritten", "inputfilesbytes", "outputfilesbytes", "energy", "energyinkwh"),
    *("avgpower", "avgpowerinw", "startedat", "launchdir"),
}


def read_wfformat(root: Node, draft: Draft) -> None:
    draft.remarks.took("format", f"WfFormat {root.text('schemaversion')}".strip())
    workflow = root.node("workflow")
    body = workflow.node("specification") if workflow.get("specification") else workflow
    execution = workflow.node("execution")
    for part in (root, workflow, body, execution):
        doubt_links(part, PARENTS_KEY, draft)
    for file in body.nodes("files"):
        draft.file_sizes[file.text("id", "name")] = draft.number(
            file.get(*_SIZE), "size", file.place
        )
    tasks = list(body.nodes("tasks" if body.get("tasks") else "jobs"))
    records = _records(tasks, list(execution.nodes("tasks")), draft)
    links = [
        [link for part in dict.fromkeys(parts) for link in links_of(part, draft)]
        for parts in zip(tasks, records, strict=True)
    ]
    ids, lookup = _identify(tasks, {other for own in links for other, _ in own})
    draft.aliases = lookup.keys()

    arcs = []
    transfers: dict[str, float] = {}
    for name, task, record, own_links in zip(ids, tasks, records, links, strict=True):
        for reference, is_parent in sorted(own_links, key=lambda link: not link[1]):
            other = _resolve(lookup, reference, task)
            arcs.append(Arc(other, name, task.place) if is_parent else Arc(name, other, task.place))
        timed = task if record.get(*_RUNTIME) is None else record
        runtime = draft.number(timed.get(*_RUNTIME), "runtime", timed.place)
        if runtime != UNKNOWN:
            draft.remarks.took("runtimes", f"key {timed.first_key(*_RUNTIME)}, as seconds")
        if runtime == UNKNOWN and task.text("type").lower() == "transfer":
            size = task.get("writtenbytes", "byteswritten")
            transfers[name] = max(0.0, draft.number(size, "size", task.place))
            continue
        draft.add_task(
            name,
            runtime,
            task.place,
            kind=_kind(task),
            uses=_uses(task, draft),
            requested=Usage(_cores(record, draft)),
            measured=_measured(record, draft),
        )
    _add_edges(draft, arcs, transfers)
    draft.own_keys = WFFORMAT_KEYS
    refuse_units(root.unread(), "WfFormat")


def _cores(record: Node, draft: Draft) -> Stated | None:
    if (count := record.get(*_CORES)) is None:
        return None
    return draft.cores(count, f"key {record.first_key(*_CORES)}", record.place)


def _measured(record: Node, draft: Draft) -> Usage:
    cores = stated_number(record.get("avgcpu"), "key avgCPU, in percent", draft.remarks, 0.01)
    return Usage(cores, recorded_memory(record, draft.remarks))


def recorded_memory(part: Node, remarks: Remarks) -> Stated | None:
    """Of a task or a machine. Up to version 1.3, the key was `memory`, in kB."""
    if (size := part.get("memoryinbytes")) is not None:
        return stated_number(size, "key memoryInBytes, which was measured", remarks)
    return stated_number(part.get("memory"), "key memory, as kB that were measured", remarks, 1e3)


def _records(tasks: list[Node], runs: list[Node], draft: Draft) -> list[Node]:
    """Each task's entry under `execution`, or else itself. A name counts only if it is unique."""
    by_key: dict[str, Node] = {}
    for run in runs:
        if by_key.setdefault(run.text("id", "name"), run) is not run:
            draft.remarks.warn(f"{run.place}: {run.text('id', 'name')} ran twice; the last counts")
            by_key[run.text("id", "name")] = run
    keys = Counter(key for task in tasks for key in {task.text("id"), task.text("name")})
    if strays := [key for key in by_key if key not in keys]:
        draft.remarks.warn(f"runs of tasks that are not specified are left out: {few(strays)}")
    by_name = {key: run for key, run in by_key.items() if keys[key] == 1}
    return [by_key.get(t.text("id")) or by_name.get(t.text("name")) or t for t in tasks]


def _identify(tasks: list[Node], references: set[str]) -> tuple[list[str], dict[str, str | None]]:
    """Each task's id, and the task that each reference means; None where it could mean several."""
    ids = [task.text("id", "name") for task in tasks]
    names = [task.text("name", "id") for task in tasks]
    by_name = not references <= set(ids) or len(set(ids)) < len(ids)
    if by_name and len(set(names)) == len(names):
        ids, names = names, ids
    uses = Counter(names)
    lookup = {name: own if uses[name] == 1 else None for name, own in zip(names, ids, strict=True)}
    return ids, lookup | {own: own for own in ids}


def _resolve(lookup: dict[str, str | None], reference: str, task: Node) -> str:
    name = lookup.get(reference, reference)
    if name is None:
        raise fault(task.place, f"several tasks are named {reference!r}; refer to one by its id")
    return name


def _kind(task: Node) -> str:
    if task.get("category") is not None:
        return task.text("category")
    return _SERIAL.sub("", task.text("name")).rpartition(".")[2]


def _uses(task: Node, draft: Draft) -> Iterator[Use]:
    for file in task.nodes("files"):
        name, folder = file.text("name", "id"), file.text("path").rstrip("/")
        whole_name = f"{folder}/{name}" if folder and name else name
        yield draft.use(whole_name, file.text("link"), file.get(*_SIZE), file.place)
    for link in ("input", "output"):
        for name in task.texts(f"{link}files"):
            yield draft.use(name, link, None, task.place)


def _add_edges(draft: Draft, arcs: list[Arc], transfers: dict[str, float]) -> None:
    """SimGrid writes a transfer as a task with no runtime. It becomes the edges across it."""
    if transfers:
        draft.remarks.notice(f"transfers with no runtime become edges: {few(list(transfers))}")
        # Both ends of an edge may list it.
        unique = {arc[:2]: arc._replace(size=transfers.get(arc.child, 0.0)) for arc in arcs}
        direct_first = sorted(unique.values(), key=lambda arc: arc.child in transfers)
        arcs = list(bridged(direct_first, transfers.keys()))
    for arc in arcs:
        draft.add_edge(*arc)
