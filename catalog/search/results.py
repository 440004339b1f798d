"""A search's hits: how many, and any stretch of them in any order."""

from contextlib import suppress
from functools import cached_property

import orjson
from django.db import connection
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL
from django.utils.translation import gettext_lazy as _

from catalog.indexing import tokens
from catalog.indexing.indexes import UnknownIndex
from catalog.models import CatalogRecord, Index, StopWord
from catalog.search import ccl, sql
from catalog.search.conditions import Condition, Phrase, all_of, any_of
from catalog.search.resolving import Resolver, exactly
from records.messages import Message
from records.record import RecordType

RELEVANCE = "relevance"
SORTS = {
    RELEVANCE: _("Relevance"),
    "title": _("Title"),
    "author": _("Author"),
    "callnumber": _("Call number"),
    "year": _("Year, oldest first"),
    "-year": _("Year, newest first"),
    "publisher": _("Publisher"),
}
_OTHER_NAMES = {
    "call-number": "callnumber",
    "call_number": "callnumber",
    "publicationyear": "year",
    "pubdate": "year",
    "publishercode": "publisher",
}
_MOST_ROWS = 2**62
# Up to this many hits, handing their numbers back costs PostgreSQL less than finding them again.
MOST_KEPT = 20_000


class SortError(ValueError):
    pass


class Results:
    """Raises `ccl.QueryError` or `SortError`. Slicing gives records, so it can be paginated."""

    def __init__(self, query: str, sort: str = RELEVANCE) -> None:
        name = sort.lower().removeprefix("-")
        self._column, self._descending = _OTHER_NAMES.get(name, name), sort.startswith("-")
        if self._column not in SORTS:
            raise SortError(
                Message(
                    "“%(sort)s” is not a sort order. Use one of: %(sorts)s.",
                    sort=sort,
                    sorts=list(SORTS),
                )
            )
        stop_words = StopWord.objects.values_list("word", flat=True)
        self._resolver = Resolver(
            Index.objects.definitions(), {" ".join(tokens.split(word)) for word in stop_words}
        )
        self._condition = self._resolver.resolve(ccl.parse(query))
        self.sought = self._resolver.sought
        self.incomplete = not all(index.ready for index in self._resolver.indexes)

    @cached_property
    def total(self) -> int:
        if connection.vendor == "postgresql":
            return self._counted[0]
        return self._run("SELECT count(*) FROM ({}) hits", sql.select(self._condition))[0]

    @cached_property
    def _counted(self) -> tuple[int, list[int] | None]:
        hits = sql.select(self._condition)
        few = f"CASE WHEN count(*) <= {MOST_KEPT:d} THEN coalesce(array_agg(id), '{{}}')::text END"
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT count(*), {few} FROM ({hits.text}) hits", hits.params)  # type: ignore[arg-type]
            total, listed = cursor.fetchone()
        return total, listed and sorted(orjson.loads(f"[{listed[1:-1]}]"))

    @property
    def _kept(self) -> list[int] | None:
        """All the hits, oldest first. GIN, unlike FTS5, finds them all however few are wanted."""
        return self._counted[1] if connection.vendor == "postgresql" else None

    def __len__(self) -> int:
        return self.total

    def __getitem__(self, stretch: slice) -> list[CatalogRecord]:
        ids = self.ids(min(stretch.stop, _MOST_ROWS))[stretch]
        found = CatalogRecord.objects.in_bulk(ids)
        return [found[each] for each in ids if each in found]

    def records(self) -> QuerySet[CatalogRecord]:
        """All the hits, unsorted."""
        hits = sql.select(self._condition)
        return CatalogRecord.objects.filter(pk__in=RawSQL(hits.text, hits.params))

    def ids(self, limit: int) -> list[int]:
        if self._column == RELEVANCE:
            return self._by_relevance(limit)
        collation = ' COLLATE "C"' * (connection.vendor == "postgresql")
        order = f"{self._column} = '', {self._column}{collation}{' DESC' * self._descending}, id"
        if self._kept is None:
            test, hits = "IN", sql.select(self._condition)
        else:
            test, hits = "= ANY", sql.array(self._kept)
        statement = f"SELECT id FROM catalog_sortkey WHERE id {test} ({{}}) ORDER BY {order}"
        return self._run(f"{statement} LIMIT {limit:d}", hits)

    def _by_relevance(self, limit: int) -> list[int]:
        """Tier by tier, newest first. Scoring every hit would take seconds for a common word."""
        found: dict[int, None] = {}
        for tier in (*self._tiers(), None):
            if len(found) >= limit or len(found) == self.__dict__.get("total"):
                break
            found |= dict.fromkeys(self._newest(tier, limit + len(found)))
        return list(found)[:limit]

    def _newest(self, tier: Condition | None, limit: int) -> list[int]:
        if self._kept is None:
            hits = sql.select(all_of([self._condition, tier]) if tier else self._condition)
        elif tier and len(self._kept) > 1:
            hits = sql.among(self._kept, tier)
        else:
            return self._kept[::-1][:limit]
        return self._run(f"SELECT id FROM ({{}}) hits ORDER BY id DESC LIMIT {limit:d}", hits)

    def _tiers(self) -> list[Condition]:
        """The words are the title; are all in the title; are each in the title or the author."""
        tiers: list[Condition] = []
        with suppress(UnknownIndex):
            title = self._resolver.indexes.find("title", RecordType.BIBLIO)
            if not self.sought:
                return tiers
            tiers.append(exactly(title, ccl.Atom(" ".join(self._resolver.typed), 0)))
            tiers.append(all_of(_marked(word, title.mark) for word in self.sought))
            marks = (title.mark, self._resolver.indexes.find("author", RecordType.BIBLIO).mark)
            tiers.append(all_of(any_of(_marked(w, mark) for mark in marks) for w in self.sought))
        return tiers

    @staticmethod
    def _run(statement: str, hits: sql.Sql) -> list[int]:
        with connection.cursor() as cursor:
            cursor.execute(statement.format(hits.text), hits.params)  # type: ignore[arg-type]
            return [row[0] for row in cursor.fetchall()]


def _marked(word: Phrase, mark: str) -> Phrase:
    return Phrase((mark + word.tokens[0],), word.truncated)
