"""Applying a rule to a chunk of records: retrieve, score, check, and explain."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from catalog.indexes import Definition, Indexes
from catalog.keys import Entry
from catalog.models import Index
from catalog.writer import storable
from matching.evidence import Checked, Evidence, Point, Sought, Verdict
from matching.pools import Catalog, Pool
from matching.retrieval import MOST, Draw, Want, retrieve
from matching.rule import Rule
from matching.rule_json import check_indexes
from matching.scanning import Scan
from records.record import Record

FETCHED_AT_ONCE = 5000


class IndexNotReady(Exception):
    """An index that the rule needs is being rebuilt, or changed while it was being read."""


@dataclass(frozen=True, slots=True)
class Keep:
    """How much evidence to keep. A near miss has at least `near_share` of the threshold."""

    matches: int = 10
    near_misses: int = 3
    near_share: float = 0.5


@dataclass(frozen=True, slots=True)
class Incoming:
    """A record with its keys, and the evidence it has if they find nothing."""

    record: Record
    wants: list[Want]
    unmatched: Evidence


@dataclass(frozen=True, slots=True)
class _Candidate:
    """All that scoring needs of a candidate, so that its text can be let go."""

    control_number: str
    digest: int
    values: tuple[str, ...]


class Engine:
    def __init__(
        self, rule: Rule, indexes: Indexes | None = None, keep: Keep | None = None
    ) -> None:
        indexes = indexes or Index.objects.definitions()
        check_indexes(rule, indexes)
        self.rule = rule
        self.keep = keep or Keep()
        self.indexes: list[Definition] = [
            indexes.find(point.index, rule.record_type) for point in rule.matchpoints
        ]
        self._points = list(zip(rule.matchpoints, self.indexes, strict=True))
        self._check_labels = [str(check) for check in rule.checks]
        self._own_indexes = Indexes({index.id: index for index in self.indexes}.values())
        self._scans: dict[Pool, Scan] = {}

    def expect(self, records: Iterable[Record], pool: Pool) -> None:
        """Name all the records to come, so that a rule of checks reads the pool only once."""
        if self.rule.checks_only:
            self._scans[pool] = Scan(self.rule, pool, records)

    def entries(self, record: Record) -> set[Entry]:
        """The keys by which a later record of the same file may find this one."""
        if record.record_type is not self.rule.record_type:
            return set()
        entries = self._own_indexes.entries(record)
        for point, index in self._points:
            if point.components:
                entries.update((index.id, key) for key in point.keys(record, index))
        return entries

    def match(self, records: Sequence[Record]) -> list[Evidence]:
        """Evidence for each record, from a number of queries that does not depend on how many."""
        return self.match_in(Catalog(), self.prepare(records))

    def prepare(self, records: Sequence[Record]) -> list[Incoming]:
        """Draw each record's keys once, for use in several pools."""
        prepared = []
        for record in records:
            wants = self._wants(record)
            pairs = zip(self.indexes, wants, strict=True)
            sought = tuple([Sought(index.label, tuple(want.keys)) for index, want in pairs])
            prepared.append(Incoming(record, wants, Evidence(sought)))
        return prepared

    def match_in(
        self, pool: Pool, incoming: Sequence[Incoming], before: Sequence[int] | None = None
    ) -> list[Evidence]:
        """With `before`, record n is compared only with the pool's records below `before[n]`."""
        if self.rule.checks_only:
            records = [each.record for each in incoming]
            scan = self._scans.get(pool) or Scan(self.rule, pool, records)
            bounds: Sequence[int | None] = before or [None] * len(records)
            draws = [scan.draw(*each) for each in zip(records, bounds, strict=True)]
        else:
            wants = [each.wants for each in incoming]
            draws = retrieve(pool.keys, wants, self.rule.threshold, before)
            self._require_whole_indexes()
        rankings = [self._rank(draw, earliest_first=before is not None) for draw in draws]
        candidates = self._read(pool, {each for ranking in rankings for _score, each in ranking})
        return [
            self._judge(each, draw, ranking, candidates) if draw.shared else each.unmatched
            for each, draw, ranking in zip(incoming, draws, rankings, strict=True)
        ]

    def compare(self, record: Record, other: Record) -> Verdict:
        """The verdict on any two records, whether or not either is stored."""
        shared = {}
        for n, want in enumerate(self._wants(record)):
            held = self.indexes[n].keys(other)
            if key := next((key for key in want.keys if key in held), ""):
                shared[n] = key
        candidate = _Candidate(other.control_number, 0, self._target_values(other))
        return self._verdict(0, candidate, shared, self._source_values(record))

    def _wants(self, record: Record) -> list[Want]:
        return [
            Want(index.id, point.keys(record, index), point.score) for point, index in self._points
        ]

    def _require_whole_indexes(self) -> None:
        """Asked after the look-up, so that an edit made during it is noticed too."""
        used = {index.id: index for index in self.indexes}
        whole = dict(
            Index.objects.filter(pk__in=used, built_up_to=None).values_list("id", "revision")
        )
        for index in used.values():
            if not index.ready or whole.get(index.id) != index.revision:
                raise IndexNotReady(f"The index {index.name} is being rebuilt. Try again shortly.")

    def _score(self, shared: dict[int, str]) -> int:
        if self.rule.checks_only:
            return self.rule.threshold
        return sum(self.rule.matchpoints[n].score for n in shared)

    def _rank(self, draw: Draw, *, earliest_first: bool) -> list[tuple[int, int]]:
        """The score and id of the candidates worth reading, best first."""
        if not draw.shared:
            return []
        threshold, age = self.rule.threshold, 1 if earliest_first else -1
        scored = [(self._score(shared), record_id) for record_id, shared in draw.shared.items()]
        scored.sort(key=lambda each: (-each[0], age * each[1]))
        reaching = [each for each in scored if each[0] >= threshold]
        if len(reaching) > MOST:
            draw.unseen = max(reaching[MOST][0], draw.unseen or 0)
        near = scored[len(reaching) :][: self.keep.near_misses]
        # Without checks nothing can overturn the order, so the rest need not be read.
        read = MOST if self.rule.checks else min(MOST, max(self.keep.matches, 2))
        return reaching[:read] + [n for n in near if n[0] >= threshold * self.keep.near_share]

    def _read(self, pool: Pool, ids: set[int]) -> dict[int, _Candidate]:
        ordered = sorted(ids)
        return {
            held.record_id: _Candidate(
                held.control_number,
                held.digest,
                self._target_values(Record.unpack(held.data)) if self.rule.checks else (),
            )
            for start in range(0, len(ordered), FETCHED_AT_ONCE)
            for held in pool.fetch(ordered[start : start + FETCHED_AT_ONCE])
        }

    def _source_values(self, record: Record) -> tuple[str, ...]:
        return tuple(storable(check.source_value(record)) for check in self.rule.checks)

    def _target_values(self, record: Record) -> tuple[str, ...]:
        return tuple(storable(check.target_value(record)) for check in self.rule.checks)

    def _judge(
        self,
        incoming: Incoming,
        draw: Draw,
        ranking: list[tuple[int, int]],
        candidates: dict[int, _Candidate],
    ) -> Evidence:
        values = self._source_values(incoming.record)
        matches: list[Verdict] = []
        near: list[Verdict] = []
        for score, record_id in ranking:
            if (candidate := candidates.get(record_id)) is None:
                continue
            pairs = zip(self.rule.checks, values, candidate.values, strict=True)
            if score >= self.rule.threshold and all(c.passes(a, b) for c, a, b in pairs):
                kept, room = matches, self.keep.matches
            else:
                kept, room = near, self.keep.near_misses
            if len(kept) < room:
                kept.append(self._verdict(record_id, candidate, draw.shared[record_id], values))
        to_beat = matches[0].score if matches else self.rule.threshold
        return Evidence(
            incoming.unmatched.sought,
            tuple(matches),
            tuple(near),
            too_common=draw.unseen is not None and draw.unseen >= to_beat,
        )

    def _verdict(
        self, record_id: int, candidate: _Candidate, shared: dict[int, str], values: tuple[str, ...]
    ) -> Verdict:
        points = tuple(
            Point(index.label, point.score, shared.get(n, ""))
            for n, (point, index) in enumerate(self._points)
        )
        sides = zip(self.rule.checks, self._check_labels, values, candidate.values, strict=True)
        checks = tuple(
            Checked(label, source, target, check.passes(source, target))
            for check, label, source, target in sides
        )
        return Verdict(
            record_id,
            candidate.control_number,
            candidate.digest,
            self._score(shared),
            points,
            checks,
        )
