from django.contrib import admin
from django.http import HttpRequest
from django.urls import URLPattern
from unfold.admin import ModelAdmin

from core.ui.screens import routes
from ils.models import SendOutcome
from ils.views import sending


@admin.register(SendOutcome)
class SendAdmin(ModelAdmin):
    """Only a place for the routes."""

    def get_urls(self) -> list[URLPattern]:
        return routes(
            "ils",
            ("", sending.overview, "send"),
            ("removals/", sending.confirm_removals, "send_removals"),
            ("<int:send_id>/", sending.report, "send_report"),
            ("<int:send_id>/progress/", sending.progress, "send_progress"),
            ("<int:send_id>/job/", sending.steer, "send_job"),
        )

    def has_module_permission(self, request: HttpRequest) -> bool:
        return False
