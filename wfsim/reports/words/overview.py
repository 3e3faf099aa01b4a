"""The short answer of a whole study."""

from collections import Counter
from statistics import fmean, geometric_mean

from wfsim.model.plan import reaches_bound
from wfsim.reports.text import listed, p_value, percent
from wfsim.reports.words.quantities import stage
from wfsim.reports.words.verdicts import BECAUSE, case_answer, margin_text, tolerance_text
from wfsim.studies.analysis import Analysis
from wfsim.studies.metrics import MAKESPAN
from wfsim.studies.ranking import Ranking
from wfsim.studies.statistics import ALPHA
from wfsim.support.errors import counted

_MOST_RIVALS = 3


def study_answer(analysis: Analysis) -> list[str]:
    """The first sentence stands by itself."""
    cases, ranking = analysis.cases, analysis.ranking
    if len(cases) == 1:
        return [case_answer(cases[0])]
    if not ranking:
        names = listed(list(dict.fromkeys(entry.name for entry in analysis.entries)))
        return [f"The study has runs of {names} in {counted(len(cases), 'case')}."]
    ranks = ranking.mean_ranks
    ranked = [label for label in analysis.leading if label in ranks]
    fair = [label for label in ranked if analysis.names[label] == label]
    if not fair:
        return ["No algorithm kept to its budget, so none wins."]
    leaders = [label for label in fair if ranks[label] == ranks[fair[0]]]
    tests = ["ran without an error"] * (ranked != analysis.leading)
    tests += ["kept to the budget"] * (fair != ranked)
    sentences = [
        f"Of those that {listed(tests)}, " * bool(tests) + _headline(analysis, ranking, leaders),
        _successes(analysis, fair[: 1 + _MOST_RIVALS]),
        _margins(analysis, leaders[0], fair[len(leaders) :]),
        _bound(analysis, leaders[0]),
        _significance(ranking, {label: ranks[label] for label in fair}),
    ]
    return list(filter(None, sentences))


def _headline(analysis: Analysis, ranking: Ranking, leaders: list[str]) -> str:
    cases, leader = analysis.cases, leaders[0]
    words = stage(cases, analysis.metric) + analysis.metric.words
    by = "by misses and then " * analysis.has_misses + f"by {words}"
    if len(leaders) > 1:
        return f"{listed(leaders)} share the first rank {by} over {ranking.cases:,} cases."
    led = [case.contest for case in cases if leader in (e.label for e in case.contest.best)]
    if not led:
        return f"{leader} ranks first {by} over {ranking.cases:,} cases."
    reasons, shared = Counter(c.reason for c in led), sum(len(c.best) > 1 for c in led)
    share = f"{len(led):,} of {len(cases):,} cases" + f", {shared:,} of them shared" * bool(shared)
    if not analysis.has_misses:
        return f"{leader} ranks first {by}, with the best median in {share}."
    why = {reason: f"because {text}" for reason, text in BECAUSE.items()}
    why["value"] = f"by its median {words}"
    if len(reasons) == 1:
        return f"{leader} ranks first, and leads in {share}, {why[led[0].reason]}."
    parts = [f"in {count:,} {why[reason]}" for reason, count in reasons.most_common()]
    return f"{leader} ranks first, and leads in {share}: {listed(parts)}."


def _margins(analysis: Analysis, leader: str, rivals: list[str]) -> str:
    """Values of functions span too many orders of magnitude for a mean ratio to mean anything."""
    if analysis.manifest.cases[0].kind == "function":
        return ""
    margins = list(filter(None, (_margin(analysis, leader, r) for r in rivals[:_MOST_RIVALS])))
    where = ", where both succeed" * analysis.has_misses
    return f"On average{where}, {listed(margins)}." if margins else ""


def _margin(analysis: Analysis, leader: str, rival: str) -> str:
    """A broken constraint would flatter a ratio, so such cases are left out."""
    ratios = []
    for case in analysis.cases:
        medians = {e.label: e.numbers["median"] for e in case.entries if not e.misses}
        best, other = medians.get(leader), medians.get(rival)
        if best is not None and other is not None:
            ratios.append(other / best if best > 0 else float(other == best))
    if not ratios or min(ratios) <= 0:
        return ""
    ratio = geometric_mean(ratios)
    if abs(ratio - 1) < analysis.tolerance:
        return f"{rival} is within {tolerance_text(analysis.tolerance)}"
    return f"{rival} is {margin_text(ratio, analysis.metric)}"


def _successes(analysis: Analysis, labels: list[str]) -> str:
    entries = [entry for entry in analysis.entries if entry.label in labels]
    if not (any(e.misses for e in entries) and all(e.is_success_known for e in entries)):
        return ""
    rates = [
        fmean(1 - (e.numbers["miss_chance"] or 0.0) for e in entries if e.label == label)
        for label in labels
    ]
    each = [f"{label} {percent(rate)}" for label, rate in zip(labels, rates, strict=True)]
    each[0] = f"{labels[0]} succeeds {percent(rates[0])} of the time"
    return f"{listed(each)}."


def _bound(analysis: Analysis, leader: str) -> str:
    if analysis.metric != MAKESPAN or any(case.record.has_effects for case in analysis.cases):
        return ""
    ratios = [e.numbers["ratio_to_bound"] or 0.0 for e in analysis.entries if e.label == leader]
    if not all(ratios):
        return ""
    excess = geometric_mean(ratios) - 1
    if all(reaches_bound(ratio, 1.0) for ratio in ratios):
        return f"{leader} meets the lower bound in every case."
    return f"{leader} averages {percent(excess)} over the lower bound."


def _significance(ranking: Ranking, ranks: dict[str, float]) -> str:
    if ranking.p is None:
        return f"Friedman's test of the ranks does not apply: {ranking.why_untested}."
    test = f"(Friedman, {p_value(ranking.p)})"
    if ranking.p >= ALPHA:
        return f"The ranks do not differ significantly {test}."
    leader, *others = ranks
    near = [
        label for label in others if ranks[label] <= ranks[leader] + ranking.critical_difference
    ]
    doubt = f", but not enough to separate {leader} from {listed(near)}" if near else ""
    return f"The ranks differ significantly {test}{doubt}."
