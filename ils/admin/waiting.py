from django.contrib import admin
from django.urls import URLPattern
from unfold.admin import ModelAdmin

from core.ui.screens import routes
from ils.models import Download
from ils.views import refresh, waiting


@admin.register(Download)
class DownloadAdmin(ModelAdmin):
    def get_urls(self) -> list[URLPattern]:
        return routes(
            "ils",
            ("", waiting.overview, "waiting"),
            ("parts/<slug:part>/", waiting.download, "download"),
            ("<int:download_id>/loaded/", waiting.mark, "mark"),
            ("refresh/", refresh.refresh, "refresh"),
            ("refresh/<int:batch_id>/removals/", refresh.removals, "removals"),
            ("numbers/", refresh.system, "system"),
        )
