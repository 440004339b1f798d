"""Which of Koha's records have changed since a time. No one of its lists tells all."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress

from core.remote.errors import RemoteError
from ils.koha import gaps, known
from ils.koha.checks import SAVED
from ils.koha.client import AUTHORITIES, BIBLIOS, DELETED_BIBLIOS, ITEMS, Refused, Row
from ils.koha.reading import RECORDS_PER_PAGE, Reader
from records.messages import Message
from records.record import RecordType

FEW = 20


def of_authorities(reader: Reader, since: str) -> set[int]:
    rows = reader.koha.rows(AUTHORITIES, {"me.modified_date": {">=": since}})
    changed = {row[AUTHORITIES.key] for row in rows}
    held = known.numbers(RecordType.AUTHORITY)
    gone = set(gaps.missing(reader.koha, AUTHORITIES, sorted(changed.union(held))))
    _doubt_if_many(gone, held)
    return changed | gone


def of_biblios(reader: Reader, since: str, *, every_save: bool) -> set[int]:
    koha, recent = reader.koha, {">=": since}
    changed = {row[BIBLIOS.key] for row in koha.rows(BIBLIOS, {"me.timestamp": recent})}
    if every_save:
        changed.update(_saved(reader, {SAVED: recent}))
    held = known.numbers(RecordType.BIBLIO)
    changed.update(_with_changed_items(reader, recent, known.shelves(held)))
    gone = set(gaps.missing(koha, BIBLIOS, sorted(changed.union(held))))
    attested: set[int] = set()
    # Older releases lack this list, or cannot filter it.
    with suppress(Refused):
        rows = koha.rows(DELETED_BIBLIOS, {"me.deleted_on": recent})
        attested.update(row[BIBLIOS.key] for row in rows)
    _doubt_if_many(gone - attested, held)
    return changed | gone | attested.intersection(held)


def _doubt_if_many(gone: set[int], held: Sequence[int]) -> None:
    if len(gone) > max(FEW, len(held) // 10):
        raise RemoteError(
            Message(
                "Koha lacks %(count)d of our %(held)d numbered records, and does not list them as "
                "deleted, so none was removed. If it is the right Koha, sync completely.",
                count=len(gone),
                held=len(held),
            )
        )


def _with_changed_items(reader: Reader, recent: Row, shelves: known.Shelves) -> Iterator[int]:
    """The records that have gained, changed or lost an item."""
    touched = set()
    for row in reader.koha.rows(ITEMS, {"me.timestamp": recent}):
        touched.add(row[ITEMS.key])
        if isinstance(row.get(BIBLIOS.key), int):
            yield row[BIBLIOS.key]
    touched.update(gaps.missing(reader.koha, ITEMS, sorted(touched.union(shelves.items))))
    for item in touched:
        place = bisect_left(shelves.items, item)
        while place < len(shelves.items) and shelves.items[place] == item:
            yield shelves.biblios[place]
            place += 1


def _saved(reader: Reader, where: Row) -> Iterator[int]:
    """This filter works only on lists of MARC, and one damaged record fails such a list."""
    last = 0
    while True:
        onwards = {BIBLIOS.column: {">": last}}
        numbers = _listed(reader, where | onwards)
        if numbers is None or min(numbers, default=last + 1) <= last:
            numbers = reader.koha.numbers(BIBLIOS, onwards, RECORDS_PER_PAGE)
            yield from _among(reader, where, numbers)
        else:
            yield from numbers
        if len(numbers) < RECORDS_PER_PAGE or numbers[-1] <= last:
            return
        last = numbers[-1]


def _among(reader: Reader, where: Row, numbers: Sequence[int]) -> Sequence[int]:
    if not numbers:
        return ()
    found = _listed(reader, where | {BIBLIOS.column: {"-in": list(numbers)}})
    return found if found is not None and set(found) <= set(numbers) else numbers


def _listed(reader: Reader, where: Row) -> list[int] | None:
    with suppress(Refused):
        if (page := reader.listed(RecordType.BIBLIO, where)) is not None:
            return list(page)
    return None
