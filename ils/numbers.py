"""Choosing where the library system keeps its numbers, and reading them anew from there."""

from typing import NamedTuple

from django.db import transaction

from catalog.models import Ledger, LibrarySystem, SystemRecord
from catalog.system.models import ABSENT
from catalog.system.versions import texts
from core.db import bulk
from records.messages import Message
from records.record import Flavour, RecordType
from records.system.numbering import system_name

CHUNK = 1000


class Clash(NamedTuple):
    """`record_id` carries a number that belongs to `holder_id`."""

    number: str
    record_id: int
    holder_id: int

    def sentence(self) -> str:
        return Message(
            "Number %(number)s is in catalogue records %(holder_id)d and %(record_id)d. "
            "The first keeps it. Merge the second into it under Duplicates.",
            **self._asdict(),
        )


@transaction.atomic
def choose(name: str) -> LibrarySystem:
    """Raises `SelectorError`. The numbers are read from the versions that the system gave."""
    Ledger.lock()
    system, chosen = LibrarySystem.current(), system_name(name)
    if chosen != system.name:
        system.name = chosen
        system.save(update_fields=["name"])
        _read_numbers(system)
    return system


def _read_numbers(system: LibrarySystem) -> None:
    SystemRecord.objects.update(number=None, clash="")
    given = SystemRecord.objects.exclude(confirmed=ABSENT).order_by("id")
    wanted = list(given.values_list("id", "confirmed", "ours"))
    taken = set()
    for start in range(0, len(wanted), CHUNK):
        chunk = wanted[start : start + CHUNK]
        found = texts((n, each) for n, *digests in chunk for each in digests)
        rows: list[bulk.Row] = []
        for record_id, confirmed, ours in chunk:
            record = found.get((record_id, confirmed)) or found.get((record_id, ours))
            if record and (number := system.number_in(record)):
                key = (record.record_type, number)
                rows.append((None, number, record_id) if key in taken else (number, "", record_id))
                taken.add(key)
        bulk.update(SystemRecord, ("number", "clash"), rows)


def places(system: LibrarySystem) -> dict[str, str]:
    """Where the number is, for each kind of record that has one."""
    return {
        _kind(flavour, record_type): str(numbering)
        for flavour in Flavour
        for record_type in (RecordType.BIBLIO, RecordType.AUTHORITY)
        if (numbering := system.numbering(flavour, record_type))
    }


def _kind(flavour: Flavour, record_type: RecordType) -> str:
    if record_type is RecordType.BIBLIO:
        return Message("%(format)s bibliographic", format=flavour.label)
    return Message("%(format)s authority", format=flavour.label)


def clashes() -> list[Clash]:
    twins = list(SystemRecord.objects.exclude(clash="").exclude(ours=ABSENT).order_by("id"))
    holders = SystemRecord.objects.filter(number__in={each.clash for each in twins})
    ids = {(each.record_type, each.number): each.pk for each in holders.exclude(ours=ABSENT)}
    return [
        Clash(each.clash, each.pk, ids[each.record_type, each.clash])
        for each in twins
        if (each.record_type, each.clash) in ids
    ]
