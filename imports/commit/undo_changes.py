"""The change that takes a version back.

That is the earlier text, unless the library system has since given its version of the record. Then
it is a merge, because a system rewrites dates, numbers and links in whatever it saves.
"""

from collections.abc import Sequence
from dataclasses import replace

from catalog.models import CatalogRecord, LibrarySystem, RecordVersion, SystemRecord
from catalog.system.versions import texts
from catalog.writer import Change, Known
from matching.contradictions import is_another_publication
from records.items import changes as items
from records.items.fields import item_number, items_of, with_items
from records.merging.policies.library_system import Reconciled, reconcile
from records.record import Record
from records.system import substance
from records.system.numbering import Numbering


class Undoing:
    """Versions of one batch, to be gone through newest first."""

    def __init__(self, versions: Sequence[RecordVersion]) -> None:
        self._system = LibrarySystem.current()
        ids = {version.record_id for version in versions}
        later = RecordVersion.objects.filter(
            record_id__in=ids, id__gt=min((v.pk for v in versions), default=0)
        )
        self._steps: dict[int, list[tuple[int, int]]] = {}
        by_system = later.filter(system_before__isnull=False).order_by("id")
        for record_id, pk, earlier in by_system.values_list("record_id", "id", "system_before"):
            self._steps.setdefault(record_id, []).append((pk, earlier or 0))
        self._echoes: dict[int, list[tuple[int, Record, int]]] = {}
        for echo in by_system.filter(echo=True, before__isnull=False) if self._steps else ():
            step = (echo.pk, Record.unpack(echo.before or b""), echo.digest or 0)
            self._echoes.setdefault(echo.record_id, []).append(step)
        overtaken = [version for version in versions if self.system_changed_since(version)]
        own = {version.record_id for version in versions if version.system_before}
        self._links = SystemRecord.objects.in_bulk(own.union(v.record_id for v in overtaken))
        held = CatalogRecord.objects.filter(pk__in={version.record_id for version in overtaken})
        self._now: dict[int, Record | None] = {row.pk: row.record for row in held}
        self._texts = texts(
            (version.record_id, each)
            for version in overtaken
            for each in (version.digest or 0, self._confirmed(version), self._first(version))
        )
        self._texts |= texts((n, step[2]) for n, steps in self._echoes.items() for step in steps)

    def system_changed_since(self, version: RecordVersion) -> bool:
        """Whether this is a change of ours, after which the library system gave its version."""
        steps = self._steps.get(version.record_id)
        return version.system_before is None and bool(steps and steps[-1][0] > version.pk)

    def change(self, version: RecordVersion) -> Change | None:
        """What to write. None if the system has changed the same thing, or reused the number."""
        record = None if version.before is None else Record.unpack(version.before)
        known = None
        if version.system_before is not None:
            if not (known := self._known(version, record)):
                return None
        elif self.system_changed_since(version):
            result = self._merged(version, record)
            if result.disputed or result.spared:
                return None
            record = self._now[version.record_id] = result.record
        return Change(record, version.record_id, version.position, known, undoes=version.pk)

    def _merged(self, version: RecordVersion, before: Record | None) -> Reconciled:
        now = self._now.get(version.record_id)
        made, confirmed, first = (
            self._texts.get((version.record_id, each))
            for each in (version.digest or 0, self._confirmed(version), self._first(version))
        )
        if now is None and before is None:
            return Reconciled(None)
        if (now is None) != (made is None):
            return Reconciled(now, ("LDR",))
        base, theirs = (made, now) if now else (first, confirmed)
        if theirs is None or base is None:
            return Reconciled(before)
        numbering = self._system.numbering_of(theirs)
        if now:
            base = self._as_stored(version, base, numbering)
        if before is None and numbering and numbering.read(base) != numbering.read(theirs):
            base = numbering.renumbered(base, [])
        result = reconcile(base, before, theirs, numbering, is_another=is_another_publication)
        if confirmed and result.record and _alike(result.record, confirmed, numbering):
            return replace(result, record=confirmed)
        return result

    def _as_stored(
        self, version: RecordVersion, made: Record, numbering: Numbering | None
    ) -> Record:
        """What the system's own rules made of the version when it was sent is nobody's edit."""
        for pk, sent, digest in self._echoes.get(version.record_id, ()):
            stored = self._texts.get((version.record_id, digest))
            if pk < version.pk or stored is None:
                continue
            known = set(map(item_number, items_of(sent)))
            fresh = [item for item in items_of(stored) if item_number(item) not in known]
            going = [item for item in items_of(sent) if not item_number(item)]
            mates = items.pair(going, fresh, made.flavour)
            if len(going) == len(fresh):
                left = (n for n in range(len(fresh)) if n not in mates.values())
                mates |= {n: next(left) for n in range(len(going)) if n not in mates}
            became = [(going[old], fresh[new]) for old, new in mates.items()]
            shelf = items_of(made)
            for old, new in became:
                if old in shelf:
                    shelf[shelf.index(old)] = new
            same = not substance.differences(made, sent, numbering)
            made = with_items(stored if same else made, shelf)
        return made

    def _known(self, version: RecordVersion, before: Record | None) -> Known | None:
        """What was known of the system before a change that followed it."""
        if not version.system_before:
            return Known(0)
        link = self._links[version.record_id]
        carried = self._system.number_in(before) if before else link.number or ""
        if version.digest is not None or not carried or link.clash:
            return Known(version.system_before, carried if carried == link.number else "")
        holders = SystemRecord.objects.filter(record_type=link.record_type, number=carried)
        if holders.exclude(pk=link.pk).exists():
            return None
        link.number = carried
        return Known(version.system_before, carried)

    def _confirmed(self, version: RecordVersion) -> int:
        return self._links[version.record_id].confirmed

    def _first(self, version: RecordVersion) -> int:
        """The system's version at the time of this one."""
        return next(earlier for pk, earlier in self._steps[version.record_id] if pk > version.pk)


def _alike(one: Record, other: Record, numbering: Numbering | None) -> bool:
    if substance.differences(one, other, numbering):
        return False
    return items.changes(items_of(one), items_of(other), one.flavour) == items.ItemChanges()
