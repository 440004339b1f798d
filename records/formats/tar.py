"""The files in a tar archive, plain or compressed, in one pass from its start.

tarfile takes a missing or damaged header for the end of the archive, so the end is checked here.
"""

import bz2
import gzip
import lzma
import re
import tarfile
import zlib
from collections.abc import Iterator
from io import BufferedIOBase
from tempfile import SpooledTemporaryFile
from typing import BinaryIO, cast

from records import limits
from records.formats.errors import FETCH_AGAIN, UNPACK, DamageError
from records.messages import Message

_STEP = 2**17
_GZIP = b"\x1f\x8b"
_BZIP2 = re.compile(rb"BZh\d1AY")
_XZ = b"\xfd7zXZ"
_CORRUPT = (OSError, zlib.error, lzma.LZMAError)
_CUT_SHORT = Message("the tar archive is cut short")
_DAMAGED = Message("the tar archive is corrupt, so records may be missing or wrong")


def is_tar(stream: BinaryIO) -> bool:
    start = stream.tell()
    try:
        header = _decompressed(stream).read(tarfile.BLOCKSIZE)
        tarfile.TarInfo.frombuf(header, "utf-8", "replace")
    except tarfile.HeaderError:
        return False
    except (EOFError, *_CORRUPT):
        # Only gzip is also read without tar inside, and so has another place to report damage.
        stream.seek(start)
        return stream.read(2) != _GZIP
    finally:
        stream.seek(start)
    return True


def files(
    stream: BinaryIO, allowance: limits.Allowance
) -> Iterator[tuple[str, BinaryIO, DamageError | None]]:
    """Each ordinary file's name and content, and why that stops early if it does.

    Raises DamageError if the archive breaks off anywhere else.
    """
    tape = _Tape(_decompressed(stream), allowance)
    for entry in _entries(tape):
        allowance.members += 1
        if allowance.members > limits.ARCHIVE_MEMBERS:
            raise DamageError(
                Message(
                    "the tar archive holds more than %(limit)s files, the limit",
                    limit=limits.ARCHIVE_MEMBERS,
                ),
                Message("Split it."),
            )
        if not entry.isreg():
            continue
        # A member is looked at before it is read, and a compressed stream cannot step back.
        with SpooledTemporaryFile(limits.RECORD_BYTES) as copy:
            end = tape.tell() + entry.size
            while not entry.issparse() and (data := tape.read(min(_STEP, end - tape.tell()))):
                copy.write(data)
            copy.seek(0)
            if entry.issparse():
                yield (
                    entry.name,
                    cast("BinaryIO", copy),
                    DamageError(Message("it is sparse"), UNPACK),
                )
            elif tape.tell() < end:
                yield entry.name, cast("BinaryIO", copy), tape.fault()
                return
            else:
                yield entry.name, cast("BinaryIO", copy), None
    tape.check_end()


class _Tape:
    """The unpacked archive, forwards only. At any damage it ends, and `damage` says why."""

    def __init__(self, content: BufferedIOBase, allowance: limits.Allowance) -> None:
        self._content = content
        self._allowance = allowance
        self._offset = 0
        self._last = b""
        self._is_short = False
        self.damage: DamageError | None = None

    def tell(self) -> int:
        return self._offset

    def seek(self, offset: int) -> int:
        if offset < self._offset:
            raise tarfile.ReadError
        while self.read(min(_STEP, offset - self._offset)):
            pass
        return self._offset

    def read(self, size: int) -> bytes:
        # tarfile asks for an extended header whole, at whatever size the archive claims.
        if not 0 <= size <= limits.RECORD_BYTES:
            raise tarfile.ReadError
        data = bytearray()
        while len(data) < size and (more := self._next(size - len(data))):
            data += more
        self._offset += len(data)
        self._is_short = self._is_short or len(data) < size
        self._last = bytes(data)
        return self._last

    def fault(self) -> DamageError:
        return self.damage or DamageError(_CUT_SHORT if self._is_short else _DAMAGED, FETCH_AGAIN)

    def check_end(self) -> None:
        """Zeros close an archive. Reading them all also brings the compression's checksum."""
        if self._last != bytes(tarfile.BLOCKSIZE):
            raise self.fault()
        while data := self.read(_STEP):
            if data.strip(b"\0"):
                raise DamageError(
                    Message("the tar archive goes on after its end mark"), FETCH_AGAIN
                )
        if self.damage:
            raise self.damage

    def _next(self, size: int) -> bytes:
        if self.damage:
            return b""
        try:
            # Unlike read, read1 hands over everything that precedes the damage.
            data = self._content.read1(size)
        except (EOFError, *_CORRUPT) as error:
            cause = _CUT_SHORT if isinstance(error, EOFError) else _DAMAGED
            self.damage = DamageError(cause, FETCH_AGAIN)
            return b""
        if not self._allowance.spend(len(data)):
            self.damage = DamageError(
                Message(
                    "the tar archive unpacks to more than %(limit)s, the limit for a "
                    "file of its size",
                    limit=self._allowance.size,
                ),
                UNPACK,
            )
            return b""
        return data


def _entries(tape: _Tape) -> Iterator[tarfile.TarInfo]:
    try:
        archive = tarfile.TarFile(fileobj=cast("BinaryIO", tape), encoding="utf-8")
        yield from iter(archive.next, None)
    except (tarfile.TarError, ValueError, IndexError, RecursionError) as error:
        raise tape.fault() from error


def _decompressed(stream: BinaryIO) -> BufferedIOBase:
    start = stream.tell()
    head = stream.read(8)
    stream.seek(start)
    if head.startswith(_GZIP):
        return gzip.GzipFile(fileobj=stream, mode="rb")
    if _BZIP2.match(head):
        return bz2.BZ2File(stream)
    if head.startswith(_XZ):
        return lzma.LZMAFile(stream)
    return _Plain(stream)


class _Plain(BufferedIOBase):
    """Not every stream has read1."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream

    def read(self, size: int | None = -1) -> bytes:
        return self._stream.read(-1 if size is None else size)

    def read1(self, size: int = -1) -> bytes:
        return self._stream.read(size)
