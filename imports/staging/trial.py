"""Trying a rule on a sample of a staged batch. Nothing is stored."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from copy import copy
from dataclasses import dataclass

from catalog.indexing.keys import Entry, Keys
from imports.models import Batch, Outcome, Reason, StagedRecord
from imports.staging.assessment import Assessor
from imports.staging.index_readiness import require_built_indexes
from imports.staging.repeats import File, filed_under
from matching.engine import Engine, Keep
from matching.engine.pools import Held
from matching.rules.rule import Rule
from records.record import Record, RecordType

SAMPLE = 1000
BARS = 8


@dataclass(frozen=True, slots=True)
class Bar:
    """How many records' best candidate scored from `low` to `high`."""

    low: int
    high: int
    count: int


@dataclass(frozen=True, slots=True)
class Trial:
    size: int
    counts: list[tuple[Outcome, int]]
    histogram: list[Bar]
    differences: list[tuple[StagedRecord, StagedRecord]]


def try_rule(batch: Batch, rule: Rule, saved: Rule) -> Trial:
    """`differences` pairs each record as the saved rule leaves it with how this rule does."""
    require_built_indexes()
    step = max(batch.total / SAMPLE, 1)
    positions = {1 + int(n * step) for n in range(SAMPLE)}
    sample = list(batch.records.filter(position__in=positions, problem="").order_by("position"))
    after = _assessed(batch, rule, sample)
    before = after if saved == rule else _assessed(batch, saved, sample)
    counts = Counter(row.outcome for row in after)
    scores = [max((each.score for each in row.evidence.candidates), default=0) for row in after]
    return Trial(
        len(sample),
        [(outcome, counts[outcome]) for outcome in Outcome if outcome is not Outcome.INVALID],
        histogram(scores, rule.threshold),
        [
            (old, new)
            for old, new in zip(before, after, strict=True)
            if (old.outcome, old.target_id) != (new.outcome, new.target_id)
        ],
    )


def histogram(scores: Sequence[int], threshold: int) -> list[Bar]:
    """A bar for each score if they are few; otherwise even ranges with an edge at the threshold."""
    distinct = len(set(scores))
    width = 1 if distinct <= BARS else (max(scores) - min(scores)) // BARS + 1
    counts = Counter((score - threshold) // width * width + threshold for score in scores)
    return [Bar(low, low + width - 1, count) for low, count in sorted(counts.items())]


def _assessed(batch: Batch, rule: Rule, sample: Sequence[StagedRecord]) -> list[StagedRecord]:
    rows = list(map(copy, sample))
    file = _Sample(batch.pk, rows, Engine(rule))
    Assessor(batch, rule, file, Keep(matches=2, near_misses=1, near_share=0)).assess(rows)
    aims = Counter(row.target_id for row in rows if row.outcome == Outcome.MATCHED)
    for row in rows:
        if row.outcome == Outcome.MATCHED and aims[row.target_id] > 1:
            row.send_to_review(Reason.CONTESTED)
    return rows


class _Sample(File):
    """The sample as a pool in memory, since the batch's stored keys are another rule's."""

    def __init__(self, batch_id: int, rows: Sequence[StagedRecord], engine: Engine) -> None:
        super().__init__(batch_id)
        self._rows = {row.position: row for row in rows}
        self._holders: dict[Entry, list[int]] = {}
        for position, entries in filed_under(engine, {row.position: row.record for row in rows}):
            for entry in entries:
                self._holders.setdefault(entry, []).append(position)

    @property
    def keys(self) -> Keys:
        return self

    def holders(
        self, entries: Collection[Entry], limit: int, *, newest_first: bool
    ) -> dict[Entry, list[int]]:
        order = -1 if newest_first else 1
        return {key: self._holders[key][::order][:limit] for key in entries if key in self._holders}

    def confirm(self, claims: Collection[tuple[int, str, int]]) -> set[tuple[int, str, int]]:
        return {claim for claim in claims if claim[2] in self._holders.get(claim[:2], ())}

    def fetch(self, ids: Collection[int]) -> list[Held]:
        rows = (self._rows[position] for position in ids)
        return [Held(row.position, row.control_number, row.digest, row.data) for row in rows]

    def scan(self, record_type: RecordType | None = None) -> Iterator[tuple[int, Record]]:
        records = ((position, row.record) for position, row in self._rows.items())
        return (each for each in records if record_type in (None, each[1].record_type))
