from django.contrib import admin
from django.http import HttpRequest
from django.urls import URLPattern
from unfold.admin import ModelAdmin

from core.ui.screens import routes
from ils.models import Connection
from ils.views import connection, syncing


@admin.register(Connection)
class ConnectionAdmin(ModelAdmin):
    """None of the admin's own screens, whose forms and history would show the columns."""

    def get_urls(self) -> list[URLPattern]:
        return routes(
            "ils_connection",
            ("", connection.overview, "changelist"),
            ("test/", connection.test, "test"),
            ("feed/", connection.confirm_feed, "feed"),
            ("disconnect/", connection.disconnect, "disconnect"),
            ("sync/", syncing.sync, "sync"),
            ("sync/complete/", syncing.complete_sync, "complete"),
            ("sync/progress/", syncing.progress, "progress"),
        )

    def has_module_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("ils.change_connection")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False
