"""A check: the fields of both sides, and what to do when one is missing."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.ui.screens import helper
from matching.rules.rule import Check
from matching.views.editor.forms.component import ComponentForm
from matching.views.editor.forms.entry import EntryForm


class CheckForm(EntryForm):
    holds = {"source": ComponentForm, "target": ComponentForm}
    alike = forms.BooleanField(label=_("Read our record in the same way"), required=False)
    pass_when_missing = forms.BooleanField(
        label=_("Pass when either record lacks it"), required=False
    )

    helper = helper("alike", "pass_when_missing")

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.redraw_on_change("alike", "picked")
        if self.draft.get("alike"):
            self.lists["target"] = []

    def clean(self) -> None:
        if not self.lists["source"] or not (self.lists["target"] or self.draft.get("alike")):
            raise forms.ValidationError(_("Each side of a check needs at least one field."))

    def value(self) -> Check:
        source = self.values("source")
        return Check(
            source, self.values("target") or source, self.cleaned_data["pass_when_missing"]
        )
