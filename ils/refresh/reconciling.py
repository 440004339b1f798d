"""Gathering the versions from which a record and the system's version of it are reconciled."""

from collections.abc import Sequence

from catalog.models import LibrarySystem, SystemRecord
from catalog.system.models import ABSENT
from catalog.system.versions import texts
from ils.models import SentVersion
from ils.refresh.arrival import Arrival
from matching.contradictions import is_another_publication
from records.items.fields import without_items
from records.merging.policies.library_system import Reconciled, reconcile
from records.record import Record
from records.system import substance


class Reconciler:
    def __init__(self, links: Sequence[SystemRecord], system: LibrarySystem) -> None:
        self._system = system
        self._sent: dict[int, list[SentVersion]] = {}
        lines = SentVersion.objects.filter(record_id__in=[link.pk for link in links])
        for line in lines.order_by("-id"):
            self._sent.setdefault(line.record_id, []).append(line)
        removals = SentVersion.loaded_removals().filter(record_id__in=list(self._sent))
        self._removals = set(removals.values_list("id", flat=True))
        self._texts = texts(
            (link.pk, digest)
            for link in links
            for digest in (link.ours, link.confirmed, *(e.digest for e in self._lines(link)))
        )

    def _lines(self, link: SystemRecord) -> list[SentVersion]:
        return self._sent.get(link.pk, [])

    def ours(self, link: SystemRecord) -> Record | None:
        return self._texts.get((link.pk, link.ours))

    def base(self, link: SystemRecord) -> Record | None:
        return self._texts.get((link.pk, link.confirmed))

    def is_older(self, link: SystemRecord, theirs: Record) -> bool:
        """Than the version that the system last showed. A date that we sent it says nothing."""
        base, now = self.base(link), theirs.control("005")[:14]
        was = base.control("005")[:14] if base else ""
        sent = filter(None, (self._texts.get((link.pk, e.digest)) for e in self._lines(link)))
        echoed = now in (each.control("005")[:14] for each in sent)
        return was.isdigit() and now.isdigit() and now < was and not echoed

    def reconcile(self, link: SystemRecord, theirs: Record, arrival: Arrival) -> Reconciled:
        digests = dict.fromkeys(line.digest for line in self._lines(link))
        sent = list(filter(None, (self._texts.get((link.pk, each)) for each in digests)))
        if link.ours == link.confirmed != ABSENT and not sent and not arrival.accepted:
            return Reconciled(theirs)
        ours, base = self.ours(link), self.base(link)
        numbering = self._system.numbering_of(theirs)
        if numbering and base is None:
            # What a new record was sent with, or would be.
            sent = [numbering.renumbered(each, []) for each in sent]
            ours = ours and (numbering.renumbered(ours, []) if sent else ours)
        # After a write, the arrival itself says which items the system took from it.
        filed = (self._texts.get((link.pk, e.digest)) for e in self._lines(link) if e.download_id)
        result = reconcile(
            base,
            ours,
            theirs,
            numbering,
            sent=sent,
            sent_with_items=list(filter(None, filed)) if arrival.record_id else None,
            accepted=arrival.accepted,
            accepted_items=arrival.accepted_items,
            is_another=is_another_publication,
        )
        if base and result.record and not result.disputed and link.held == link.ours:
            # It was marked as loaded, and the system has saved the record since, but without it.
            # Either somebody there took our change out, or the export is older than the load.
            missing = substance.differences(result.record, theirs, numbering)
            saved = without_items(base) != without_items(theirs)
            if missing and saved and link.held != link.confirmed:
                return Reconciled(theirs, tuple(sorted({f.tag for f in missing})), result.record)
        return result

    def loaded_removals(self, link: SystemRecord) -> list[int]:
        """The ids of the record's `SentVersion.loaded_removals`, newest first."""
        return [line.pk for line in self._lines(link) if line.pk in self._removals]

    def shown(self, link: SystemRecord, theirs: Record | None, result: Record | None) -> list[int]:
        """The ids of the sent versions that the system has now shown, or that no longer matter."""
        lines = self._lines(link)
        if theirs is None or result == theirs:
            return [line.pk for line in lines]
        numbering = self._system.numbering_of(theirs)
        for place, line in enumerate(lines):
            sent = self._texts.get((link.pk, line.digest))
            if sent and reconcile(self.base(link), sent, theirs, numbering, sent=[sent]) == (
                Reconciled(theirs)
            ):
                return [each.pk for each in lines[place:]]
        return []
