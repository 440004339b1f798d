"""Files of what waits to go back, and a person's word that one has been loaded."""

from collections.abc import Iterator
from hashlib import sha256

from django.db import transaction
from django.db.models import Count, F, Q, QuerySet
from django.utils import timezone

from catalog.models import Ledger, LibrarySystem, SystemRecord
from catalog.system.models import ABSENT
from catalog.system.versions import texts
from core.db import bulk
from ils.models import Download, Part, SentVersion
from ils.waiting import parts
from ils.waiting.differences import CHUNK, Difference, differences
from ils.waiting.dispatches import note_versions
from imports.models import Batch
from imports.refusal import Refusal
from records.messages import Message
from records.record import Flavour, Record, RecordType


class Results:
    """One part of what waits. Read `records` or `lines` to the end, and `download` is noted.

    A system takes one kind of record at a time, so `record_type` and `flavour` can narrow it.
    """

    def __init__(
        self,
        part: Part = Part.ALL,
        batch: Batch | None = None,
        person: str = "",
        record_type: RecordType | None = None,
        flavour: Flavour | None = None,
    ) -> None:
        if LibrarySystem.current().public_view:
            raise Refusal(
                Message(
                    "The records came from an OAI-PMH feed, which may hide fields that loading "
                    "these would then remove. An administrator must first confirm, on the "
                    "connection's page, that the feed is complete."
                )
            )
        self.part, self.batch, self.person = part, batch, person
        self.record_type, self.flavour = record_type, flavour
        self.download: Download | None = None
        self.repeated = 0
        """How many of its new records, or new items, are in another download that is not marked."""
        self.left_out = 0
        """How many waiting records this file says nothing of."""

    @property
    def stem(self) -> str:
        kind = "-authorities" if self.record_type is RecordType.AUTHORITY else ""
        return f"{timezone.localtime():%Y%m%d-%H%M}-{self.part.value}{kind}"

    def records(self) -> Iterator[Record]:
        return (parts.record_for(each, self.part) for each in self._due())

    def lines(self) -> Iterator[str]:
        return (line for each in self._due() for line in parts.lines_for(each, self.part))

    def _due(self) -> Iterator[Difference]:
        versions, doubling = [], set()
        for each in differences(self.batch):
            record = each.ours or each.theirs
            fits = self.flavour in (None, record and record.flavour)
            if fits and self.record_type in (None, each.record_type):
                if self.part in parts.parts_of(each):
                    versions.append((each.record_id, each.link.ours))
                    if self.part not in (Part.CHANGED, Part.UPDATED_ITEMS) and (
                        each.is_new or each.new_items
                    ):
                        doubling.add(each.record_id)
                    yield each
                else:
                    self.left_out += 1
        if versions:
            self.download = self._noted(versions)
            others = SentVersion.objects.filter(
                download__part__in=[Part.NEW, Part.NEW_ITEMS, Part.ALL], download__loaded_at=None
            )
            earlier = others.exclude(download=self.download).values_list("record_id", flat=True)
            self.repeated = len(doubling.intersection(earlier))

    @transaction.atomic
    def _noted(self, versions: list[tuple[int, int]]) -> Download:
        """The same file, fetched again, is the same download."""
        fingerprint = sha256(repr(versions).encode()).hexdigest()
        same = Download.objects.filter(part=self.part, fingerprint=fingerprint, loaded_at=None)
        if (earlier := same.first()) and earlier.lines.count() == len(versions):
            return earlier
        download = Download.objects.create(
            part=self.part,
            batch_id=self.batch.pk if self.batch else None,
            fingerprint=fingerprint,
            total=len(versions),
            person=self.person,
        )
        note_versions(versions, download)
        return download


def with_standing() -> QuerySet[Download]:
    """Each with `unconfirmed`: how many of its records no refresh has settled."""
    return Download.objects.annotate(
        unconfirmed=Count("lines", filter=Q(lines__settled_by=None))
    ).order_by("-id")


@transaction.atomic
def mark_loaded(download: Download, person: str = "") -> None:
    """Its records wait no longer, unless they have changed since. A refresh confirms it."""
    Ledger.lock()
    unmarked = Download.objects.filter(pk=download.pk, loaded_at=None)
    if unmarked.update(loaded_at=timezone.now(), loaded_by=person):
        assume_loaded(list(download.lines.values_list("record_id", flat=True)))
    download.refresh_from_db()


@transaction.atomic
def unmark(download: Download) -> None:
    """It was not loaded after all."""
    Ledger.lock()
    marked = Download.objects.filter(pk=download.pk).exclude(loaded_at=None)
    if marked.update(loaded_at=None, loaded_by=""):
        assume_loaded(list(download.lines.values_list("record_id", flat=True)))
    download.refresh_from_db()


def assume_loaded(ids: list[int]) -> None:
    """Work out what the system has from all the loaded downloads, in the order they were made."""
    system = LibrarySystem.current()
    for start in range(0, len(ids), CHUNK):
        chunk = ids[start : start + CHUNK]
        SystemRecord.objects.filter(pk__in=chunk).update(held=F("confirmed"), assumed=None)
        loaded = SentVersion.objects.filter(record_id__in=chunk, download__loaded_at__isnull=False)
        lines = list(loaded.order_by("id").values_list("record_id", "digest", "download__part"))
        links = SystemRecord.objects.in_bulk({line[0] for line in lines})
        found = texts([*((n, e.confirmed) for n, e in links.items()), *(e[:2] for e in lines)])
        held = {n: found.get((n, link.confirmed)) for n, link in links.items()}
        for record_id, digest, part in lines:
            sent = found.get((record_id, digest))
            numbering = system.numbering_of(sent) if sent else None
            held[record_id] = parts.once_loaded(held[record_id], sent, Part(part), numbering)
        rows = [
            (ABSENT, None, n)
            if record is None
            else (record.digest, None if (n, record.digest) in found else record.pack(), n)
            for n, record in held.items()
        ]
        bulk.update(SystemRecord, ("held", "assumed"), rows)
