"""One run of a feed. All that it has done is in its files' rows, so any run resumes the last."""

import time
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from core.jobs import runner
from core.jobs.lease import Lease
from core.jobs.models import BaseJob
from core.remote import http
from core.remote.errors import RemoteError
from feeds.fetching import approving, forwarding, noticing, taking
from feeds.models import Feed, FeedFile
from feeds.models.feed import RUN
from feeds.transports.choosing import transport_for
from feeds.transports.interface import Transport
from imports.models import Batch, Job
from imports.refusal import Refusal
from records.messages import Message

State = FeedFile.State

KEPT_FOR = timedelta(days=30)
LOOKING, SETTLING, TAKING = "looking", "settling", "taking"
COUNTS = ("staged", "approved", "repeat", "failed", "growing")


class Running(Refusal):
    def __init__(self, job: BaseJob) -> None:
        super().__init__(Message("The feed is running. Wait for it to end, or stop it."))
        self.job = job


def require_idle(feed: Feed) -> None:
    """Call it in a transaction, for which it keeps any run from starting."""
    Feed.objects.select_for_update().filter(pk=feed.pk).first()
    if job := feed.running:
        raise Running(job)


@transaction.atomic
def start(feed: Feed, person: str = "") -> Job:
    """Make the job, for the caller to run or enqueue."""
    if not feed.address:
        raise Refusal(Message("The feed has no address yet. An administrator sets it on its page."))
    require_idle(feed)
    return Job.objects.create(
        kind=RUN,
        subject=feed.subject,
        person=person,
        arguments={"feed": feed.pk},
        expires_at=timezone.now() + KEPT_FOR,
    )


def start_scheduled(feed: Feed) -> None:
    with suppress(Refusal):
        runner.enqueue(start(feed))


def run_here(feed: Feed) -> BaseJob:
    """Run it in this process. A run under way is waited for, or taken over if it has died."""
    try:
        return runner.run(start(feed))
    except Running as running:
        job = running.job
    while True:
        runner.run_if_free(job.pk)
        job.refresh_from_db()
        if not job.active:
            return job
        time.sleep(0.5)


def run(lease: Lease[Job], feed: Feed) -> None:
    with lease.checkpoint():
        lease.begin(LOOKING, 0)
    unfinished = Q(state=State.STAGING) | Q(
        state=State.APPROVED, batch__state=Batch.State.COMMITTING
    )
    try:
        for row in feed.files.filter(unfinished).order_by("taken_at"):
            _carry_on(lease, row)
        with transport_for(feed) as transport:
            _take_all(lease, feed, transport)
    except RemoteError, Refusal:
        forwarding.forward(feed)
        raise
    forwarding.forward(feed)


def _take_all(lease: Lease[Job], feed: Feed, transport: Transport) -> None:
    listed = transport.listing()
    with lease.checkpoint():
        due = noticing.notice(feed, listed)
        lease.begin(SETTLING, len(due))
    if not due or _held_up(feed):
        return
    http.pause(settings.DOVETAIL_FEED_SETTLE_SECONDS)
    steady, listed = set(listed), transport.listing()
    with lease.checkpoint():
        due = noticing.notice(feed, listed)
        lease.begin(TAKING, len(due))
    for row, file in due:
        if _held_up(feed):
            return
        if file in steady:
            taking.take(lease, transport, row, file)
        else:
            with lease.checkpoint():
                row.become(State.GROWING)
        if row.state == State.STAGING:
            # The server would hang up on a connection left idle for as long as staging takes.
            transport.close()
        _carry_on(lease, row)
        if row.state == State.GROWING:
            return


def _held_up(feed: Feed) -> bool:
    return feed.self_approve and approving.obstacle(feed) is not None


def _carry_on(lease: Lease[Job], row: FeedFile) -> None:
    approving.carry_on(lease, row)
    with lease.checkpoint() as job:
        job.tally(row.state)
        job.done += 1
        if row.batch_id:
            job.result.setdefault("batches", []).append(row.batch_id)
