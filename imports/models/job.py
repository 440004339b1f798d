from __future__ import annotations

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from imports.models.batch import Batch


class Job(models.Model):
    """Long work on a batch. All its state is here; the broker carries only the id."""

    class Kind(models.TextChoices):
        LOAD = "load", _("Loading")
        STAGE = "stage", _("Staging")
        COMMIT = "commit", _("Importing")
        REVERT = "revert", _("Undoing")
        SEARCH = "search", _("Searching")
        MERGE = "merge", _("Merging")

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting for a worker")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Stopped")

    class Phase(models.TextChoices):
        READING = "reading", _("Reading the file")
        KEYING = "keying", _("Preparing to match again")
        MATCHING = "matching", _("Matching records")
        WRITING = "writing", _("Changing the catalogue")

    ACTIVE = (State.QUEUED, State.RUNNING)
    HALTED = (State.FAILED, State.CANCELLED)

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="jobs")
    kind = models.CharField(max_length=10, choices=Kind)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    person = models.CharField(max_length=150, blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    phase = models.CharField(max_length=10, choices=Phase, blank=True)
    cursor = models.BigIntegerField(default=0, help_text="How far the phase has got.")
    claimed = models.BigIntegerField(default=0, help_text="Matching has been handed out to here.")
    done = models.BigIntegerField(default=0)
    total = models.BigIntegerField(default=0)
    result = models.JSONField(default=dict)
    error = models.TextField(blank=True)

    token = models.CharField(max_length=32, blank=True, help_text="Names the process at work.")
    heartbeat = models.DateTimeField(default=timezone.now)
    attempts = models.IntegerField(default=0, help_text="Starts since it last made progress.")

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
        return f"{self.get_kind_display()} batch {self.batch_id}"

    @property
    def active(self) -> bool:
        return self.state in self.ACTIVE

    @property
    def halted(self) -> bool:
        return self.state in self.HALTED

    @property
    def percent(self) -> int:
        return min(100, 100 * self.done // self.total) if self.total else 0

    def tally(self, name: str, count: int = 1) -> None:
        self.result[name] = self.result.get(name, 0) + count
