"""Applying a rule to a chunk of records: retrieve, read, score and explain."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest

from catalog.indexing.definitions import Definition
from catalog.indexing.indexes import Indexes
from catalog.indexing.keys import CATALOG_KEYS, Entry
from catalog.models import DESCRIPTION_INDEX, Index
from matching.comparisons import later_versions
from matching.comparisons.grade import Grade
from matching.engine.evidence import Evidence, Sought, Verdict
from matching.engine.pools import Catalog, Pool
from matching.engine.related import Relations, Tie, Ties
from matching.engine.retrieval import FOR_COMPARISONS, FOR_KEYS, Draw, KeyLookup, Purpose, retrieve
from matching.engine.scanning import Scan
from matching.engine.scoring import COMMON, ComparedRecord, Judge, Keep
from matching.rules.rule import Ground, Rule, RuleError
from matching.rules.rule_json import check_indexes
from records.description import vocabulary
from records.description.description import Description
from records.description.keys import EXACT, keys_of, title_key
from records.links import share_a_link
from records.messages import Message
from records.record import Record, RecordType

__all__ = ["Engine", "IndexNotReady", "Keep"]

# How many candidates are held in memory at once, give or take one record's.
READ_AT_ONCE = 5000
# How many descriptions are kept, for the records that one chunk after another meets.
REMEMBERED = 2500


class IndexNotReady(Exception):
    """An index that the rule needs is being rebuilt, or changed while it was being read."""


@dataclass(frozen=True, slots=True)
class Incoming:
    """A record with its keys, and the evidence it has if they find nothing."""

    compared: ComparedRecord
    lookups: list[KeyLookup]
    unmatched: Evidence


@dataclass(frozen=True, slots=True)
class Observation:
    """What a rule sees in a pair, whatever its points.

    `grades` has None where a comparison is for other materials, or is excused. `possible` is false
    if the rule would never find the candidate, or would veto it. `same_link` and `same_number` are
    with the same title, and `slip` is the number of the one comparison that may show a slip.
    """

    hits: tuple[bool, ...]
    grades: tuple[Grade | None, ...]
    possible: bool
    identified: bool
    same_link: bool
    same_number: bool = False
    slip: int | None = None


class Engine:
    def __init__(
        self, rule: Rule, indexes: Indexes | None = None, keep: Keep | None = None
    ) -> None:
        indexes = indexes or Index.objects.definitions()
        check_indexes(rule, indexes)
        try:
            vocabulary.tables()
        except vocabulary.VocabularyError as error:
            raise RuleError(str(error)) from None
        self.rule = rule
        self.keep = keep or Keep()
        points = rule.matchpoints
        self.indexes = [indexes.find(point.index, rule.record_type) for point in points]
        self.key_sources = [indexes.find(p.keys_from or p.index, rule.record_type) for p in points]
        self._similar = (
            indexes.find(DESCRIPTION_INDEX, rule.record_type) if rule.by_likeness else None
        )
        self._looked_in = {i.id: i for i in (*self.indexes, self._similar) if i is not None}
        self._filed_in = Indexes(self._looked_in.values())
        biblio = rule.record_type is RecordType.BIBLIO
        self._relations = Relations(indexes) if rule.find_related and biblio else None
        weighs_titles = biblio and Ground.PUBLISHER in rule.identified_by
        self._titles = indexes.find(DESCRIPTION_INDEX, rule.record_type) if weighs_titles else None
        consulted = (self._titles, *(self._relations.indexes.values() if self._relations else ()))
        self._looked_in |= {index.id: index for index in consulted if index is not None}
        self.consulted = Indexes(self._looked_in.values())
        self._points = [(n, point, self.key_sources[n]) for n, point in enumerate(points)]
        self._drawn_from = Indexes(
            {i.id: i for _n, point, i in self._points if not point.components}.values()
        )
        self._no_lookups = [
            KeyLookup(i.id, (), p.score) for i, p in zip(self.indexes, points, strict=True)
        ]
        self._nothing_sought = [Sought(source.label, ()) for source in self.key_sources]
        self.labels = list(map(_label, self.indexes, self.key_sources, strict=False))
        self._judge = Judge(rule, self.labels, self.keep)
        self._limits = FOR_COMPARISONS if rule.comparisons else FOR_KEYS
        self._describe = lru_cache(REMEMBERED)(Description)
        self._scans: dict[Pool, Scan] = {}

    def expect(self, records: Iterable[Record], pool: Pool) -> None:
        """Name all the records to come, so that a rule of checks reads the pool only once."""
        if self.rule.checks_only:
            self._scans[pool] = Scan(self.rule, pool, records)

    def entries(self, records: Sequence[Record]) -> list[list[Entry]]:
        """For each record, the keys by which a later record of the same file may find it."""
        found = self._filed_in.entries(records, describe=self._description_keys)
        for point, index in zip(self.rule.matchpoints, self.indexes, strict=True):
            for record, entries in zip(records, found, strict=True) if point.components else ():
                if record.record_type is self.rule.record_type:
                    entries += [(index.id, key) for key in point.keys(record, index)]
        return found

    def match(self, records: Sequence[Record]) -> list[Evidence]:
        """Evidence for each record, from a number of queries that does not depend on how many."""
        return self.match_in(Catalog(), self.prepare(records))

    def prepare(self, records: Sequence[Record], ids: Sequence[int] = ()) -> list[Incoming]:
        """Draw each record's keys once, for use in several pools.

        `ids` are the records' own numbers, if they are in the catalogue.
        """
        prepared = []
        drawn = self._drawn_from.entries(records, describe=self._description_keys)
        for record, entries in zip(records, drawn, strict=True):
            compared = self._compared(record)
            lookups, sought = list(self._no_lookups), list(self._nothing_sought)
            for n, found in self._keys(record, entries):
                lookups[n] = KeyLookup(lookups[n].index_id, found, lookups[n].score)
                sought[n] = Sought(sought[n].label, found)
            if self._similar:
                keys = keys_of(compared.description)
                sought.append(Sought(self._similar.label, tuple(keys)))
                exact = tuple(key for key in keys if key.startswith(EXACT))
                lookups.append(KeyLookup(self._similar.id, exact, 0, Purpose.FIND_ALL))
                lookups.append(
                    KeyLookup(self._similar.id, tuple(keys[len(exact) :]), 0, Purpose.FIND_FEW)
                )
            prepared.append(Incoming(compared, lookups, Evidence(tuple(sought))))
        self._count_namesakes([each.compared for each in prepared], ids)
        return prepared

    def keys_asked(self, records: Sequence[Record]) -> list[set[Entry]]:
        """For each record, every key that matching it looks up in the catalogue."""
        asked = []
        for each in self.prepare(records):
            entries = {(one.index_id, key) for one in each.lookups for key in one.keys}
            if self._titles:
                entries.add((self._titles.id, title_key(each.compared.description)))
            if self._relations:
                entries.update(
                    key for key, _tie in self._relations.leads(each.compared.description)
                )
            asked.append(entries)
        return asked

    def match_in(
        self, pool: Pool, incoming: Sequence[Incoming], before: Sequence[int] | None = None
    ) -> list[Evidence]:
        """With `before`, record n is compared only with the pool's records below `before[n]`.

        That is a search for repeats, which names no related records.
        """
        ties: Sequence[Ties] = [{}] * len(incoming)
        if self._relations and isinstance(pool, Catalog) and before is None:
            ties = self._relations.find(pool.keys, [each.compared.description for each in incoming])
        draws = self._draw(pool, incoming, before)
        rankings = [self._rank(draw, earliest_first=before is not None) for draw in draws]
        found = [each.unmatched for each in incoming]
        for numbers, ids in _groups(
            [[*ids, *tied] for ids, tied in zip(rankings, ties, strict=True)]
        ):
            compared_records = {
                held.record_id: self._compared(
                    Record.unpack(held.data), held.control_number, held.digest
                )
                for held in pool.fetch(ids)
            }
            for n in numbers:
                ranked = [
                    (i, compared_records[i], draws[n].shared[i])
                    for i in rankings[n]
                    if i in compared_records
                ]
                tied = [
                    (i, compared_records[i], how)
                    for i, how in ties[n].items()
                    if i in compared_records
                ]
                ranked += [
                    (i, p, {}) for i, p, how in tied if Tie.LINK in how and i not in rankings[n]
                ]
                found[n] = self._judge.evidence(
                    incoming[n].compared,
                    found[n].sought,
                    ranked,
                    draws[n].unseen,
                    tied,
                    relate=before is None,
                )
        return found

    def compare(self, record: Record, other: Record, record_id: int = 0) -> Verdict:
        """The verdict on any two records. `record_id` is the first one's, if it is stored."""
        ours, theirs = self._compared(record), self._compared(other, other.control_number)
        self._count_namesakes([ours], [record_id])
        return self._judge.verdict(ours, 0, theirs, self._shared(record, other))

    def observe(self, record: Record, other: Record) -> Observation:
        ours, theirs = self._compared(record), self._compared(other)
        shared = self._shared(record, other)
        self._count_namesakes([ours])
        scored = self._judge.score(ours, 0, theirs, shared)
        return Observation(
            hits=tuple(n in shared for n, _point, _source in self._points),
            grades=tuple(None if n in scored.excused else g for n, g in enumerate(scored.grades)),
            possible=not scored.vetoed and (bool(shared) or self._resemble(record, other)),
            identified=self._judge.identity(ours, scored) != "",
            same_number=self._judge.has_number_and_title(ours, theirs, shared),
            slip=scored.slip,
            same_link=self._relations is not None
            and share_a_link(record, other)
            and later_versions.same_title(ours.description, theirs.description),
        )

    def would_find(self, record: Record, other: Record, verdict: Verdict) -> bool:
        """Whether `other` shares a key with the record, without which it is never a candidate."""
        return bool(verdict.hits) or self._resemble(record, other)

    def _resemble(self, record: Record, other: Record) -> bool:
        if self.rule.checks_only:
            return True
        keys = self._description_keys
        return self._similar is not None and not set(keys(record)).isdisjoint(keys(other))

    def _compared(
        self, record: Record, control_number: str = "", digest: int = 0
    ) -> ComparedRecord:
        return ComparedRecord(record, control_number, digest, self._describe)

    def _description_keys(self, record: Record) -> list[str]:
        return keys_of(self._describe(record))

    def _shared(self, record: Record, other: Record) -> dict[int, str]:
        shared = {}
        for n, point, source in self._points:
            held = self.indexes[n].keys(other)
            if key := next((key for key in point.keys(record, source) if key in held), ""):
                shared[n] = key
        return shared

    def _count_namesakes(
        self, compared_records: Sequence[ComparedRecord], ids: Sequence[int] = ()
    ) -> None:
        if self._titles is None:
            return
        entries = [
            (self._titles.id, title_key(compared.description)) for compared in compared_records
        ]
        holders = CATALOG_KEYS.holders(set(entries), COMMON + 1, newest_first=True)
        for compared, entry, own in zip_longest(compared_records, entries, ids):
            compared.namesakes = sum(each != own for each in holders.get(entry, ()))

    def _keys(self, record: Record, entries: list[Entry]) -> list[tuple[int, tuple[str, ...]]]:
        """The keys for each matchpoint that has any. `entries` has those that indexes define."""
        drawn: dict[int, list[str]] = {}
        for index_id, key in dict.fromkeys(entries):
            drawn.setdefault(index_id, []).append(key)
        other_type = record.record_type is not self.rule.record_type
        return [
            (n, tuple(keys))
            for n, point, source in self._points
            if (
                keys := point.keys(record, source)
                if point.components or other_type
                else drawn.get(source.id)
            )
        ]

    def _draw(
        self, pool: Pool, incoming: Sequence[Incoming], before: Sequence[int] | None
    ) -> list[Draw]:
        if self.rule.checks_only:
            records = [each.compared.record for each in incoming]
            scan = self._scans.get(pool) or Scan(self.rule, pool, records)
            bounds: Sequence[int | None] = before or [None] * len(records)
            return [scan.draw(*each) for each in zip(records, bounds, strict=True)]
        needed = self.rule.lowest_of_interest - self.rule.most_from_comparisons
        draws = retrieve(
            pool.keys, [each.lookups for each in incoming], needed, before, self._limits
        )
        # Asked after the look-up, so that an edit made during it is noticed too.
        whole = Index.objects.filter(pk__in=self._looked_in, built_up_to=None)
        revisions = dict(whole.values_list("id", "revision"))
        for index in self._looked_in.values():
            if not index.ready or revisions.get(index.id) != index.revision:
                raise IndexNotReady(
                    Message(
                        "The index %(name)s is being rebuilt. Try again shortly.", name=index.name
                    )
                )
        return draws

    def _rank(self, draw: Draw, *, earliest_first: bool) -> list[int]:
        """The candidates worth reading, best first as far as their matchpoints tell."""
        if not draw.shared:
            return []
        rule, age = self.rule, 1 if earliest_first else -1
        scored = [(self._judge.key_points(shared), n) for n, shared in draw.shared.items()]
        scored.sort(key=lambda each: (-each[0], age * each[1]))
        needed = rule.lowest_of_interest - rule.most_from_comparisons
        reaching = [n for score, n in scored if score >= needed]
        most = self._limits.by_matchpoint
        if len(reaching) > most:
            draw.unseen = max(scored[most][0], draw.unseen or 0)
        floor = rule.threshold * self.keep.near_share - rule.most_from_comparisons
        near = [n for score, n in scored[len(reaching) :] if score >= floor]
        # With nothing that could overturn the order, the rest need not be read.
        enough = min(most, self.keep.matches + self.keep.near_misses + 1)
        read = most if rule.checks or rule.comparisons else enough
        return reaching[:read] + near[: self.keep.near_misses]


def _label(index: Definition, source: Definition) -> str:
    if source is index:
        return index.label
    return Message(
        "%(index)s (the incoming record's %(source)s)", index=index.label, source=source.label
    )


def _groups(rankings: Sequence[Sequence[int]]) -> Iterator[tuple[list[int], set[int]]]:
    """The records that have candidates, in as few groups as memory allows."""
    numbers: list[int] = []
    ids: set[int] = set()
    for n, ranking in enumerate(rankings):
        if ranking:
            numbers.append(n)
            ids.update(ranking)
        if len(ids) > READ_AT_ONCE:
            yield numbers, ids
            numbers, ids = [], set()
    if numbers:
        yield numbers, ids
