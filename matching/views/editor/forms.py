"""The editor's forms. One small form stands for each entry of a draft, and holds its lists."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from enum import StrEnum
from functools import cached_property
from typing import Any, ClassVar, TypeVar

from crispy_forms.layout import Div, Field
from django import forms
from django.utils.html import escape
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from catalog.indexing.definitions import Indexes
from catalog.models import RECORD_TYPES
from core.ui.screens import helper
from matching.comparisons.elements import ELEMENTS, element
from matching.comparisons.grade import CLOSE, DIFFERENT, MISSING, Grade
from matching.rules import labels, rule_json
from matching.rules.rule import Check, Comparison, Component, Ground, Matchpoint, Rule
from matching.views.editor.draft import LISTS, OTHER_FIELD, Draft, hold_choice, own_name
from records.description.materials import Material
from records.normalisers import NORMALISERS
from records.record import Flavour, RecordType
from records.selector import Selector, SelectorError
from records.tags import tag_label

LARGEST = rule_json.LARGEST
USUAL_CONTRADICTIONS = (
    (),
    (DIFFERENT,),
    (CLOSE, DIFFERENT),
    (DIFFERENT, MISSING),
    (CLOSE, DIFFERENT, MISSING),
)

E = TypeVar("E", bound=StrEnum)


class EntryForm(forms.Form):
    """Always bound, so that the rule can be put in words at every keystroke."""

    use_required_attribute = False
    kind: ClassVar[str] = ""

    def __init__(
        self, draft: Draft, indexes: Indexes, record_type: RecordType, path: str = ""
    ) -> None:
        self.prefix = path or None
        super().__init__({self.add_prefix(name): value for name, value in draft.items()})
        self.draft, self.indexes, self.applies_to = draft, indexes, record_type
        self.lists = {
            name: [
                FORMS[name](entry, indexes, record_type, self.add_prefix(f"{name}-{n}"))
                for n, entry in enumerate(draft.get(name, ()))
            ]
            for name in LISTS.get(self.kind, ())
        }

    def walk(self) -> Iterator[EntryForm]:
        yield self
        for entries in self.lists.values():
            for entry in entries:
                yield from entry.walk()

    def values(self, name: str) -> tuple[Any, ...]:
        """The finished entries of one list."""
        return tuple(entry.value() for entry in self.lists[name] if entry.finished)

    @property
    def finished(self) -> bool:
        return all(each.is_valid() for each in self.walk())

    def value(self) -> Any:
        raise NotImplementedError

    def redraw_on_change(self, name: str, instruction: str = "redraw") -> None:
        self.fields[name].widget.attrs["data-edit"] = f"{instruction}:{self.prefix or ''}"

    def add_ticks(self, group: str, names: Mapping[E, Any]) -> list[forms.BoundField]:
        """A checkbox for each member of a set."""
        for each, label in names.items():
            self.fields[f"{group}_{each}"] = forms.BooleanField(label=label, required=False)
        return [self[f"{group}_{each}"] for each in names]

    def ticked(self, group: str, kind: type[E]) -> frozenset[E]:
        return frozenset(each for each in kind if self[f"{group}_{each}"].value())


class NormaliserForm(EntryForm):
    name = forms.ChoiceField(
        label=_("Normaliser"), choices=[(each.name, each.label) for each in NORMALISERS.values()]
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.redraw_on_change("name")
        if chosen := NORMALISERS.get(self.draft.get("name", "")):
            self.fields["name"].help_text = escape(chosen.help)

    helper = helper("name")

    def value(self) -> str:
        return str(self.cleaned_data["name"])


class ComponentForm(EntryForm):
    kind = "components"
    tag = forms.CharField(label=_("Tag"), max_length=20)
    subfields = forms.RegexField(
        r"^[0-9A-Za-z$, ]*$",
        label=_("Subfields"),
        max_length=80,
        required=False,
        error_messages={"invalid": _("Use letters and digits, such as ab.")},
    )
    offset = forms.IntegerField(
        label=_("Offset"), required=False, min_value=-LARGEST, max_value=LARGEST
    )
    length = forms.IntegerField(
        label=_("Length"), required=False, min_value=-LARGEST, max_value=LARGEST
    )

    helper = helper(
        Div(
            Field("tag", list="tags", autocomplete="off"),
            Field("subfields", placeholder=_("all")),
            Field("offset", placeholder="0"),
            Field("length", placeholder=_("all")),
            css_class="dt-four",
        )
    )

    @property
    def tag_label(self) -> str:
        tag = str(self.draft.get("tag", "")).strip().upper()
        flavour = Flavour.PICA if len(tag) > 3 else Flavour.MARC21
        return tag_label(flavour, self.applies_to, tag[:4])

    def clean_tag(self) -> str:
        try:
            return Selector(self.cleaned_data["tag"]).tag
        except SelectorError as error:
            raise forms.ValidationError(str(error)) from error

    def value(self) -> Component:
        typed = self.cleaned_data
        codes = "".join(filter(str.isalnum, typed["subfields"]))
        selector = Selector(typed["tag"], codes, typed["offset"] or 0, typed["length"] or 0)
        return Component(selector, self.values("norms"))


class MatchpointForm(EntryForm):
    kind = "matchpoints"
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

    source_helper = helper("keys_from")
    helper = helper(Div("index", "score", css_class="dt-wide-narrow"))
    helper.render_hidden_fields = True

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        offered = {
            index.name: index for index in self.indexes.of_type(self.applies_to) if index.has_keys
        }
        choices = [(name, capfirst(index.label)) for name, index in offered.items()]
        self.fields["index"].choices = [("", _("Choose…")), *choices]  # type: ignore[attr-defined]
        self.fields["keys_from"].choices = [("", _("The same index")), *choices]  # type: ignore[attr-defined]
        self.redraw_on_change("index", "picked")
        self.redraw_on_change("keys_from")
        self.source = offered.get(self.draft.get("keys_from") or self.draft.get("index", ""))
        self.chosen = offered.get(self.draft.get("index", ""))
        if self.chosen:
            self.fields["index"].help_text = escape(self.chosen.description)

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


def _points(label: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, required=False, min_value=-LARGEST, max_value=LARGEST)


class ComparisonForm(EntryForm):
    kind = "comparisons"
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
    close = _points(_("Close"))
    different = _points(_("Different"))
    missing = _points(_("Missing"))

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.redraw_on_change("element")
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


class CheckForm(EntryForm):
    kind = "checks"
    alike = forms.BooleanField(label=_("Read the catalogue record in the same way"), required=False)
    pass_when_missing = forms.BooleanField(
        label=_("Pass when either record lacks it"), required=False
    )

    helper = helper("alike", "pass_when_missing")

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.redraw_on_change("alike", "picked")
        if self.draft.get("alike"):
            self.lists["target"] = []

    def clean(self) -> None:
        if not self.lists["source"] or not (self.lists["target"] or self.draft.get("alike")):
            raise forms.ValidationError(_("Each side of a check needs at least one field."))

    def value(self) -> Check:
        source = self.values("source")
        return Check(
            source, self.values("target") or source, self.cleaned_data["pass_when_missing"]
        )


class RuleForm(EntryForm):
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
        help_text=_("The points needed to match."),
    )
    review_threshold = forms.IntegerField(
        label=_("Review from"),
        required=False,
        min_value=0,
        max_value=LARGEST,
        help_text=_("Optional. From here up to the threshold, a person decides."),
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
        Div("code", "description", css_class="dt-narrow-wide"),
        Div("record_type", "threshold", "review_threshold", css_class="dt-thirds"),
        "revision",
    )

    def __init__(self, draft: Draft, indexes: Indexes) -> None:
        authority = draft.get("record_type") == RecordType.AUTHORITY
        super().__init__(draft, indexes, RecordType.AUTHORITY if authority else RecordType.BIBLIO)
        self.redraw_on_change("record_type")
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


FORMS: dict[str, type[EntryForm]] = {
    "matchpoints": MatchpointForm,
    "checks": CheckForm,
    "comparisons": ComparisonForm,
    "components": ComponentForm,
    "source": ComponentForm,
    "target": ComponentForm,
    "norms": NormaliserForm,
}
