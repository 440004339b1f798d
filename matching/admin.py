from __future__ import annotations

from django.contrib import admin
from django.http import HttpRequest
from django.urls import URLPattern

from catalog.admin import ListOnlyAdmin
from matching.models import Matcher


@admin.register(Matcher)
class MatcherAdmin(ListOnlyAdmin):
    list_display = ("code", "description", "record_type", "last_used")
    list_display_links = None

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def get_urls(self) -> list[URLPattern]:
        return self.list_route()
