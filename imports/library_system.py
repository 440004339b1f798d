"""What a batch needs from the package that follows the library system, which it may not import."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from catalog.models import RecordVersion
from catalog.writer import Cause
from core.registry import Registry
from imports.models import Batch, Job
from matching.engine.evidence import Evidence
from records.merging.policies.library_system import Reconciled
from records.reading import Entry
from records.record import Record


class Follower(Protocol):
    def identify(self, records: Sequence[Record]) -> list[Evidence]:
        """Which of ours each is, for records that carry their number."""

    def reconcile(self, pairs: Sequence[tuple[int, Record]]) -> list[Reconciled]:
        """What each of these records of ours would become, given the system's version."""

    def load(self, job: Job, entries: Sequence[Entry], cause: Cause) -> list[Entry]:
        """Follow numbered records. Returns the entries, with any further warnings."""

    def undone(self, batch: Batch, versions: Sequence[RecordVersion]) -> None:
        """These versions, which followed the system, have been taken back."""

    def results(self, batch: Batch, person: str) -> Iterator[Record]:
        """What the system lacks of the batch's work. Raises `Refusal` if that may not leave."""

    def waiting(self, batch: Batch) -> int:
        """How many of the batch's records the system does not have as they now are."""


FOLLOWERS: Registry[Follower] = Registry("follower")


def follower() -> Follower:
    return FOLLOWERS["ils"]
