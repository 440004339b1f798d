"""One file at a web address."""

import hashlib
import tempfile
from base64 import b64encode
from collections.abc import Iterator
from contextlib import closing, suppress
from email import message as mime
from typing import IO
from urllib.parse import unquote, urlsplit

from django.conf import settings
from django.utils.http import parse_http_date_safe

from core.remote import errors, http
from feeds.transports import interface
from feeds.transports.interface import BLOCK, RemoteFile, Transport, Write
from records.messages import Message

TRIES = 2


class Https(Transport):
    _copy: IO[bytes] | None = None
    """What had to be downloaded to learn whether it has changed."""

    def entries(self, folder: str) -> Iterator[RemoteFile]:
        self.close()
        if file := self._described():
            yield file
            return
        copy = self._copy = tempfile.TemporaryFile()  # noqa: SIM115
        reply = self._download(copy)
        size, digest = copy.tell(), hashlib.sha256()
        _pour(copy, digest.update)
        yield RemoteFile("", self._name(reply), size, None, digest.hexdigest())

    def read(self, file: RemoteFile, write: Write) -> None:
        if self._copy:
            _pour(self._copy, write)
            return
        with tempfile.TemporaryFile() as copy:
            self._download(copy)
            _pour(copy, write)

    def close(self) -> None:
        if self._copy:
            self._copy.close()
        self._copy = None

    def _described(self) -> RemoteFile | None:
        """None unless the server tells enough without sending the file."""
        with closing(http.Client(tries=TRIES)) as client, suppress(errors.Redirected):
            reply = client.request("HEAD", self.feed.url, headers=self._headers(), repeatable=True)
            size, tag = reply.headers.get("Content-Length", ""), reply.headers.get("ETag", "")
            modified = interface.moment(
                parse_http_date_safe(reply.headers.get("Last-Modified", ""))
            )
            exact = size.isdecimal() and "Content-Encoding" not in reply.headers
            if reply.status == 200 and exact and int(size) and (tag or modified):
                version = hashlib.sha256(tag.encode()).hexdigest()
                return RemoteFile("", self._name(reply), int(size), modified, version)
        return None

    def _download(self, sink: IO[bytes]) -> http.Reply:
        seconds, most = settings.DOVETAIL_FEED_SECONDS, interface.most_bytes()
        with closing(http.Client(seconds=seconds, most_bytes=most, tries=TRIES)) as client:
            try:
                reply = client.download(self.feed.url, sink, headers=self._headers())
            except errors.TooLarge:
                raise interface.too_large() from None
            except errors.TooSlow:
                raise self.too_slow() from None
        if reply.status in (401, 403):
            raise self.login_refused()
        if reply.status != 200:
            raise errors.RemoteError(
                Message(
                    "%(place)s gave no file (HTTP %(status)d). Check the feed's address.",
                    place=self.feed.place,
                    status=reply.status,
                )
            )
        return reply

    def _headers(self) -> dict[str, str]:
        headers, secret = {"Accept-Encoding": "identity"}, self.feed.secret
        if self.feed.username:
            pair = f"{self.feed.username}:{secret}".encode()
            headers["Authorization"] = f"Basic {b64encode(pair).decode()}"
        elif secret:
            headers["Authorization"] = f"Bearer {secret}"
        return headers

    def _name(self, reply: http.Reply) -> str:
        header = mime.Message()
        header["Content-Disposition"] = reply.headers.get("Content-Disposition", "")
        last = unquote(urlsplit(self.feed.url).path.rpartition("/")[2])
        # A last part with no short extension may be a key.
        named = "." in last[-6:]
        names = (header.get_filename(""), last if named else "")
        return next(filter(interface.is_plain, names), "download")


def _pour(source: IO[bytes], write: Write) -> None:
    source.seek(0)
    while block := source.read(BLOCK):
        write(block)
