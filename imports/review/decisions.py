"""What a librarian decides about staged records."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256

import orjson
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from imports.models import Action, Batch, Job, Outcome, Reason, StagedRecord
from imports.models.choices import ON_TARGET, OVERLAYS, WITHDRAWALS
from imports.refusal import Outdated, Refusal, require_idle
from imports.review.claims import Claims
from imports.review.suppliers import suppliers_of
from imports.sources.interface import source_of
from imports.staging import assessment
from imports.staging.families import Families
from imports.staging.planning import PREVIEW_COLUMNS, Planner
from imports.staging.rejudging import Rejudge
from imports.staging.rematch import DECISION_COLUMNS, hold_if_stale
from records.record import Field
from records.withdrawals import is_senders_alone

CHUNK = 500
# With any other reason the target is itself in question, or a table cannot show what is at stake:
# what has changed in our record, which field is disputed, or which number it had.
_CLEAR_TARGET = ("", Reason.POORER, Reason.BORDERLINE)
_CLEAR_WITHDRAWAL = (
    *("", Reason.WITHDRAWN, Reason.HAS_ITEMS, Reason.TRUNCATED, Reason.UNREAD),
    *(Reason.JOINED_SINCE, Reason.MERGED_AWAY),
)
_COLUMNS = (*DECISION_COLUMNS, *PREVIEW_COLUMNS, "target_id", "target_digest")


def lock(batch: Batch) -> None:
    """Keep an import from starting until this transaction ends, or refuse if one has."""
    batch = Batch.objects.select_for_update().get(pk=batch.pk)
    require_idle(batch)
    if source_of(batch).approval_job is None:
        raise Refusal(_("A catalogue load is not reviewed: its records go straight in."))
    end_halted_approval(batch)


def end_halted_approval(batch: Batch) -> Job | None:
    """Close a stopped or failed commit for good: it must not go on to what nobody approved."""
    job = batch.last_job
    if job is None or not job.halted or job.kind not in (Job.Kind.COMMIT, Job.Kind.MERGE):
        return None
    if job.kind == Job.Kind.COMMIT:
        job.result["waiting"] = batch.records.filter(status="").count()
    halted = Job.objects.filter(pk=job.pk, state__in=Job.HALTED)
    if not halted.update(state=Job.State.DONE, error="", result=job.result):
        return None
    Batch.objects.filter(pk=batch.pk).update(state=Batch.State.COMMITTED)
    return job


def claim(staged: StagedRecord, version: str | None = None) -> None:
    """Lock the batch, and refuse if the record can no longer be changed.

    `version` is the record's as the person's screen showed it.
    """
    lock(staged.batch)
    current = staged.batch.records.filter(position=staged.position).values_list("pk", flat=True)
    # Editing a record stores it anew.
    staged.pk = current.first() or staged.pk
    staged.refresh_from_db()
    staged.__dict__.pop("record", None)
    if staged.status:
        raise Refusal(_("This record has already been imported or skipped. Undo that first."))
    if version not in (None, staged.version):
        if staged.decision:
            said = {"person": staged.decided_by, "what": staged.get_decision_display()}
            cause = _("Meanwhile %(person)s has decided on this record: %(what)s.") % said
        else:
            cause = _("This record has changed since you opened it.")
        raise Outdated(f"{cause} {_('Look at it again, then decide.')}")


@transaction.atomic
def decide(
    staged: StagedRecord,
    action: Action,
    person: str,
    target_id: int | None = None,
    seen_digest: int | None = None,
    *,
    keep: Collection[Field] = (),
    drop: Collection[Field] = (),
    version: str | None = None,
) -> None:
    """`seen_digest` is that of the target as the reviewer's screen showed it."""
    claim(staged, version)
    if not staged.readable and action is not Action.IGNORE:
        raise Refusal(_("A damaged record cannot be imported. Mend it, or skip it."))
    if staged.reason == Reason.HOLDINGS and action is not Action.IGNORE:
        raise Refusal(Reason.HOLDINGS.label)
    if staged.deleted and action not in (*WITHDRAWALS, Action.IGNORE):
        raise Refusal(_("A withdrawal is not imported. Remove our record or its links, or skip."))
    if action in WITHDRAWALS and not staged.deleted:
        raise Refusal(_("The sender does not withdraw this record, so it removes nothing."))
    staged.choices = {"keep": sorted(keep), "drop": sorted(drop)} if keep or drop else None
    staged.decision, staged.decided_by, staged.decided_at = action, person, timezone.now()
    if action in ON_TARGET:
        staged.target_id = target_id or staged.target_id
        planner = source_of(staged.batch).planner([staged])
        target = planner.target(staged)
        if target is None:
            raise Refusal(_("There is no such catalogue record. Choose another."))
        if seen_digest not in (None, target.digest):
            raise Outdated(f"{Reason.EDITED.label} {_('Look at it again, then decide.')}")
        staged.target_digest = target.digest
        if objection := _previewed(staged, planner):
            raise Refusal(objection)
    staged.save()


def _previewed(staged: StagedRecord, planner: Planner) -> str:
    """Work out what the decision on a target would do. Returns why it cannot stand, if so."""
    if reason := planner.obstacle(staged, staged.action):
        return str(reason.label)
    planner.preview(staged)
    if staged.action is Action.UNLINK and staged.unchanged and not planner.withdrawal(staged):
        return _("The catalogue record has no link that this withdrawal names. Skip it instead.")
    return ""


@transaction.atomic
def take_back(staged: StagedRecord, version: str | None = None) -> None:
    """Go back to what matching concluded."""
    claim(staged, version)
    _reset(staged.batch, [staged])


def _reset(batch: Batch, rows: list[StagedRecord]) -> None:
    for row in rows:
        seen = {each.record_id: each.digest for each in row.evidence.candidates}
        row.target_id = row.proposed_target_id
        row.target_digest = seen.get(row.target_id or 0, row.base_digest)
        row.decision, row.decided_by, row.decided_at, row.choices = "", "", None, None
    readable = [row for row in rows if row.readable]
    planner = source_of(batch).planner(readable)
    for row in readable:
        planner.preview(row)
    assessment.save(rows, _COLUMNS)


def fingerprint(chosen: QuerySet[StagedRecord]) -> str:
    """Changes when other records come under a filter, or are decided otherwise."""
    rows = chosen.order_by("position").values_list("position", "decision", "status", "target_id")
    return sha256(orjson.dumps(list(rows))).hexdigest()[:16]


def _lock_as_shown(batch: Batch, chosen: QuerySet[StagedRecord], shown: str | None) -> None:
    lock(batch)
    if shown is not None and shown != fingerprint(chosen):
        raise Outdated(_("Nothing was done: these records have changed since you saw them."))


@dataclass(slots=True)
class Result:
    """How many records were decided, and why the others were passed over.

    They had `changed` since they were seen, were `repeats` of one that is imported, were `rivals`
    of another for their target, or were otherwise `unfit` for this decision.
    """

    done: int = 0
    changed: int = 0
    repeats: int = 0
    rivals: int = 0
    unfit: int = 0


@transaction.atomic
def decide_all(
    batch: Batch,
    chosen: QuerySet[StagedRecord],
    action: Action,
    person: str,
    shown: str | None = None,
) -> Result:
    """Decide those of the records that can take this decision.

    A choice that somebody made for one record is left as it is.
    """
    _lock_as_shown(batch, chosen, shown)
    total, result = chosen.count(), Result()
    open_rows = chosen.filter(status="", decision="").order_by("position")
    now = timezone.now()
    decision = {"decision": action, "decided_by": person, "decided_at": now}
    if action is not Action.IGNORE:
        open_rows = open_rows.exclude(outcome=Outcome.INVALID).filter(deleted=action in WITHDRAWALS)
    if action is Action.IGNORE:
        result.done = open_rows.update(**decision)
    elif action is Action.ADD:
        positions = list(open_rows.values_list("position", flat=True))
        spare = Families(batch).spare(positions)
        adding, result.repeats = [each for each in positions if each not in spare], len(spare)
        for start in range(0, len(adding), CHUNK):
            some = batch.records.filter(position__in=adding[start : start + CHUNK])
            result.done += some.update(**decision)
    else:
        reasons = _CLEAR_TARGET if action in OVERLAYS else _CLEAR_WITHDRAWAL
        aiming = open_rows.filter(target_id__isnull=False, reason__in=reasons)
        for rows in _chunks(batch, aiming.exclude(outcome=Outcome.DUPLICATE)):
            _decide_on_targets(batch, rows, action, person, now, result)
    result.unfit = total - result.done - result.changed - result.repeats - result.rivals
    return result


def _decide_on_targets(
    batch: Batch,
    rows: list[StagedRecord],
    action: Action,
    person: str,
    now: datetime,
    result: Result,
) -> None:
    """Only what the import will then do is decided. The rest is counted in `result`."""
    planner, claims, rejudge = source_of(batch).planner(rows), Claims(batch, rows), Rejudge(batch)
    decided, held = [], []
    for row in rows:
        target = planner.target(row)
        if target and target.digest != row.target_digest:
            result.changed += 1
            if row.outcome == Outcome.REVIEW and hold_if_stale(row, planner, rejudge):
                held.append(row)
            continue
        # A member's record is removed with the rest only if it is the collection's alone.
        fitting = planner.withdrawal(row) if action is Action.REMOVE else None
        row.decision, row.decided_by, row.decided_at = fitting or action, person, now
        if _previewed(row, planner) or not _is_plain(row, planner):
            continue
        if claims.rival(row):
            result.rivals += 1
        else:
            claims.add(row)
            decided.append(row)
    assessment.save(held)
    assessment.save(decided, _COLUMNS)
    result.done += len(decided)


def suits_many(action: Action, reason: str) -> bool:
    """Whether `decide_all` gives this decision to records that wait for this reason."""
    clear = _CLEAR_TARGET if action in OVERLAYS else _CLEAR_WITHDRAWAL
    return action not in ON_TARGET or reason in clear


def _is_plain(row: StagedRecord, planner: Planner) -> bool:
    """A record that came from another provider, or leads to one too, is removed only singly."""
    target = planner.target(row)
    if row.action is not Action.REMOVE or planner.withdrawal(row) is Action.REMOVE:
        return True
    if target is None or suppliers_of(row.target_id or 0, target.record):
        return False
    return is_senders_alone(target.record, row.record)


@transaction.atomic
def take_back_all(batch: Batch, chosen: QuerySet[StagedRecord], shown: str | None = None) -> int:
    _lock_as_shown(batch, chosen, shown)
    count = 0
    for rows in _chunks(batch, chosen.filter(status="").exclude(decision="")):
        _reset(batch, rows)
        count += len(rows)
    return count


def _chunks(batch: Batch, rows: QuerySet[StagedRecord]) -> Iterator[list[StagedRecord]]:
    positions = list(rows.values_list("position", flat=True))
    for start in range(0, len(positions), CHUNK):
        some = batch.records.filter(position__in=positions[start : start + CHUNK])
        yield list(some.order_by("position"))
