from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.db.messages import MessageField, without_nul
from feeds.models.feed import Feed
from imports.models import Batch


class FeedFiles(models.Manager["FeedFile"]):
    def newest_first(self) -> models.QuerySet[FeedFile]:
        rows = self.select_related("batch").prefetch_related("batch__jobs")
        return rows.order_by("-changed_at", "-pk")


class FeedFile(models.Model):
    """One version of a file that a feed has seen, and what became of it."""

    class Role(models.TextChoices):
        COMPLETE = "complete", _("Complete set")
        DELETE = "delete", _("Deletes")
        NEW = "new", _("New records")
        UPDATE = "update", _("Updates")

    class State(models.TextChoices):
        UNMATCHED = "unmatched", _("Matches no pattern")
        QUEUED = "queued", _("Waits its turn")
        GROWING = "growing", _("Still being written")
        FAILED = "failed", _("Failed")
        SKIPPED = "skipped", _("Skipped")
        REPEAT = "repeat", _("Had before")
        STAGING = "staging", _("Staging")
        STAGED = "staged", _("Staged")
        APPROVED = "approved", _("Imported by the feed")

    PENDING = (State.QUEUED, State.GROWING)
    TAKEN = (State.STAGING, State.STAGED, State.APPROVED)

    feed = models.ForeignKey(Feed, models.CASCADE, "files")
    folder = models.TextField(blank=True)
    name = models.TextField()
    size = models.BigIntegerField()
    stamp = models.TextField(help_text="Changes when the file on the server does.")
    role = models.CharField(max_length=10, choices=Role, blank=True)
    state = models.CharField(max_length=10, choices=State)
    note = MessageField(blank=True)
    content = models.CharField(max_length=64, blank=True, help_text="A digest, once unpacked.")
    batch = models.ForeignKey(Batch, models.SET_NULL, "feed_files", null=True)
    forced = models.BooleanField(default=False, help_text="To be staged even if it is a repeat.")
    send_due = models.BooleanField(default=False)
    changed_at = models.DateTimeField(default=timezone.now)
    taken_at = models.DateTimeField(null=True)

    objects = FeedFiles()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.folder}/{self.name}" if self.folder else self.name

    def become(self, state: State, note: str = "") -> None:
        self.state, self.note, self.changed_at = state, without_nul(note), timezone.now()
        self.save()

    @property
    def may_skip(self) -> bool:
        return self.state in (*self.PENDING, self.State.FAILED)

    @property
    def may_retry(self) -> bool:
        return self.state in (self.State.FAILED, self.State.SKIPPED, self.State.REPEAT)
