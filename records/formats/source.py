"""A moving window on a file's content, with gzip and UTF-16 taken off."""

import codecs
import gzip
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from records import limits
from records.formats.errors import FETCH_AGAIN, DamageError
from records.formats.places import Place
from records.messages import Message

MAX_RECORD_BYTES = limits.RECORD_BYTES
# More than the longest record an ISO 2709 leader can declare.
LOOKAHEAD = 2**17

# Stands for the dropped middle of an oversize record. It is no boundary in any format, and it
# breaks JSON, whose nesting would otherwise seem to close in the wrong place.
_GAP = b" \\~ the middle of an oversize record \\~ "

_GZIP = b"\x1f\x8b"
# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_WIDE_STARTS = {
    "utf-32-le": re.compile(rb"\xff\xfe\0\0|(?:[\t-~]\0\0\0){2}"),
    "utf-32-be": re.compile(rb"\0\0\xfe\xff|(?:\0\0\0[\t-~]){2}"),
    "utf-16-le": re.compile(rb"\xff\xfe|(?:[\t-~]\0){4}"),
    "utf-16-be": re.compile(rb"\xfe\xff|(?:\0[\t-~]){4}"),
}


class Piece(NamedTuple):
    """The bytes of one record, with what splitting them off revealed."""

    raw: bytes
    place: Place
    warnings: tuple[str, ...] = ()
    damage: DamageError | None = None


def allowance_for(stream: BinaryIO) -> limits.Allowance:
    start = stream.tell()
    size = stream.seek(0, os.SEEK_END) - start
    stream.seek(start)
    return limits.Allowance(size)


class Source:
    """`data[at:]` is the unread content in view; splitters move `at` with `take` and `skip`.

    A file that breaks off simply ends, and `damage` then says why.
    """

    def __init__(
        self,
        stream: BinaryIO,
        allowance: limits.Allowance | None = None,
        damage_at_end: DamageError | None = None,
    ) -> None:
        self._damage_at_end = damage_at_end
        self._has_gaps = False
        self._allowance = allowance or allowance_for(stream)
        self.data = b""
        self.at = 0
        self.damage: DamageError | None = None
        self.wide_encoding = ""
        self.counts_lines = True
        self._dropped = 0
        self._line = 1
        self._line_counted_to = 0
        self._chunks = self._narrowed(self._unpacked(stream))
        self.fill()

    @property
    def offset(self) -> int:
        return self._dropped + self.at

    @property
    def line(self) -> int:
        self._count_lines()
        return self._line

    @property
    def is_full(self) -> bool:
        return len(self.data) - self.at >= MAX_RECORD_BYTES

    def fill(self, size: int = LOOKAHEAD) -> bool:
        """Bring this many bytes into view, if the file has them. False at its end."""
        ahead = len(self.data) - self.at
        if ahead < size:
            chunks = []
            while ahead < size + LOOKAHEAD and (chunk := next(self._chunks, None)) is not None:
                chunks.append(chunk)
                ahead += len(chunk)
            if chunks:
                self._count_lines()
                self.data = b"".join([self.data[self.at :], *chunks])
                self._dropped += self.at
                self.at = self._line_counted_to = 0
        return ahead > 0

    def widen(self) -> bool:
        """Look further for a record's end. False at the end of the file.

        At the size limit the record loses its middle, so that the search for its end can go on.
        """
        if self.is_full:
            self._drop_middle()
            return True
        ahead = len(self.data) - self.at
        self.fill(min(2 * ahead + 1, MAX_RECORD_BYTES))
        return len(self.data) - self.at > ahead

    def checked_for_size(self, piece: Piece) -> Piece:
        """The piece as it is or, if it has lost its middle, its start and the reason."""
        if not self._has_gaps or _GAP not in piece.raw:
            return piece
        limit = limits.size_label(MAX_RECORD_BYTES)
        cause = Message("it is larger than %(limit)s, the size limit for one record", limit=limit)
        damage = DamageError(cause, Message("Ask the sender to shorten or split it."))
        return Piece(piece.raw.partition(_GAP)[0], piece.place, damage=damage)

    def take(self, end: int) -> bytes:
        start, self.at = self.at, end
        return self.data[start:end]

    def skip(self, pattern: re.Pattern[bytes]) -> bool:
        """Pass over a run of filler, however long, and say whether anything follows it."""
        while self.fill() and (match := pattern.match(self.data, self.at)):
            self.at = match.end()
        return self.fill()

    def take_unfinished(self, place: Place) -> Piece:
        """Everything in view, as a record whose end was never found."""
        damage = DamageError(Message("the file ends in the middle of the record"), FETCH_AGAIN)
        return Piece(self.take(len(self.data)), place, damage=damage)

    def _drop_middle(self) -> None:
        start, end = self.at + LOOKAHEAD, len(self.data) - LOOKAHEAD
        self._line += self.data.count(b"\n", start, end)
        self._dropped += end - start - len(_GAP)
        self.data = self.data[:start] + _GAP + self.data[end:]
        self._has_gaps = True

    def _count_lines(self) -> None:
        if self.counts_lines:
            self._line += self.data.count(b"\n", self._line_counted_to, self.at)
        self._line_counted_to = self.at

    def _unpacked(self, stream: BinaryIO) -> Iterator[bytes]:
        start = stream.tell()
        packed = stream.read(2) == _GZIP
        stream.seek(start)
        try:
            yield from (
                self._gunzipped(stream) if packed else iter(lambda: stream.read(LOOKAHEAD), b"")
            )
        except zipfile.BadZipFile, zlib.error, EOFError:
            self.damage = DamageError(
                Message("the zip archive is corrupt, so earlier records may be wrong too"),
                FETCH_AGAIN,
            )
        self.damage = self._damage_at_end or self.damage

    def _gunzipped(self, stream: BinaryIO) -> Iterator[bytes]:
        try:
            with gzip.GzipFile(fileobj=stream, mode="rb") as content:
                # Unlike read, read1 hands over everything that precedes the damage.
                while chunk := content.read1(LOOKAHEAD):
                    if not self._allowance.spend(len(chunk)):
                        self.damage = DamageError(
                            Message(
                                "the gzip file unpacks to more than %(limit)s, the limit for a "
                                "file of its size",
                                limit=self._allowance.size,
                            ),
                            Message("Unpack it and split it."),
                        )
                        return
                    yield chunk
        except EOFError:
            self.damage = DamageError(Message("the gzip file is cut short"), FETCH_AGAIN)
        except gzip.BadGzipFile, zlib.error:
            self.damage = DamageError(
                Message("the gzip file is corrupt, so earlier records may be wrong too"),
                FETCH_AGAIN,
            )

    def _narrowed(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        head = b""
        while len(head) < 8 and (more := next(chunks, b"")):
            head += more
        self.wide_encoding = next((n for n, start in _WIDE_STARTS.items() if start.match(head)), "")
        if not self.wide_encoding:
            yield head
            yield from chunks
            return
        # Half a surrogate pair passes through as invalid UTF-8, and so costs only its own record.
        decoder = codecs.getincrementaldecoder(self.wide_encoding)("surrogatepass")
        try:
            yield decoder.decode(head).encode("utf-8", "surrogatepass")
            for chunk in chunks:
                yield decoder.decode(chunk).encode("utf-8", "surrogatepass")
        except UnicodeDecodeError as error:
            yield error.object[: error.start].decode(self.wide_encoding, "replace").encode()
            self.damage = DamageError(
                Message("not valid %(encoding)s", encoding=self.wide_encoding[:6].upper()),
                FETCH_AGAIN,
            )
