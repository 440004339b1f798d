from typing import Any

from django import template

from feeds.fetching.standing import standing_of
from feeds.models import Collection

register = template.Library()


@register.inclusion_tag("feeds/_collection_feeds.html", takes_context=True)
def collection_feeds(context: template.Context, collection: Collection) -> dict[str, Any]:
    return {
        "collection": collection,
        "standings": [standing_of(feed) for feed in collection.feeds.all()],
        "perms": context.get("perms"),
    }
