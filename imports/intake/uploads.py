"""Keeping an uploaded file in the database, and reading it back as a file."""

import hashlib
import io
from itertools import count
from typing import TYPE_CHECKING, BinaryIO

from core.db import bulk
from imports.models import Batch, UploadPart

if TYPE_CHECKING:
    from collections.abc import Buffer

PART = 1 << 20


def fingerprint(stream: BinaryIO) -> str:
    stream.seek(0)
    found = hashlib.sha256()
    while block := stream.read(PART):
        found.update(block)
    stream.seek(0)
    return found.hexdigest()


def keep(batch: Batch, stream: BinaryIO) -> None:
    stream.seek(0)
    for number in count():
        if not (data := stream.read(PART)):
            return
        bulk.insert(UploadPart, ("batch_id", "number", "data"), [(batch.pk, number, data)])


def reopen(batch: Batch) -> BinaryIO:
    return io.BufferedReader(_StoredFile(batch))


class _StoredFile(io.RawIOBase):
    """A seekable view of the parts that holds one of them in memory."""

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self._place = 0
        self._number = -1
        self._part = memoryview(b"")

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        origin = {io.SEEK_SET: 0, io.SEEK_CUR: self._place, io.SEEK_END: self._batch.size}[whence]
        if origin + offset < 0:
            raise OSError("Cannot seek before the start of the file")
        self._place = origin + offset
        return self._place

    def readinto(self, buffer: Buffer) -> int:
        if self._place >= self._batch.size:
            return 0
        number, start = divmod(self._place, PART)
        if number != self._number:
            self._part = memoryview(bulk.blob(self._batch.parts.filter(number=number), "data"))
            self._number = number
        target = memoryview(buffer)
        data = self._part[start : start + len(target)]
        target[: len(data)] = data
        self._place += len(data)
        return len(data)
