"""The files in a zip or tar archive, and in the archives within it."""

import re
import shutil
import stat
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from typing import BinaryIO, cast

from records import limits
from records.formats import paperwork, tar
from records.formats.errors import FETCH_AGAIN, UNPACK, DamageError, NoRecordsError, UnreadableFile
from records.messages import Message, joined

_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_CORRUPT = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError)
# What file managers add without being asked.
_JUNK = re.compile(r"(?i)(?:^|/)(?:__MACOSX/|\._|(?:\.DS_Store|Thumbs\.db|desktop\.ini)$)")
# Office documents are zip archives too.
_DOCUMENTS = {
    "xl/workbook.": Message("The file is a spreadsheet."),
    "word/document.": Message("The file is a word-processor document."),
    "ppt/presentation.": Message("The file is a presentation."),
    "META-INF/manifest.xml": Message("The file is a spreadsheet or other Office document."),
}
_BROKEN_ZIP = joined([Message("The zip archive is cut short or corrupt."), FETCH_AGAIN])


@dataclass(frozen=True, slots=True)
class Member:
    """A file's path and its content, open until the next is asked for, or why it has none.

    `damage` says why the content stops early, if it does. `unopened` is an archive or an Office
    document that was refused, since a workbook may yet be a title list.
    """

    name: str
    content: BinaryIO | UnreadableFile
    damage: DamageError | None = None
    unopened: BinaryIO | None = None

    @property
    def is_paperwork(self) -> bool:
        """Going by its name alone."""
        return paperwork.is_named_as_paperwork(self.name)


def is_archive(stream: BinaryIO) -> bool:
    return is_zip(stream) or tar.is_tar(stream)


def is_zip(stream: BinaryIO) -> bool:
    start = stream.tell()
    head = stream.read(4)
    stream.seek(start)
    return head in _STARTS


def members(
    stream: BinaryIO, allowance: limits.Allowance, within: str = "", depth: int = 1
) -> Iterator[Member]:
    """Every file in stored order. Raises UnreadableFile if the whole archive is unusable."""
    if depth > limits.ARCHIVE_DEPTH:
        raise UnreadableFile(
            joined(
                [
                    Message(
                        "Archives are nested more than %(limit)d deep, the limit.",
                        limit=limits.ARCHIVE_DEPTH,
                    ),
                    UNPACK,
                ]
            )
        )
    walk = _zip_members if is_zip(stream) else _tar_members
    return walk(stream, allowance, within, depth)


def _zip_members(
    stream: BinaryIO, allowance: limits.Allowance, within: str, depth: int
) -> Iterator[Member]:
    start = stream.tell()
    try:
        archive = zipfile.ZipFile(stream)
    except (*_CORRUPT, NotImplementedError) as error:
        raise UnreadableFile(_BROKEN_ZIP) from error
    with archive:
        # With its own directory cut off, an archive can pass for a zip that is stored in it.
        if min((entry.header_offset for entry in archive.infolist()), default=start) > start:
            raise UnreadableFile(_BROKEN_ZIP)
        for entry in _admitted(archive.infolist(), allowance):
            name = within + entry.filename
            with ExitStack() as stack:
                try:
                    content = stack.enter_context(_opened(archive, entry))
                    if is_zip(content):
                        # A zip is read from its end, and a member cannot be entered there cheaply.
                        copy = stack.enter_context(tempfile.TemporaryFile())
                        shutil.copyfileobj(content, copy)
                        copy.seek(0)
                        content = copy
                    yield from _unpacked(Member(name, content), content, allowance, depth)
                except UnreadableFile as refusal:
                    yield Member(name, refusal)
                except _CORRUPT:
                    yield Member(
                        name, UnreadableFile(joined([Message("The file is corrupt."), FETCH_AGAIN]))
                    )


def _tar_members(
    stream: BinaryIO, allowance: limits.Allowance, within: str, depth: int
) -> Iterator[Member]:
    try:
        for path, content, damage in tar.files(stream, allowance):
            name = within + path.removeprefix("./")
            if damage and (_JUNK.search(path) or is_archive(content)):
                yield _broken(name, damage)
            elif not _JUNK.search(path):
                yield from _unpacked(Member(name, content, damage), content, allowance, depth)
    except DamageError as damage:
        yield _broken(within.removesuffix("/"), damage)


def _broken(name: str, damage: DamageError) -> Member:
    return Member(name, UnreadableFile(damage.cause), damage)


def _unpacked(
    member: Member, content: BinaryIO, allowance: limits.Allowance, depth: int
) -> Iterator[Member]:
    """The member itself or, if it is an archive, those within it."""
    if not is_archive(content):
        yield member
        return
    try:
        yield from members(content, allowance, f"{member.name}/", depth + 1)
    except UnreadableFile as refusal:
        yield Member(member.name, refusal, unopened=content)


def _admitted(entries: list[zipfile.ZipInfo], allowance: limits.Allowance) -> list[zipfile.ZipInfo]:
    for start, kind in _DOCUMENTS.items():
        if any(entry.filename.startswith(start) for entry in entries):
            raise NoRecordsError(kind)
    files = [
        entry
        for entry in entries
        if not entry.filename.endswith("/") and not _JUNK.search(entry.filename)
        if not stat.S_ISLNK(entry.external_attr >> 16)
    ]
    allowance.members += len(files)
    if allowance.members > limits.ARCHIVE_MEMBERS:
        raise UnreadableFile(
            Message(
                "The zip archive holds more than %(limit)s files, the limit. Split it.",
                limit=limits.ARCHIVE_MEMBERS,
            )
        )
    # zipfile never hands over more than the size that the archive declares.
    if not allowance.spend(sum(entry.file_size for entry in files)):
        raise UnreadableFile(
            joined(
                [
                    Message(
                        "The zip archive unpacks to more than %(limit)s, the limit for a file "
                        "of its size.",
                        limit=allowance.size,
                    ),
                    UNPACK,
                ]
            )
        )
    return files


def _opened(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> BinaryIO:
    if entry.flag_bits & 0x41:
        raise UnreadableFile(
            Message(
                "The file is encrypted. Unpack it with its password and use the record "
                "files inside."
            )
        )
    # zipfile inflates in bounded steps, but unpacks bzip2 and LZMA with no ceiling on memory.
    if (
        entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        or entry.flag_bits & 32
    ):
        raise UnreadableFile(
            joined([Message("The file is compressed by a method other than Deflate."), UNPACK])
        )
    return cast("BinaryIO", archive.open(entry))
