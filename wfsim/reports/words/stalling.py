"""Says when an optimizer found nothing better than its first population."""

from collections.abc import Mapping

_USUAL_POPULATION = 30
_FEWEST_ROUNDS = 10  # a shorter search has had no real chance to improve


def advice(settings: Mapping[str, object]) -> str:
    """Where a coordinate is a VM's number, near positions are not near schedules."""
    return " Try encoding=priority." if "mapping" in str(settings["encoding"]) else ""


def stall_notice(
    label: str, settings: Mapping[str, object], last_improvement: float, evaluations: float
) -> str | None:
    """`settings` are the algorithm's parameters and those of its search, or their reprs.

    Leave out a result that meets its lower bound, since nothing could improve on it.
    """
    population = str(settings.get("population"))
    first = int(population) if population.isdecimal() else _USUAL_POPULATION
    is_optimizer = "encoding" in settings
    if not (is_optimizer and last_improvement <= first <= evaluations / _FEWEST_ROUNDS):
        return None
    return (
        f"{label} did not search: it last improved at evaluation {last_improvement:,.0f} of "
        f"{evaluations:,.0f}, within its first population.{advice(settings)}"
    )
