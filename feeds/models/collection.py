from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from imports.models import Batch

LONGEST_NAME = 100


class Collection(models.Model):
    """One vendor's set. Profiles name it, so its name never changes."""

    name = models.CharField(_("name"), max_length=LONGEST_NAME, unique=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = _("collection")
        verbose_name_plural = _("collections")
        ordering = ("name",)
        default_permissions = ("view", "change", "delete")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("admin:feeds_collection_change", args=[self.pk])

    @classmethod
    def named(cls, name: str) -> Collection:
        """Made on first use. Case and stray spaces make no other collection."""
        name = " ".join(name.split())
        known = (each for each in cls.objects.all() if each.name.casefold() == name.casefold())
        return next(known, None) or cls.objects.get_or_create(name=name)[0]

    @classmethod
    def of(cls, batch: Batch) -> Collection:
        """For a batch that has one."""
        if batch.collection is None:
            raise cls.DoesNotExist(f"Batch {batch.pk} belongs to no collection.")
        return batch.collection

    @property
    def batches(self) -> models.QuerySet[Batch]:
        return Batch.objects.filter(collection=self).exclude(state=Batch.State.DISCARDED)


class Membership(models.Model):
    """A title as the vendor last sent it, and what of our record is the vendor's."""

    key = models.TextField(help_text="The vendor's own number for it.")
    record_id = models.BigIntegerField(db_index=True)
    brought = models.BooleanField(help_text="The collection added the record.")
    brief = models.BooleanField(help_text="It came from a title list.")
    digest = models.BigIntegerField()
    gathered = models.BooleanField(default=False, help_text="It comes once for each provider.")
    owned = models.TextField(help_text="Fingerprints of the fields that it put in the record.")
    shared = models.TextField(help_text="Likewise, of those that somebody else had put there.")
    data = models.BinaryField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.key


class Member(Membership):
    collection = models.ForeignKey(Collection, models.CASCADE, "members", db_index=False)
    last_batch_id = models.BigIntegerField(help_text="The newest imported batch that had it.")

    class Meta:
        default_permissions = ()
        constraints = (models.UniqueConstraint(fields=["collection", "key"], name="member_key"),)
        indexes = (models.Index(fields=["collection", "digest"], name="member_by_digest"),)


class MemberChange(Membership):
    """A member as it was before a batch changed it. It outlives the batch's file and records."""

    collection = models.ForeignKey(Collection, models.CASCADE, "changes", db_index=False)
    last_batch_id = models.BigIntegerField()
    batch_id = models.BigIntegerField()
    position = models.IntegerField()
    existed = models.BooleanField(help_text="False if the batch made it a member.")

    class Meta:
        default_permissions = ()
        indexes = (
            models.Index(fields=["batch_id", "position"], name="member_change_by_batch"),
            models.Index(fields=["collection", "key"], name="member_change_by_key"),
        )
