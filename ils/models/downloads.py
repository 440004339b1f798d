from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from catalog.system.models import ABSENT


class Part(models.TextChoices):
    """What waits is split as the library system needs it: each part is loaded in its own way."""

    NEW = "new", _("New records")
    CHANGED = "changed", _("Changed records")
    NEW_ITEMS = "new-items", _("New items")
    UPDATED_ITEMS = "updated-items", _("Updated items")
    UNNUMBERED = "unnumbered", _("Changed records with no known number")
    MERGES = "merges", _("Merged duplicates")
    REMOVED_ITEMS = "removed-items", _("Removed items")
    REMOVED = "removed", _("Removed records")
    ALL = "all", _("All records, in one file")

    @property
    def is_list(self) -> bool:
        """Whether it holds numbers, and not records."""
        return self in (Part.MERGES, Part.REMOVED_ITEMS, Part.REMOVED)


class Download(models.Model):
    part = models.CharField(max_length=15, choices=Part)
    batch_id = models.BigIntegerField(null=True, help_text="It holds only this batch's records.")
    fingerprint = models.CharField(max_length=64)
    total = models.IntegerField()
    person = models.CharField(max_length=150, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    loaded_by = models.CharField(max_length=150, blank=True)
    loaded_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ("-id",)
        default_permissions = ("view", "change")
        permissions = (("choose_system", "Can say where the library system keeps its numbers"),)

    def __str__(self) -> str:
        return self.get_part_display()


class Unsettled(models.Manager["SentVersion"]):
    def get_queryset(self) -> models.QuerySet[SentVersion]:
        return super().get_queryset().filter(settled_by=None)


class SentVersion(models.Model):
    """A version that has left, and so may come back. It is settled once the system has shown it."""

    download = models.ForeignKey(Download, models.CASCADE, related_name="lines", null=True)
    record_id = models.BigIntegerField(db_index=True)
    digest = models.BigIntegerField()
    settled_by = models.BigIntegerField(null=True, help_text="A batch, which may yet be undone.")

    objects = Unsettled()
    everything: models.Manager[SentVersion] = models.Manager()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.record_id)

    @classmethod
    def loaded_removals(cls) -> models.QuerySet[SentVersion]:
        """The removals that are marked as loaded, and that no refresh has confirmed or denied.

        Such a record's number has lapsed: if it goes back, the system gives it another.
        """
        return cls.objects.filter(
            digest=ABSENT,
            download__part__in=[Part.REMOVED, Part.MERGES],
            download__loaded_at__isnull=False,
        )
