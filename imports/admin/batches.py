from typing import Any

from django.contrib import admin
from django.contrib.humanize.templatetags.humanize import intcomma
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import URLPattern, reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from unfold.admin import ModelAdmin

from catalog.admin import ListOnlyAdmin
from core.ui.screens import routes
from imports.admin.batch_filters import CollectionFilter, KindFilter
from imports.admin.profile_form import BOXES, ProfileForm
from imports.models import Batch, Profile
from imports.review.remaining import remaining_in
from imports.views import (
    approval,
    batch,
    bulk,
    clean,
    deciding,
    discard,
    downloads,
    duplicates,
    encoding,
    reason,
    review,
    rules,
    undo,
    upload,
)


@admin.register(Batch)
class BatchAdmin(ListOnlyAdmin):
    add_label = _("Upload a file")
    list_display = (
        "file_name",
        "standing",
        "left",
        "size_in_records",
        "rule",
        "person",
        "created_at",
    )
    list_filter = ("state", KindFilter, CollectionFilter)
    search_fields = ("file_name", "comment", "person")
    list_per_page = 50

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return Batch.objects.prefetch_related("jobs")

    @admin.display(description=_("state"), ordering="state")
    def standing(self, batch: Batch) -> str:
        return batch.standing

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        listed = super().get_changelist_instance(request)
        left = remaining_in(each for each in listed.result_list if each.source.reviews_rows)
        for each in listed.result_list:
            each.remaining = left.get(each.pk)
        return listed

    @admin.display(description=_("left to do"))
    def left(self, batch: Any) -> str:
        left = batch.remaining
        if left is None or batch.state not in (Batch.State.STAGED, Batch.State.COMMITTED):
            return ""
        ready = ngettext("%s to import", "%s to import", left.ready) % intcomma(left.ready)
        return " · ".join([*left.undecided, *([ready] if left.ready else [])])

    @admin.display(description=_("records"), ordering="total")
    def size_in_records(self, batch: Batch) -> str:
        return intcomma(batch.total)

    @admin.display(description=_("rule"))
    def rule(self, batch: Batch) -> str:
        return batch.rule_code or str(batch.kind.label)

    def get_urls(self) -> list[URLPattern]:
        return self.list_route() + routes(
            "imports_batch",
            ("upload/", upload.upload, "add"),
            ("load/", upload.load, "load"),
            ("duplicates/", duplicates.searches, "duplicates"),
            ("<int:batch_id>/groups/<int:number>/", duplicates.group, "group"),
            ("<int:batch_id>/groups/<int:number>/undo/", duplicates.undo_group, "group_undo"),
            ("<int:batch_id>/groups/accept/", duplicates.accept_sure, "accept_sure"),
            ("<int:batch_id>/groups/removed/", duplicates.removed, "removed"),
            ("trial/", rules.trial, "trial"),
            ("<int:batch_id>/rule/", rules.batch_rule, "rule"),
            ("<int:batch_id>/match-again/", rules.match_again, "match_again"),
            ("<int:batch_id>/", batch.overview, "change"),
            ("<int:batch_id>/progress/", batch.progress, "progress"),
            ("<int:batch_id>/job/", batch.steer, "job"),
            ("<int:batch_id>/approve/", approval.approve, "approve"),
            ("<int:batch_id>/undo/", undo.undo, "undo"),
            ("<int:batch_id>/encoding/", encoding.choose, "encoding"),
            ("<int:batch_id>/clean/", clean.clean, "clean"),
            ("<int:batch_id>/decide/", bulk.decide_all, "decide_all"),
            ("<int:batch_id>/decide/ticked/", bulk.decide_ticked, "decide_ticked"),
            ("<int:batch_id>/take-back/", bulk.take_back, "take_back"),
            ("<int:batch_id>/reason/", reason.reason, "reason"),
            ("<int:batch_id>/discard/", discard.discard, "discard"),
            ("<int:batch_id>/download/<slug:what>/", downloads.download, "download"),
            ("<int:batch_id>/reviewed/", review.reviewed, "reviewed"),
            ("<int:batch_id>/records/<int:position>/edit/", deciding.edit, "edit"),
            ("<int:batch_id>/records/<int:position>/undo/", deciding.undo, "undo_record"),
            ("<int:batch_id>/records/<int:position>/find/", review.find_target, "find"),
            ("<int:batch_id>/records/<int:position>/compare/", review.comparison, "compare"),
            ("<int:batch_id>/records/<int:position>/", review.record, "record"),
            ("<int:batch_id>/records/<int:position>/decide/", deciding.decide, "decide"),
        )


@admin.register(Profile)
class ProfileAdmin(ModelAdmin):
    list_display = ("name", "rule", "on_match", "overlay_set", "template", "upload")
    list_select_related = ("rule", "overlay_set", "template")
    save_as = True
    form = ProfileForm
    fieldsets = (
        (None, {"fields": ("name", "description", "collection")}),
        (_("Before matching"), {"fields": ("template", "own_records")}),
        (_("Matching"), {"fields": ("rule", "on_match", "no_match")}),
        (_("On import"), {"fields": ("overlay_set", "item_action")}),
        (
            _("Title list columns"),
            {
                "description": _(
                    "For a vendor that sends a spreadsheet in place of records. Type the heading "
                    "of the column that holds each thing. KBART, and obvious headings such as "
                    "Title, Author, ISBN and URL, need nothing here. Type - to leave one out."
                ),
                "fields": tuple(BOXES),
                "classes": ("dt-two-columns",),
            },
        ),
    )

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field: Any = super().formfield_for_dbfield(db_field, request, **kwargs)
        if field and db_field.name == "rule":
            # The admin's pop-up links need the admin's own pages, and rules have their editor.
            field.widget = field.widget.widget
        return field

    @admin.display(description=_("use"))
    def upload(self, profile: Profile) -> str:
        return format_html(
            '<span class="dt"><a href="{}?profile={}">{}</a></span>',
            reverse("admin:imports_batch_add"),
            profile.pk,
            _("Upload a file"),
        )
