from django.contrib import admin
from django.urls import URLPattern
from unfold.admin import ModelAdmin

from core.ui.screens import routes
from feeds.models import Feed
from feeds.views import feed_settings, feed_source, feeds


@admin.register(Feed)
class FeedAdmin(ModelAdmin):
    """None of the admin's own screens, whose forms and history would show the secrets' columns."""

    def get_urls(self) -> list[URLPattern]:
        return routes(
            "feeds_feed",
            ("", feeds.overview, "changelist"),
            ("add/", feed_settings.add, "add"),
            ("<int:feed_id>/", feeds.detail, "change"),
            ("<int:feed_id>/run/", feeds.run, "run"),
            ("<int:feed_id>/progress/", feeds.progress, "progress"),
            ("<int:feed_id>/files/<int:file_id>/", feeds.settle_file, "file"),
            ("<int:feed_id>/settings/", feed_settings.edit, "settings"),
            ("<int:feed_id>/delete/", feed_settings.delete, "delete"),
            ("<int:feed_id>/source/", feed_source.edit, "source"),
            ("<int:feed_id>/host-key/", feed_source.confirm_host_key, "host_key"),
        )
