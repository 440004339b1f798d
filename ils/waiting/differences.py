"""How each record differs from the version that the library system has."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from django.db.models import F

from catalog.models import LibrarySystem, RecordVersion, SystemRecord
from catalog.system.models import ABSENT, SystemRecordQuerySet
from catalog.system.versions import texts
from ils.models import SentVersion
from imports.models import Batch, DuplicateMember
from records.items import changes as items
from records.items.fields import item_number, items_of, with_items, without_number
from records.record import Field, Flavour, Record, RecordType
from records.system import substance
from records.system.marks import marked

CHUNK = 500


@dataclass(frozen=True, slots=True)
class Difference:
    """`theirs` is None if the system lacks the record, or if its version is not known.

    `updated_items` pairs the system's with ours. `moved_items` come with a merged duplicate, and
    `merged_into` is the number of the record that this one was merged into.
    """

    link: SystemRecord
    system: LibrarySystem
    ours: Record | None
    theirs: Record | None
    described: bool = False
    new_items: tuple[Field, ...] = ()
    updated_items: tuple[tuple[Field, Field], ...] = ()
    removed_items: tuple[Field, ...] = ()
    moved_items: tuple[Field, ...] = ()
    merged_into: str = ""

    @property
    def record_id(self) -> int:
        return self.link.pk

    @property
    def record_type(self) -> RecordType:
        return RecordType(self.link.record_type)

    @property
    def number(self) -> str:
        return self.link.system_number

    @property
    def is_new(self) -> bool:
        return self.link.held == ABSENT

    @property
    def is_removed(self) -> bool:
        return self.ours is None

    @property
    def unnumbered(self) -> bool:
        """The system has the record, but under no number that we know."""
        return not self.is_new and not self.number

    @property
    def awaits_number(self) -> bool:
        """It went out as new. Until a refresh brings its number, sending it would double it."""
        return self.unnumbered and self.link.confirmed == ABSENT

    def outgoing(self, items: Sequence[Field] = ()) -> Record:
        """Ours with only these items, and with the system's own number or else our mark."""
        if self.ours is None:
            raise ValueError(f"Record {self.record_id} has been removed.")
        shelf = [without_number(item) if item in self.new_items else item for item in items]
        record = self.ours if shelf == items_of(self.ours) else with_items(self.ours, shelf)
        numbering = self.system.numbering_of(record)
        if numbering is None:
            return record
        if self.number and not self.is_new:
            own = numbering.fields(self.theirs or record)
            return numbering.stamped(numbering.renumbered(record, own), self.number)
        if record.flavour is Flavour.PICA:
            return record
        if self.theirs and self.unnumbered:
            # A load is the system's own export, so whatever it had in these fields is the system's.
            record = numbering.renumbered(
                record, [] if self.link.clash else numbering.fields(self.theirs)
            )
        else:
            record = numbering.renumbered(record, [])
        return marked(record, self.system.token, self.record_id)


def waiting_links(batch: Batch | None = None) -> SystemRecordQuerySet:
    """With a batch, those that it or its undoing touched."""
    links = SystemRecord.objects.waiting()
    if batch is None:
        return links
    return links.filter(pk__in=RecordVersion.objects.filter(batch_id=batch.pk).values("record_id"))


def differences(
    batch: Batch | None = None, ids: Collection[int] | None = None
) -> Iterator[Difference]:
    """In the order of our record numbers."""
    links = waiting_links(batch) if ids is None else waiting_links(batch).filter(pk__in=ids)
    due = list(links.order_by("id").values_list("id", flat=True))
    if not due:
        return
    system, merges = LibrarySystem.current(), _Merges()
    for start in range(0, len(due), CHUNK):
        rows = waiting_links().filter(pk__in=due[start : start + CHUNK]).order_by("id")
        chunk = list(rows)
        found = texts((link.pk, each) for link in chunk for each in (link.ours, link.held))
        removals = SentVersion.loaded_removals().filter(record_id__in=[link.pk for link in chunk])
        lapsed = set(removals.values_list("record_id", flat=True))
        for link in chunk:
            if link.pk in lapsed and link.ours != ABSENT:
                # As it will stand once a refresh has confirmed the removal. It is not saved.
                link.number, link.confirmed = None, ABSENT
            theirs = (
                Record.unpack(link.assumed) if link.assumed else found.get((link.pk, link.held))
            )
            yield _difference(link, system, found.get((link.pk, link.ours)), theirs, merges)


def _difference(
    link: SystemRecord,
    system: LibrarySystem,
    ours: Record | None,
    theirs: Record | None,
    merges: _Merges,
) -> Difference:
    if ours is None:
        keeper = merges.keeper_numbers.get(link.pk, "")
        going = tuple(items_of(theirs)) if theirs and not keeper else ()
        return Difference(link, system, None, theirs, removed_items=going, merged_into=keeper)
    if theirs is None:
        fresh = [item for item in items_of(ours) if link.held == ABSENT or not item_number(item)]
        return Difference(link, system, ours, None, True, tuple(fresh))
    shelf = items.changes(items_of(theirs), items_of(ours), ours.flavour)
    moving = merges.item_numbers.get(link.pk, set())
    numbering = system.numbering_of(ours)
    described = (
        shelf == items.ItemChanges()
        or ours.leader != theirs.leader
        or substance.description(ours, numbering) != substance.description(theirs, numbering)
    )
    return Difference(
        link,
        system,
        ours,
        theirs,
        described,
        new_items=tuple(item for item in shelf.new if item_number(item) not in moving),
        updated_items=shelf.updated,
        removed_items=shelf.removed,
        moved_items=tuple(item for item in shelf.new if item_number(item) in moving),
    )


class _Merges:
    """The duplicates merged here that the system was last seen to have still."""

    def __init__(self) -> None:
        removed = SystemRecord.objects.numbered().filter(ours=ABSENT)
        members = DuplicateMember.objects.filter(
            record_id__in=removed.values("id"), included=True, group__merged=True
        ).exclude(record_id=F("group__keeper_id"))
        keepers = dict(members.order_by("id").values_list("record_id", "group__keeper_id"))
        self.keeper_numbers: dict[int, str] = {}
        self.item_numbers: dict[int, set[str]] = {}
        links = SystemRecord.objects.in_bulk({*keepers, *keepers.values()}) if keepers else {}
        for record_id in keepers:
            keeper, passed = record_id, set()
            while keeper in keepers and keeper not in passed:
                passed.add(keeper)
                keeper = keepers[keeper] or 0
            if keeper not in links or not links[keeper].system_number or not links[keeper].ours:
                continue
            self.keeper_numbers[record_id] = links[keeper].system_number
            for record in texts([(record_id, links[record_id].confirmed)]).values():
                numbers = filter(None, map(item_number, items_of(record)))
                self.item_numbers.setdefault(keeper, set()).update(numbers)
