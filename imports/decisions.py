"""What a librarian decides about a staged record."""

from __future__ import annotations

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.models import CatalogRecord
from imports.assessment import obstacle
from imports.models import Action, Batch, Reason, StagedRecord
from imports.refusal import Refusal, require_idle


def claim(staged: StagedRecord) -> None:
    """Lock the batch against approval, and refuse if the record can no longer be changed."""
    batch = Batch.objects.select_for_update().get(pk=staged.batch_id)
    require_idle(batch)
    staged.refresh_from_db()
    if staged.status or batch.kind == Batch.Kind.LOAD:
        raise Refusal(_("This record has already been imported. Undo that first."))


@transaction.atomic
def decide(
    staged: StagedRecord,
    action: Action,
    person: str,
    target_id: int | None = None,
    seen_digest: int | None = None,
) -> None:
    """`seen_digest` is that of the target as the reviewer's screen showed it."""
    claim(staged)
    if not staged.readable and action is not Action.IGNORE:
        raise Refusal(_("A damaged record cannot be imported. Mend it, or skip it."))
    if action is Action.REPLACE:
        target = CatalogRecord.objects.filter(pk=target_id or staged.target_id or 0).first()
        if target is None:
            raise Refusal(_("There is no such catalogue record. Choose another."))
        if target.record_type != staged.record.record_type:
            raise Refusal(_("A bibliographic and an authority record cannot overlay each other."))
        if reason := obstacle(staged.record, target.flavour, target.locked):
            raise Refusal(reason.label)
        if seen_digest not in (None, target.digest):
            raise Refusal(f"{Reason.EDITED.label} {_('Look at it again, then decide.')}")
        staged.target_id, staged.target_digest = target.pk, target.digest
    staged.decision, staged.decided_by, staged.decided_at = action, person, timezone.now()
    staged.save()


@transaction.atomic
def withdraw(staged: StagedRecord) -> None:
    """Go back to what matching concluded."""
    claim(staged)
    best = next(iter(staged.evidence.matches), None)
    staged.target_id, staged.target_digest = (best.record_id, best.digest) if best else (None, None)
    staged.decision, staged.decided_by, staged.decided_at = "", "", None
    staged.save()
