"""Koha's records, put together with their items as its export would have them."""

import io
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from catalog.models import LibrarySystem
from core.remote.http import RemoteError, Reply
from ils.koha import items, known
from ils.koha.client import ITEMS, MARCXML, TABLES, Koha, Refused, Row
from ils.refresh.arrival import Arrival
from records import reading
from records.items.fields import item_number, items_of, with_items, without_items
from records.messages import Message, joined
from records.record import Record, RecordType

RECORDS_PER_PAGE = 100


class Unreadable(RemoteError):
    """One record cannot be had. The others can."""

    def __init__(self, record_type: RecordType, number: int, cause: object) -> None:
        if record_type is RecordType.BIBLIO:
            place = Message("Koha's record %(number)d cannot be read.", number=number)
        else:
            place = Message("Koha's authority record %(number)d cannot be read.", number=number)
        super().__init__(joined([place, cause, Message("Open it in Koha, and repair it there.")]))


@dataclass(frozen=True, slots=True)
class Held:
    """`record` is None if Koha has deleted it. `rows` are its items, by number."""

    record_type: RecordType
    number: int
    record: Record | None
    rows: Mapping[str, Row] = field(default_factory=dict)

    @property
    def arrival(self) -> Arrival:
        return Arrival(self.record_type, str(self.number), self.record)


class Reader:
    def __init__(self, koha: Koha) -> None:
        self.koha = koha
        self.system = LibrarySystem.current()

    def one(self, record_type: RecordType, number: int) -> Held:
        return self._with_items(record_type, {number: self._single(record_type, number)})[0]

    def many(
        self, record_type: RecordType, numbers: Sequence[int]
    ) -> tuple[list[Held], dict[int, Unreadable]]:
        """At most a page of numbers, in order. One damaged record fails a list, but not this."""
        found: dict[int, Record | None] = {}
        unreadable = {}
        with suppress(Refused):
            listed = self.listed(record_type, {TABLES[record_type].column: {"-in": list(numbers)}})
            if listed and listed.keys() <= set(numbers):
                found.update(listed)
        for number in (each for each in numbers if each not in found):
            try:
                found[number] = self._single(record_type, number)
            except Unreadable as error:
                unreadable[number] = error
        return self._with_items(record_type, dict(sorted(found.items()))), unreadable

    def listed(self, record_type: RecordType, where: Row) -> dict[int, Record] | None:
        """The first page by number, or None if the records' own numbers cannot be relied on."""
        table = TABLES[record_type]
        records = _parsed(self.koha.page(table, where, RECORDS_PER_PAGE, accept=MARCXML))
        if records is None or any(each.record_type is not record_type for each in records):
            return None
        carried = list(map(int, filter(known.is_number, map(self.system.number_in, records))))
        if len(carried) != len(records) or carried != sorted(set(carried)):
            return None
        return dict(zip(carried, records, strict=True))

    def _single(self, record_type: RecordType, number: int) -> Record | None:
        path = f"{TABLES[record_type].path}/{number}"
        try:
            records = _parsed(self.koha.call("GET", path, headers={"Accept": MARCXML}))
        except Refused as refusal:
            if refusal.absent:
                return None
            raise Unreadable(record_type, number, refusal) from None
        if not records or len(records) > 1:
            raise Unreadable(
                record_type, number, Message("The reply is not one sound MARCXML record.")
            )
        if records[0].record_type is not record_type:
            raise Unreadable(
                record_type, number, Message("Its leader gives another type of record.")
            )
        return records[0]

    def _with_items(self, record_type: RecordType, found: dict[int, Record | None]) -> list[Held]:
        rows: dict[int, dict[str, Row]] = {number: {} for number in found if found[number]}
        if record_type is not RecordType.BIBLIO or not rows:
            return [Held(record_type, number, record) for number, record in found.items()]
        # A record's own list of items also holds those of its hosts.
        for row in self.koha.rows(ITEMS, {"me.biblio_id": {"-in": list(rows)}}):
            rows.get(row.get("biblio_id", 0), {})[str(row["item_id"])] = row
        earlier = known.versions(record_type, rows)
        return [
            Held(
                record_type,
                number,
                _assembled(record, rows[number], earlier.get(number)),
                rows[number],
            )
            if record
            else Held(record_type, number, None)
            for number, record in found.items()
        ]


def _assembled(record: Record, rows: Mapping[str, Row], earlier: Record | None) -> Record:
    """Items keep the places that they had, so that an export and a sync give one text."""
    had = {item_number(item): item for item in items_of(earlier)} if earlier else {}
    order = [*(number for number in had if number in rows), *(n for n in rows if n not in had)]
    shelf = [items.as_field(rows[number], record.flavour, had.get(number)) for number in order]
    if earlier and shelf == items_of(earlier) and without_items(record) == without_items(earlier):
        return earlier
    return with_items(record, shelf)


def _parsed(reply: Reply) -> list[Record] | None:
    try:
        entries = list(reading.read(io.BytesIO(reply.body), format="marcxml", encoding="utf-8"))
    except reading.UnreadableFile:
        is_empty_list = b"collection" in reply.body and b"record" not in reply.body
        return [] if is_empty_list or not reply.body.strip() else None
    records = [each.record for each in entries if isinstance(each, reading.Entry)]
    return records if len(records) == len(entries) else None
