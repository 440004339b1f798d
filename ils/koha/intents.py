"""Finding out which writes Koha carried out. It has no key by which a write could be repeated.

An intent is stored before the writes to a record, and closed once Koha's version is followed.
"""

import re
from dataclasses import replace
from datetime import datetime, timedelta
from typing import TypedDict

from django.utils import timezone

from catalog.models import LibrarySystem, SystemRecord
from core.remote import http
from ils.koha import items, known
from ils.koha.client import TABLES, Koha, Row
from ils.koha.reading import RECORDS_PER_PAGE, Held, Reader
from ils.models import SendIntent, SentVersion
from ils.refresh.arrival import Arrival
from records.items.fields import item_number, items_of
from records.record import Field, Record, RecordType
from records.system import substance
from records.system.marks import marked_id

# Koha goes on with a request after its sender has gone.
SETTLING_SECONDS = 5.0


class ItemWrite(TypedDict):
    number: str
    """Empty until Koha has given one."""
    tag: str
    text: str
    sent: Row
    answered: bool


def item_write(item: Field, sent: Row, number: str = "") -> ItemWrite:
    return ItemWrite(number=number, tag=item.tag, text=item.text, sent=sent, answered=False)


def in_seconds(seconds: float) -> datetime:
    return timezone.now() + timedelta(seconds=seconds)


def settled(reader: Reader, intent: SendIntent) -> Arrival | None:
    """Koha's record, with whatever of ours it took. None if it was never created."""
    arrival, all_seen = _look(reader, intent)
    left = (intent.settles_at - timezone.now()).total_seconds()
    if all_seen or left <= 0:
        return arrival
    http.pause(left)
    return _look(reader, intent)[0]


def close(intent: SendIntent) -> None:
    """Call it in the transaction that follows the settled record."""
    SentVersion.objects.filter(record_id=intent.record_id, download=None).delete()
    SendIntent.objects.filter(pk=intent.record_id).delete()


def _look(reader: Reader, intent: SendIntent) -> tuple[Arrival | None, bool]:
    kind = RecordType(intent.record_type)
    held = reader.one(kind, intent.number) if intent.number else _by_mark(reader, intent)
    if held is None:
        return None, False
    if held.record is None:
        return held.arrival, True
    taken = _items_taken(held, intent.items)
    accepted = Record.unpack(intent.data) if intent.data else None
    arrival = replace(
        held.arrival, record_id=intent.record_id, accepted=accepted, accepted_items=taken
    )
    return arrival, len(taken) == len(intent.items)


def created_earlier(koha: Koha, intent: SendIntent, refusal: str) -> int | None:
    """The duplicate that Koha names, if it is this record, stored late after a lost reply."""
    if not (named := re.search(r"[0-9]{1,18}", refusal)):
        return None
    reader = Reader(koha)
    held = reader.one(RecordType(intent.record_type), int(named[0]))
    return held.number if _is_ours(held, intent, reader.system) else None


def _is_ours(held: Held, intent: SendIntent, system: LibrarySystem) -> bool:
    """A plugin may have taken the mark out. Then a record new to us that says the same will do."""
    if held.record is None:
        return False
    if mark := marked_id(held.record, system.token):
        return mark == intent.record_id
    numbered = SystemRecord.objects.filter(record_type=intent.record_type, number=str(held.number))
    if not intent.data or numbered.exists():
        return False
    ours = Record.unpack(intent.data)
    differing = substance.differences(ours, held.record, system.numbering_of(ours))
    return all(each.tag == "035" or each.tag.startswith("9") for each in differing)


def _by_mark(reader: Reader, intent: SendIntent) -> Held | None:
    """Raises `Unreadable` if a damaged record might be the one."""
    kind, doubt = RecordType(intent.record_type), None
    table = TABLES[kind]
    newer = [row[table.key] for row in reader.koha.rows(table, {}, after=intent.after)]
    for start in range(0, len(newer), RECORDS_PER_PAGE):
        found, unreadable = reader.many(kind, newer[start : start + RECORDS_PER_PAGE])
        doubt = doubt or next(iter(unreadable.values()), None)
        for held in found:
            if _is_ours(held, intent, reader.system):
                return held
    if doubt:
        raise doubt
    return None


def _items_taken(held: Held, writes: list[ItemWrite]) -> dict[str, Field]:
    if not writes:
        return {}
    earlier = known.versions(held.record_type, [held.number]).get(held.number)
    spoken_for = {*map(item_number, items_of(earlier) if earlier else ())}
    spoken_for.update(write["number"] for write in writes)
    taken = {}
    for write in writes:
        if write["number"]:
            row = held.rows.get(number := write["number"])
            found = (
                [number] if row and (write["answered"] or items.bears(row, write["sent"])) else []
            )
        else:
            free = [(n, row) for n, row in held.rows.items() if n not in spoken_for]
            tests = (items.bears, items.could_be)
            found = [n for test in tests for n, row in free if test(row, write["sent"])]
        if found:
            taken[found[0]] = Field(write["tag"], write["text"])
            spoken_for.add(found[0])
    return taken
