from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.db.messages import MessageField
from imports.models.batch import Batch
from matching.engine.evidence import Verdict


class DuplicateGroup(models.Model):
    """Catalogue records that seem to be one. `number` is the position of a merge's versions."""

    class Decision(models.TextChoices):
        MERGE = "merge", _("To be merged")
        DISMISS = "dismiss", _("Not duplicates")

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="groups", db_index=False)
    number = models.IntegerField()
    sequel = models.IntegerField(null=True, help_text="The group that takes this one's overflow.")
    score = models.BigIntegerField(default=0, help_text="That of its weakest match.")
    doubtful = models.BooleanField(default=False)

    decision = models.CharField(max_length=10, choices=Decision, blank=True)
    keeper_id = models.BigIntegerField(null=True)
    decided_by = models.CharField(max_length=150, blank=True)
    decided_at = models.DateTimeField(null=True)

    merged = models.BooleanField(default=False)
    obstacle = MessageField(blank=True, help_text="Why merging or undoing passed it over.")
    notes = MessageField(blank=True, help_text="What the merge left out, one a line.")

    class Meta:
        default_permissions = ()
        ordering = ("number",)
        constraints = (models.UniqueConstraint(fields=["batch", "number"], name="group_number"),)

    def __str__(self) -> str:
        return _("Group %(number)d") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("admin:imports_batch_group", args=[self.batch_id, self.number])


class DuplicateMember(models.Model):
    """A record in a group, as it was last seen. The row outlives the record."""

    class Doubt(models.TextChoices):
        BORDERLINE = "borderline", _("The match is doubtful.")
        CHAIN = "chain", _("It matches one record of this group, but not all.")
        RIVAL = "rival", _("It also matches a record outside this group.")
        CROWD = "crowd", _("So many records match that the rule may be too loose.")

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="members", db_index=False)
    group = models.ForeignKey(DuplicateGroup, models.CASCADE, related_name="members")
    record_id = models.BigIntegerField()
    digest = models.BigIntegerField()
    control_number = models.TextField()
    system_number = models.TextField(help_text="The library system's number for it.")
    title = models.TextField()
    doubt = models.CharField(max_length=10, choices=Doubt, blank=True)
    evidence = models.JSONField(null=True, help_text="The verdict that brought it in.")
    included = models.BooleanField(default=True, help_text="False once a person has unticked it.")

    class Meta:
        default_permissions = ()
        ordering = ("record_id",)
        constraints = (models.UniqueConstraint(fields=["batch", "record_id"], name="in_one_group"),)

    def __str__(self) -> str:
        return self.title or str(_("[No title]"))

    @property
    def verdict(self) -> Verdict | None:
        return Verdict.load(self.evidence) if self.evidence else None
