"""From the engine's evidence to an outcome for each staged record."""

from collections.abc import Sequence
from operator import attrgetter

from django.db.models import Count, Q

from catalog.indexing import reindexing
from core.db import bulk
from imports.models import Batch, Outcome, Reason, StagedRecord
from imports.sources.interface import source_of
from imports.staging import withdrawals
from imports.staging.doubts import doubt_in
from imports.staging.planning import PREVIEW_COLUMNS, clear_preview
from imports.staging.repeats import File
from matching.engine import Engine, IndexNotReady, Keep
from matching.engine.evidence import Evidence, dump
from matching.engine.pools import Catalog
from matching.rules.rule import Rule
from records.record import Flavour, Record

TARGETS_AT_ONCE = 10_000
COLUMNS = (
    *("outcome", "reason", "score", "target_id", "target_digest"),
    *("repeats", "evidence_json", "repeat_json", "deleted", "member", "doubt"),
    *("by_number", "proposed", "proposed_target_id"),
    *PREVIEW_COLUMNS,
)
# Leader/06 of MARC 21 classification and community records, which no rule is for.
_OTHER_MARC21_TYPES = frozenset("qw")


class Assessor:
    """Matches a batch's records against the catalogue and against each other."""

    def __init__(
        self,
        batch: Batch,
        rule: Rule | None = None,
        file: File | None = None,
        keep: Keep | None = None,
    ) -> None:
        self.batch, self.source = batch, source_of(batch)
        self.rule = rule or batch.rule
        self.file = file or File(batch.pk)
        reindexing.finish()
        self.engine = Engine(self.rule, keep=keep)

    def expect_whole_batch(self) -> None:
        for pool in (Catalog(), self.file):
            self.engine.expect((record for _position, record in self.file.scan()), pool)

    def assess(self, staged: Sequence[StagedRecord]) -> None:
        """Set COLUMNS on each of these readable records, in memory."""
        for row in staged:
            row.deleted = self.source.withdraws(row)
        known = self.source.identify(staged)
        for row in staged:
            row.by_number = row.position in known
        numbered = [row for row in staged if row.by_number]
        for row, original in zip(numbered, self.file.originals(numbered), strict=True):
            _note(row, known[row.position], Evidence(), original)
            row.outcome, row.reason = _conclude(known[row.position], Evidence(), original)
        if strangers := [row for row in staged if not row.by_number]:
            self._match(strangers)
        propose(self.batch, staged)

    def _match(self, staged: Sequence[StagedRecord]) -> None:
        records = [row.record for row in staged]
        while True:
            try:
                incoming = self.engine.prepare(records)
                found = self.engine.match_in(Catalog(), incoming)
                self._find_withdrawn(staged, found)
                earlier = self.engine.match_in(self.file, incoming, [r.position for r in staged])
                break
            except IndexNotReady:
                reindexing.finish()
                self.engine = Engine(self.rule, keep=self.engine.keep)
        originals = self.file.originals(staged)
        for row, evidence, in_file, original in zip(staged, found, earlier, originals, strict=True):
            if _is_holdings(row.record):
                _note(row, Evidence(), Evidence(), None)
                row.outcome, row.reason, row.deleted = Outcome.INVALID, Reason.HOLDINGS, False
            elif row.deleted and (evidence.best or self._fits(row.record)):
                _note(row, evidence, in_file, original)
                row.outcome, row.reason = _conclude_withdrawal(evidence, original)
            elif self._fits(row.record):
                _note(row, evidence, in_file, original)
                row.outcome, row.reason = _conclude(evidence, in_file, original)
            else:
                _note(row, Evidence(), Evidence(), None)
                row.outcome, row.reason = Outcome.REVIEW, Reason.OTHER_TYPE

    def _find_withdrawn(self, staged: Sequence[StagedRecord], found: list[Evidence]) -> None:
        """A withdrawal often has nothing but the sender's number, which the rule may not use."""
        lost = [n for n, each in enumerate(staged) if not found[n].best and each.deleted]
        if lost:
            by_number = withdrawals.find([staged[n].record for n in lost], self.rule.record_type)
            for n, evidence in zip(lost, by_number, strict=True):
                found[n] = evidence if evidence.best else found[n]

    def _fits(self, record: Record) -> bool:
        other = record.flavour is Flavour.MARC21 and record.leader[6] in _OTHER_MARC21_TYPES
        return record.record_type is self.rule.record_type and not other


def propose(batch: Batch, staged: Sequence[StagedRecord]) -> None:
    """Work out what each row would do, and hold back those that should not happen unseen."""
    planner = source_of(batch).planner(staged)
    for row in staged:
        plan = planner.preview(row) if row.target_id else None
        row.proposed, row.proposed_target_id = planner.proposal(row) or "", row.target_id
        if reason := planner.reason_to_wait(row, plan):
            row.outcome, row.reason = Outcome.REVIEW, reason


def _is_holdings(record: Record) -> bool:
    return record.flavour is Flavour.MARC21 and record.leader[6] in "uvxy"


def _note(row: StagedRecord, evidence: Evidence, in_file: Evidence, original: int | None) -> None:
    best = evidence.best
    row.score = best.score if best else None
    row.target_id = best.record_id if best else None
    row.target_digest = best.digest if best else None
    clear_preview(row)
    row.evidence_json = dump(evidence)
    repeat = None if original else in_file.best
    row.repeats = repeat.record_id if repeat else original
    row.repeat_json = dump(repeat) if repeat else ""
    row.doubt = doubt_in(best if evidence.borderline else repeat if in_file.borderline else None)


def _conclude(evidence: Evidence, in_file: Evidence, original: int | None) -> tuple[str, str]:
    if original:
        return Outcome.DUPLICATE, ""
    # Whichever of two tied earlier records it repeats, it is a repeat.
    repeated = bool(in_file.matches) and not in_file.borderline and not _cut_short(in_file)
    if evidence.too_common:
        return Outcome.REVIEW, Reason.TOO_COMMON
    if evidence.borderline and (evidence.matches or not repeated):
        only_linked = evidence.same_link and not evidence.matches
        return Outcome.REVIEW, Reason.SAME_LINK if only_linked else Reason.BORDERLINE
    if evidence.tied:
        return Outcome.REVIEW, Reason.TIE
    if evidence.matches:
        return Outcome.MATCHED, ""
    if repeated:
        return Outcome.DUPLICATE, ""
    if in_file.borderline:
        return Outcome.REVIEW, Reason.NEAR_REPEAT
    if in_file.too_common:
        return Outcome.REVIEW, Reason.TOO_COMMON
    return Outcome.NEW, ""


def _cut_short(in_file: Evidence) -> bool:
    """Whether a rule that asks for sure matches had too many earlier records to compare."""
    return in_file.too_common and in_file.matches[0].identity is not None


def _conclude_withdrawal(evidence: Evidence, original: int | None) -> tuple[str, str]:
    outcome, reason = _conclude(evidence, Evidence(), original)
    return (Outcome.REVIEW, Reason.WITHDRAWN) if outcome == Outcome.MATCHED else (outcome, reason)


def save(staged: Sequence[StagedRecord], columns: Sequence[str] = COLUMNS) -> None:
    bulk.update(StagedRecord, columns, list(map(attrgetter(*columns, "id"), staged)))


def flag_contested(batch: Batch) -> None:
    """Send to review the records that aim at the same catalogue record as another.

    So too a new record that the same file goes on to withdraw.
    """
    withdrawing = batch.records.filter(deleted=True, repeats__isnull=False)
    taken_back = list(filter(None, withdrawing.values_list("repeats", flat=True)))
    fresh = batch.records.filter(status="", decision="", outcome=Outcome.NEW, deleted=False)
    for start in range(0, len(taken_back), TARGETS_AT_ONCE):
        fresh.filter(position__in=taken_back[start : start + TARGETS_AT_ONCE]).update(
            outcome=Outcome.REVIEW, reason=Reason.WITHDRAWN_LATER
        )
    aiming = batch.records.filter(status="", decision="", target_id__isnull=False).filter(
        outcome__in=[Outcome.MATCHED, Outcome.REVIEW],
        reason__in=["", Reason.CONTESTED, Reason.POORER, Reason.WITHDRAWN],
    )
    # Two of a collection's titles may share one record for good.
    aiming = aiming.exclude(~Q(member=""), unchanged=True, deleted=False)
    contested = aiming.values("target_id").annotate(n=Count("id")).filter(n__gt=1).order_by()
    # PostgreSQL has no statistics for a new batch yet, and would run a subquery for every record.
    targets = list(contested.values_list("target_id", flat=True))
    for start in range(0, len(targets), TARGETS_AT_ONCE):
        aiming.filter(target_id__in=targets[start : start + TARGETS_AT_ONCE]).update(
            outcome=Outcome.REVIEW, reason=Reason.CONTESTED
        )
