"""The list of feeds, and each one's page."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from core.jobs import runner
from core.ui.screens import Crumb, needs, page
from feeds.fetching import configuring, digest, running
from feeds.fetching.standing import standing_of
from feeds.models import Feed
from imports.refusal import Refusal

OVERVIEW = "admin:feeds_feed_changelist"
TITLE = _("Feeds")
PER_PAGE = 50


def crumbs(*feeds: Feed) -> list[Crumb]:
    return [(TITLE, reverse(OVERVIEW)), *((each.name, each.get_absolute_url()) for each in feeds)]


@needs("feeds.view_feed")
def overview(request: HttpRequest) -> HttpResponse:
    standings = [standing_of(feed) for feed in Feed.objects.select_related("collection")]
    context = {"standings": standings, "digest_trouble": digest.trouble()}
    return page(request, "feeds/feeds.html", TITLE, context)


@needs("feeds.view_feed")
def detail(request: HttpRequest, feed_id: int) -> HttpResponse:
    feed = get_object_or_404(Feed, pk=feed_id)
    context = {
        "feed": feed,
        "standing": standing_of(feed),
        "page": Paginator(feed.files.newest_first(), PER_PAGE).get_page(request.GET.get("page")),
        "digest_trouble": digest.trouble() if feed.recipients else "",
    }
    return page(request, "feeds/feed.html", feed.name, context, crumbs())


@require_POST
@needs("feeds.change_feed")
def run(request: HttpRequest, feed_id: int) -> HttpResponse:
    feed = get_object_or_404(Feed, pk=feed_id)
    try:
        if "stop" not in request.POST:
            runner.enqueue(running.start(feed, request.user.get_username()))
        elif job := feed.running:
            runner.cancel(job)
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(feed)


@needs("feeds.view_feed")
def progress(request: HttpRequest, feed_id: int) -> HttpResponse:
    feed = get_object_or_404(Feed, pk=feed_id)
    if job := feed.running:
        return render(request, "feeds/_feed_progress.html", {"feed": feed, "job": job})
    return HttpResponse(headers={"HX-Refresh": "true"})


@require_POST
@needs("feeds.change_feed")
def settle_file(request: HttpRequest, feed_id: int, file_id: int) -> HttpResponse:
    feed = get_object_or_404(Feed, pk=feed_id)
    row = get_object_or_404(feed.files, pk=file_id)
    try:
        if "skip" in request.POST:
            configuring.skip(row, request.user.get_username())
        else:
            configuring.retry(row)
            messages.success(request, _("The next run takes %s.") % row)
    except Refusal as refusal:
        messages.error(request, str(refusal))
    return redirect(feed)
