"""What this app does for a batch that holds the library system's own records."""

from collections.abc import Iterator, Sequence

from catalog.models import CatalogRecord, LibrarySystem, RecordVersion, SystemRecord
from catalog.writer import Cause
from ils.refresh import exports, undoing
from ils.refresh.arrival import Arrival
from ils.refresh.following import follow
from ils.refresh.identifying import Identifier
from ils.refresh.reconciling import Reconciler
from ils.waiting.differences import waiting_links
from ils.waiting.downloads import Results
from imports.library_system import FOLLOWERS
from imports.models import Batch, Job
from matching.engine.evidence import Evidence, Point, Sought, Verdict
from records.merging.policies.library_system import Reconciled
from records.messages import Message
from records.reading import Entry
from records.record import Record

POINTS = 1000


def _arrival(record: Record, system: LibrarySystem, position: int | None = None) -> Arrival:
    return Arrival(record.record_type, system.number_in(record), record, position=position)


class SystemFollower:
    def identify(self, records: Sequence[Record]) -> list[Evidence]:
        system, label = LibrarySystem.current(), Message("number in the library system")
        arrivals = [_arrival(record, system) for record in records]
        found = Identifier(arrivals, system, match=True)
        held = CatalogRecord.objects.defer("data").in_bulk([e.pk for e in found.links if e])
        answers = []
        for place, (arrival, link) in enumerate(zip(arrivals, found.links, strict=True)):
            sought = (Sought(label, (arrival.number,)),)
            if place in found.likely:
                answers.append(Evidence(sought, (found.likely[place],), borderline=True))
            elif link and (row := held.get(link.pk)):
                point = Point(
                    label if link.number else Message("Dovetail mark"), POINTS, arrival.number
                )
                exact = Verdict(row.pk, row.control_number, row.digest, POINTS, (point,))
                answers.append(Evidence(sought, (found.verdicts.get(place, exact),)))
            else:
                answers.append(Evidence(sought))
        return answers

    def reconcile(self, pairs: Sequence[tuple[int, Record]]) -> list[Reconciled]:
        system = LibrarySystem.current()
        links = SystemRecord.objects.in_bulk({record_id for record_id, _record in pairs})
        reconciler = Reconciler(list(links.values()), system)
        return [
            reconciler.reconcile(links[n], record, _arrival(record, system))
            if n in links
            else Reconciled(record)
            for n, record in pairs
        ]

    def load(self, job: Job, entries: Sequence[Entry], cause: Cause) -> list[Entry]:
        system = LibrarySystem.current()
        arrivals = [_arrival(entry.record, system, entry.position) for entry in entries]
        followed = follow(job, arrivals, cause, tally=False, match=False)
        return exports.with_notes(job, entries, followed)

    def undone(self, batch: Batch, versions: Sequence[RecordVersion]) -> None:
        undoing.undone(batch, versions)

    def results(self, batch: Batch, person: str) -> Iterator[Record]:
        return Results(batch=batch, person=person).records()

    def waiting(self, batch: Batch) -> int:
        return waiting_links(batch).count()


FOLLOWERS.register("ils", SystemFollower())
