"""The forms for sending a file."""

from __future__ import annotations

from typing import Any

from crispy_forms.layout import Div
from django import forms
from django.utils.translation import gettext_lazy as _

from catalog.screens import Form, helper
from imports.models import Action
from matching.models import Matcher
from records.reading import ENCODINGS

DETECT = ("", _("Detect it"))


class RuleField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(Matcher.objects.all(), label=_("Matching rule"), **kwargs)

    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.code}: {obj.description}" if obj.description else str(obj.code)


class LoadForm(Form):
    file = forms.FileField(
        label=_("File"),
        error_messages={"empty": _("The file is empty. Export or download it again.")},
    )
    encoding = forms.ChoiceField(
        label=_("Encoding"),
        choices=[DETECT, *ENCODINGS.items()],
        required=False,
        help_text=_("Choose one only if accented letters came out wrong."),
    )


class UploadForm(LoadForm):
    rule = RuleField(required=False, empty_label=_("The default for this type of record"))
    on_match = forms.ChoiceField(
        label=_("When a record matches"), choices=Action.choices, initial=Action.REPLACE
    )
    no_match = forms.ChoiceField(
        label=_("When it does not"),
        choices=[(action.value, action.label) for action in (Action.ADD, Action.IGNORE)],
    )
    comment = forms.CharField(label=_("Comment"), max_length=255, required=False)

    helper = helper(
        "file",
        "rule",
        Div("on_match", "no_match", css_class="dt-pair"),
        Div("comment", "encoding", css_class="dt-pair"),
    )
