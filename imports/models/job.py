from django.db import models
from django.utils.translation import gettext_lazy as _

from core.jobs.models import BaseAttachment, BaseJob
from imports.models.batch import Batch


class Job(BaseJob):
    """The jobs of every app. `Kind` and `Phase` name only those that work on a batch."""

    class Kind(models.TextChoices):
        LOAD = "load", _("Loading")
        REFRESH = "refresh", _("Refreshing")
        STAGE = "stage", _("Staging")
        COMMIT = "commit", _("Importing")
        REVERT = "revert", _("Undoing")
        SEARCH = "search", _("Searching")
        MERGE = "merge", _("Merging")

    class Phase(models.TextChoices):
        READING = "reading", _("Reading the file")
        KEYING = "keying", _("Preparing to match again")
        MATCHING = "matching", _("Matching records")
        WRITING = "writing", _("Changing the catalogue")

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="jobs", null=True)
    claimed = models.BigIntegerField(default=0, help_text="Matching has been handed out to here.")

    class Meta:
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(
                fields=["batch"],
                condition=models.Q(state__in=["queued", "running"]),
                name="one_job_at_a_time",
            ),
        )

    def __str__(self) -> str:
        if self.batch_id is None:
            return super().__str__()
        return _("%(work)s batch %(id)d") % {"work": self.get_kind_display(), "id": self.batch_id}

    @property
    def own_batch(self) -> Batch:
        """For the kinds of job that always have one."""
        if self.batch is None:
            raise Batch.DoesNotExist(f"Job {self.pk} belongs to no batch.")
        return self.batch


class JobAttachment(BaseAttachment):
    job = models.ForeignKey(Job, models.CASCADE, related_name="attachments", db_index=False)

    class Meta:
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(fields=["job", "name", "number"], name="attachment_piece"),
        )
