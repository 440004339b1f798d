from typing import Any

from django import template

from ils.connection import status

register = template.Library()


@register.inclusion_tag("ils/_sync_status.html", takes_context=True)
def sync_status(context: template.Context) -> dict[str, Any]:
    """The last sync, any under way, and the buttons to start one. Empty with no connection."""
    request = context["request"]
    return {
        "status": status.current(),
        "origin": request.path,
        "may_sync": request.user.has_perm("ils.sync_system"),
    }
