"""The bytes that belong to a batch or a job. They are in the database, so workers need no disk."""

from django.db import models

from core.jobs.models import BaseAttachment
from imports.models.batch import Batch, Job


class UploadPart(models.Model):
    """A piece of the file as it came."""

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="parts", db_index=False)
    number = models.IntegerField()
    data = models.BinaryField()

    class Meta:
        default_permissions = ()
        constraints = (models.UniqueConstraint(fields=["batch", "number"], name="upload_part"),)

    def __str__(self) -> str:
        return f"{self.batch_id}/{self.number}"


class JobAttachment(BaseAttachment):
    job = models.ForeignKey(Job, models.CASCADE, related_name="attachments", db_index=False)

    class Meta:
        default_permissions = ()
        constraints = (
            models.UniqueConstraint(fields=["job", "name", "number"], name="attachment_piece"),
        )
