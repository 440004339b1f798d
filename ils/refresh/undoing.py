"""What else goes back to how it was when a refresh or a load is undone."""

from collections.abc import Sequence

from catalog.models import RecordVersion
from ils.models import SentVersion
from ils.waiting.downloads import assume_loaded
from imports.models import Batch


def undone(batch: Batch, versions: Sequence[RecordVersion]) -> None:
    """Call it once these versions, which followed the system, have been taken back."""
    ids = {version.record_id for version in versions}
    made = {(version.record_id, version.digest) for version in versions}
    lines = SentVersion.everything.filter(record_id__in=ids)
    # These hold the system's own edits, which would be taken for ours when they come again.
    lines.filter(pk__in=[e.pk for e in lines if (e.record_id, e.digest) in made]).delete()
    lines.filter(settled_by=batch.pk).update(settled_by=None)
    assume_loaded(sorted(set(lines.values_list("record_id", flat=True))))
    if not batch.changes.exists():
        reviews = [job.result.get("review_batch") for job in batch.jobs.all()]
        for review in Batch.objects.filter(pk__in=reviews, state=Batch.State.STAGED):
            review.delete()
