"""The screens for defining indexes."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from unfold.admin import ModelAdmin
from unfold.widgets import UnfoldAdminTextareaWidget

from catalog import tasks
from catalog.indexing import by_tag, index_use, reindexing
from catalog.indexing.definitions import Source
from catalog.indexing.kinds import Kind
from catalog.models import SOURCE_FIELDS, Index, StopWord
from records.record import Flavour

NAMING = (
    _("Names"),
    {"fields": ("name", "label", "description", "aliases")},
)
KEYS = (
    _("Keys"),
    {
        "description": _(
            "List the fields that give keys, separated by spaces. The kind says how their text is "
            "tidied before it is compared. A change here rebuilds the index in the background, "
            "and matching waits until it is ready."
        ),
        "fields": ("record_type", "kind", "marc21", "unimarc", "pica"),
    },
)
WORDS = (
    _("Words"),
    {
        "description": _(
            "A text index is also searched word by word, in its key fields. To search other fields "
            "instead, list them here. An index that is only for searching needs no keys."
        ),
        "fields": ("marc21_words", "unimarc_words", "pica_words"),
    },
)
STANDING = (None, {"fields": ("state", "used_by")})


def _by_format(sources: Mapping[Flavour, tuple[Source, ...]]) -> str:
    lines = ((flavour.label, " ".join(map(str, own))) for flavour, own in sources.items() if own)
    return format_html_join("", "<b>{}</b> <span>{}</span>", lines)


class IndexForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        widgets = {name: UnfoldAdminTextareaWidget({"rows": 2}) for name in SOURCE_FIELDS}
        help_texts = {
            "description": _("Shown to whoever picks this index for a rule."),
            "aliases": _("Rules may use these too, such as Koha's names. Separated by spaces."),
            "marc21": _(
                "245$ab joins subfields, 700* takes them all, 008/07-10 takes positions, and "
                "003+001 joins two fields."
            ),
            "unimarc": _("For example 200$a 100$a/09-12. May be left empty."),
            "pica": _("For example 021A$a 028C/*$ad. May be left empty."),
        }

    def clean(self) -> dict[str, Any] | None:
        if (
            not any(self.cleaned_data.get(name) for name in SOURCE_FIELDS)
            and self.cleaned_data.get("kind") != Kind.DERIVED
        ):
            self.add_error("marc21", _("Give a field for at least one format, such as 035$a."))
        return super().clean()


@admin.register(Index)
class IndexAdmin(ModelAdmin):
    form = IndexForm
    list_display = ("name", "shown_label", "record_type", "sources", "state")
    list_filter = ("record_type", "kind")
    search_fields = ("name", "label", "aliases", "description")
    search_help_text = _("Name or tag, such as 020$z")
    readonly_fields = ("state", "used_by")
    actions = ("rebuild", "delete_selected")

    class Media:
        css = {"all": ("dovetail/indexes.css",)}

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        return (STANDING, NAMING, KEYS, WORDS) if obj else (NAMING, KEYS, WORDS)

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Index], search_term: str
    ) -> tuple[QuerySet[Index], bool]:
        if (sought := by_tag.sought(search_term)) is None:
            found: tuple[QuerySet[Index], bool]
            found = super().get_search_results(request, queryset, search_term)
            return found
        ids = [index.id for index in Index.objects.definitions() if by_tag.reads(index, sought)]
        return queryset.filter(pk__in=ids), False

    @admin.display(description=_("tags"))
    def sources(self, index: Index) -> str:
        definition = index.definition()
        uses = ((_("Keys"), definition.sources), (_("Words"), definition.word_sources))
        blocks = ((use, lines) for use, sources in uses if (lines := _by_format(sources)))
        return format_html_join(
            "", '<div class="dt-index-tags"><i>{}</i><div>{}</div></div>', blocks
        )

    @admin.display(description=_("label"), ordering="label")
    def shown_label(self, index: Index) -> str:
        return str(index.shown_label)

    @admin.display(description=_("state"))
    def state(self, index: Index) -> str:
        if index.built_up_to is None:
            return str(_("Ready"))
        return _("Rebuilding, %(percent)d%%") % {"percent": reindexing.percent_built(index)}

    @admin.display(description=_("used by"))
    def used_by(self, index: Index) -> str:
        # After a refused change, the instance carries the names that were typed.
        stored = Index.objects.get(pk=index.pk)
        return ", ".join(index_use.users(stored)) or str(_("No rule or batch"))

    @admin.action(description=_("Rebuild selected indexes"), permissions=["change"])
    def rebuild(self, request: HttpRequest, queryset: QuerySet[Index]) -> None:
        ids = list(queryset.values_list("pk", flat=True))
        reindexing.invalidate(ids)
        tasks.enqueue()
        message = ngettext(
            "%(count)d index is rebuilding. You can leave this page.",
            "%(count)d indexes are rebuilding. You can leave this page.",
            len(ids),
        )
        messages.success(request, message % {"count": len(ids)})

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if obj.built_up_to is not None:
            tasks.enqueue()

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        deleted, counts, permissions, protected = super().get_deleted_objects(objs, request)
        for index in objs:
            try:
                index_use.check_deletion(index)
            except index_use.IndexInUse as refusal:
                protected += refusal.messages
        return deleted, counts, permissions, protected


@admin.register(StopWord)
class StopWordAdmin(ModelAdmin):
    search_fields = ("word",)
