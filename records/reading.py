"""Reading a file of records: each comes out as an Entry, or as a Problem that says why not."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from typing import BinaryIO

from records.encodings.guessing import Guesser
from records.encodings.names import ENCODINGS, UTF8, standard_name
from records.encodings.samples import Sample, ranked
from records.formats import aleph, archives, iso2709, marcjson, marcxml, mrk
from records.formats.errors import DamageError, DeletedError, UnreadableFile
from records.formats.interface import Reader
from records.formats.source import Piece, Source, allowance_for
from records.limits import MB, Allowance
from records.pica import formats as pica
from records.record import Record

__all__ = [
    "ENCODINGS",
    "FORMATS",
    "Entry",
    "Problem",
    "Sample",
    "UnreadableFile",
    "encoding_samples",
    "read",
]


@dataclass(frozen=True, slots=True)
class Entry:
    """A record, its position in the file (from 1), and each repair or guess made to read it."""

    position: int
    record: Record
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Problem:
    """A record that could not be read: place, cause and remedy, and its bytes as they came.

    `deleted` is its identifier, if the source says that it has been deleted.
    """

    position: int
    message: str
    raw: bytes
    deleted: str = ""


_MARC_READERS = {
    "marc": Reader("MARC (ISO 2709)", iso2709.recognises, iso2709.split, iso2709.parse),
    "marcxml": Reader("MARCXML", marcxml.recognises, marcxml.split, marcxml.parse),
    "json": Reader("MARC-in-JSON", marcjson.recognises, marcjson.split, marcjson.parse),
    "mrk": Reader("MarcEdit text", mrk.recognises, mrk.split, mrk.parse),
    "aleph": Reader("Aleph sequential", aleph.recognises, aleph.split, aleph.parse),
}
# Detection goes in this order. PICA+ borrows MARC's element names and separators, but has tags
# that cannot be mistaken, so it is asked first.
READERS = pica.READERS | _MARC_READERS
FORMATS = {name: reader.label for name, reader in (_MARC_READERS | pica.READERS).items()}

# These can carry records inside them, so they are ruled out before any format is tried.
_CONTAINERS = {
    rb"%PDF-": "a PDF document",
    rb"PK\x03\x04|\x1f\x8b": "an archive inside a gzip file, which must be unpacked first",
    rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ": "an archive other than zip or gzip",
    rb".{257}ustar": "a tar archive, which must be unpacked first",
    rb"\xd0\xcf\x11\xe0": "a spreadsheet or other Office document",
}
_OTHER_FILES = {
    rb"[\s\0\x1a]*\Z": "empty",
    rb"(?i:\s*<(?:!doctype )?html)": "a web page",
    rb"\s*<": "XML with no MARC records in it",
    rb"\s*[\[{]": "JSON with no MARC records in it",
    rb"(?:[^\0\n]*[,;\t][^\0\n]*\n){2}": "a spreadsheet saved as text, or other plain text",
}
# How many pieces a chosen format may fail on, in a file that does not look like it.
_ENTRIES_TRIED = 10
_SAMPLED_BYTES = 4 * MB


def read(
    stream: BinaryIO, *, format: str | None = None, encoding: str | None = None
) -> Iterator[Entry | Problem]:
    """The records from the stream's position onwards. Format and encoding default to detection.

    Raises UnreadableFile at once, before any iteration, if the file holds no records.
    """
    if format and format not in READERS:
        raise UnreadableFile(f"Unknown format {format!r}. Choose one of {', '.join(FORMATS)}.")
    chosen = standard_name(encoding) if encoding else None
    if encoding and not chosen:
        raise UnreadableFile(
            f"Unknown encoding {encoding!r}. Choose one of {', '.join(ENCODINGS)}."
        )

    if not archives.is_zip(stream):
        return _read_file(Source(stream), format, chosen)[1]
    results = _read_archive(stream, format, chosen)
    return chain([next(results)], results)


def encoding_samples(stream: BinaryIO) -> list[Sample]:
    """The same words as each plausible encoding reads them, best first; none if there is no doubt.

    Looks at the first few megabytes only, and leaves the stream where it was.
    """
    start = stream.tell()
    try:
        doubts = _doubts(stream)
    finally:
        stream.seek(start)
    if not doubts:
        return []
    ((guessed, _),) = Counter(guess for _, guess in doubts).most_common(1)
    return ranked(b" ".join(data for data, guess in doubts if guess == guessed), guessed)


def _doubts(stream: BinaryIO) -> list[tuple[bytes, str | None]]:
    allowance = allowance_for(stream)
    files: Iterable[archives.Member] = [archives.Member("", stream)]
    if archives.is_zip(stream):
        files = archives.members(stream, allowance)
    doubts = []
    left = _SAMPLED_BYTES
    with suppress(UnreadableFile):
        for member in files:
            with suppress(UnreadableFile):
                source = _source_of(member, allowance)
                guesser, results = _read_file(source, None, None)
                for _ in results:
                    if source.offset >= left:
                        break
                doubts += guesser.doubts
                left -= source.offset
            if left <= 0:
                break
    return doubts


def _read_archive(
    stream: BinaryIO, format: str | None, chosen: str | None
) -> Iterator[Entry | Problem]:
    """Every member's records, numbered as one file. A member with none is one Problem."""
    allowance = allowance_for(stream)
    position = 0
    # Held back until a member proves readable, since otherwise the whole archive is refused.
    refused: list[Problem] = []
    first_reason = ""
    is_readable = False
    try:
        for member in archives.members(stream, allowance):
            try:
                source = _source_of(member, allowance)
                _, results = _read_file(source, format, chosen, member.name, position)
            except UnreadableFile as refusal:
                if member.is_paperwork:
                    continue
                position += 1
                reason = _storable(f"{member.name}: {refusal}")
                first_reason = first_reason or reason
                refused.append(Problem(position, f"Record {position}, {reason}", b""))
                continue
            is_readable = True
            yield from refused
            refused = []
            for result in results:
                position = result.position
                yield result
    except archives.DocumentError as kind:
        raise _refusal(str(kind)) from None
    if not is_readable and first_reason:
        raise UnreadableFile(f"Nothing in the zip archive can be read. {first_reason}")
    if not is_readable:
        raise _refusal("a zip archive with no record files in it")
    yield from refused


def _source_of(member: archives.Member, allowance: Allowance) -> Source:
    if isinstance(member.content, archives.DocumentError):
        raise _refusal(str(member.content))
    if isinstance(member.content, UnreadableFile):
        raise member.content
    return Source(member.content, allowance)


def _read_file(
    source: Source, format: str | None, chosen: str | None, member: str = "", before: int = 0
) -> tuple[Guesser, Iterator[Entry | Problem]]:
    head = source.data
    if kind := _kind(head, _CONTAINERS):
        raise _refusal(kind)
    if chosen == "utf-16" and not source.wide_encoding:
        raise UnreadableFile("The file is not UTF-16. Choose another encoding, or none.")
    # The source has already turned UTF-16, which cannot be mistaken, into UTF-8.
    guesser = Guesser(UTF8 if source.wide_encoding else chosen, head)

    detected = next((name for name, reader in READERS.items() if reader.recognises(head)), None)
    if name := format or detected:
        results = _results(source, READERS[name], guesser, member, before)
        first = list(islice(results, 1 if name == detected else _ENTRIES_TRIED))
        if (first and name == detected) or any(isinstance(result, Entry) for result in first):
            return guesser, chain(first, results)
    if detected and detected != name:
        raise UnreadableFile(f"The file is {FORMATS[detected]}. Choose that format, or none.")
    if source.damage:
        raise UnreadableFile(f"Nothing can be read: {source.damage.cause}. {source.damage.remedy}")
    raise _refusal(_kind(head, _OTHER_FILES) or "not in a known record format")


def _results(
    source: Source, reader: Reader, guesser: Guesser, member: str, before: int
) -> Iterator[Entry | Problem]:
    position = before
    for position, piece in enumerate(reader.split(source), before + 1):
        warnings = list(piece.warnings)
        try:
            if piece.damage:
                raise piece.damage
            record = reader.parse(piece.raw, guesser, warnings)
        except DamageError as damage:
            if source.damage and not source.fill():
                yield _problem(position, piece, source.damage, member)
                return
            yield _problem(position, piece, damage, member)
        else:
            distinct = tuple(map(_storable, dict.fromkeys(warnings))) if warnings else ()
            yield Entry(position, record, distinct)
    if source.damage:
        yield _problem(position + 1, Piece(b"", f"byte {source.offset:,}"), source.damage, member)


def _problem(position: int, piece: Piece, damage: DamageError, member: str) -> Problem:
    place = ", ".join(filter(None, [member, damage.place or piece.place]))
    message = f"Record {position}, {place}: {damage.cause}. {damage.remedy}"
    deleted = damage.identifier if isinstance(damage, DeletedError) else ""
    return Problem(position, _storable(message), piece.raw, _storable(deleted))


def _storable(message: str) -> str:
    """Messages quote damaged input, which may hold what no database or terminal accepts."""
    return re.sub(r"[\0-\x1f\x7f-\x9f\ud800-\udfff]", "\ufffd", message)


def _kind(head: bytes, kinds: dict[bytes, str]) -> str | None:
    head = head.removeprefix(b"\xef\xbb\xbf")[:8192]
    return next((kind for start, kind in kinds.items() if re.match(start, head, re.DOTALL)), None)


def _refusal(kind: str) -> UnreadableFile:
    accepted = ", ".join(reader.label for reader in _MARC_READERS.values())
    return UnreadableFile(
        f"The file is {kind}. Use a file of {accepted} or PICA+ records, "
        "as it is or in zip or gzip."
    )
