"""What a librarian does to a feed and its files."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from feeds.fetching import running
from feeds.models import Collection, Digest, Feed, FeedFile
from feeds.models.collection import LONGEST_NAME
from imports.refusal import Refusal
from records.messages import Message


@transaction.atomic
def save(feed: Feed, collection: str) -> Feed:
    """Store `Feed.SETTINGS`. Raises `ValidationError`."""
    collection = " ".join(collection.split())
    if not (0 < len(collection) <= LONGEST_NAME and collection.isprintable()):
        message = Message(
            "Name the collection in at most %(most)d printable characters.", most=LONGEST_NAME
        )
        raise ValidationError({"collection": message})
    feed.collection = Collection.named(collection)
    feed.full_clean(validate_unique=False)
    now, before = timezone.now(), Feed.objects.filter(pk=feed.pk).first()
    if before is None:
        feed.save()
    else:
        changed = [*Feed.SETTINGS, "collection"]
        if before.every_hours != feed.every_hours:
            feed.next_run_at = feed.run_after(now)
            changed.append("next_run_at")
        feed.save(update_fields=changed)
    Digest.objects.get_or_create(defaults={"next_at": Digest().after(now)})
    return feed


@transaction.atomic
def delete(feed: Feed) -> None:
    running.require_idle(feed)
    feed.delete()


@transaction.atomic
def skip(row: FeedFile, person: str) -> None:
    running.require_idle(row.feed)
    row.refresh_from_db()
    if not row.may_skip:
        raise Refusal(Message("Only a file that waits its turn or has failed can be skipped."))
    row.become(FeedFile.State.SKIPPED, Message("Skipped by %(person)s.", person=person))


@transaction.atomic
def retry(row: FeedFile) -> None:
    """Have the next run take it, even if it has been had before."""
    running.require_idle(row.feed)
    row.refresh_from_db()
    if not row.may_retry:
        raise Refusal(Message("That file has been taken, or will be."))
    if row.feed.files.filter(folder=row.folder, name=row.name, pk__gt=row.pk).exists():
        raise Refusal(
            Message("The vendor has since replaced that file with another of the same name.")
        )
    row.forced = row.state != FeedFile.State.FAILED
    row.become(FeedFile.State.QUEUED)
