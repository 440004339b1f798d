"""Modification templates as the admin edits them."""

import re

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from core.ui.choices import choices_of
from records.modification.checking import mistakes
from records.modification.step import (
    ADDITIONS,
    TEXT_EDITS,
    TRANSFERS,
    WITH_VALUE,
    Comparison,
    Condition,
    Place,
    Sense,
    Step,
    Substitution,
    Verb,
)
from records.modification.template import Template
from records.modification.wording import in_words


class ModificationTemplate(models.Model):
    name = models.CharField(_("name"), max_length=100, unique=True)
    description = models.CharField(_("description"), max_length=255, blank=True)

    class Meta:
        ordering = ("name",)
        verbose_name = _("modification template")
        verbose_name_plural = _("modification templates")

    def __str__(self) -> str:
        return self.name

    def value(self) -> Template:
        return Template(self.name, tuple(step.as_step() for step in self.steps.all()))


class ModificationStep(models.Model):
    template = models.ForeignKey(ModificationTemplate, models.CASCADE, related_name="steps")
    position = models.PositiveIntegerField(_("position"), default=0)
    action = models.CharField(_("action"), max_length=30, choices=choices_of(Verb))
    tag = models.CharField(_("tag"), max_length=16)
    subfield = models.CharField(_("subfield"), max_length=2, blank=True)
    first_only = models.BooleanField(
        _("occurrences"), default=False, choices=[(False, _("All")), (True, _("The first"))]
    )
    value = models.CharField(_("value"), max_length=2000, blank=True)
    start = models.PositiveSmallIntegerField(
        _("at position"), null=True, blank=True, validators=[MaxValueValidator(999)]
    )
    prefix = models.CharField(
        _("text before it"), max_length=200, blank=True, db_default="", default=""
    )
    indicators = models.CharField(_("indicators of a new field"), max_length=2, blank=True)
    to_tag = models.CharField(_("to tag"), max_length=16, blank=True)
    to_subfield = models.CharField(_("to subfield"), max_length=2, blank=True)
    to_new_field = models.BooleanField(
        _("put a subfield in"),
        default=False,
        choices=[(False, _("Existing fields, if any")), (True, _("A new field"))],
    )
    pattern = models.CharField(_("replace pattern"), max_length=500, blank=True)
    replacement = models.CharField(_("with"), max_length=2000, blank=True)
    modifiers = models.CharField(_("modifiers"), max_length=8, blank=True)
    condition = models.CharField(
        _("when"), max_length=6, blank=True, choices=[("", _("Always")), *choices_of(Sense)]
    )
    if_tag = models.CharField(_("condition tag"), max_length=16, blank=True)
    if_subfield = models.CharField(_("condition subfield"), max_length=2, blank=True)
    comparison = models.CharField(
        _("test"), max_length=10, choices=choices_of(Comparison), default=Comparison.EXISTS.value
    )
    if_value = models.CharField(_("compared with"), max_length=500, blank=True)
    if_pattern = models.BooleanField(
        _("read as"),
        default=False,
        choices=[(False, _("Exact text")), (True, _("Regular expression"))],
    )

    class Meta:
        ordering = ("position", "id")
        verbose_name = _("step")
        verbose_name_plural = _("steps")

    def __str__(self) -> str:
        if self.action not in Verb.values() or self.comparison not in Comparison.values():
            return str(_("New step"))
        return in_words(self.as_step())

    def as_step(self) -> Step:
        """What is left in inputs that the action does not use has no effect."""
        verb = Verb(self.action)
        writes = verb in (*ADDITIONS, Verb.UPDATE)
        substitutes = verb in (*TRANSFERS, Verb.UPDATE) and (self.pattern or self.replacement)
        substitution = Substitution(self.pattern, self.replacement, self.modifiers)
        return Step(
            verb,
            _place(self.tag, self.subfield),
            value=self.value if writes or verb in TEXT_EDITS else "",
            target=_place(self.to_tag, self.to_subfield) if verb in TRANSFERS else None,
            to_new_field=self.to_new_field
            and bool(self.to_subfield)
            and verb in (Verb.COPY, Verb.MOVE),
            first_only=self.first_only and verb not in ADDITIONS,
            indicators=re.sub(r"[#_\\]", " ", self.indicators) if writes else "",
            substitution=substitution if substitutes else None,
            condition=self._condition(),
            new_text=self.replacement if verb is Verb.REPLACE_TEXT else "",
            start=(self.start or 0) if verb is Verb.SET_POSITION else 0,
            prefix=self.prefix if verb in TRANSFERS else "",
        )

    def _condition(self) -> Condition | None:
        if self.condition not in Sense.values():
            return None
        compares = self.comparison in WITH_VALUE
        return Condition(
            Sense(self.condition),
            _place(self.if_tag, self.if_subfield),
            Comparison(self.comparison),
            self.if_value if compares else "",
            self.if_pattern and compares,
        )

    def clean(self) -> None:
        if self.action in Verb.values() and self.comparison in Comparison.values():
            found = dict(mistakes(self.as_step()))
            if self.action == Verb.SET_POSITION and self.start is None:
                found["start"] = str(_("Give the position, counted from 0."))
            if not self.tag:
                found.pop("tag")  # Already reported as required.
            if found:
                raise ValidationError(found)


def _place(tag: str, subfield: str) -> Place:
    return Place(tag.upper(), subfield.removeprefix("$") or subfield)
