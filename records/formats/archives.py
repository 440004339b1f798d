"""The files in a zip archive, and in the archives within it."""

import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from typing import BinaryIO, cast

from records import limits
from records.formats.errors import FETCH_AGAIN, UnreadableFile

_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_CORRUPT = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError)
# What file managers add without being asked.
_JUNK = re.compile(r"(?i)(?:^|/)(?:__MACOSX/|\._|(?:\.DS_Store|Thumbs\.db|desktop\.ini)$)")
_PAPERWORK = re.compile(
    r"(?i)(?:^|/)(?:read.?me|licen[cs]e|copying|manifest|(?:md5|sha\d*|check)sum)[^/]*$"
    r"|\.(?:md5|sha\d*)$"
)
# Office documents are zip archives too.
_DOCUMENTS = {
    "xl/workbook.": "a spreadsheet",
    "word/document.": "a word-processor document",
    "ppt/presentation.": "a presentation",
    "META-INF/manifest.xml": "a spreadsheet or other Office document",
}
_UNPACK = "Unpack it yourself and use the record files inside."


class DocumentError(UnreadableFile):
    """The archive is an Office document. The message is its kind."""


@dataclass(frozen=True, slots=True)
class Member:
    """A file's path and its content, open until the next is asked for, or why it has none."""

    name: str
    content: BinaryIO | UnreadableFile

    @property
    def is_paperwork(self) -> bool:
        return bool(_PAPERWORK.search(self.name))


def is_zip(stream: BinaryIO) -> bool:
    start = stream.tell()
    head = stream.read(4)
    stream.seek(start)
    return head in _STARTS


def members(
    stream: BinaryIO, allowance: limits.Allowance, within: str = "", depth: int = 1
) -> Iterator[Member]:
    """Every file in stored order. Raises UnreadableFile first if the whole archive is unusable."""
    if depth > limits.ARCHIVE_DEPTH:
        raise UnreadableFile(
            f"Archives are nested more than {limits.ARCHIVE_DEPTH} deep, the limit. {_UNPACK}"
        )
    try:
        archive = zipfile.ZipFile(stream)
    except (*_CORRUPT, NotImplementedError) as error:
        raise UnreadableFile(f"The zip archive is cut short or corrupt. {FETCH_AGAIN}") from error
    with archive:
        for entry in _admitted(archive.infolist(), allowance):
            name = within + entry.filename
            with ExitStack() as stack:
                try:
                    content = stack.enter_context(_opened(archive, entry))
                    if not is_zip(content):
                        yield Member(name, content)
                        continue
                    # A zip is read from its end, and a member cannot be entered there cheaply.
                    copy = stack.enter_context(tempfile.TemporaryFile())
                    shutil.copyfileobj(content, copy)
                    yield from members(copy, allowance, f"{name}/", depth + 1)
                except UnreadableFile as refusal:
                    yield Member(name, refusal)
                except _CORRUPT:
                    yield Member(name, UnreadableFile(f"The file is corrupt. {FETCH_AGAIN}"))


def _admitted(entries: list[zipfile.ZipInfo], allowance: limits.Allowance) -> list[zipfile.ZipInfo]:
    for start, kind in _DOCUMENTS.items():
        if any(entry.filename.startswith(start) for entry in entries):
            raise DocumentError(kind)
    files = [e for e in entries if not e.filename.endswith("/") and not _JUNK.search(e.filename)]
    allowance.members += len(files)
    if allowance.members > limits.ARCHIVE_MEMBERS:
        raise UnreadableFile(
            f"The zip archive holds more than {limits.ARCHIVE_MEMBERS:,} files, the limit. "
            "Split it into smaller archives."
        )
    # zipfile never hands over more than the size that the archive declares.
    if not allowance.spend(sum(entry.file_size for entry in files)):
        raise UnreadableFile(f"The zip archive {allowance.excess}. {_UNPACK}")
    return files


def _opened(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> BinaryIO:
    if entry.flag_bits & 0x41:
        raise UnreadableFile(
            "The file is encrypted. Unpack it with its password and use the record files inside."
        )
    # zipfile inflates in bounded steps, but unpacks bzip2 and LZMA with no ceiling on memory.
    if (
        entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        or entry.flag_bits & 32
    ):
        raise UnreadableFile(f"The file is compressed by a method other than Deflate. {_UNPACK}")
    return cast("BinaryIO", archive.open(entry))
