"""The machines and the makespan of an execution that WfFormat records."""

from dataclasses import replace

from wfsim.formats.text.document import Node, is_json, parse_json
from wfsim.formats.text.files import PathLike, read_text
from wfsim.formats.text.places import where
from wfsim.formats.text.remarks import Remarks
from wfsim.formats.text.settings import number, whole
from wfsim.formats.workflows.wfformat import recorded_memory
from wfsim.model.demand import memory_limit
from wfsim.model.platform import VM, Platform
from wfsim.support.errors import WfsimError, counted, few, located
from wfsim.support.numbers import check_amount


def read_machines(root: Node, name: str, remarks: Remarks) -> Platform:
    """Every machine has speed 1, since the record's runtimes were measured on these machines.

    A recorded clock rate would count twice, and is only one reading of a rate that varies:
    alike machines of one run show anything from 1,200 to 2,800 MHz.
    """
    execution = _execution(root)
    vms: dict[str, VM] = {}
    uncounted = []
    for machine in execution.nodes("machines"):
        node = machine.text("nodename", "name") or f"machine-{len(vms)}"
        cores = machine.node("cpu").get("corecount", "count")
        if cores is None:
            uncounted.append(node)
        with located(where(machine.place)):
            vm = VM(
                node, cores=1 if cores is None else whole(cores), memory=_memory(machine, remarks)
            )
            if vms.setdefault(node, vm).cores != vm.cores:
                raise WfsimError(f"{node!r} is listed twice, with different cores")
    if not vms:
        raise WfsimError("this workflow records no machines; give --vms N or a TOML platform")
    tasks = [*execution.nodes("tasks"), *execution.nodes("jobs")]
    used = {node for task in tasks for key in ("machines", "machine") for node in task.texts(key)}
    if unlisted := sorted(used - vms.keys() - {""}):
        remarks.warn(f"machines that ran tasks but are not described are left out: {few(unlisted)}")
    if uncounted:
        remarks.warn(f"no core count for {few(uncounted)}, taken as 1")
    most = max(map(memory_limit, vms.values()))
    if any((_memory(task, remarks) or 0) > most for task in tasks):
        remarks.notice("a task used more memory than any machine has, so theirs is left out")
        vms = {node: replace(vm, memory=None) for node, vm in vms.items()}
    total = sum(vm.cores for vm in vms.values())
    remarks.notice(
        f"took its {counted(len(vms), 'machine')} with {counted(total, 'core')} in all, at speed 1 "
        "because the runtimes were measured there, and at 125 MB/s because no network is recorded"
    )
    return Platform(list(vms.values()), name=name)


def _memory(part: Node, remarks: Remarks) -> float | None:
    stated = recorded_memory(part, remarks)
    return stated.amount if stated and stated.amount >= 1 else None


def recorded_makespan(path: PathLike) -> float:
    """The seconds that the real execution took."""
    with located(path):
        text = read_text(path)
        root = Node(parse_json(text) if is_json(text) else {})
        found = _execution(root).get("makespaninseconds", "makespan")
        with located("the makespan"):
            seconds = number(found or 0)
        if not seconds:
            raise WfsimError("it records no makespan; give a WfFormat file of a real execution")
        check_amount(seconds, "the makespan", positive=True)
        return seconds


def _execution(root: Node) -> Node:
    """WfFormat has had a part of this name since version 1.5."""
    workflow = root.node("workflow")
    return workflow.node("execution") if workflow.get("execution") else workflow
