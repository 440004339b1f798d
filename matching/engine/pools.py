"""A pool is what incoming records are matched against: the catalogue, or their own file."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Protocol

from catalog.indexing.keys import CATALOG_KEYS, Keys
from catalog.models import CatalogRecord
from catalog.streaming import stream
from records.record import Record, RecordType


@dataclass(frozen=True, slots=True)
class Held:
    record_id: int
    control_number: str
    digest: int
    data: bytes | memoryview


class Pool(Protocol):
    @property
    def keys(self) -> Keys: ...

    def fetch(self, ids: Collection[int]) -> list[Held]:
        """Those of these records that exist."""

    def scan(self, record_type: RecordType) -> Iterator[tuple[int, Record]]:
        """Every record, for rules that use no index."""


@dataclass(frozen=True, slots=True)
class Catalog:
    @property
    def keys(self) -> Keys:
        return CATALOG_KEYS

    def fetch(self, ids: Collection[int]) -> list[Held]:
        rows = CatalogRecord.objects.filter(pk__in=ids)
        return [Held(*row) for row in rows.values_list("id", "control_number", "digest", "data")]

    def scan(self, record_type: RecordType) -> Iterator[tuple[int, Record]]:
        return stream(CatalogRecord.objects.filter(record_type=record_type))
