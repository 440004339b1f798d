from django.db import models
from django.utils.translation import gettext_lazy as _

from core.ui.choices import choices_of
from imports.models.choices import MATCH_ACTIONS, NO_MATCH_ACTIONS, Action, IfPoorer
from imports.models.import_settings import ImportSettings
from records.items.fields import ItemAction


class Profile(models.Model):
    """Everything about a regular load but the file."""

    name = models.CharField(_("name"), max_length=100, unique=True)
    description = models.CharField(_("description"), max_length=255, blank=True)
    rule = models.ForeignKey(
        "matching.Matcher",
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name=_("matching rule"),
        help_text=_("Leave it empty for the default rule."),
    )
    on_match = models.CharField(
        _("when a record matches"), max_length=10, choices=MATCH_ACTIONS, default=Action.REPLACE
    )
    no_match = models.CharField(
        _("when it does not"), max_length=10, choices=NO_MATCH_ACTIONS, default=Action.ADD
    )
    if_poorer = models.CharField(
        _("when a match is poorer than ours"),
        max_length=10,
        choices=IfPoorer,
        default=IfPoorer.REVIEW,
    )
    item_action = models.CharField(
        _("items"),
        max_length=25,
        choices=choices_of(ItemAction),
        default=ItemAction.ALWAYS_ADD.value,
    )
    overlay_set = models.ForeignKey(
        "imports.OverlaySet",
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name=_("overlay set"),
        help_text=_("Leave it empty for the default set."),
    )
    template = models.ForeignKey(
        "imports.ModificationTemplate",
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name=_("modification template"),
    )
    own_records = models.BooleanField(
        _("the file comes from our own library system"),
        default=False,
        help_text=_("Its record numbers (999$c) and item numbers are then kept."),
    )
    collection = models.CharField(
        _("collection"),
        max_length=100,
        blank=True,
        db_default="",
        default="",
        help_text=_("The vendor's set that these files belong to. It is made on first use."),
    )
    columns = models.JSONField(_("title list columns"), default=dict, db_default={}, blank=True)

    SETTINGS = (
        *("rule", "on_match", "no_match", "if_poorer", "item_action"),
        *("overlay_set", "template", "own_records", "collection"),
    )

    class Meta:
        verbose_name = _("profile")
        verbose_name_plural = _("profiles")
        ordering = ("name",)

    def __str__(self) -> str:
        return self.name

    @property
    def import_settings(self) -> ImportSettings:
        chosen = {name: getattr(self, name) for name in self.SETTINGS}
        return ImportSettings(profile=self.name, columns=self.columns, **chosen)

    def settings(self) -> dict[str, ImportSettings]:
        """Keyword arguments for `imports.intake.receiving.receive`."""
        return {"settings": self.import_settings}
