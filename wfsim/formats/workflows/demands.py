"""What a file says of a task's cores and memory, and which of that counts.

Earlier releases skipped most of these figures, so one that cannot be read is never a refusal.
"""

import math
from typing import Any, NamedTuple

from wfsim.formats.text.remarks import Remarks
from wfsim.support import limits
from wfsim.support.errors import unknown

DEMANDS = ("requested", "measured", "none")
_MEASURING_ERROR = 0.05  # of a core: one busy thread is often measured at 101%


class Stated(NamedTuple):
    """Cores or bytes, and the key or column that gave them."""

    amount: float
    origin: str


class Usage(NamedTuple):
    cores: Stated | None = None
    memory: Stated | None = None


NOTHING = Usage()


def demand_named(name: object) -> str:
    """In any letter case."""
    if str(name).lower() not in DEMANDS:
        raise unknown("demand", str(name), DEMANDS)
    return str(name).lower()


def chosen(demand: str, requested: Usage, measured: Usage, remarks: Remarks) -> tuple[int, float]:
    """Either stands in for the other, except that a task which asks for no cores gets one."""
    if demand == "none" or requested == measured == NOTHING:
        return 1, 0.0
    cores, memory = requested.cores, requested.memory or measured.memory
    if demand == "measured":
        memory = measured.memory or requested.memory
        if measured.cores:
            cores = cores_needed(measured.cores)
        elif measured == NOTHING:
            remarks.notice("where no use of cores or memory was measured, the request is taken")
    for what, stated in (("cores", cores), ("memory", memory)):
        if stated:
            remarks.took(what, stated.origin)
    return whole_cores(cores) if cores else 1, memory.amount if memory else 0.0


def cores_needed(used: Stated | None) -> Stated | None:
    return used and used._replace(amount=used.amount - _MEASURING_ERROR)


def whole_cores(cores: Stated) -> int:
    return max(1, min(math.ceil(cores.amount), limits.TASK_CORES))


def stated_number(value: Any, origin: str, remarks: Remarks, unit: float = 1.0) -> Stated | None:
    if value is None or value == "":
        return None
    try:
        number = math.nan if isinstance(value, bool) else float(value) * unit
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not 0 <= number <= limits.MAGNITUDE:
        remarks.notice(f"{origin.partition(', ')[0]} is left out where it is not an amount")
        return None
    return Stated(number, origin)
