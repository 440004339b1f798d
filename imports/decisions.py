"""What a librarian decides about staged records."""

from __future__ import annotations

from collections.abc import Collection

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from imports.models import Action, Batch, Outcome, Reason, StagedRecord
from imports.planning import Planner
from imports.refusal import Refusal, require_idle
from records.record import Field

# With any other reason, which record to overlay, or whether one may be, is itself in question.
_CLEAR_TARGET = ("", Reason.EDITED, Reason.GAINED, Reason.THINNER, Reason.BORDERLINE)
_UNDECIDED = {"decision": "", "decided_by": "", "decided_at": None}


def lock(batch: Batch) -> None:
    """Keep an approval from starting until this transaction ends, or refuse if one has."""
    batch = Batch.objects.select_for_update().get(pk=batch.pk)
    require_idle(batch)
    if batch.kind == Batch.Kind.LOAD:
        raise Refusal(_("A catalogue load is not reviewed: its records go straight in."))


def claim(staged: StagedRecord) -> None:
    """Lock the batch, and refuse if the record can no longer be changed."""
    lock(staged.batch)
    staged.refresh_from_db()
    if staged.status:
        raise Refusal(_("This record has already been imported or skipped. Undo that first."))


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
) -> None:
    """`seen_digest` is that of the target as the reviewer's screen showed it."""
    claim(staged)
    if not staged.readable and action is not Action.IGNORE:
        raise Refusal(_("A damaged record cannot be imported. Mend it, or skip it."))
    staged.choices = {"keep": sorted(keep), "drop": sorted(drop)} if keep or drop else None
    if action is Action.REPLACE:
        staged.target_id = target_id or staged.target_id
        planner = Planner(staged.batch, [staged])
        target = planner.target(staged)
        if target is None:
            raise Refusal(_("There is no such catalogue record. Choose another."))
        if reason := planner.obstacle(staged):
            raise Refusal(reason.label)
        if seen_digest not in (None, target.digest):
            raise Refusal(f"{Reason.EDITED.label} {_('Look at it again, then decide.')}")
        staged.target_digest = target.digest
        planner.preview(staged)
    staged.decision, staged.decided_by, staged.decided_at = action, person, timezone.now()
    staged.save()


@transaction.atomic
def withdraw(staged: StagedRecord) -> None:
    """Go back to what matching concluded."""
    claim(staged)
    _reset(staged)


def _reset(staged: StagedRecord) -> None:
    best = staged.evidence.best
    staged.target_id, staged.target_digest = (best.record_id, best.digest) if best else (None, None)
    staged.decision, staged.decided_by, staged.decided_at, staged.choices = "", "", None, None
    if staged.readable:
        Planner(staged.batch, [staged]).preview(staged)
    staged.save()


@transaction.atomic
def decide_all(batch: Batch, chosen: QuerySet[StagedRecord], action: Action, person: str) -> int:
    """Decide those of the records that can take this decision, and return how many.

    A choice that somebody made for one record is left as it is.
    """
    lock(batch)
    open_rows = chosen.filter(status="", decision="")
    if action is not Action.IGNORE:
        open_rows = open_rows.exclude(outcome=Outcome.INVALID)
    if action is Action.REPLACE:
        open_rows = open_rows.filter(target_id__isnull=False, reason__in=_CLEAR_TARGET).exclude(
            outcome=Outcome.DUPLICATE
        )
    return open_rows.update(decision=action, decided_by=person, decided_at=timezone.now())


@transaction.atomic
def withdraw_all(batch: Batch, chosen: QuerySet[StagedRecord]) -> int:
    lock(batch)
    decided = chosen.filter(status="").exclude(decision="")
    count = 0
    # Only a decision with a target or fields of its own needs its preview worked out again.
    for staged in decided.exclude(outcome=Outcome.INVALID).iterator():
        best = staged.evidence.best
        if staged.choices or staged.target_id != (best.record_id if best else None):
            _reset(staged)
            count += 1
    return count + decided.update(**_UNDECIDED)
