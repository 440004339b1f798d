from django.contrib import admin
from django.urls import URLPattern
from unfold.admin import ModelAdmin

from core.ui.screens import routes
from feeds.models import Collection
from feeds.views import collections


@admin.register(Collection)
class CollectionAdmin(ModelAdmin):
    def get_urls(self) -> list[URLPattern]:
        return routes(
            "feeds_collection",
            ("", collections.listing, "changelist"),
            ("<int:collection_id>/", collections.collection, "change"),
            ("<int:collection_id>/withdraw/", collections.withdraw, "withdraw"),
        )
