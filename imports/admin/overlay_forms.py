"""A row of an overlay set's table of field rules."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from imports.models import OverlayRule

SWITCHES = ("may_add", "may_append", "may_remove", "may_delete")
_WHEN_BLANK = {"when": _("Always"), "flavour": _("Any"), "record_type": _("Any")}


class FieldRuleForm(forms.ModelForm[OverlayRule]):
    class Meta:
        model = OverlayRule
        fields = ("tag", "preset", "when", "subfield", "text", "flavour", "record_type", *SWITCHES)
        help_texts = {
            "may_add": _("Take a tag that only the incoming record has."),
            "may_append": _("Both have the tag: take the incoming fields."),
            "may_remove": _("Both have the tag: drop our fields."),
            "may_delete": _("Drop a tag that only our record has."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.switches = [self[name] for name in SWITCHES]
        for name, label in _WHEN_BLANK.items():
            field: Any = self.fields[name]
            field.choices = [(value, text if value else label) for value, text in field.choices]

    @property
    def name(self) -> str:
        return str(self["tag"].value() or _("new field rule"))

    @property
    def complaints(self) -> list[tuple[object, object]]:
        return [(box.label, error) for box in self for error in box.errors]
