"""Fetching one file whole, and making a batch of it."""

import tempfile
from dataclasses import replace
from typing import BinaryIO

from django.db import transaction
from django.utils import timezone

from core.jobs.lease import Lease
from core.remote.errors import ReplyLost, TooSlow
from feeds.fetching import contents
from feeds.models import FeedFile
from feeds.transports.interface import FileRefused, RemoteFile, Transport
from imports.intake import receiving
from imports.models import Batch, ImportSettings, Job
from records.messages import Message
from records.reading import UnreadableFile

State = FeedFile.State


def take(lease: Lease[Job], transport: Transport, row: FeedFile, file: RemoteFile) -> None:
    """The row's state says what came of it."""
    with tempfile.TemporaryFile() as copy:
        try:
            whole = _fetch(transport, file, copy)
        except FileRefused as refusal:
            with lease.checkpoint():
                row.become(State.FAILED, str(refusal))
            return
        content = contents.content_digest(copy) if whole else ""
        # One transaction, so that a run which is killed has either both the row and the batch or
        # neither.
        with lease.checkpoint():
            if not FeedFile.objects.filter(pk=row.pk, state__in=FeedFile.PENDING).exists():
                row.state = State.SKIPPED
            elif not whole:
                row.become(State.GROWING)
            elif not file.size:
                row.become(State.SKIPPED, Message("It is empty."))
            else:
                row.content = content
                _stage_unless_repeat(row, copy)


def _fetch(transport: Transport, file: RemoteFile, copy: BinaryIO) -> bool:
    """False if the file changed meanwhile."""
    try:
        transport.fetch(file, copy)
    except TooSlow:
        raise
    except ReplyLost:
        transport.fetch(file, copy)
    if file not in transport.listing(file.folder):
        return False
    if copy.tell() != file.size:
        raise ReplyLost(
            Message(
                "%(file)s is listed with %(listed)d bytes, but %(got)d came. Nothing was staged "
                "from it: the next run tries again.",
                file=file.name,
                listed=file.size,
                got=copy.tell(),
            )
        )
    return True


def _stage_unless_repeat(row: FeedFile, copy: BinaryIO) -> None:
    if not row.forced and (earlier := contents.earlier_copy(row)):
        versions = row.feed.files.filter(folder=row.folder, name=row.name, pk__lt=row.pk)
        before = versions.order_by("pk").last()
        row.become(State.REPEAT, Message("It holds the same as %(file)s.", file=earlier))
        if before and before.content == row.content:
            # A file that is merely written anew every night would fill the list.
            versions.filter(pk=before.pk).update(stamp=row.stamp)
            row.delete()
        return
    try:
        with transaction.atomic():
            job = receiving.receive(copy, row.name, _settings(row))
    except UnreadableFile as error:
        row.become(State.FAILED, str(error))
        return
    Batch.objects.filter(pk=job.own_batch.pk).update(person=row.feed.signature)
    Job.objects.filter(pk=job.pk).update(person=row.feed.signature)
    row.batch, row.taken_at = job.own_batch, timezone.now()
    row.become(State.STAGING)


def _settings(row: FeedFile) -> ImportSettings:
    feed = row.feed
    return replace(
        feed.profile.import_settings if feed.profile else ImportSettings(),
        collection=feed.collection.name,
        complete=row.role == FeedFile.Role.COMPLETE,
        deletes=row.role == FeedFile.Role.DELETE,
        comment=Message("Fetched by the feed “%(name)s”", name=feed.name),
    )
