"""A row of the table of matchpoints."""

from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from matching.rules import subjects
from matching.rules.rule import Matchpoint
from matching.rules.rule_json import LARGEST
from matching.rules.subjects import Subject
from matching.views.editor.draft import own_name
from matching.views.editor.forms.component import ComponentForm
from matching.views.editor.forms.entry import EntryForm


class MatchpointForm(EntryForm):
    holds = {"components": ComponentForm}
    index = forms.ChoiceField(
        label=_("Look in the index"),
        error_messages={
            "required": _("Choose an index."),
            "invalid_choice": _("This type of record has no index “%(value)s”. Choose another."),
        },
    )
    score = forms.IntegerField(label=_("Points"), min_value=0, max_value=LARGEST)

    keys_from = forms.ChoiceField(label=_("Take the keys from the fields of"), required=False)
    index_as_stored = forms.CharField(widget=forms.HiddenInput, max_length=100, required=False)
    keys_from_as_stored = forms.CharField(widget=forms.HiddenInput, max_length=100, required=False)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        offered = {
            index.name: index for index in self.indexes.of_type(self.applies_to) if index.has_keys
        }
        choices = sorted(
            ((name, f"{capfirst(index.label)} · {index.tags}") for name, index in offered.items()),
            key=lambda choice: choice[1].casefold(),
        )
        self.fields["index"].choices = [("", _("Choose…")), *choices]  # type: ignore[attr-defined]
        self.fields["keys_from"].choices = [("", _("The same index")), *choices]  # type: ignore[attr-defined]
        self.redraw_on_change("index")
        self.redraw_on_change("keys_from")
        self.source = offered.get(self.draft.get("keys_from") or self.draft.get("index", ""))
        self.chosen = offered.get(self.draft.get("index", ""))
        self.name = self.chosen.label if self.chosen else _("new matchpoint")

    @property
    def subject(self) -> Subject:
        return subjects.of_index(self.chosen)

    @property
    def own_fields(self) -> list[tuple[str, str]]:
        sources = self.source.sources.items() if self.source else ()
        return [(flavour.label, ", ".join(map(str, each))) for flavour, each in sources if each]

    def value(self) -> Matchpoint:
        components = self.values("components")
        keys_from = "" if components else self._index_name("keys_from")
        return Matchpoint(
            self._index_name("index"), self.cleaned_data["score"], components, keys_from
        )

    def _index_name(self, field: str) -> str:
        """A rule that calls an index by one of its other names goes on doing so."""
        chosen, stored = self.cleaned_data[field], self.cleaned_data[f"{field}_as_stored"]
        kept = stored and own_name(stored, self.applies_to, self.indexes) == chosen
        return str(stored if kept else chosen)
