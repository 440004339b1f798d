"""A profile's form, with a box for each thing that a title list's column can hold."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminTextInputWidget

from imports.models import Profile
from records.lists.columns import Role

BOXES = {f"column_{role.value}": role for role in Role}

ColumnBoxes = type(
    "ColumnBoxes",
    (forms.Form,),
    {
        name: forms.CharField(
            label=_(role.message), required=False, max_length=200, widget=UnfoldAdminTextInputWidget
        )
        for name, role in BOXES.items()
    },
)


class ProfileForm(ColumnBoxes, forms.ModelForm):  # type: ignore[misc,valid-type,type-arg]
    instance: Profile

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, role in BOXES.items():
            self.initial.setdefault(name, self.instance.columns.get(role.value, ""))

    def save(self, commit: bool = True) -> Any:
        given = {role.value: self.cleaned_data.get(name) for name, role in BOXES.items()}
        self.instance.columns = {role: heading for role, heading in given.items() if heading}
        return super().save(commit)
