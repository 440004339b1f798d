"""Finding and scoring the records for any number of queries, in four database queries."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from catalog.indexing.definitions import Definition
from catalog.indexing.keys import CATALOG_KEYS
from catalog.indexing.kinds import KEYINGS, Kind
from catalog.lookup.schemes import USUAL_POINTS, LookupScore, Scheme
from catalog.models import CatalogRecord, Index
from records import identifiers
from records.record import RecordType

NO_LIMIT = 2**62


class Unavailable(Exception):
    """An answer now might say "not held" of a record that is held."""


@dataclass(frozen=True, slots=True)
class Identifier:
    """Two are equal when they are one value. An ISBN's two forms share a key and are two values."""

    scheme: Scheme
    key: str
    form: str

    @classmethod
    def read(cls, scheme: Scheme, text: str) -> Identifier:
        """The key is empty if the text is not a valid identifier."""
        key = KEYINGS[Kind(scheme.value)].sought(text)
        if key and scheme is Scheme.ISBN and key not in re.sub(r"\D", "", text):
            return cls(scheme, key, identifiers.isbn10(key) or key)
        return cls(scheme, key, key or text.strip())


Query = Collection[Identifier]


@dataclass(frozen=True, slots=True)
class Hit:
    stored: CatalogRecord
    matched: tuple[Identifier, ...]
    score: int
    percentage: int


@dataclass(frozen=True, slots=True)
class Lookup:
    indexes: Mapping[Scheme, Definition]
    points: Mapping[Scheme, int]

    @classmethod
    def current(cls) -> Lookup:
        indexes = Index.objects.filter(record_type=RecordType.BIBLIO.value, name__in=Scheme.values)
        edited = {Scheme(row.scheme): row.points for row in LookupScore.objects.all()}
        return cls(
            {Scheme(index.name): index for index in indexes.definitions()}, USUAL_POINTS | edited
        )

    def hits(self, queries: Sequence[Query]) -> list[list[Hit]]:
        """For each query, every record that has any of its identifiers, best first."""
        entries = {
            each: (self._index(each.scheme).id, each.key)
            for query in queries
            for each in query
            if each.key
        }
        holders = CATALOG_KEYS.holders(set(entries.values()), NO_LIMIT, newest_first=False)
        records = records_by_id({number for numbers in holders.values() for number in numbers})
        held = {each: holders.get(entry, []) for each, entry in entries.items()}
        return [self._ranked(query, held, records) for query in queries]

    def _ranked(
        self,
        query: Query,
        held: Mapping[Identifier, list[int]],
        records: Mapping[int, CatalogRecord],
    ) -> list[Hit]:
        sent = dict.fromkeys(query)
        matches = defaultdict(list)
        for identifier in sent:
            for number in held.get(identifier, ()):
                matches[number].append(identifier)
        hits = [
            Hit(
                records[number],
                tuple(matched),
                score=sum(self.points[each.scheme] for each in matched),
                percentage=int(100 * len(matched) / len(sent) + 0.5),
            )
            for number, matched in matches.items()
            if number in records  # a revert may have removed it since its key was read
        ]
        return sorted(hits, key=lambda hit: (-hit.score, -len(hit.matched), hit.stored.pk))

    def _index(self, scheme: Scheme) -> Definition:
        index = self.indexes.get(scheme)
        if index is None or index.kind != scheme.value:
            raise Unavailable(
                _("Lookup needs an index named “%(name)s”, of that kind. Add it under Indexes.")
                % {"name": scheme.value}
            )
        if not index.ready:
            raise Unavailable(
                _("The %s index is being rebuilt. Try again when it has finished.") % index.label
            )
        return index


def records_by_id(numbers: set[int]) -> dict[int, CatalogRecord]:
    return {stored.pk: stored for stored in CatalogRecord.objects.filter(pk__in=numbers)}
