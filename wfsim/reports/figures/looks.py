"""The colour, marker, dashes and hatch of each algorithm, and the colours of the task types."""

import zlib
from collections import Counter
from collections.abc import Collection
from typing import Any, NamedTuple

from matplotlib.patches import Patch

from wfsim.model.workflow import Workflow
from wfsim.reports.figures.style import Legend, label

# Okabe and Ito's colours and Paul Tol's, which colour-blind readers can tell apart. Grey print
# loses them, so each algorithm also has a marker, dashes and a hatch of its own.
_COLOURS = (
    *("#333333", "#D55E00", "#0072B2", "#009E73", "#E69F00"),
    *("#CC79A7", "#56B4E9", "#882255", "#999933", "#332288"),
)
_MARKERS = "so^vDx<+>h"
_MARKER_SIZES = {"s": 6.0, "o": 2.6, "D": 3.4, "+": 6.5, "h": 7.0}  # so that they nest
_DASHES = (
    *((4, 2), (), (6, 1.5, 1, 1.5), (2, 1.2), (8, 2)),
    *((4, 1, 1, 1, 1, 1), (3, 3), (1, 1), (8, 1.5, 2, 1.5), (6, 1, 6, 3)),
)
_HATCHES = ("", "", "/////", "\\\\\\\\\\", ".....", "xxxxx", "-----", "ooo", "|||||", "++++")
_TINTS = {
    "": 1.0,
    "/": 0.55,
    "\\": 0.04,
    ".": 0.45,
    "x": 0.15,
}  # by hatch: thin bars show little else
_USUAL = ("heft", "refine", "gwo", "igwo", "pso")  # these look the same in every study

# For task types, the commonest first. No two are of the same grey.
KIND_COLOURS = (
    *("#88CCEE", "#C8566B", "#E8D98A", "#117733", "#4FB3A1"),
    *("#2B1D78", "#EE9166", "#9C3F99", "#6B2E1A"),
)
_DARK_COLOURS = ("#C8566B", "#117733", "#2B1D78", "#9C3F99", "#6B2E1A")
OTHER = "other"
MEMORY_IN_USE, MEMORY_FREE = "#6F7C8A", "#EEF1F4"


class Look(NamedTuple):
    name: str  # as a legend shows it
    colour: str
    marker: str = ""
    dashes: tuple[float, ...] = ()
    hatch: str = ""

    def line(self, **changes: Any) -> dict[str, Any]:
        """Markers are hollow and the most broken line lies on top, so coinciding curves show."""
        return {
            "color": self.colour,
            "linestyle": (0, self.dashes) if self.dashes else "-",
            "linewidth": 1.1,
            "marker": self.marker,
            "markersize": _MARKER_SIZES.get(self.marker, 4.8),
            "markerfacecolor": "none",
            "markeredgewidth": 0.9,
            "zorder": 2 + sum(self.dashes[1::2]) / (sum(self.dashes) or 1),
            **changes,
        }

    def area(self) -> dict[str, Any]:
        face = (self.colour, _TINTS.get(self.hatch[:1], 0.3))
        return {"facecolor": face, "edgecolor": self.colour, "hatch": self.hatch, "linewidth": 0.6}


BOUND = Look("lower bound", "#888888", dashes=(1, 2))


def looks_of(labels: Collection[str]) -> dict[str, Look]:
    """A look follows from the label, and never from a result. `heft` has one as the baseline."""
    slots = {name: _USUAL.index(name) for name in ["heft", *labels] if name in _USUAL}
    count, spare = len(_COLOURS), range(len(_USUAL), len(_COLOURS))
    for name in sorted({*labels} - slots.keys()):
        start = zlib.crc32(name.encode(errors="replace")) % len(spare)
        wishes = (*spare[start:], *spare[:start], *range(len(slots) + 1))
        slots[name] = next(slot for slot in wishes if slot not in slots.values())
    return {
        name: Look(
            name,
            _COLOURS[slot % count],
            _MARKERS[(slot + slot // count) % count],
            _DASHES[(slot + 3 * (slot // count)) % count],
            _HATCHES[(slot + 3 * (slot // count)) % count],
        )
        for name, slot in slots.items()
    }


def kind_styles(workflow: Workflow) -> dict[str, tuple[str, str]]:
    """A colour and a hatch for each task type. When both run out, the rarest share `OTHER`."""
    counts = Counter(task.kind for task in workflow.tasks)
    kinds = [kind for kind, _ in counts.most_common(2 * len(KIND_COLOURS))]
    styles = {
        kind: (KIND_COLOURS[n % len(KIND_COLOURS)], "///" * (n // len(KIND_COLOURS)))
        for n, kind in enumerate(kinds)
    }
    ordered = {kind: styles[kind] for kind in counts if kind in styles}
    return ordered | ({OTHER: ("#BBBBBB", "")} if len(counts) > len(kinds) else {})


def kind_legend(styles: dict[str, tuple[str, str]]) -> Legend:
    return [
        (Patch(facecolor=colour, hatch=hatch, edgecolor="white"), label(kind or "task", 24))
        for kind, (colour, hatch) in styles.items()
    ]


def ink_on(colour: str) -> str:
    return "white" if colour in _DARK_COLOURS else "black"
