"""The home page: what needs somebody, and what has happened lately."""

from __future__ import annotations

from typing import Any

from django.db.models import Count, Exists, OuterRef
from django.http import HttpRequest

from catalog.models import CatalogRecord, SystemRecord
from imports.models import Batch, DuplicateGroup, Outcome, StagedRecord

SHOWN = 10


def context(request: HttpRequest, chrome: dict[str, Any]) -> dict[str, Any]:
    if not request.user.has_perm("imports.view_batch"):
        return chrome
    batches = Batch.objects.prefetch_related("jobs")
    open_batches = batches.imports().filter(state__in=[Batch.State.STAGED, Batch.State.COMMITTED])
    undecided = StagedRecord.objects.filter(
        batch__in=open_batches.values("id"), outcome=Outcome.REVIEW, decision="", status=""
    )
    in_review = dict(undecided.values_list("batch_id").annotate(Count("position")).order_by())
    awaiting = open_batches.filter(state=Batch.State.STAGED) | open_batches.filter(pk__in=in_review)
    searches = batches.duplicate_searches().filter(state=Batch.State.STAGED)
    awaiting |= searches.filter(Exists(DuplicateGroup.objects.filter(batch=OuterRef("pk"))))
    return chrome | {
        "awaiting": [(batch, in_review.get(batch.pk, 0)) for batch in awaiting[:SHOWN]],
        "waiting": SystemRecord.objects.waiting().count(),
        "recent": batches[:SHOWN],
        "catalog_is_empty": not CatalogRecord.objects.exists(),
    }
