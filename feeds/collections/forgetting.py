"""What a discarded batch leaves to put right. Members change only on import, so they need none."""

from django.utils.translation import gettext as _

from feeds.models import Collection, FeedFile
from imports.models import Batch, Profile
from imports.refusal import Refusal
from records.messages import Message


def forget(batch: Batch, person: str) -> None:
    """Call it in the transaction that discards the batch."""
    for row in FeedFile.objects.select_for_update().filter(batch=batch):
        if row.feed.running:
            raise Refusal(_("The feed “%s” is running. Try again when it has ended.") % row.feed)
        # As a skipped file it holds up no later one, is not fetched again, and can be asked for.
        row.batch = None
        note = Message("Its batch was discarded by %(person)s.", person=person)
        row.become(FeedFile.State.SKIPPED, note)
    collection = Collection.objects.select_for_update().filter(pk=batch.collection_id or 0).first()
    if collection and _is_unused(collection):
        Batch.objects.filter(collection=collection).update(collection=None)
        collection.delete()


def _is_unused(collection: Collection) -> bool:
    """As when its name was mistyped on the upload form."""
    users = (
        collection.batches,
        collection.members,
        collection.changes,
        collection.feeds,
        Profile.objects.filter(collection__iexact=collection.name),
    )
    return not any(each.exists() for each in users)
