"""Knowing a file again, however it is packed and whatever it is called."""

import gzip
import hashlib
import tarfile
import tempfile
import zlib
from collections.abc import Iterator
from typing import IO, BinaryIO, cast

from feeds.fetching.names import date_in, unpacked_name
from feeds.models import FeedFile
from imports.intake import uploads
from records import limits
from records.formats import archives
from records.reading import UnreadableFile

_BLOCK = 1 << 20
_DAMAGE = (UnreadableFile, tarfile.TarError, zlib.error, EOFError, OSError, ValueError)


def content_digest(stream: BinaryIO) -> str:
    """What cannot be unpacked stands for itself; the reader then says what is wrong with it."""
    allowance = limits.Allowance(stream.seek(0, 2))
    try:
        digests = set(_digests(stream, allowance, 0))
    except _DAMAGE:
        digests = set()
    whole = " ".join(sorted(digests)) or uploads.fingerprint(stream)
    stream.seek(0)
    return hashlib.sha256(whole.encode()).hexdigest()


def _digests(stream: BinaryIO, allowance: limits.Allowance, depth: int) -> Iterator[str]:
    stream.seek(0)
    head = stream.read(512)
    stream.seek(0)
    if not (head.startswith((b"PK\x03\x04", b"\x1f\x8b")) or head[257:262] == b"ustar"):
        yield uploads.fingerprint(stream)
        return
    if depth > limits.ARCHIVE_DEPTH:
        raise UnreadableFile
    for inner in _inside(stream, head, allowance):
        with tempfile.TemporaryFile() as copy:
            while block := inner.read(_BLOCK):
                if not allowance.spend(len(block)):
                    raise UnreadableFile
                copy.write(block)
            yield from _digests(copy, allowance, depth + 1)


def _inside(stream: BinaryIO, head: bytes, allowance: limits.Allowance) -> Iterator[IO[bytes]]:
    if head.startswith(b"\x1f\x8b"):
        yield cast("IO[bytes]", gzip.GzipFile(fileobj=stream, mode="rb"))
    elif head.startswith(b"PK\x03\x04"):
        for member in archives.members(stream, limits.Allowance(allowance.limit)):
            if isinstance(member.content, UnreadableFile):
                raise member.content
            if not member.is_paperwork:
                yield member.content
    else:
        with tarfile.open(fileobj=stream, mode="r:") as archive:
            for entry in archive:
                allowance.members += 1
                if allowance.members > limits.ARCHIVE_MEMBERS:
                    raise UnreadableFile
                wanted = entry.isfile() and not archives.Member(entry.name, stream).is_paperwork
                if wanted and (content := archive.extractfile(entry)):
                    yield content


def earlier_copy(row: FeedFile) -> FeedFile | None:
    """The file that this one merely repeats. A vendor's return to an earlier state is no repeat."""
    others = row.feed.files.exclude(pk=row.pk)
    taken = others.filter(state__in=FeedFile.TAKEN).order_by("-taken_at", "-pk")
    alike = [FeedFile.Role.NEW, FeedFile.Role.UPDATE]
    twin = taken.filter(content=row.content, role__in=alike if row.role in alike else [row.role])
    copy = twin.first()
    if copy is None or copy == taken.first():
        return copy
    before = (
        others.filter(folder=row.folder, name=row.name).exclude(content="").order_by("pk").last()
    )
    if before and before.content != row.content:
        return None
    seen = others.filter(content=row.content).values_list("name", flat=True)
    if unpacked_name(row.name) in map(unpacked_name, seen):
        return copy
    then, now = date_in(copy.name), date_in(row.name)
    # Under a name of its own, it is a later delivery unless its date says otherwise.
    return copy if then and now and now <= then else None
