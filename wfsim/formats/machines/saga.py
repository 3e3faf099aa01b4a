"""The network of a SAGA or DAGBench instance: node speeds, and links that hold both ways."""

import itertools
import math

from wfsim.formats.machines.routes import linked_platform
from wfsim.formats.text.document import Node
from wfsim.formats.text.places import fault, where
from wfsim.formats.text.remarks import Remarks
from wfsim.formats.text.settings import number
from wfsim.model.platform import VM, Platform
from wfsim.support import limits
from wfsim.support.errors import WfsimError, located, unknown
from wfsim.support.numbers import check_amount

SAGA_KEYS = {"name", "task_graph"}  # beside those of the network


def read_network(network: Node, name: str, remarks: Remarks) -> Platform:
    vms: list[VM] = []
    numbers: dict[str, int] = {}
    for node in network.nodes("nodes"):
        with located(where(node.place)):
            if numbers.setdefault(node.text("name"), len(vms)) != len(vms):
                raise WfsimError(f"duplicate node name {node.text('name')!r}")
            vms.append(VM(node.text("name"), _speed(node)))
    limits.check_limit(len(vms), limits.VMS, "VMs")

    rates: dict[tuple[int, int], float] = {}
    slowest_loop = math.inf
    for link in network.nodes("edges"):
        with located(where(link.place)):
            source, target = (_end(link, key, numbers) for key in ("source", "target"))
            if source == target:  # an endless speed is written as null
                is_free = link.get("speed") is None
                slowest_loop = min(slowest_loop, math.inf if is_free else _speed(link))
                continue
            rate = _speed(link)
            if rates.setdefault((source, target), rate) != rate:
                raise WfsimError("this link is given twice, with different speeds")
            rates[target, source] = rate
    for source, target in itertools.combinations(range(len(vms)), 2):
        if (source, target) not in rates:
            pair = f"{vms[source].name} and {vms[target].name}"
            raise fault("the network", f"no link joins {pair}, and every pair of VMs needs one")
    if slowest_loop < limits.MAGNITUDE:
        # The difference matters once a node's link to itself is no faster than a real link.
        say = remarks.warn if slowest_loop <= max(rates.values(), default=0) else remarks.notice
        say(f"data that stays on a node moves at once here, not at SAGA's speed {slowest_loop:g}")
    return linked_platform(vms, rates, name)


def _end(link: Node, key: str, numbers: dict[str, int]) -> int:
    if link.text(key) not in numbers:
        raise unknown(key, link.text(key), numbers)
    return numbers[link.text(key)]


def _speed(part: Node) -> float:
    if part.get("speed") is None:
        raise WfsimError("it has no speed")
    speed = min(number(part.get("speed")), limits.MAGNITUDE)
    check_amount(speed, "speed", positive=True)
    return speed
