"""The forms for sending a file."""

from dataclasses import replace
from typing import Any

from crispy_forms.layout import HTML, Div
from django import forms
from django.utils.translation import gettext_lazy as _

from core.ui.choices import choices_of
from core.ui.screens import Form, helper
from imports.models import IfPoorer, ImportSettings, ModificationTemplate, OverlaySet, Profile
from imports.models.choices import MATCH_ACTIONS, NO_MATCH_ACTIONS
from matching.models import Matcher
from records.items.fields import ItemAction
from records.reading import ENCODINGS

DETECT = ("", _("Detect it"))


class RuleField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(Matcher.objects.all(), label=_("Matching rule"), **kwargs)

    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.code}: {obj.shown_description}" if obj.description else str(obj.code)


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[tuple[str, Any]]:
        files = [super(FilesField, self).clean(each, initial) for each in data or [None]]
        return [(file.name, file) for file in files]


class LoadForm(Form):
    file = FilesField(
        label=_("File, or several"),
        error_messages={"empty": _("The file is empty. Export or download it again.")},
    )
    encoding = forms.ChoiceField(
        label=_("Encoding"),
        choices=[DETECT, *ENCODINGS.items()],
        required=False,
        help_text=_("Choose one only if accented letters came out wrong."),
    )


class UploadForm(LoadForm):
    """A profile, if one is chosen, stands in for all of `Profile.SETTINGS`."""

    profile = forms.ModelChoiceField(
        Profile.objects.all(),
        label=_("Profile"),
        required=False,
        empty_label=_("None: choose the settings below"),
    )
    rule = RuleField(required=False, empty_label=_("The default for this type of record"))
    on_match = forms.ChoiceField(
        label=_("When a record matches"), choices=MATCH_ACTIONS, required=False
    )
    no_match = forms.ChoiceField(
        label=_("When it does not"), choices=NO_MATCH_ACTIONS, required=False
    )
    if_poorer = forms.ChoiceField(
        label=_("When a match is poorer than ours"), choices=IfPoorer.choices, required=False
    )
    overlay_set = forms.ModelChoiceField(
        OverlaySet.objects.all(),
        label=_("Overlay set"),
        required=False,
        empty_label=_("The default set"),
    )
    item_action = forms.ChoiceField(
        label=_("Items"), choices=choices_of(ItemAction), required=False
    )
    template = forms.ModelChoiceField(
        ModificationTemplate.objects.all(),
        label=_("Modification template"),
        required=False,
        empty_label=_("None"),
    )
    own_records = forms.BooleanField(
        label=_("The file comes from our own library system: follow its records by their numbers"),
        required=False,
    )
    collection = forms.CharField(
        label=_("Vendor collection"),
        max_length=100,
        required=False,
        widget=forms.TextInput({"list": "collections"}),
        help_text=_("For a set that the vendor keeps up to date. A new name makes a collection."),
    )
    holds = forms.ChoiceField(
        label=_("The file holds"),
        required=False,
        choices=[
            ("", _("New or changed records")),
            ("complete", _("The collection's complete set")),
            ("deletes", _("Records to withdraw")),
        ],
        help_text=_("Titles that a complete set lacks are withdrawn."),
    )
    comment = forms.CharField(label=_("Comment"), max_length=255, required=False)

    helper = helper(
        "profile",
        HTML('{% include "imports/_profile_settings.html" %}'),
        "file",
        Div("collection", "holds", css_class="dt-pair"),
        Div(
            "rule",
            Div("on_match", "no_match", css_class="dt-pair"),
            Div("overlay_set", "item_action", css_class="dt-pair"),
            Div("if_poorer", "template", css_class="dt-pair"),
            "own_records",
            css_class="dt-form dt-unless-profile",
        ),
        Div("comment", "encoding", css_class="dt-pair"),
    )

    def settings(self) -> ImportSettings:
        chosen = self.cleaned_data
        own = {name: chosen[name] for name in Profile.SETTINGS if chosen[name]}
        usual = chosen["profile"].import_settings if chosen["profile"] else ImportSettings(**own)
        return replace(
            usual,
            encoding=chosen["encoding"],
            comment=chosen["comment"],
            collection=chosen["collection"] or usual.collection,
            complete=chosen["holds"] == "complete",
            deletes=chosen["holds"] == "deletes",
        )
