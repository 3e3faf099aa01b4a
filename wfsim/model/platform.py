"""A platform: VMs, their network, and the cloud effects that are switched on."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any

from wfsim.model.parts import Edge, plain_name
from wfsim.model.vm import REPLACE, check_fields, type_name
from wfsim.model.vm import VM as VM
from wfsim.model.vm import Link as Link
from wfsim.model.workflow import Workflow
from wfsim.support import limits
from wfsim.support.errors import WfsimError, unknown
from wfsim.support.numbers import check_count

DEFAULT_VMS = 5
DEFAULT_BANDWIDTH = 125e6
NOISES = ("none", "lognormal", "gamma", "normal", "uniform")
TRANSFERS = ("per-edge", "per-file")
OVERHEADS = ("job_overhead", "gb_overhead", "dispatch_interval")
_WIDEST_CV = {"normal": 1 / 3, "uniform": 3**-0.5}  # any wider, and runtimes would go negative


@dataclass(frozen=True, repr=False)
class Platform:
    """VMs and their cloud. Every effect is off by default; docs/model.md defines each."""

    vms: Sequence[VM]
    bandwidth: float = DEFAULT_BANDWIDTH
    _: KW_ONLY
    latency: float = 0.0
    links: Sequence[Link] = ()
    contention: bool = False
    storage_bandwidth: float | None = None  # None: no shared storage
    billing_interval: float = 0.0
    minimum_charge: float = 0.0  # seconds
    transfer_price: float = 0.0  # for a GB
    noise: str = "none"
    noise_cv: float = 0.0
    failure_probability: float = 0.0
    retries: int = 10
    name: str = "platform"
    transfers: str = "per-edge"
    job_overhead: float = 0.0  # seconds on the core before each job
    gb_overhead: float = 0.0  # and for each GB that it reads or writes
    dispatch_interval: float = 0.0  # the least seconds between two dispatches
    max_vms: int | None = None  # the most VMs that a plan on a catalogue may use

    def __post_init__(self) -> None:
        object.__setattr__(self, "vms", _tuple_of(VM, self.vms, "vms"))
        object.__setattr__(self, "links", _tuple_of(Link, self.links, "links"))
        object.__setattr__(self, "contention", bool(self.contention))
        object.__setattr__(self, "name", plain_name(self.name, "a platform's name"))
        if not self.vms:
            raise WfsimError("the platform has no VMs")
        limits.check_limit(len(self.vms), limits.VMS, "VMs")
        limits.check_limit(sum(vm.cores for vm in self.vms), limits.SLOTS, "cores")
        check_fields(self, ("bandwidth", "storage_bandwidth"), positive=True)
        check_fields(self, ("latency", "billing_interval", "minimum_charge", "transfer_price"))
        for link in self.links:
            check_count(link.source, "a link's source", 0, len(self.vms) - 1)
            check_count(link.target, "a link's target", 0, len(self.vms) - 1)
        check_fields(self, OVERHEADS)
        if self.transfers not in TRANSFERS:
            raise unknown("value of transfers", str(self.transfers), TRANSFERS)
        if self.max_vms is not None:
            check_count(self.max_vms, "max_vms", most=limits.VMS)
            if not is_catalogue(self):
                raise WfsimError('max_vms caps what is leased, and no VM has count = "any"')
        self._check_uncertainty()

    def __repr__(self) -> str:
        return f"<Platform {self.name!r}: {len(self.vms)} VMs>"

    @classmethod
    def uniform(cls, count: int) -> "Platform":
        """`count` VMs of speed 1 at 125 MB/s."""
        check_count(count, "the number of VMs", most=limits.VMS)
        return cls([VM(f"vm-{number}") for number in range(count)], name=f"{count}vms")

    @cached_property
    def _bandwidths(self) -> list[float]:
        return [vm.bandwidth or self.bandwidth for vm in self.vms]

    @cached_property
    def _latencies(self) -> list[float]:
        return [self.latency if vm.latency is None else vm.latency for vm in self.vms]

    @cached_property
    def _links(self) -> dict[tuple[int, int], Link]:
        return {(link.source, link.target): link for link in self.links}

    def _check_uncertainty(self) -> None:
        check_fields(self, ("noise_cv", "failure_probability"))
        check_count(self.retries, "retries", 0, 10_000)
        if self.failure_probability > 1:
            raise WfsimError(f"failure_probability is {self.failure_probability}, which is over 1")
        if self.noise not in NOISES:
            raise unknown("noise", str(self.noise), NOISES)
        if self.noise == "none" and self.noise_cv:
            raise WfsimError('noise_cv needs a distribution, such as noise = "lognormal"')
        widest = _WIDEST_CV.get(self.noise, 100)
        if self.noise_cv > widest:
            raise WfsimError(f"noise_cv of {self.noise} noise can be at most {widest:.3g}")


def vm_bandwidths(platform: Platform) -> list[float]:
    return platform._bandwidths


def vm_latencies(platform: Platform) -> list[float]:
    return platform._latencies


def links_by_ends(platform: Platform) -> dict[tuple[int, int], Link]:
    return platform._links


def route(platform: Platform, source: int, target: int) -> tuple[float, float]:
    """The latency and the bandwidth from one VM to another."""
    latency = platform._latencies[source]
    bandwidth = min(platform._bandwidths[source], platform._bandwidths[target])
    link = platform._links.get((source, target))
    if link is None:
        return latency, bandwidth
    return latency if link.latency is None else link.latency, link.bandwidth or bandwidth


def ideal_transfer(platform: Platform, edge: Edge, source: int, target: int) -> float:
    """The seconds that an edge takes from one VM to another with the route to itself."""
    if source == target:
        return 0.0
    latency, bandwidth = route(platform, source, target)
    return edge.delay + latency + edge.size / bandwidth


def is_random(platform: Platform) -> bool:
    return bool(has_outages(platform) or platform.noise_cv or platform.failure_probability)


def has_outages(platform: Platform) -> bool:
    return any(vm.mean_uptime for vm in platform.vms)


def names_replacement(platform: Platform) -> bool:
    """If so, no release before 1.2.0 can read it."""
    return any(vm.recovery == REPLACE for vm in platform.vms)


def is_catalogue(platform: Platform) -> bool:
    """Whether it offers a type to lease in any number."""
    return any(vm.count == "any" for vm in platform.vms)


def certain_effects(platform: Platform) -> list[str]:
    """The effects that are on and not random: those that only the cloud model plans for."""
    effects = {
        "boot": any(vm.boot for vm in platform.vms),
        "contention": platform.contention,
        "shared storage": platform.storage_bandwidth,
        "per-file transfers": platform.transfers == "per-file",
        "overheads": any(getattr(platform, name) for name in OVERHEADS),
    }
    return [name for name, is_on in effects.items() if is_on]


def has_effects(platform: Platform) -> bool:
    """Whether an execution can differ from the ideal model."""
    return is_random(platform) or bool(certain_effects(platform))


def can_beat_its_model(platform: Platform, model: str) -> bool:
    """Whether an execution can be quicker than the model's lower bound.

    Noise can shorten a task, and files that travel apart, or through the storage, can arrive
    sooner than their edge would. Every other effect only adds time.
    """
    return bool(platform.noise_cv) or (model == "ideal" and not sends_whole_edges(platform))


def sends_whole_edges(platform: Platform) -> bool:
    return not platform.storage_bandwidth and platform.transfers == "per-edge"


def without_chance(platform: Platform) -> Platform:
    """What the cloud model sees."""
    vms = [replace(vm, mean_uptime=None) if vm.mean_uptime else vm for vm in platform.vms]
    return replace(platform, vms=vms, noise="none", noise_cv=0.0, failure_probability=0.0)


def without_effects(platform: Platform) -> Platform:
    """What the ideal model sees."""
    certain = without_chance(platform)
    return replace(
        certain,
        vms=[replace(vm, boot=0.0) if vm.boot else vm for vm in certain.vms],
        contention=False,
        storage_bandwidth=None,
        transfers="per-edge",
        job_overhead=0.0,
        gb_overhead=0.0,
        dispatch_interval=0.0,
    )


def default_platform(workflow: Workflow) -> Platform:
    return Platform.uniform(len(workflow.tasks[0].costs) or DEFAULT_VMS)


def check_fit(workflow: Workflow, platform: Platform) -> None:
    columns = len(workflow.tasks[0].costs)
    types = len(set(map(type_name, platform.vms))) if is_catalogue(platform) else None
    if columns not in (0, len(platform.vms), types):
        offered = f"{types} types" if types else len(platform.vms)
        raise WfsimError(
            f"{workflow.name} has runtimes for {columns} VMs, but {platform.name} has {offered}"
        )


def _tuple_of(kind: type, values: Any, what: str) -> tuple[Any, ...]:
    items = tuple(values) if isinstance(values, Iterable) else None
    for item in [values] if items is None else items:
        if items is None or not isinstance(item, kind):
            raise WfsimError(f"{what} must be a list of wfsim.{kind.__name__}, not {item!r:.60}")
    return items or ()
