"""Bringing back a version from a record's history, without doubling an item or a system number."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from django.db import transaction
from django.utils.translation import gettext as _

from catalog.history import ChangedSinceError, History, Version, save
from catalog.models import CatalogRecord, Index, Key, Ledger, LibrarySystem, Origin, SystemRecord
from catalog.writer import Cause
from core.registry import Registry
from records.messages import Message
from records.record import Record

# What the indexes that tell one item from another are called.
_ITEM_INDEXES = ("barcode", "itemnumber")


@dataclass(frozen=True, slots=True)
class Link:
    label: str
    url: str
    permission: str = "catalog.view_catalogrecord"


@dataclass(frozen=True, slots=True)
class Notice:
    """What a person must know before restoring, and where to go. If it `blocks`, they cannot."""

    sentence: str
    links: tuple[Link, ...] = ()
    blocks: bool = True


REMOVALS: Registry[Callable[[int], Iterable[Notice]]] = Registry()
"""Each says what it knows of where a removed record went."""


class BlockedError(Exception):
    """A notice blocks the restore."""


def whereabouts(history: History) -> list[Notice]:
    """Where the record went, if it has been removed and anybody knows."""
    finders = () if history.stored else REMOVALS.values()
    return [notice for find in finders for notice in find(history.record_id)]


@dataclass(frozen=True, slots=True)
class Restoration:
    """The text that restoring a version would save, and what is to be said about it."""

    record: Record
    notices: list[Notice]

    @classmethod
    def of(cls, history: History, record: Record) -> Restoration:
        merged = cls(record, whereabouts(history))
        if merged.blocked:
            return merged
        record, renumbered = _without_anothers_number(history, record)
        return cls(record, [*merged.notices, *_doubled_items(history, record), *renumbered])

    @property
    def blocked(self) -> bool:
        return any(notice.blocks for notice in self.notices)


@transaction.atomic
def restore(version: Version, seen: int | None, shown: int | None, person: str) -> bool:
    """Save the version again. False if nothing differs.

    `seen` and `shown` are the digests of the record and of the result that the person saw.
    """
    Ledger.lock()
    history = History.of(version.change.record_id)
    if history is None or version.after is None or history.digest != seen:
        raise ChangedSinceError
    restoration = Restoration.of(history, version.after)
    if restoration.blocked:
        raise BlockedError
    if restoration.record.digest != (shown or version.change.digest):
        raise ChangedSinceError
    note = Message("Restored version %(number)d", number=version.number)
    cause = Cause(person, note, origin=Origin.RESTORE)
    return save(history.record_id, restoration.record, seen, cause)


def items_held_elsewhere(record: Record, current: Record | None) -> dict[int, list[str]] | None:
    """By the record that has them, the barcodes and item numbers that `current` would gain.

    None if there are any to look for while their index is being rebuilt.
    """
    indexes = Index.objects.filter(name__in=_ITEM_INDEXES, record_type=record.record_type)
    shared: dict[int, list[str]] = {}
    for index in indexes.definitions():
        held = set(index.keys(current)) if current else set()
        gained = [key for key in index.keys(record) if key not in held]
        if gained and not index.ready:
            return None
        keys = Key.objects.filter(index_id=index.id, value__in=gained).order_by("value")
        for record_id, key in keys.values_list("record_id", "value"):
            shared.setdefault(record_id, []).append(f"{index.label} {key.upper()}")
    return shared


def _doubled_items(history: History, record: Record) -> Iterator[Notice]:
    """One for each other record that has an item which this one would gain."""
    shared = items_held_elsewhere(record, history.current)
    if shared is None:
        yield Notice(_("Its items cannot be checked until the indexes have been rebuilt."))
        return
    for row in CatalogRecord.objects.filter(pk__in=shared).defer("data").order_by("id"):
        sentence = _(
            "This version has items that are now on record %(id)d, “%(title)s”: %(items)s. "
            "Take them off that record first."
        ) % {"id": row.pk, "title": row, "items": ", ".join(shared[row.pk])}
        yield Notice(sentence, _link_to(row))


def _without_anothers_number(history: History, record: Record) -> tuple[Record, list[Notice]]:
    """The text with the record's present system number, if its own is now another record's."""
    numbering = LibrarySystem.current().numbering_of(record)
    if not numbering or not (number := numbering.read(record)):
        return record, []
    holder = SystemRecord.objects.filter(record_type=record.record_type, number=number)
    others = CatalogRecord.objects.exclude(pk=history.record_id).defer("data")
    if not (row := others.filter(pk__in=holder.values("id")).first()):
        return record, []
    sentence = _(
        "This version has the number %(number)s, which in the library system now belongs to "
        "“%(title)s”. It is restored without that number."
    ) % {"title": row, "number": number}
    own = numbering.fields(history.current) if history.current else []
    return numbering.with_fields(record, own), [Notice(sentence, _link_to(row), blocks=False)]


def _link_to(row: CatalogRecord) -> tuple[Link]:
    return (Link(_("Open that record"), row.get_absolute_url()),)
