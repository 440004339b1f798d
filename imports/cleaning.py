"""Giving back the space that an old batch takes."""

from __future__ import annotations

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from imports.models import Batch, StagedKey
from imports.refusal import Refusal


@transaction.atomic
def clean(batch: Batch) -> None:
    """Delete the file and the staged records. Undo still works: it needs only the versions."""
    batch = Batch.objects.select_for_update().get(pk=batch.pk)
    if (job := batch.last_job) and job.active:
        raise Refusal(_("Batch %(id)d is busy. Stop its job first.") % {"id": batch.pk})
    StagedKey.objects.filter(batch_id=batch.pk).delete()
    batch.records.all().delete()
    # Merged groups stay: undo and the list of removed records need them.
    batch.groups.filter(merged=False).delete()
    batch.parts.all().delete()
    batch.cleaned_at = timezone.now()
    batch.state = Batch.State.CLEANED
    batch.save(update_fields=["cleaned_at", "state"])
