"""Carrying a fetched file's batch as far as the feed may take it by itself."""

from collections.abc import Iterator

from core.jobs.lease import Lease
from feeds.fetching.names import date_in, unpacked_name
from feeds.models import Feed, FeedFile
from imports import jobs
from imports.commit.forecast import Forecast, forecast
from imports.models import Batch, Job, Reason
from imports.refusal import Refusal
from imports.staging import rematch
from records.messages import Message, joined

State = FeedFile.State


def carry_on(lease: Lease[Job], row: FeedFile) -> None:
    """From wherever an earlier run left it."""
    if row.state == State.STAGING:
        _finish(row, Job.Kind.STAGE)
        with lease.checkpoint():
            _decide(row)
    if row.state == State.APPROVED:
        _finish(row, Job.Kind.COMMIT)


def _finish(row: FeedFile, kind: Job.Kind) -> None:
    job = Job.objects.filter(batch_id=row.batch_id).order_by("pk").last() if row.batch_id else None
    if job is None or job.kind != kind or job.state == Job.State.DONE:
        return
    # An import that somebody has stopped is theirs to continue.
    if kind == Job.Kind.STAGE or job.state == Job.State.FAILED:
        jobs.retry(job)
    if jobs.run(job).state != Job.State.DONE:
        raise Refusal(
            Message(
                "%(file)s, batch %(batch)d, did not finish. %(cause)s",
                file=row,
                batch=row.batch_id,
                cause=job.error or Message("Somebody stopped it. Continue it on the batch's page."),
            )
        )


def _decide(row: FeedFile) -> None:
    # Read afresh: staging takes a while, and a librarian may have switched approval off.
    feed = Feed.objects.get(pk=row.feed_id)
    batch = Batch.objects.filter(pk=row.batch_id or 0, state=Batch.State.STAGED).first()
    if batch is None or not feed.self_approve:
        row.become(State.STAGED)
        return
    rematch.before_approval(batch)
    coming = forecast(batch)
    if reasons := [*_doubts(row, batch), *_excesses(feed, coming)]:
        row.become(State.STAGED, joined(reasons))
        return
    jobs.approve(batch, feed.signature, coming.fingerprint)
    row.send_due = feed.send_on
    row.become(State.APPROVED)


def _doubts(row: FeedFile, batch: Batch) -> Iterator[str]:
    if earlier := obstacle(row.feed, but=row):
        yield Message("%(file)s came before it and is not settled.", file=earlier)
    last = batch.records.filter(absent=False).order_by("position").last()
    if last and last.problem:
        yield Message("Its last record is damaged, so the file may be cut short.")
    if batch.records.filter(
        reason__in=[Reason.CUT_SHORT, Reason.UNREAD, Reason.TRUNCATED]
    ).exists():
        yield Message("It may be cut short, so its withdrawals are held.")
    if batch.encoding_samples:
        yield Message("Its encoding is in doubt.")
    if day := date_in(row.name):
        taken = row.feed.files.filter(state__in=FeedFile.TAKEN).values_list("name", flat=True)
        if later := next((name for name in taken if (date_in(name) or day) > day), None):
            yield Message("It is older than %(file)s, which was taken before it.", file=later)
        sets = row.feed.files.filter(role=FeedFile.Role.COMPLETE).exclude(state=State.SKIPPED)
        for other in sets if row.role == FeedFile.Role.COMPLETE else ():
            if date_in(other.name) == day and unpacked_name(other.name) != unpacked_name(row.name):
                yield Message(
                    "%(file)s has the same date, so this may be only part of the set.", file=other
                )
                break


def _excesses(feed: Feed, coming: Forecast) -> Iterator[str]:
    if (count := coming.added) > (most := feed.most_added):
        yield Message("It would add %(count)d; the limit is %(most)d.", count=count, most=most)
    if (count := coming.replaced) > (most := feed.most_overlaid):
        yield Message("It would overlay %(count)d; the limit is %(most)d.", count=count, most=most)
    if (count := coming.withdrawn) > (most := feed.most_withdrawn):
        yield Message("It would withdraw %(count)d; the limit is %(most)d.", count=count, most=most)
    total = coming.imported + coming.withdrawn + coming.unchanged + coming.ignored + coming.waiting
    if 100 * coming.waiting > feed.most_review_percent * total:
        yield Message(
            "%(count)d of %(total)d need review; the limit is %(most)d%%.",
            count=coming.waiting,
            total=total,
            most=feed.most_review_percent,
        )


def obstacle(feed: Feed, but: FeedFile | None = None) -> FeedFile | None:
    """The file that a person must settle before the feed approves any other."""
    unsettled = (Batch.State.STAGING, Batch.State.STAGED, Batch.State.COMMITTING)
    rows = feed.files.filter(state=State.FAILED) | feed.files.filter(batch__state__in=unsettled)
    return rows.exclude(pk=but.pk if but else 0).order_by("changed_at").first()
