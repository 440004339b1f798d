"""Koha as the source of a sync."""

from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any

from django.utils import timezone
from django.utils.http import parse_http_date_safe

from ils.connection.sources import RECONCILE, Finding, Page
from ils.koha import changes, checks, intents
from ils.koha.client import TABLES, Koha
from ils.koha.reading import RECORDS_PER_PAGE, Reader, Unreadable
from ils.models import Connection, SendIntent
from records.record import RecordType

# Koha takes the time in a filter for its own local time, whatever zone is given.
OVERLAP = timedelta(days=1)


class KohaSource:
    record_types = (RecordType.AUTHORITY, RecordType.BIBLIO)

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def test(self) -> list[Finding]:
        with closing(Koha(self._connection)) as koha:
            return checks.findings(koha)

    def pages(self, position: dict[str, Any], *, complete: bool) -> Iterator[Page]:
        with closing(Koha(self._connection)) as koha:
            koha.sign_in()
            began, reader = _time_at(koha), Reader(koha)
            yield from _unheard_writes(reader)
            every_save = checks.tells_every_save(koha)
            if complete or "began" not in position:
                due = {kind: _all(koha, kind) for kind in self.record_types}
            else:
                due = _changed(reader, position, every_save=every_save)
            total = sum(map(len, due.values()))
            again: dict[str, list[int]] = {}
            for kind, numbers in due.items():
                for start in range(0, len(numbers), RECORDS_PER_PAGE):
                    found, unreadable = reader.many(kind, numbers[start : start + RECORDS_PER_PAGE])
                    if unreadable:
                        again[kind.value] = [*again.get(kind.value, ()), *unreadable]
                    problems = list(map(str, unreadable.values()))
                    yield Page([held.arrival for held in found], problems, total=total)
            reached = {"began": began.isoformat(), "unreadable": again}
            yield Page(
                [], position=reached | {RECONCILE: bool(again) or not every_save}, total=total
            )


def _time_at(koha: Koha) -> datetime:
    told = parse_http_date_safe(koha.date)
    return datetime.fromtimestamp(told, UTC) if told else timezone.now().replace(microsecond=0)


def _unheard_writes(reader: Reader) -> Iterator[Page]:
    """First, so that what an interrupted send wrote is not taken for somebody else's work."""
    for intent in SendIntent.objects.order_by("pk"):
        try:
            arrival = intents.settled(reader, intent)
        except Unreadable as error:
            yield Page([], [str(error)])
        else:
            yield Page([arrival] if arrival else [], keep=partial(intents.close, intent))


def _all(koha: Koha, kind: RecordType) -> list[int]:
    return [row[TABLES[kind].key] for row in koha.rows(TABLES[kind], {})]


def _changed(
    reader: Reader, position: dict[str, Any], *, every_save: bool
) -> dict[RecordType, list[int]]:
    since = (datetime.fromisoformat(position["began"]) - OVERLAP).isoformat()
    changed = {
        RecordType.AUTHORITY: changes.of_authorities(reader, since),
        RecordType.BIBLIO: changes.of_biblios(reader, since, every_save=every_save),
    }
    again = position.get("unreadable", {})
    return {kind: sorted(found.union(again.get(kind, ()))) for kind, found in changed.items()}
