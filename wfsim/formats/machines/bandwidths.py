"""A square matrix of bandwidths: row i, column j is the bytes a second from VM i to VM j."""

import math

from wfsim.formats.machines.routes import linked_platform
from wfsim.formats.tables.labels import find_names, numbered_order, numbers_of
from wfsim.formats.tables.sheet import Sheet
from wfsim.formats.tables.square import square_of
from wfsim.formats.tables.table import reading
from wfsim.formats.tables.units import BYTE_RATE
from wfsim.formats.tables.vocabulary import Role, Spelling, TableKind
from wfsim.formats.text.places import fault
from wfsim.formats.text.remarks import Remarks
from wfsim.model.platform import VM, Platform
from wfsim.support.errors import WfsimError, few, located

_KIND = TableKind("matrix of bandwidths")
_RATE = Role("bandwidth", (Spelling("bandwidth|bw|link|rate|speed"),), BYTE_RATE)


def read_bandwidths(sheet: Sheet, name: str, remarks: Remarks) -> Platform:
    """A row named `Startup` gives each VM's latency."""
    with reading(sheet, _KIND, remarks) as table:
        square = square_of(table, _RATE, extra_row="startup", may_be_symmetric=True)
        count = len(square.cells)
        names = square.names or [f"vm-{number}" for number in range(count)]
        # A table of VMs may be square by chance, but then its diagonal is not blank.
        diagonal = [row[number] for number, row in enumerate(square.cells)]
        headings = sheet.header[-count:]
        is_named = numbers_of(headings) or (sheet.is_text(0) and find_names(names, sheet.header))
        if not is_named and not (len(set(diagonal)) == 1 and count > 1) and any(diagonal):
            raise WfsimError(f"{few(headings) or 'its columns'} do not look like VMs")

    order = numbered_order(names)
    with located("the row Startup"):
        vms = [
            VM(names[n], latency=square.extra[n] or None if square.extra else None) for n in order
        ]
    rates = {}
    for source, row in enumerate(order):
        for target, column in enumerate(order):
            rate = square.cells[row][column] or 0.0
            if source != target and not 0 < rate < math.inf:
                route = f"from {names[row]} to {names[column]}"
                raise fault(square.lines[row], f"the bandwidth {route} must be finite and above 0")
            if source != target:
                rates[source, target] = rate
    return linked_platform(vms, rates, name)
