from django.contrib import admin
from django.http import HttpRequest
from unfold.admin import ModelAdmin

from catalog.lookup.schemes import LookupScore


@admin.register(LookupScore)
class LookupScoreAdmin(ModelAdmin):
    """There is always one row for each scheme, so only the points change."""

    actions = None
    list_display = fields = ("scheme", "points")
    readonly_fields = ("scheme",)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False
