"""The whole rule: its own settings, and the lists of its parts."""

from crispy_forms.layout import Div
from django import forms
from django.utils.translation import gettext_lazy as _

from catalog.indexing.indexes import Indexes
from catalog.models import RECORD_TYPES
from core.ui.screens import helper
from matching.rules import labels, rule_json
from matching.rules.rule import Ground, Rule
from matching.rules.rule_json import LARGEST
from matching.views.editor.draft import Draft
from matching.views.editor.forms.check import CheckForm
from matching.views.editor.forms.comparison import ComparisonForm
from matching.views.editor.forms.entry import EntryForm
from matching.views.editor.forms.matchpoint import MatchpointForm
from records.record import RecordType


class RuleForm(EntryForm):
    holds = {"matchpoints": MatchpointForm, "checks": CheckForm, "comparisons": ComparisonForm}
    code = forms.CharField(
        label=_("Code"),
        max_length=rule_json.LONGEST_CODE,
        error_messages={"required": _("Give the rule a short code, such as EBOOKS.")},
    )
    description = forms.CharField(label=_("Description"), max_length=255, required=False)
    record_type = forms.ChoiceField(label=_("Record type"), choices=RECORD_TYPES)
    threshold = forms.IntegerField(
        label=_("Threshold"),
        min_value=0,
        max_value=LARGEST,
    )
    review_threshold = forms.IntegerField(
        label=_("Review from"),
        required=False,
        min_value=0,
        max_value=LARGEST,
    )
    allow_habits = forms.BooleanField(
        label=_("Allow for cataloguers' habits"),
        required=False,
        help_text=_("(a subtitle on one side only, another romanisation, a copyright date)"),
    )
    find_related = forms.BooleanField(
        label=_("Name related records"),
        required=False,
        help_text=_(
            "(those with the same link or number, or named as another format; "
            "the same link with the same title goes to a person)"
        ),
    )
    revision = forms.IntegerField(widget=forms.HiddenInput, required=False)

    helper = helper(
        Div(
            *("code", "description", "record_type", "threshold"),
            "review_threshold",
            css_class="dt-settings",
        ),
        "revision",
    )

    def __init__(self, draft: Draft, indexes: Indexes) -> None:
        authority = draft.get("record_type") == RecordType.AUTHORITY
        super().__init__(draft, indexes, RecordType.AUTHORITY if authority else RecordType.BIBLIO)
        self.redraw_on_change("record_type")
        self.fields["review_threshold"].widget.attrs["placeholder"] = _("optional")
        self.grounds = self.add_ticks("ground", labels.GROUNDS)
        for field, ground in zip(self.grounds, labels.GROUNDS, strict=True):
            field.help_text = labels.GROUND_HELP[ground]
        self.habits, self.related = [self["allow_habits"]], [self["find_related"]]

    def clean_review_threshold(self) -> int | None:
        lower: int | None = self.cleaned_data["review_threshold"]
        if lower is not None and lower > self.cleaned_data.get("threshold", LARGEST):
            raise forms.ValidationError(_("This must not be above the threshold."))
        return lower

    @property
    def unfinished(self) -> bool:
        """Whether `value` had to leave something out."""
        parts = (entry for entries in self.lists.values() for entry in entries)
        return "threshold" in self.errors or not all(entry.finished for entry in parts)

    def value(self) -> Rule:
        """As much of the rule as is finished."""
        self.is_valid()
        typed = self.cleaned_data
        return Rule(
            code=typed.get("code", ""),
            description=typed.get("description", ""),
            record_type=self.applies_to,
            threshold=typed.get("threshold", Rule().threshold),
            matchpoints=self.values("matchpoints"),
            checks=self.values("checks"),
            comparisons=self.values("comparisons"),
            review_threshold=typed.get("review_threshold"),
            identified_by=self.ticked("ground", Ground),
            allow_habits=typed["allow_habits"],
            find_related=typed["find_related"],
        )

    def keep_quiet(self) -> None:
        """Hold back complaints until somebody tries to save. Call it after `value`."""
        for each in self.walk():
            each.errors.clear()
