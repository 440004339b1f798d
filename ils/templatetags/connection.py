from typing import Any

from django import template

from ils.connection import status
from ils.waiting.differences import waiting_links
from imports.models import Batch

register = template.Library()


@register.simple_tag
def waiting_to_go_back(batch: Batch) -> int:
    """How many of the batch's records the library system does not have as they now are."""
    return waiting_links(batch).count() if batch.source.approval_job else 0


@register.inclusion_tag("ils/_sync_status.html", takes_context=True)
def sync_status(context: template.Context) -> dict[str, Any]:
    """The last sync, any under way, and the buttons to start one. Empty with no connection."""
    request = context["request"]
    return {
        "status": status.current(),
        "origin": request.path,
        "may_sync": request.user.has_perm("ils.sync_system"),
    }
