"""What every transport offers, and the limits that hold for all."""

import socket
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from typing import BinaryIO, ClassVar

from django.conf import settings

from core.remote.errors import RemoteError, ReplyLost, TooSlow, Unreachable
from core.remote.http import CONNECT_SECONDS, MEGABYTE
from feeds.models import Feed
from records.messages import Message

BLOCK = 256 * 1024
MOST_FILES = 20_000
LONGEST_NAME = 255

Write = Callable[[bytes], object]


class FileRefused(RemoteError):
    """This one file cannot be had, though the server is in order."""


@dataclass(frozen=True, slots=True)
class RemoteFile:
    folder: str
    name: str
    size: int
    modified: datetime | None
    version: str = ""
    """Anything else that changes with the content."""
    refusal: str = ""
    """Why it will not be fetched."""

    @property
    def stamp(self) -> str:
        return f"{self.size} {self.modified.isoformat() if self.modified else ''} {self.version}"


def moment(seconds: float | None) -> datetime | None:
    try:
        return None if seconds is None else datetime.fromtimestamp(seconds, UTC)
    except OverflowError, OSError, ValueError:
        return None


def is_plain(name: str) -> bool:
    """Whether it names a file in the listed folder, and could mean nothing else."""
    odd = name in ("", ".", "..") or "/" in name or "\\" in name
    return not odd and name.isprintable() and len(name) <= LONGEST_NAME


def most_bytes() -> int:
    return int(settings.DOVETAIL_FEED_MEGABYTES * MEGABYTE)


class Transport(ABC):
    """It connects when first needed, and again after `close`."""

    failures: ClassVar[tuple[type[Exception], ...]] = (OSError, EOFError)
    """What its library raises when the connection breaks."""

    def __init__(self, feed: Feed) -> None:
        self.feed = feed
        self.sockets: list[socket.socket] = []

    @abstractmethod
    def entries(self, folder: str) -> Iterator[RemoteFile]:
        """The files directly in one of the feed's folders."""

    @abstractmethod
    def read(self, file: RemoteFile, write: Write) -> None: ...

    def close(self) -> None:
        while self.sockets:
            self.sockets.pop().close()

    def listing(self, *folders: str) -> list[RemoteFile]:
        """Of these folders, or of all."""
        found: list[RemoteFile] = []
        with self._limited():
            for folder in folders or self.feed.folder_names:
                found += map(_vetted, islice(self.entries(folder), MOST_FILES + 1))
                if len(found) > MOST_FILES:
                    raise RemoteError(
                        Message(
                            "%(place)s lists over %(most)d files, the limit. "
                            "Name a smaller folder.",
                            place=self.feed.place,
                            most=MOST_FILES,
                        )
                    )
        return found

    def fetch(self, file: RemoteFile, sink: BinaryIO) -> None:
        """Replace the sink's content with the file's."""

        def write(block: bytes) -> None:
            if sink.tell() + len(block) > most_bytes():
                raise too_large()
            sink.write(block)

        if file.refusal:
            raise FileRefused(file.refusal)
        if file.size > most_bytes():
            raise too_large()
        sink.seek(0)
        sink.truncate()
        with self._limited():
            self.read(file, write)

    def dial(self, host: str, port: int) -> socket.socket:
        try:
            made = socket.create_connection((host, port), CONNECT_SECONDS)
        except (OSError, UnicodeError) as error:
            raise self.unreachable(error) from None
        self.sockets.append(made)
        return made

    def unreachable(self, error: Exception) -> Unreachable:
        cause = Message("no connection could be made")
        if isinstance(error, socket.gaierror):
            cause = Message("no host has that name")
        elif isinstance(error, ConnectionRefusedError):
            cause = Message("the connection was refused")
        return Unreachable(
            Message(
                "Cannot reach %(place)s: %(cause)s. Check the address and the network.",
                place=self.feed.place,
                cause=cause,
            )
        )

    def login_refused(self) -> RemoteError:
        return RemoteError(
            Message(
                "%(place)s refused the user name or secret. An administrator can enter them again.",
                place=self.feed.place,
            )
        )

    def no_folder(self, folder: str) -> RemoteError:
        return RemoteError(
            Message(
                "%(place)s has no folder “%(folder)s” that we may read. Check the feed's address.",
                place=self.feed.place,
                folder=folder or ".",
            )
        )

    @contextmanager
    def _limited(self) -> Iterator[None]:
        """Libraries time each read, so a server that drips could hold them for ever."""
        overdue = threading.Event()

        def cut_off() -> None:
            overdue.set()
            for each in list(self.sockets):
                with suppress(OSError):
                    socket.socket.shutdown(each, socket.SHUT_RDWR)

        timer = threading.Timer(settings.DOVETAIL_FEED_SECONDS, cut_off)
        timer.daemon = True
        timer.start()
        try:
            yield
        except RemoteError:
            self.close()
            if not overdue.is_set():
                raise
        except self.failures as error:
            self.close()
            if not overdue.is_set():
                raise self.broken(error) from error
        finally:
            timer.cancel()
            timer.join()
        if overdue.is_set():
            self.close()
            raise self.too_slow()

    def too_slow(self) -> TooSlow:
        return TooSlow(
            Message(
                "%(place)s took over %(limit)g seconds. Try again, or raise DOVETAIL_FEED_SECONDS.",
                place=self.feed.place,
                limit=settings.DOVETAIL_FEED_SECONDS,
            )
        )

    def broken(self, error: Exception) -> RemoteError:
        return ReplyLost(
            Message(
                "The connection to %(place)s broke off. Nothing is lost: the next run tries again.",
                place=self.feed.place,
            )
        )


def too_large() -> FileRefused:
    return FileRefused(
        Message(
            "The file is larger than %(limit)g MB. "
            "Ask for it in parts, or raise DOVETAIL_FEED_MEGABYTES.",
            limit=settings.DOVETAIL_FEED_MEGABYTES,
        )
    )


def not_readable() -> FileRefused:
    return FileRefused(Message("The file is listed, but we may not read it. Ask the vendor."))


def _vetted(file: RemoteFile) -> RemoteFile:
    size = min(max(file.size, 0), 2**62)
    if is_plain(file.name):
        return RemoteFile(file.folder, file.name, size, file.modified, file.version, file.refusal)
    shown = "".join(each if each.isprintable() else "?" for each in file.name)[:LONGEST_NAME]
    refusal = Message("Its name is not a plain file name, so it is not fetched. Ask the vendor.")
    return RemoteFile(file.folder, shown, size, file.modified, refusal=refusal)
