from __future__ import annotations

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _
from unfold.admin import ModelAdmin

from catalog import index_admin, views  # noqa: F401 (index_admin registers itself)
from catalog.models import CatalogRecord
from catalog.screens import routes


class ListOnlyAdmin(ModelAdmin):
    """The admin's list page, with screens of our own in place of its other pages."""

    actions = None

    def list_route(self) -> list[URLPattern]:
        prefix = f"{self.opts.app_label}_{self.opts.model_name}"
        return routes(prefix, ("", self.changelist_view, "changelist"))


@admin.register(CatalogRecord)
class CatalogRecordAdmin(ListOnlyAdmin):
    list_display = ("shown_title", "author", "year", "control_number", "id")
    search_fields = ("title", "author", "=control_number")
    ordering = ("-id",)
    list_per_page = 50
    change_list_template = "catalog/list.html"

    @admin.display(description=_("title"), ordering="title")
    def shown_title(self, record: CatalogRecord) -> str:
        return str(record)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return CatalogRecord.objects.defer("data").order_by("-id")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def get_urls(self) -> list[URLPattern]:
        return self.list_route() + routes(
            "catalog_catalogrecord",
            ("<int:record_id>/", views.record, "change"),
            ("<int:record_id>/edit/", views.edit, "edit"),
            ("<int:record_id>/versions/<int:version_id>/restore/", views.restore, "restore"),
            ("<int:record_id>/lock/", views.lock, "lock"),
            ("<int:record_id>/unlock/", views.unlock, "unlock"),
            ("<int:record_id>/download/<slug:format>/", views.download, "download"),
        )
