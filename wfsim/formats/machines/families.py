"""Which types a pipeline that was recorded on ordinary x86 cores cannot simply be moved to."""

import re
from collections.abc import Mapping

from wfsim.formats.tables.units import is_missing, rough_number

BURSTABLE, OTHER_ARCHITECTURE, ACCELERATED = "burstable", "ARM or Mac", "with accelerators"

# Most lists have no column for these, so they are told by the names of AWS, Azure and Google Cloud.
_NAMES = {
    BURSTABLE: r"t\d[a-z]*\..+|standard_b\d.*|(e2|f1|g1)-(micro|small|medium)",
    OTHER_ARCHITECTURE: r"(a1|mac\d[\w-]*|[a-z]+\d+g[a-z]*)\..+|standard_[a-z]+\d+p[a-z]*_v\d+"
    r"|(t2a|c4a|n4a)-.+",
    ACCELERATED: r"(p|g|gr|f|vt|dl|inf|trn)\d[\w-]*\..+|standard_n[cdgpv].*|(a[2-4]x?|g[24])-.+",
}
_COUNTS = ("gpus", "gpu", "fpgas", "acceleratorcount")
_PROCESSORS = ("arch", "architecture", "physicalprocessor")
TELLING = (*_COUNTS, *_PROCESSORS, "acceleratorname")  # the columns that are read for this alone


def oddity(name: str, cells: Mapping[str, str]) -> str:
    """Empty for an ordinary type. `cells` are its row's, by their plain headings."""
    processor = " ".join(cells.get(key, "") for key in _PROCESSORS)
    by_cells = {
        BURSTABLE: "burst" in cells.get("vcpus", "") or rough_number(cells.get("vcpus", "")) < 1,
        OTHER_ARCHITECTURE: re.search(r"(?i)\b(arm|aarch|graviton|apple|ampere)", processor),
        ACCELERATED: any(rough_number(cells.get(key, "")) > 0 for key in _COUNTS)
        or not is_missing(cells.get("acceleratorname", "")),
    }
    odd = (kind for kind in _NAMES if by_cells[kind] or re.fullmatch(_NAMES[kind], name.lower()))
    return next(odd, "")
