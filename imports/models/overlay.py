"""Overlay sets. The shipped ones are imported where needed, because reading them is slow."""

from dataclasses import replace
from itertools import chain, count
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext_lazy as _

from core.ui.choices import choices_of
from records.merging.rules import (
    LONGEST_PATTERN,
    PRESETS,
    PROTECT,
    Condition,
    OverlayError,
    OverlayRules,
    Preset,
    Rule,
    Switches,
    When,
)
from records.merging.switches import SetSwitch
from records.merging.wording import rule_in_words
from records.record import Flavour, RecordType

if TYPE_CHECKING:
    from imports.shipped_overlay_sets import ShippedSet

CUSTOM = "custom"


class OverlaySet(models.Model):
    name = models.CharField(_("name"), max_length=100, unique=True)
    description = models.CharField(_("description"), max_length=255, blank=True)
    is_default = models.BooleanField(
        _("default"), default=False, help_text=_("Used when an import names no set.")
    )
    keep_numbers = models.BooleanField(
        _("Keep every number"),
        default=False,
        help_text=_(
            "Our 001 and 003 stay unless the incoming number is from the same agency, and the "
            "other goes to 035. Our 035s, ISBNs, ISSNs and LCCN stay."
        ),
    )
    keep_authority_links = models.BooleanField(
        _("Keep our authority links"),
        default=False,
        help_text=_("A heading that has not changed keeps our $9 and $0."),
    )
    drop_foreign_links = models.BooleanField(
        _("Leave out other systems' $9"),
        default=False,
        help_text=_("In Koha it would link to an unrelated authority. Applies to new records too."),
    )
    keep_host_links = models.BooleanField(
        _("Keep links to our host records"),
        default=False,
        help_text=_("A 773 (in UNIMARC, 461 or 463) that points into our catalogue stays."),
    )
    keep_scripts = models.BooleanField(
        _("Keep the original script"),
        default=False,
        help_text=_("880s, and fields repeated for each script, survive a romanised-only update."),
    )
    update_links = models.BooleanField(
        _("Update the links we hold"),
        default=False,
        help_text=_(
            "An 856 with an address that we hold takes the incoming text and notes, and keeps "
            "our proxy prefix."
        ),
    )
    tell_institutions = models.BooleanField(
        _("Tell our $5 fields from others'"),
        default=False,
        help_text=_("A rule for fields with $5 does not hold back the issuing agency's own."),
    )
    keep_leader = models.BooleanField(
        _("Keep our leader"),
        default=False,
        help_text=_("Otherwise the leader is the incoming record's."),
    )
    # The digest of the shipped version that the library last received, if one was recorded.
    shipped_version = models.CharField(max_length=16, blank=True, editable=False)

    class Meta:
        ordering = ("-is_default", "name")
        verbose_name = _("overlay set")
        verbose_name_plural = _("overlay sets")

    def __str__(self) -> str:
        from imports.shipped_overlay_sets import shown

        return shown(self.name)

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            if self.is_default:
                OverlaySet.objects.exclude(pk=self.pk).update(is_default=False)
            super().save(*args, **kwargs)

    @property
    def shown_description(self) -> str:
        from imports.shipped_overlay_sets import shown

        return shown(self.description)

    def value(self) -> OverlayRules:
        return OverlayRules(
            self.name,
            tuple(rule.value() for rule in self.rules.all()),
            frozenset(each for each in SetSwitch if getattr(self, each.value)),
            tuple(settings.DOVETAIL_INSTITUTION_CODES),
        )

    @transaction.atomic
    def become(self, rules: OverlayRules) -> None:
        """Store these rules and switches in place of the set's own."""
        for each in SetSwitch:
            setattr(self, each.value, each in rules.safeguards)
        self.save()
        self.rules.all().delete()
        OverlayRule.objects.bulk_create(OverlayRule.of(self, rule) for rule in rules.rules)

    @property
    def version(self) -> str:
        from imports.shipped_overlay_sets import version_of

        return version_of(self.value(), self.description)

    @property
    def new_version(self) -> ShippedSet | None:
        """The shipped set of this name, if it has changed since the library last received it."""
        from imports.shipped_overlay_sets import SHIPPED_SETS

        shipped = SHIPPED_SETS.get(self.name)
        if shipped and shipped.version != (self.shipped_version or shipped.first_version):
            return shipped
        return None

    def take(self, shipped: ShippedSet) -> None:
        self.description, self.shipped_version = shipped.description, shipped.version
        self.become(shipped.rules)

    def copy(self, name: str) -> OverlaySet:
        """Under this name, with a number after it if it is taken."""
        names = chain([name], (f"{name} {number}" for number in count(2)))
        free = next(each for each in names if not OverlaySet.objects.filter(name=each).exists())
        made = OverlaySet(name=free, description=self.description)
        made.become(self.value())
        return made

    @classmethod
    def default_rules(cls) -> OverlayRules:
        if marked := cls.objects.filter(is_default=True).first():
            return marked.value()
        from imports.shipped_overlay_sets import KEEP_LOCAL_WORK

        return replace(KEEP_LOCAL_WORK, institutions=tuple(settings.DOVETAIL_INSTITUTION_CODES))


class OverlayRule(models.Model):
    overlay_set = models.ForeignKey(OverlaySet, models.CASCADE, related_name="rules")
    tag = models.CharField(_("tag"), max_length=LONGEST_PATTERN)
    preset = models.CharField(
        _("treatment"),
        max_length=24,
        choices=[*choices_of(Preset), (CUSTOM, _("Custom switches"))],
        default=Preset.PROTECT.value,
    )
    may_add = models.BooleanField(_("add"), default=False)
    may_append = models.BooleanField(_("append"), default=False)
    may_remove = models.BooleanField(_("remove"), default=False)
    may_delete = models.BooleanField(_("delete"), default=False)
    when = models.CharField(_("only if"), max_length=12, choices=choices_of(When), blank=True)
    subfield = models.CharField(_("subfield"), max_length=1, blank=True)
    text = models.CharField(_("value"), max_length=200, blank=True)
    flavour = models.CharField(
        _("format"),
        max_length=8,
        choices=[(flavour.value, flavour.label) for flavour in Flavour],
        blank=True,
    )
    record_type = models.CharField(
        _("record type"),
        max_length=10,
        choices=[
            (RecordType.BIBLIO.value, _("Bibliographic")),
            (RecordType.AUTHORITY.value, _("Authority")),
        ],
        blank=True,
    )

    class Meta:
        ordering = ("pk",)
        verbose_name = _("field rule")
        verbose_name_plural = _("field rules")

    def __str__(self) -> str:
        try:
            return rule_in_words(self.value())
        except ValueError:
            # A form shows the rule again, as typed, when it has refused it.
            return self.tag

    @classmethod
    def of(cls, overlay_set: OverlaySet, rule: Rule) -> OverlayRule:
        presets = {switches: preset.value for preset, switches in PRESETS.items()}
        condition = rule.condition
        return cls(
            overlay_set=overlay_set,
            tag=rule.tag,
            preset=presets.get(rule.switches, CUSTOM),
            **{f"may_{name}": on for name, on in rule.switches._asdict().items()},
            when=condition.when if condition else "",
            subfield=condition.subfield if condition else "",
            text=condition.value if condition else "",
            flavour=rule.flavour or "",
            record_type=rule.record_type or "",
        )

    def value(self) -> Rule:
        custom = Switches(self.may_add, self.may_append, self.may_remove, self.may_delete)
        return Rule(
            self.tag,
            custom if self.preset == CUSTOM else PRESETS[Preset(self.preset)],
            Condition(When(self.when), self.subfield, self.text) if self.when else None,
            Flavour(self.flavour) if self.flavour else None,
            RecordType(self.record_type) if self.record_type else None,
        )

    def clean(self) -> None:
        if not self.tag:
            return
        if not self.when and (self.subfield or self.text):
            raise ValidationError({"when": _("Choose a condition, or clear subfield and value.")})
        if self.when == When.HAS and self.text:
            raise ValidationError({"when": _("To test the value, choose equals or contains.")})
        try:
            Rule(self.tag, PROTECT)
        except OverlayError as error:
            raise ValidationError({"tag": str(error)}) from error
        try:
            rule = self.value()
        except OverlayError as error:
            raise ValidationError({"when": str(error)}) from error
        if len(self.tag) == 3 and self.tag.startswith("00") and self.tag.isdigit():
            if rule.condition:
                message = _("A control field has no indicators or subfields. Clear the condition.")
                raise ValidationError({"when": message})
            if rule.switches.append and not rule.switches.remove:
                message = _("A control field cannot be appended to. Choose Add new or Overwrite.")
                raise ValidationError({"preset": message})
