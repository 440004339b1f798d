"""The usual steps of a template, which the editor fills in at the press of a button."""

import json
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from records.modification.step import Sense, Verb


@dataclass(frozen=True, slots=True)
class ReadyStep:
    """`asks` names the input that is left to the person, and `example` shows what goes there."""

    label: StrOrPromise
    inputs: dict[str, str]
    asks: str = ""
    example: StrOrPromise = ""

    @property
    def as_json(self) -> str:
        return json.dumps(self.inputs)


READY_STEPS = (
    ReadyStep(
        _("Put our proxy before 856$u"),
        {"action": Verb.PREFIX, "tag": "856", "subfield": "u"},
        "value",
        "https://proxy.example.org/login?url=",
    ),
    ReadyStep(
        _("Set the link text in 856$y"),
        {"action": Verb.UPDATE, "tag": "856", "subfield": "y"}
        | {"condition": Sense.IF, "if_tag": "856", "if_subfield": "u"},
        "value",
        _("Read online"),
    ),
    ReadyStep(
        _("Add a note in 590"),
        {"action": Verb.ADD_ONCE, "tag": "590", "subfield": "a"},
        "value",
        _("Access for members of the library only."),
    ),
    ReadyStep(_("Drop the vendor's 9XX, items included"), {"action": Verb.DELETE, "tag": "9XX"}),
    ReadyStep(
        _("Drop FAST headings"),
        {"action": Verb.DELETE, "tag": "6XX", "condition": Sense.IF, "if_tag": "6XX"}
        | {"if_subfield": "2", "comparison": "equals", "if_value": "fast"},
    ),
    ReadyStep(
        _("Keep the vendor's 001 in 035"),
        {"action": Verb.COPY, "tag": "001"}
        | {"to_tag": "035", "to_subfield": "a", "to_new_field": "True"},
        "prefix",
        _("(Vendor)"),
    ),
    ReadyStep(
        _("Mark as online in 008/23"),
        {"action": Verb.SET_POSITION, "tag": "008", "start": "23", "value": "o"},
    ),
    ReadyStep(
        _("Replace text in 856$u"),
        {"action": Verb.REPLACE_TEXT, "tag": "856", "subfield": "u"},
        "value",
        "old.example.org",
    ),
)
