"""Names the batches that stand in the way of finishing an undo."""

from django import template

from imports.commit.undo_conflicts import find_conflicts
from imports.models import Batch

# Keeps the batch's page quick. The undo page looks at every change.
CHANGES_READ = 500

register = template.Library()


@register.inclusion_tag("imports/_later_batches.html")
def later_batches(batch: Batch) -> dict[str, object]:
    left = list(batch.changes.order_by("-id")[:CHANGES_READ])
    ids = {n for conflict in find_conflicts(left, whole_batch=True) for n in conflict.batch_ids}
    return {"batches": Batch.objects.filter(pk__in=ids - {batch.pk})}
