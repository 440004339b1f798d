"""The home page: what the reader has to do, and what has happened lately."""

from typing import Any

from django.http import HttpRequest

from catalog.models import CatalogRecord
from core.ui.todo import tasks_for
from imports.models import Batch

SHOWN = 8


def context(request: HttpRequest, chrome: dict[str, Any]) -> dict[str, Any]:
    if not request.user.has_perm("imports.view_batch"):
        return chrome
    own, others = tasks_for(request.user)
    kept = Batch.objects.exclude(state=Batch.State.DISCARDED)
    return chrome | {
        "own_tasks": own,
        "other_tasks": others,
        "recent": kept.prefetch_related("jobs")[:SHOWN],
        "catalog_is_empty": not CatalogRecord.objects.exists(),
    }
