"""The editor's form for a step, and the order that the steps run in."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from imports.models import ModificationStep

INPUTS = (
    *("action", "tag", "subfield", "to_tag", "to_subfield", "to_new_field"),
    *("prefix", "start", "value", "indicators"),
    *("pattern", "replacement", "modifiers"),
    *(
        "first_only",
        "condition",
        "if_tag",
        "if_subfield",
        "comparison",
        "if_value",
        "if_pattern",
        "position",
    ),
)
_HINTS = {
    "tag": _("245, 9XX or 021A"),
    "subfield": _("Whole field"),
    "to_subfield": _("Whole field"),
    "if_subfield": _("Whole field"),
    "value": _("Text; __CURRENTDATE__ gives today"),
    "indicators": "##",
    "start": "23",
    "prefix": _("Optional"),
    "pattern": _("Optional regular expression"),
    "replacement": _("Text; after a pattern, $1 is its first group"),
    "modifiers": _("i: any case, g: every match"),
}


class StepForm(forms.ModelForm[ModificationStep]):
    class Meta:
        model = ModificationStep
        fields = INPUTS

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            if name in _HINTS:
                field.widget.attrs["placeholder"] = _HINTS[name]
            # In these a space at either end is meant.
            if name in ("value", "indicators", "prefix", "pattern", "replacement", "if_value"):
                field.strip = False  # type: ignore[attr-defined]


def in_order(rows: Iterable[forms.ModelForm[Any]]) -> list[forms.ModelForm[Any]]:
    """Saved steps as they were arranged, then new ones, which cannot be dragged yet."""

    def place(row: forms.ModelForm[Any]) -> tuple[bool, int]:
        saved = bool(row.data.get(row.add_prefix("id")))
        return not saved, row.cleaned_data.get("position", 0) if saved else 0

    return sorted(rows, key=place)
