"""A folder on this machine, which must lie under DOVETAIL_FEED_ROOT."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from django.conf import settings

from core.remote.errors import BadAddress, RemoteError
from feeds.transports import interface
from feeds.transports.interface import BLOCK, RemoteFile, Transport, Write
from records.messages import Message


class Folder(Transport):
    def entries(self, folder: str) -> Iterator[RemoteFile]:
        try:
            paths = list(inside_root(self.feed.address, folder).iterdir())
        except OSError:
            raise self.no_folder(folder) from None
        for path in paths:
            try:
                real = inside_root(str(path))
            except BadAddress:
                refusal = Message(
                    "It is a link that leads out of DOVETAIL_FEED_ROOT. Copy the file in."
                )
                yield RemoteFile(folder, path.name, 0, None, refusal=refusal)
                continue
            with suppress(FileNotFoundError):
                if real.is_file():
                    facts = real.stat()
                    yield RemoteFile(
                        folder, path.name, facts.st_size, interface.moment(facts.st_mtime)
                    )

    def read(self, file: RemoteFile, write: Write) -> None:
        path = inside_root(self.feed.address, file.folder, file.name)
        try:
            # It may have been swapped for a link or a pipe since it was looked at.
            number = os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
        except PermissionError:
            raise interface.not_readable() from None
        with os.fdopen(number, "rb") as stream:
            while block := stream.read(BLOCK):
                write(block)

    def broken(self, error: Exception) -> RemoteError:
        return RemoteError(
            Message(
                "Cannot read the folder %(place)s: %(cause)s. Check it and the free disk space.",
                place=self.feed.place,
                cause=getattr(error, "strerror", ""),
            )
        )


def inside_root(*parts: str) -> Path:
    if not settings.DOVETAIL_FEED_ROOT:
        raise BadAddress(
            Message(
                "A server's address begins with sftp://, ftps://, ftp:// or https://. "
                "To read a folder on this machine, set DOVETAIL_FEED_ROOT."
            )
        )
    root = Path(os.path.realpath(settings.DOVETAIL_FEED_ROOT))
    path = Path(os.path.realpath(root.joinpath(*parts)))
    if not path.is_relative_to(root):
        raise BadAddress(Message("The folder lies outside DOVETAIL_FEED_ROOT. Name one within it."))
    return path
