"""Where each file of a workflow's run lies, or is on its way to."""

from collections import Counter
from typing import NamedTuple

import simpy


class Copy(NamedTuple):
    arrival: simpy.Event
    asked_at: float


class Files:
    def __init__(self) -> None:
        self.copies: dict[tuple[int, int], Copy] = {}  # by file, and by VM or STORAGE
        self.promised: dict[tuple[int, int], float] = {}  # the size that a VM is going to ask for
        self.promises: Counter[int] = Counter()  # to each VM, which tells when estimates are stale

    def copy_at(self, file: int, place: int) -> Copy | None:
        """A transfer that was given up leaves none."""
        copy = self.copies.get((file, place))
        return copy if copy and (not copy.arrival.triggered or copy.arrival.ok) else None

    def forget(self, vm: int) -> None:
        """All that a VM held or was promised."""
        for known in (self.copies, self.promised):
            for key in [key for key in known if key[1] == vm]:
                del known[key]
        self.promises[vm] += 1
