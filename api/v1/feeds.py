"""Feeds, their sources and their files."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Annotated, Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from ninja import Query, Router, Schema, Status
from ninja.errors import HttpError
from pydantic import BaseModel, Field

from api.v1.access import needs
from api.v1.shapes import Number, Page, Paging, Strict, Text, answers
from core.jobs import runner
from feeds.fetching import configuring, running, sources
from feeds.fetching.standing import standing_of
from feeds.models import Feed, FeedFile
from imports.models import Profile

router = Router(tags=["Feeds"], auth=needs("feeds.change_feed"))
READERS, ADMINISTRATORS = needs("feeds.view_feed"), needs("feeds.set_feed_source")

LongText = Annotated[str, Field(max_length=20_000, pattern=r"^[^\x00]*$")]
Limit = Annotated[int, Field(ge=0, le=2**31 - 1)]


class FeedSettings(Strict):
    name: Text
    collection: Text = Field(description="Made on first use.")
    profile: Text = ""
    new_files: Text = Field("", description="Patterns, separated by commas.")
    update_files: Text = ""
    delete_files: Text = ""
    complete_files: Text = ""
    ignored_files: Text = ""
    every_hours: Feed.Interval = Field(Feed.Interval.DAY, description="0 is never.")
    quiet_days: int = Field(45, ge=0, le=32767)
    recipients: Text = ""
    self_approve: bool = False
    send_on: bool = False
    most_added: Limit = 1000
    most_overlaid: Limit = 1000
    most_withdrawn: Limit = 50
    most_review_percent: Limit = 10


class VendorFeed(BaseModel):
    id: int
    name: str
    collection: str
    place: str = Field(description="The server or folder. Empty until it has a source.")
    running: bool
    last_run_at: datetime | None
    next_run_at: datetime | None
    error: str
    send_error: str
    quiet: bool
    waiting_batches: list[int]
    failed_files: int
    queued_files: int
    unmatched_files: int
    settings: FeedSettings


class FeedSourceDetails(Strict):
    address: LongText
    folders: LongText = Field("", description="Below the address, separated by commas.")
    username: Annotated[str, Field(max_length=200, pattern=r"^[^\x00]*$")] = ""
    secret: LongText = Field("", description="A password or private key. Empty keeps it.")
    forget_secret: bool = False
    insecure: bool = Field(False, description="Allow plain FTP or HTTP.")


class FeedSource(Schema):
    address: str = Field(description="With “…” in place of any key.")
    folders: str
    username: str
    insecure: bool
    host_key: str
    offered_key: str = Field(description="The type and fingerprint of one not yet confirmed.")


class FeedTest(Schema):
    ok: bool
    sentence: str
    offered_key: str


class HostKey(Strict):
    fingerprint: Text = Field(description="SHA256:…")


class FetchedFile(Schema):
    id: int
    folder: str
    name: str
    size: int
    role: str
    state: FeedFile.State
    note: str
    batch_id: int | None
    send_due: bool
    changed_at: datetime


def _stored(number: int) -> Feed:
    if feed := Feed.objects.filter(pk=number).first():
        return feed
    raise HttpError(404, _("There is no feed %d.") % number)


def _file(feed_id: int, number: int) -> FeedFile:
    if row := _stored(feed_id).files.filter(pk=number).first():
        return row
    raise HttpError(404, _("The feed has no file %d.") % number)


def _shown(feed: Feed) -> dict[str, Any]:
    settings = {name: getattr(feed, name) for name in Feed.SETTINGS}
    settings |= {"collection": feed.collection.name, "profile": str(feed.profile or "")}
    return standing_of(feed).summary() | {"settings": settings}


@contextmanager
def _validated() -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        faults = (f"{name}: {' '.join(texts)}" for name, texts in error.message_dict.items())
        raise HttpError(422, " ".join(faults)) from None


def _saved(feed: Feed, settings: FeedSettings) -> dict[str, Any]:
    for name, value in settings.model_dump(exclude={"collection", "profile"}).items():
        setattr(feed, name, value)
    feed.profile = Profile.objects.filter(name=settings.profile).first()
    if settings.profile and feed.profile is None:
        raise HttpError(422, _("profile: There is none of that name."))
    with _validated():
        return _shown(configuring.save(feed, settings.collection))


@router.get("/feeds", auth=READERS, response=answers(Page[VendorFeed]))
def list_feeds(request: HttpRequest, paging: Query[Paging]) -> Any:
    return paging.of(Feed.objects.all(), Feed.objects.count(), _shown)


@router.post("/feeds", auth=needs("feeds.add_feed"), response=answers(VendorFeed, 201))
def add_feed(request: HttpRequest, settings: FeedSettings) -> Any:
    """It runs once an administrator has given it a source."""
    return Status(201, _saved(Feed(), settings))


@router.get("/feeds/{feed_id}", auth=READERS, response=answers(VendorFeed), url_name="get_feed")
def get_feed(request: HttpRequest, feed_id: Number) -> Any:
    return _shown(_stored(feed_id))


@router.put("/feeds/{feed_id}", response=answers(VendorFeed), url_name="get_feed")
def put_feed(request: HttpRequest, feed_id: Number, settings: FeedSettings) -> Any:
    """A setting that is left out returns to its default."""
    return _saved(_stored(feed_id), settings)


@router.delete(
    "/feeds/{feed_id}",
    auth=needs("feeds.delete_feed"),
    response=answers(None, 204),
    url_name="get_feed",
)
def delete_feed(request: HttpRequest, feed_id: Number) -> Any:
    """Its collection and batches stay."""
    configuring.delete(_stored(feed_id))
    return Status(204, None)


@router.post("/feeds/{feed_id}/run", response=answers(VendorFeed, 202))
def run_feed(request: HttpRequest, response: HttpResponse, feed_id: Number) -> Any:
    """Poll the feed until `running` is false. 409 if it is running already."""
    runner.enqueue(running.start(_stored(feed_id), request.user.get_username()))
    response["Location"] = reverse("api:get_feed", args=[feed_id])
    return Status(202, _shown(_stored(feed_id)))


@router.get("/feeds/{feed_id}/files", auth=READERS, response=answers(Page[FetchedFile]))
def list_feed_files(request: HttpRequest, feed_id: Number, paging: Query[Paging]) -> Any:
    files = _stored(feed_id).files.newest_first()
    return paging.of(files, files.count(), FetchedFile.from_orm)


@router.post("/feeds/{feed_id}/files/{file_id}/skip", response=answers(FetchedFile))
def skip_feed_file(request: HttpRequest, feed_id: Number, file_id: Number) -> Any:
    """Give up a file that has failed or waits its turn."""
    configuring.skip(_file(feed_id, file_id), request.user.get_username())
    return _file(feed_id, file_id)


@router.post("/feeds/{feed_id}/files/{file_id}/retry", response=answers(FetchedFile))
def retry_feed_file(request: HttpRequest, feed_id: Number, file_id: Number) -> Any:
    """Have the next run take a file that failed, was skipped or was taken for a repeat."""
    configuring.retry(_file(feed_id, file_id))
    return _file(feed_id, file_id)


@router.get("/feeds/{feed_id}/source", auth=ADMINISTRATORS, response=answers(FeedSource))
def get_feed_source(request: HttpRequest, feed_id: Number) -> Any:
    return _stored(feed_id)


@router.put("/feeds/{feed_id}/source", auth=ADMINISTRATORS, response=answers(FeedSource))
def put_feed_source(request: HttpRequest, feed_id: Number, details: FeedSourceDetails) -> Any:
    """Another address or user name needs the secret again. No server is asked until a test."""
    with _validated():
        sources.set_source(_stored(feed_id), sources.Source(**details.model_dump()))
    return _stored(feed_id)


@router.post("/feeds/{feed_id}/test", auth=ADMINISTRATORS, response=answers(FeedTest))
def test_feed(request: HttpRequest, feed_id: Number) -> Any:
    """Sign in and list the files. An SFTP server first gives an `offered_key` to confirm."""
    ok, sentence = sources.test(feed := _stored(feed_id))
    return {"ok": ok, "sentence": sentence, "offered_key": feed.offered_key}


@router.put("/feeds/{feed_id}/host-key", auth=ADMINISTRATORS, response=answers(FeedSource))
def confirm_host_key(request: HttpRequest, feed_id: Number, key: HostKey) -> Any:
    """409 unless it is the fingerprint of the offered key."""
    sources.confirm_host_key(feed := _stored(feed_id), key.fingerprint)
    return feed
