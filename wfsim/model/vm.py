"""The parts of a platform: VMs, and the links between them."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Final, Literal

from wfsim.support import limits
from wfsim.support.errors import WfsimError
from wfsim.support.numbers import check_amount, check_count

REPLACE: Final = "replace"
_OPTIONAL = ("recovery",)  # beside those whose default is None


@dataclass(frozen=True)
class VM:
    """One machine. Its units are seconds, bytes, bytes a second and watts.

    With `count="any"` it is a type, of which a plan may lease any number. `mips` is another way to
    give `speed`: 1,000 MIPS is speed 1.
    """

    name: str = "vm"
    speed: float = 1.0
    cores: int = 1
    _: KW_ONLY
    bandwidth: float | None = None  # None: the platform's
    latency: float | None = None  # of what it sends; None: the platform's
    boot: float = 0.0
    price: float = 0.0  # for an hour
    idle_power: float = 0.0
    busy_power: float = 0.0
    mean_uptime: float | None = None  # None: it never goes down
    recovery: float | Literal["replace"] | None = 0.0  # None: it never comes back
    count: Literal[1, "any"] = 1
    type: str = field(default="", compare=False)
    mips: float | None = None
    memory: float | None = None  # None: unlimited

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not isinstance(self.type, str):
            raise WfsimError(f"a VM's name and type must be text, not {self.name!r}, {self.type!r}")
        if self.count not in (1, "any"):
            raise WfsimError(f'count is 1 or "any", not {self.count!r}; list a VM for each machine')
        object.__setattr__(self, "count", 1 if self.count == 1 else "any")  # not 1.0 or True
        if self.mips is not None:
            check_amount(self.mips, "mips", positive=True)
            if self.speed != 1:
                raise WfsimError("give speed or mips, not both")
            object.__setattr__(self, "speed", self.mips / 1000)
            object.__setattr__(self, "mips", None)
        check_count(self.cores, "cores", most=limits.SLOTS)
        object.__setattr__(self, "cores", int(self.cores))
        check_fields(self, ("speed", "bandwidth", "mean_uptime", "memory"), positive=True)
        check_fields(self, ("latency", "boot", "price", "idle_power", "busy_power"))
        if not isinstance(self.recovery, str):
            check_fields(self, ("recovery",))
        elif self.recovery != REPLACE:
            raise WfsimError(f'recovery is in seconds, None or "replace", not {self.recovery!r}')
        if self.busy_power < self.idle_power:
            raise WfsimError("busy_power is the whole draw at full load, so at least idle_power")


@dataclass(frozen=True)
class Link:
    """The route from one VM to another, by their numbers, where it differs from the rest."""

    source: int
    target: int
    bandwidth: float | None = None
    latency: float | None = None

    def __post_init__(self) -> None:
        check_fields(self, ("bandwidth",), positive=True)
        check_fields(self, ("latency",))


def type_name(vm: VM) -> str:
    """The name of its `[[vm]]` table. A VM with no `type` goes by its name without its number."""
    return vm.type or (vm.name if vm.count == "any" else re.sub(r"-\d+$", "", vm.name))


def is_replaced(vm: VM) -> bool:
    """Whether an outage takes it away with its files, and a fresh VM takes its place."""
    return bool(vm.mean_uptime) and vm.recovery == REPLACE


def check_fields(value: object, names: Sequence[str], *, positive: bool = False) -> None:
    """Check each, and make it a plain float: numpy's float32 would cost a run its precision."""
    for name in names:
        may_be_unset = name in _OPTIONAL or getattr(type(value), name, 0) is None
        if getattr(value, name) is not None or not may_be_unset:
            check_amount(getattr(value, name), name, positive=positive)
            object.__setattr__(value, name, float(getattr(value, name)))
