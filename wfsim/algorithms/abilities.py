"""Refuses a setting that asks more of an algorithm than it declares, or lacks what it needs."""

from collections.abc import Iterator

from wfsim.model.platform import certain_effects
from wfsim.schedulers.setting import Setting
from wfsim.support.algorithm import Ability, Algorithm
from wfsim.support.errors import WfsimError


def check_able(algorithm: Algorithm, setting: Setting) -> None:
    refusals = [why for ability, why in _asked_by(setting) if ability not in algorithm.can]
    refusals += [why for need, why in _lacking_in(setting) if need in algorithm.needs]
    if refusals:
        raise WfsimError(f"{algorithm.name} {refusals[0]}")
    if algorithm.check:
        algorithm.check(setting)


def _asked_by(setting: Setting) -> Iterator[tuple[Ability, str]]:
    """Each with what to say of an algorithm that lacks it."""
    if not setting.objective.is_makespan or setting.objective.confidence:
        yield Ability.OBJECTIVES, "minimises the makespan only; use refine for other objectives"
    if setting.leases:
        advice = 'give each [[vm]] a number for its count in place of "any"'
        yield Ability.LEASING, f"places tasks on VMs that exist, and cannot lease any; {advice}"
    if setting.model_name == "cloud" and (effects := certain_effects(setting.platform)):
        advice = "use refine, or the ideal model, which ignores such effects"
        yield Ability.EFFECTS, f"cannot model {' or '.join(effects)}; {advice}"


def _lacking_in(setting: Setting) -> Iterator[tuple[str, str]]:
    if not any(vm.price for vm in setting.platform.vms):
        yield "prices", f"weighs the prices of VMs, and platform {setting.platform.name} has none"
    for limit in ("deadline", "budget"):
        if getattr(setting.objective, limit) is None:
            yield limit, f"needs a {limit}; give one, as an amount or such as factor:0.1"
