"""A field that a matchpoint or a check reads, and its normalisers."""

from typing import Any

from crispy_forms.layout import Div, Field
from django import forms
from django.utils.html import escape
from django.utils.translation import gettext_lazy as _

from core.ui.screens import helper
from matching.rules.rule import Component
from matching.rules.rule_json import LARGEST
from matching.views.editor.forms.entry import EntryForm
from records.normalisers import NORMALISERS
from records.record import Flavour
from records.selector import Selector, SelectorError
from records.tags import tag_label


class NormaliserForm(EntryForm):
    name = forms.ChoiceField(
        label=_("Normaliser"), choices=[(each.name, each.label) for each in NORMALISERS.values()]
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.redraw_on_change("name")
        if chosen := NORMALISERS.get(self.draft.get("name", "")):
            self.fields["name"].help_text = escape(chosen.help)

    helper = helper("name")

    def value(self) -> str:
        return str(self.cleaned_data["name"])


class ComponentForm(EntryForm):
    holds = {"norms": NormaliserForm}
    tag = forms.CharField(label=_("Tag"), max_length=20)
    subfields = forms.RegexField(
        r"^[0-9A-Za-z$, ]*$",
        label=_("Subfields"),
        max_length=80,
        required=False,
        error_messages={"invalid": _("Use letters and digits, such as ab.")},
    )
    offset = forms.IntegerField(
        label=_("Offset"), required=False, min_value=-LARGEST, max_value=LARGEST
    )
    length = forms.IntegerField(
        label=_("Length"), required=False, min_value=-LARGEST, max_value=LARGEST
    )

    helper = helper(
        Div(
            Field("tag", list="tags", autocomplete="off"),
            Field("subfields", placeholder=_("all")),
            Field("offset", placeholder="0"),
            Field("length", placeholder=_("all")),
            css_class="dt-four",
        )
    )

    @property
    def tag_label(self) -> str:
        tag = str(self.draft.get("tag", "")).strip().upper()
        flavour = Flavour.PICA if len(tag) > 3 else Flavour.MARC21
        return tag_label(flavour, self.applies_to, tag[:4])

    def clean_tag(self) -> str:
        try:
            return Selector(self.cleaned_data["tag"]).tag
        except SelectorError as error:
            raise forms.ValidationError(str(error)) from error

    def value(self) -> Component:
        typed = self.cleaned_data
        codes = "".join(filter(str.isalnum, typed["subfields"]))
        selector = Selector(typed["tag"], codes, typed["offset"] or 0, typed["length"] or 0)
        return Component(selector, self.values("norms"))
