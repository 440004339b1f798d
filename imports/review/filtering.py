"""Narrowing a batch down. The list, Next and Previous, and bulk decisions share one filter."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.http import urlencode
from django.utils.translation import gettext_lazy as _

from imports.models import Batch, Outcome, Reason, StagedRecord
from imports.models.choices import ON_TARGET
from imports.review.causes import Cause
from records.folding import fold

LARGEST = 10**15
_TAG_COLUMNS = {"losing": "lost_tags", "replacing": "replaced_tags", "leaving_out": "left_out_tags"}
# Named, and not left to a NOT, so that an index leads to them.
_UNSETTLED = ("", *(each for each in Outcome if each not in (Outcome.MATCHED, Outcome.NEW)))


class FilterForm(forms.Form):
    use_required_attribute = False

    outcome = forms.ChoiceField(choices=Outcome.choices, required=False, widget=forms.HiddenInput)
    text = forms.CharField(label=_("Title, author or 001"), required=False, max_length=200)
    reason = forms.CharField(label=_("Reason"), required=False, max_length=200, widget=forms.Select)
    low = forms.IntegerField(
        label=_("Points from"), required=False, min_value=-LARGEST, max_value=LARGEST
    )
    high = forms.IntegerField(
        label=_("Points up to"), required=False, min_value=-LARGEST, max_value=LARGEST
    )
    show = forms.ChoiceField(
        label=_("Show"),
        required=False,
        choices=[
            ("", _("Everything")),
            ("losing", _("Would lose fields")),
            ("replacing", _("Would have values replaced")),
            ("leaving_out", _("Would have fields left out")),
            ("poorer", _("Poorer than ours")),
            ("withdrawals", _("Withdrawn by the sender")),
            ("waiting", _("Waiting for a decision")),
            ("decided", _("Decided by a person")),
            ("warned", _("With warnings")),
            ("conflicts", _("Could not be undone")),
        ],
    )
    tag = forms.CharField(required=False, max_length=4, widget=forms.HiddenInput)

    def clean_reason(self) -> str:
        code: str = self.cleaned_data["reason"]
        try:
            return code and Cause.parse(code).code
        except ValueError:
            raise forms.ValidationError(_("There is no such reason.")) from None

    def offer(self, causes: Iterable[Cause]) -> None:
        """Let a person choose among these, which are those that the batch has."""
        named = {cause.code: str(cause) for cause in causes}
        if code := self.chosen.get("reason"):
            named.setdefault(code, str(Cause.parse(code)))
        self.fields["reason"].widget.choices = [("", _("Any")), *named.items()]

    @property
    def chosen(self) -> dict[str, Any]:
        """The valid settings. A mistyped one is shown as an error and filters nothing."""
        self.is_valid()
        return {name: value for name, value in self.cleaned_data.items() if value not in ("", None)}

    @property
    def query(self) -> str:
        return urlencode(self.chosen)

    def records(self, batch: Batch) -> QuerySet[StagedRecord]:
        chosen = self.chosen
        lookups = {"outcome": "outcome", "low": "score__gte", "high": "score__lte"}
        records = batch.records.filter(**{lookups[k]: v for k, v in chosen.items() if k in lookups})
        for word in fold(str(chosen.get("text", ""))).split():
            records = records.filter(words__contains=word)
        if "reason" in chosen:
            records = records.filter(Cause.parse(chosen["reason"]).condition)
        if "tag" in chosen:
            column = _TAG_COLUMNS.get(chosen.get("show", ""), "lost_tags")
            records = records.filter(**{f"{column}__contains": chosen["tag"]})
        return records.filter(_shown(str(chosen.get("show", "")), batch))


def _shown(show: str, batch: Batch) -> Q:
    overlaying = Q(decision__in=ON_TARGET) | Q(decision="", outcome=Outcome.REVIEW)
    if batch.overlays:
        overlaying |= Q(decision="", outcome=Outcome.MATCHED)
    return {
        **{name: ~Q(**{column: ""}) & overlaying for name, column in _TAG_COLUMNS.items()},
        "poorer": ~Q(poorer=""),
        "withdrawals": Q(deleted=True),
        "waiting": Q(status="", decision="", outcome__in=_UNSETTLED) & ~Q(reason=Reason.HOLDINGS),
        "decided": ~Q(decision=""),
        "warned": Q(warned=True),
        "conflicts": Q(conflict=True),
    }.get(show, Q())
