"""How a feed is doing, for its page, the command, the API and the digest."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Exists, Max, OuterRef, Q
from django.utils import timezone

from core.jobs.models import BaseJob
from feeds.fetching import approving
from feeds.models import Feed, FeedFile
from imports.models import Batch, Outcome, StagedRecord
from records.messages import Message

State = FeedFile.State


@dataclass(frozen=True, slots=True)
class Standing:
    feed: Feed
    running: BaseJob | None
    last_run: BaseJob | None
    last_file_at: datetime | None
    waiting: list[FeedFile]
    """Those whose batch awaits approval, or still has records in review."""
    failed: list[FeedFile]
    queued: int
    unmatched: int
    held_up_by: FeedFile | None

    @property
    def error(self) -> str:
        if self.last_run and self.last_run.halted:
            return self.last_run.error or Message("Somebody stopped the last run.")
        return ""

    @property
    def quiet_days(self) -> int:
        """For how long no file has come, if that is too long."""
        silence = timezone.now() - (self.last_file_at or self.feed.created_at)
        quiet = self.feed.quiet_days and silence >= timedelta(days=self.feed.quiet_days)
        return silence.days if quiet and not self.queued else 0

    def summary(self) -> dict[str, Any]:
        feed = self.feed
        return {
            "id": feed.pk,
            "name": feed.name,
            "collection": feed.collection.name,
            "place": feed.place,
            "running": self.running is not None,
            "last_run_at": self.last_run and self.last_run.created_at.isoformat(),
            "next_run_at": feed.next_run_at and feed.next_run_at.isoformat(),
            "error": self.error,
            "send_error": feed.send_error,
            "quiet": bool(self.quiet_days),
            "waiting_batches": [row.batch_id for row in self.waiting],
            "failed_files": len(self.failed),
            "queued_files": self.queued,
            "unmatched_files": self.unmatched,
        }


def standing_of(feed: Feed) -> Standing:
    files, running = feed.files.select_related("batch").order_by("pk"), feed.running
    left = StagedRecord.objects.filter(batch=OuterRef("batch"), status="")
    in_review = Q(Exists(left.exclude(outcome=Outcome.INVALID)), batch__state=Batch.State.COMMITTED)
    queued = files.filter(state__in=FeedFile.PENDING).count()
    return Standing(
        feed=feed,
        running=running,
        last_run=feed.last_run,
        last_file_at=files.aggregate(at=Max("taken_at"))["at"],
        waiting=list(files.filter(Q(batch__state=Batch.State.STAGED) | in_review)),
        failed=list(files.filter(state=State.FAILED)),
        queued=queued,
        unmatched=files.filter(state=State.UNMATCHED).count(),
        held_up_by=approving.obstacle(feed) if feed.self_approve and not running else None,
    )
