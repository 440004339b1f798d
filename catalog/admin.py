from django.contrib import admin
from django.urls import URLPattern
from unfold.admin import ModelAdmin

from catalog.models import CatalogRecord
from catalog.search import views as search_views
from catalog.views import (
    index_admin,  # noqa: F401 (index_admin registers itself)
    records,
)
from core.ui.screens import routes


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
            ("<int:record_id>/", records.record, "change"),
            ("<int:record_id>/edit/", records.edit, "edit"),
            ("<int:record_id>/versions/<int:version_id>/restore/", records.restore, "restore"),
            ("<int:record_id>/lock/", records.lock, "lock"),
            ("<int:record_id>/unlock/", records.unlock, "unlock"),
            ("<int:record_id>/download/<slug:format>/", records.download, "download"),
        )
