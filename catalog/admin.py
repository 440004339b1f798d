from __future__ import annotations

from django.contrib import admin
from django.urls import URLPattern
from unfold.admin import ModelAdmin

from catalog import index_admin, views  # noqa: F401 (index_admin registers itself)
from catalog.models import CatalogRecord
from catalog.screens import routes
from catalog.search import views as search_views


class ListOnlyAdmin(ModelAdmin):
    """The admin's list page, with screens of our own in place of its other pages."""

    actions = None

    def list_route(self) -> list[URLPattern]:
        prefix = f"{self.opts.app_label}_{self.opts.model_name}"
        return routes(prefix, ("", self.changelist_view, "changelist"))


@admin.register(CatalogRecord)
class CatalogRecordAdmin(ListOnlyAdmin):
    def get_urls(self) -> list[URLPattern]:
        return routes(
            "catalog_catalogrecord",
            ("", search_views.search, "changelist"),
            ("export/", search_views.export, "export"),
            ("<int:record_id>/", views.record, "change"),
            ("<int:record_id>/edit/", views.edit, "edit"),
            ("<int:record_id>/versions/<int:version_id>/restore/", views.restore, "restore"),
            ("<int:record_id>/lock/", views.lock, "lock"),
            ("<int:record_id>/unlock/", views.unlock, "unlock"),
            ("<int:record_id>/download/<slug:format>/", views.download, "download"),
        )
