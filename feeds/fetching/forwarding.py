"""Sending on to Koha what a feed has approved. It never deletes anything there."""

from datetime import datetime, timedelta

from django.utils import timezone

from core.jobs import runner
from feeds.models import Feed, FeedFile
from feeds.models.feed import SEND
from ils.connection.turns import Occupied
from ils.koha import sending
from imports.models import Batch, Job
from imports.refusal import Refusal
from records.messages import Message

SOON = timedelta(minutes=10)
AFTER_FAILURE = timedelta(hours=2)


def start_scheduled(feed: Feed) -> None:
    expiry = timezone.now() + timedelta(days=7)
    runner.enqueue(
        Job.objects.create(
            kind=SEND, subject=feed.subject, expires_at=expiry, arguments={"feed": feed.pk}
        )
    )


def retry_time(feed: Feed, now: datetime) -> datetime:
    return now + SOON


def forward(feed: Feed) -> None:
    """What cannot be sent now stays due, and the schedule comes back to it."""
    stored = Feed.objects.filter(pk=feed.pk)
    if not stored.filter(send_on=True).exists():
        feed.files.filter(send_due=True).update(send_due=False)
    due = feed.files.filter(send_due=True).exclude(batch__state=Batch.State.COMMITTING)
    wait, error = None, ""
    try:
        for row in due.order_by("taken_at"):
            _send(feed, row)
    except Occupied:
        wait = SOON
    except Refusal as refusal:
        wait, error = AFTER_FAILURE, str(refusal)
    stored.update(next_send_at=timezone.now() + wait if wait else None, send_error=error)


def _send(feed: Feed, row: FeedFile) -> None:
    note = ""
    if row.batch and row.batch.state == Batch.State.COMMITTED:
        job = runner.run(sending.prepare(feed.signature, batch=row.batch))
        if job.state == Job.State.FAILED:
            raise Refusal(job.error)
        counts = sending.counts(job)
        if job.state == Job.State.CANCELLED:
            note = Message("Somebody stopped the send. The rest is under “What waits to go back”.")
        elif left := counts["failed"] + counts["conflicts"]:
            note = Message("Koha did not take %(count)d. See “What waits to go back”.", count=left)
        else:
            note = Message("Sent on to Koha.")
    feed.files.filter(pk=row.pk).update(send_due=False, note=note, changed_at=timezone.now())
