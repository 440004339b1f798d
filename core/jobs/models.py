"""What every job has. The tables belong to the app that `DOVETAIL_JOB_MODEL` names."""

from datetime import datetime, timedelta
from typing import Any, cast

from django.apps import apps
from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.db.messages import MessageField, MessagesJSONField, ShortMessageField
from core.registry import Registry

HEARTBEAT_TIMEOUT = timedelta(seconds=settings.DOVETAIL_JOB_PATIENCE)

HANDLERS: Registry[Any] = Registry("job_kinds")
"""The handler of each kind. Register and find them through `core.jobs.kinds`."""


def silent_since() -> datetime:
    """A job with no heartbeat after this has been abandoned."""
    return timezone.now() - HEARTBEAT_TIMEOUT


class BaseJob(models.Model):
    """All of a job's state is here; the broker carries only the id."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting for a worker")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Stopped")

    ACTIVE = (State.QUEUED, State.RUNNING)
    HALTED = (State.FAILED, State.CANCELLED)

    kind = models.CharField(max_length=20)
    subject = models.CharField(max_length=50, blank=True, help_text="To find it by: “rule 3”.")
    arguments = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    person = ShortMessageField(max_length=150, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(null=True, db_index=True, help_text="It is deleted then.")

    phase = models.CharField(max_length=20, blank=True)
    cursor = models.BigIntegerField(default=0, help_text="How far the phase has got.")
    done = models.BigIntegerField(default=0)
    total = models.BigIntegerField(default=0)
    result = MessagesJSONField(default=dict)
    error = MessageField(blank=True)

    token = models.CharField(max_length=32, blank=True, help_text="Names the process at work.")
    heartbeat = models.DateTimeField(default=timezone.now)
    attempts = models.IntegerField(default=0, help_text="Starts since it last made progress.")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.subject}".strip()

    def get_kind_display(self) -> str:
        return str(HANDLERS[self.kind].label)

    def get_phase_display(self) -> str:
        return str(HANDLERS[self.kind].phases.get(self.phase, ""))

    @property
    def active(self) -> bool:
        return self.state in self.ACTIVE

    @property
    def halted(self) -> bool:
        return self.state in self.HALTED

    @property
    def unheard(self) -> bool:
        """Whether it has waited for a worker so long that there may be none."""
        return self.state == self.State.QUEUED and self.created_at < silent_since()

    @property
    def percent(self) -> int:
        return min(100, 100 * self.done // self.total) if self.total else 0

    def tally(self, name: str, count: int = 1) -> None:
        self.result[name] = self.result.get(name, 0) + count


class BaseAttachment(models.Model):
    """A piece of what a job reads or makes. The concrete model adds `job`, as `attachments`."""

    name = models.CharField(max_length=30)
    number = models.IntegerField()
    data = models.BinaryField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.name}/{self.number}"


def all_jobs() -> models.QuerySet[BaseJob]:
    model = cast("type[BaseJob]", apps.get_model(settings.DOVETAIL_JOB_MODEL))
    return model._default_manager.all()


def jobs_about(subject: str, kind: str) -> models.QuerySet[BaseJob]:
    """Those that have not expired, newest first."""
    found = all_jobs().filter(subject=subject, kind=kind)
    return found.exclude(expires_at__lte=timezone.now()).order_by("-pk")
