"""The screens for editing overlay sets."""

from __future__ import annotations

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _
from unfold.admin import ModelAdmin, StackedInline

from imports.models import OverlayRule, OverlaySet
from imports.overlaying.wording import in_words

TREATMENTS = (
    _("Protect: the catalogue's fields stay and none comes in."),
    _("Overwrite: the incoming fields take their place, even if there are none."),
    _("Add new: incoming fields come in only if the catalogue record lacks the tag."),
    _("Add and append: fields from both records are kept."),
    _("Protect from deletion: overwritten only if the incoming record has the tag."),
    _(
        "A rule with a condition comes first, then an exact tag, a pattern, and *. Among equals "
        "the later rule wins. Items and the Koha record number always stay."
    ),
)


def _lines(sentences: Any) -> str:
    return format_html_join("", "<div>{}</div>", ((sentence,) for sentence in sentences))


class RuleForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        help_texts = {
            "tag": _("650, 59X, 6[0-5]X or *"),
            "may_add": _("Take a tag that only the incoming record has."),
            "may_append": _("Both have the tag: take the new fields."),
            "may_remove": _("Both have the tag: drop the old fields."),
            "may_delete": _("Drop a tag that only the catalogue record has."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, label in (
            ("when", _("Always")),
            ("flavour", _("Any")),
            ("record_type", _("Any")),
        ):
            field = self.fields.get(name)
            if isinstance(field, forms.ChoiceField):
                choices: Any = field.choices
                field.choices = [(value, text if value else label) for value, text in choices]


class RuleInline(StackedInline):
    model = OverlayRule
    form = RuleForm
    extra = 0
    fieldsets = (
        (None, {"fields": (("tag", "preset"),)}),
        (
            _("Condition, format and custom switches"),
            {
                "classes": ("collapse",),
                "description": _("The switches count only when the treatment is Custom switches."),
                "fields": (
                    "when",
                    ("subfield", "text"),
                    ("flavour", "record_type"),
                    ("may_add", "may_delete"),
                    ("may_append", "may_remove"),
                ),
            },
        ),
    )


@admin.register(OverlaySet)
class OverlaySetAdmin(ModelAdmin):
    inlines = (RuleInline,)
    list_display = ("name", "summary", "is_default")
    readonly_fields = ("summary", "treatments")
    save_as = True

    def get_queryset(self, request: HttpRequest) -> QuerySet[OverlaySet]:
        sets: QuerySet[OverlaySet] = super().get_queryset(request)
        return sets.prefetch_related("rules")

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        explanation = ("summary", "treatments") if obj else ("treatments",)
        return ("name", "description", "is_default", *explanation)

    @admin.display(description=_("What it does"))
    def summary(self, overlay_set: OverlaySet) -> str:
        return _lines(in_words(overlay_set.value())) if overlay_set.pk else ""

    @admin.display(description=_("How rules work"))
    def treatments(self, overlay_set: OverlaySet) -> str:
        return _lines(TREATMENTS)
