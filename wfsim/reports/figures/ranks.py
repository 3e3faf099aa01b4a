"""The critical-difference diagram of Demšar 2006."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from wfsim.reports.figures.looks import Look
from wfsim.reports.figures.style import WIDTH, label, letters_in, new_axes, text_size
from wfsim.studies.ranking import Ranking
from wfsim.studies.statistics import ALPHA


def ranks_figure(looks: Sequence[Look], ranking: Ranking, width: float | None = None) -> Figure:
    """A row for each algorithm, so that long names fit a column."""
    ranked = sorted(zip(ranking.mean_ranks.values(), looks, strict=True))
    ranks, count = [rank for rank, _ in ranked], len(looks)
    # Without a significant Friedman test, no pair may be called different.
    reach = ranking.critical_difference if ranking.p is not None and ranking.p < ALPHA else count
    ends = [max(j for j in range(count) if ranks[j] - rank <= reach) for rank in ranks]
    groups = [(i, end) for i, end in enumerate(ends) if end > i and (i == 0 or end > ends[i - 1])]

    first_row = len(groups) * 0.4 + 0.7
    title = f"Mean rank over {ranking.cases} cases"
    figure, axes = new_axes(title, 0.5 + 0.19 * (first_row + count), width)
    rows = [first_row + n for n in range(count)]
    for row, (rank, look) in zip(rows, ranked, strict=True):
        axes.plot([rank, rank, 0], [0, row, row], color="#BBBBBB", linewidth=0.6)
        axes.plot(rank, row, **look.line(markerfacecolor="white"))
    for n, (first, last) in enumerate(groups, 1):
        ends_at = [ranks[first] - 0.02, ranks[last] + 0.02]
        axes.plot(ends_at, [n * 0.4] * 2, color="black", linewidth=2.5, solid_capstyle="butt")
    room = letters_in(0.45 * (width or WIDTH), text_size(figure))
    axes.set_yticks(rows, [f"{label(look.name, room)} ({rank:.2f})" for rank, look in ranked])
    axes.set(
        xlim=(0.85, count + 0.15),
        ylim=(rows[-1] + 0.5, 0),
        xticks=range(1, count + 1, 1 + count // 13),
        xlabel=f"mean rank (CD = {ranking.critical_difference:.2f})",
    )
    axes.tick_params(axis="y", length=0)
    axes.xaxis.tick_top()
    axes.xaxis.set_label_position("top")
    axes.spines[:].set_visible(False)
    axes.spines["top"].set_visible(True)
    return figure
