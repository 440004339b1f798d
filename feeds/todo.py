"""The feeds that need a person. A batch that a feed has staged is listed as any other is."""

from collections.abc import Iterator
from functools import partial

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.ui.todo import SOURCES, Task, Urgency
from feeds.fetching.standing import standing_of
from feeds.models import Feed


def tasks() -> Iterator[Task]:
    for feed in Feed.objects.all():
        if task := _trouble(feed):
            yield task


def _trouble(feed: Feed) -> Task | None:
    task = partial(
        Task,
        urgency=Urgency.FAILED,
        subject=_("Feed “%s”") % feed,
        address=reverse("admin:feeds_feed_change", args=[feed.pk]),
        seen_with="feeds.view_feed",
        step=_("Open the feed"),
        done_with="feeds.change_feed",
    )
    if not feed.address:
        return task(
            urgency=Urgency.DECIDE,
            text=_("It has no address yet."),
            step=_("Set the address"),
            step_address=reverse("admin:feeds_feed_source", args=[feed.pk]),
            done_with="feeds.set_feed_source",
        )
    if feed.offered_key:
        text = _("Nothing is fetched until the server's host key is confirmed.")
        return task(text=text, done_with="feeds.set_feed_source")
    standing = standing_of(feed)
    if standing.error and not standing.running:
        return task(text=_("The last run did not finish."), note=standing.error)
    if n := len(standing.failed):
        text = ngettext("%d file could not be taken.", "%d files could not be taken.", n)
        return task(text=text % n, note=standing.failed[0].note)
    if feed.send_error:
        text = _("Sending on to Koha failed, and will be tried again.")
        return task(text=text, note=feed.send_error)
    if n := standing.quiet_days:
        text = ngettext("No new file has come for %d day.", "No new file has come for %d days.", n)
        return task(urgency=Urgency.DECIDE, text=text % n)
    return None


SOURCES.register("feeds", tasks)
