"""Where each file lies, or is on its way to. Files are numbered across all workflows."""

from typing import NamedTuple

import simpy

from wfsim.model.parcels import Parcel


class Copy(NamedTuple):
    arrival: simpy.Event
    asked_at: float


class Files:
    def __init__(self, vms: int) -> None:
        self.copies: dict[tuple[int, int], Copy] = {}  # by file, and by VM or STORAGE
        self.promised: dict[tuple[int, int], float] = {}  # the size that a VM is going to ask for
        self.promises = [0] * vms  # how many each VM has had, which tells when estimates are stale
        self._count = 0

    def numbered(self, parcels: list[Parcel]) -> dict[int, Parcel]:
        first, self._count = self._count, self._count + len(parcels)
        return dict(enumerate(parcels, first))

    def copy_at(self, file: int, place: int) -> Copy | None:
        """A transfer that was given up leaves none."""
        copy = self.copies.get((file, place))
        return copy if copy and (not copy.arrival.triggered or copy.arrival.ok) else None
