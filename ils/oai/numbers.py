"""Which of the system's records each item of a feed is.

A deletion gives only an identifier. Its last part is usually the system's number, but in some feeds
it is another record's, so it is believed only in a feed where the two have always agreed.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

from catalog.models import LibrarySystem
from ils.connection.sources import Page
from ils.models import OaiIdentifier
from ils.oai.replies import LONGEST_IDENTIFIER, Item, Listing
from ils.refresh.arrival import Arrival
from records.messages import Message, cleaned
from records.record import RecordType

CHUNK = 500


def last_part(identifier: str) -> str:
    return re.split(r"[:/]", identifier)[-1]


class Numbers:
    """For one harvest. `agree` is None until a record has been seen."""

    def __init__(self, agree: bool | None, quoted: Callable[[str], str]) -> None:
        self.agree = agree
        self.quoted = quoted
        self.system = LibrarySystem.current()
        self.types: Counter[str] = Counter()
        self.unplaced: dict[str, None] = {}

    def page(self, listing: Listing) -> Page:
        items = {item.identifier: item for item in listing.items}
        number_in = self.system.number_in
        own = {name: number_in(item.record) for name, item in items.items() if item.record}
        if own:
            agree = all(number in ("", last_part(name)) for name, number in own.items())
            self.agree = agree and self.agree is not False
        arrivals, problems, rows = [], [], []
        for name, item in items.items():
            self.unplaced.pop(name, None)
            if item.record is None:
                problems += [self._sentence(item, item.problem)] if item.problem else []
                continue
            number = own[name] or (last_part(name) if self.agree else "")
            if not 0 < len(number) <= LONGEST_IDENTIFIER:
                problems.append(self._sentence(item, Message("it has no usable system number")))
                continue
            kind = item.record.record_type
            self.types[kind] += 1
            arrivals.append(Arrival(kind, number, item.record))
            rows.append(OaiIdentifier(identifier=name, record_type=kind, number=number))
        gone = [name for name, item in items.items() if not (item.record or item.problem)]
        arrivals += self._deletions(gone, rows)
        return Page(arrivals, problems, total=listing.size, keep=partial(_keep, rows, gone))

    def late_deletions(self, record_type: str) -> Iterator[Page]:
        """Those of records never seen in the feed, which wait until the whole list has agreed."""
        numbers = list(filter(None, map(last_part, self.unplaced))) if self.agree else []
        for start in range(0, len(numbers), CHUNK):
            chunk = numbers[start : start + CHUNK]
            live = _held(chunk, apart_from=[])
            kind = RecordType(record_type)
            yield Page([Arrival(kind, each, None) for each in chunk if (kind, each) not in live])

    def _deletions(self, gone: list[str], arriving: list[OaiIdentifier]) -> list[Arrival]:
        known = OaiIdentifier.objects.in_bulk(gone, field_name="identifier")
        self.unplaced |= dict.fromkeys(name for name in gone if name not in known)
        # A record that is published again under a new identifier has not gone.
        live = _held([row.number for row in known.values()], apart_from=gone)
        live |= {(row.record_type, row.number) for row in arriving}
        return [
            Arrival(RecordType(row.record_type), row.number, None)
            for row in known.values()
            if (row.record_type, row.number) not in live
        ]

    def _sentence(self, item: Item, cause: str) -> str:
        return Message(
            "Record %(name)s was not read: %(cause)s. Mend it in the library system.",
            name=self.quoted(item.identifier),
            cause=cleaned(cause, self.quoted),
        )


def _held(numbers: list[str], apart_from: list[str]) -> set[tuple[str, str]]:
    rows = OaiIdentifier.objects.filter(number__in=numbers).exclude(identifier__in=apart_from)
    return set(rows.values_list("record_type", "number"))


def _keep(rows: list[OaiIdentifier], gone: list[str]) -> None:
    OaiIdentifier.objects.filter(identifier__in=gone).delete()
    OaiIdentifier.objects.bulk_create(
        rows,
        update_conflicts=True,
        unique_fields=["identifier"],
        update_fields=["record_type", "number"],
    )
