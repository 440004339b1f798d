"""What this app contributes to the packages below it."""

from collections.abc import Collection

from catalog import history, restoring
from catalog.indexing import index_use
from imports.duplicates.whereabouts import merged_into
from imports.models import Batch
from imports.review import decided_pairs
from imports.staging.index_use import by_batches
from imports.views.rules import BatchShelf
from matching.evaluation import decided
from matching.views.editor import picking


def _existing(batch_ids: Collection[int]) -> set[int]:
    return set(Batch.objects.filter(pk__in=batch_ids).values_list("pk", flat=True))


history.BATCH_FINDERS.register("imports", _existing)
restoring.REMOVALS.register("merges", merged_into)
index_use.USERS.register("batches", by_batches)
decided.SOURCES.register("reviews", decided_pairs.pairs)
picking.SHELVES.register("batch", BatchShelf())
