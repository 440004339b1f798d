"""Finding a record to try a rule on. Other apps add the places where they keep records."""

from dataclasses import dataclass
from typing import Protocol

from django.utils.translation import gettext as _

from catalog.models import CatalogRecord
from catalog.search import type_ahead
from core.registry import Registry
from records.record import Record

SHOWN = 5


@dataclass(frozen=True, slots=True)
class Pick:
    """`reference` is the shelf's name and the record's id there: `catalog:12`."""

    reference: str
    title: str
    place: str


class Shelf(Protocol):
    def search(self, text: str) -> list[Pick]: ...

    def get(self, number: int) -> Record | None: ...


class CatalogShelf:
    def search(self, text: str) -> list[Pick]:
        return [
            Pick(f"catalog:{each.pk}", str(each), _("Catalogue, record %d") % each.pk)
            for each in type_ahead.quick(text, SHOWN)
        ]

    def get(self, number: int) -> Record | None:
        found = CatalogRecord.objects.filter(pk=number).first()
        return found.record if found else None


SHELVES: Registry[Shelf] = Registry()
SHELVES.register("catalog", CatalogShelf())


def search(text: str) -> list[Pick]:
    return [pick for shelf in reversed([*SHELVES.values()]) for pick in shelf.search(text)]


def get(reference: str) -> Record | None:
    name, _colon, number = reference.partition(":")
    known = name in SHELVES and number.isdecimal() and len(number) < 19
    return SHELVES[name].get(int(number)) if known else None
