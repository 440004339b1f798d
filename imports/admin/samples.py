"""Real records from recent batches, which a preview shows until somebody chooses others."""

from itertools import chain, islice

from django.db.models import QuerySet
from django.http import HttpRequest

from catalog.models import CatalogRecord
from imports.models import Batch, StagedRecord
from imports.sources.interface import reviewed_batches

RECENT_BATCHES = 5
MOST_PAIRS = 15
MOST_RECORDS = 25


def _recent(request: HttpRequest) -> list[QuerySet[StagedRecord]]:
    if not request.user.has_perms(["imports.view_batch", "catalog.view_catalogrecord"]):
        return []
    batches = reviewed_batches().filter(cleaned_at=None).exclude(state=Batch.State.STAGING)
    return [
        batch.records.filter(problem="", deleted=False).order_by("position")
        for batch in batches[:RECENT_BATCHES]
    ]


def incoming(request: HttpRequest) -> list[StagedRecord]:
    """The first records of the latest batch."""
    return next(filter(None, (list(rows[:MOST_RECORDS]) for rows in _recent(request))), [])


def pairs(request: HttpRequest) -> list[tuple[CatalogRecord, StagedRecord]]:
    """Ours and the incoming record that matched it, where an overlay is still to come."""
    waiting = (
        rows.filter(target_id__isnull=False, status="", unchanged=False)[:MOST_PAIRS]
        for rows in _recent(request)
    )
    staged = list(islice(chain.from_iterable(waiting), MOST_PAIRS))
    held = CatalogRecord.objects.in_bulk([row.target_id for row in staged])
    return [(held[row.target_id], row) for row in staged if row.target_id in held]
