"""A row of the table of comparisons."""

from functools import cached_property
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from matching.comparisons.elements import ELEMENTS, element
from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, Grade
from matching.rules import labels, subjects
from matching.rules.rule import Comparison
from matching.rules.rule_json import LARGEST
from matching.rules.subjects import Subject
from matching.views.editor.draft import OTHER_FIELD, hold_choice
from matching.views.editor.forms.entry import EntryForm
from records.description.materials import Material
from records.selector import SelectorError

USUAL_CONTRADICTIONS = (
    (),
    (DIFFERENT,),
    (CLOSE, DIFFERENT),
    (DIFFERENT, MISSING),
    (CLOSE, DIFFERENT, MISSING),
)


def _points(label: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, required=False, min_value=-LARGEST, max_value=LARGEST)


class ComparisonForm(EntryForm):
    element = forms.ChoiceField(
        label=_("Compare"),
        choices=[
            *((name, capfirst(each.label)) for name, each in ELEMENTS.items()),
            (OTHER_FIELD, _("Another field…")),
        ],
    )
    selector = forms.CharField(
        label=_("Field"),
        max_length=100,
        required=False,
        help_text=_("For example 362$a or 008/35-37."),
    )
    hold = forms.ChoiceField(label=_("Contradicts if"), required=False)
    same = _points(_("Same"))
    close = _points(pgettext_lazy("agreement", "Close"))
    different = _points(_("Different"))
    missing = _points(_("Missing"))

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        # A rule file may hold on any set of grades, and editing must not lose that.
        own = tuple(each for each in Grade if each in self.draft.get("hold", "").split())
        self.fields["hold"].choices = [  # type: ignore[attr-defined]
            (hold_choice(grades), capfirst(labels.grades(grades)) or _("Never"))
            for grades in dict.fromkeys((*USUAL_CONTRADICTIONS, own))
        ]
        self.chosen = ELEMENTS.get(self.draft.get("element", ""))
        self.points = [self[grade.value] for grade in Grade]
        self.excused = self.add_ticks("excused", labels.GRADES)
        self.materials = self.add_ticks("material", labels.MATERIALS)

    @cached_property
    def name(self) -> str:
        return str(self.chosen.label if self.chosen else self.draft.get("selector") or _("field"))

    @property
    def subject(self) -> Subject:
        materials = self.ticked("material", Material)
        return subjects.of_comparison(self.draft.get("element", ""), materials)

    @property
    def materials_in_words(self) -> str:
        return ", ".join(str(capfirst(field.label)) for field in self.materials if field.value())

    def clean_selector(self) -> str:
        text = str(self.cleaned_data["selector"])
        try:
            element(self.draft["element"] if self.chosen else text)
        except SelectorError as error:
            raise forms.ValidationError(str(error)) from error
        return text

    def value(self) -> Comparison:
        typed = self.cleaned_data
        same, close, different, missing = (typed[grade] or 0 for grade in Grade)
        name = typed["element"] if self.chosen else typed["selector"]
        hold = frozenset(map(Grade, typed["hold"].split()))
        excused, materials = self.ticked("excused", Grade), self.ticked("material", Material)
        return Comparison(name, same, close, different, missing, hold, excused, materials)
