from django.db import models
from django.utils.translation import gettext_lazy as _

from core.db.messages import MessagesJSONField
from imports.models import Job


class SendOutcome(models.Model):
    """One record's line in the report of a send. The pending lines are the work still to do."""

    class State(models.TextChoices):
        PENDING = "pending", _("Not yet sent")
        SENT = "sent", _("Sent")
        CONFLICT = "conflict", _("To review")
        FAILED = "failed", _("Still waiting")
        UNCHANGED = "unchanged", _("Nothing left to send")

    class Act(models.TextChoices):
        CREATED = "created", _("Created")
        UPDATED = "updated", _("Updated")
        DELETED = "deleted", _("Deleted")

    job = models.ForeignKey(Job, models.CASCADE, related_name="send_outcomes", db_index=False)
    record_id = models.BigIntegerField()
    record_type = models.CharField(max_length=10)
    number = models.TextField(blank=True, help_text="Koha's number for the record.")
    title = models.TextField(blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.PENDING)
    act = models.CharField(
        max_length=10, choices=Act, blank=True, help_text="Perhaps only in part."
    )
    done = MessagesJSONField(default=list, help_text="A sentence for each write.")
    reasons = MessagesJSONField(default=list, help_text="Why something was not written.")
    altered = models.JSONField(
        default=list, help_text="Each field that Koha stored otherwise: [tag, sent, stored]."
    )

    class Meta:
        default_permissions = ()
        indexes = (models.Index(fields=["job", "state", "id"], name="send_outcome_state"),)
        constraints = (
            models.UniqueConstraint(fields=["job", "record_id"], name="one_outcome_per_record"),
        )

    def __str__(self) -> str:
        return f"{self.title}: {self.get_state_display()}"


class SendIntent(models.Model):
    """Writes that Koha may have carried out without our hearing of it."""

    record_id = models.BigIntegerField(primary_key=True)
    record_type = models.CharField(max_length=10)
    number = models.BigIntegerField(null=True, help_text="None while the record is being created.")
    after = models.BigIntegerField(default=0, help_text="A new record's number is above this.")
    data = models.BinaryField(null=True, help_text="The version whose description Koha takes.")
    items = models.JSONField(default=list, help_text="Each an `intents.ItemWrite`.")
    settles_at = models.DateTimeField(help_text="A write not seen by then was not carried out.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Record {self.record_id}"
