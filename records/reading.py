"""Reading a file of records: each comes out as an Entry, or as a Problem that says why not."""

import codecs
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from typing import BinaryIO

from records.encodings import stray_bytes
from records.encodings.guessing import Guesser
from records.encodings.names import ENCODINGS, UTF8, standard_name
from records.encodings.samples import Sample, ranked
from records.formats import aleph, archive_reading, archives, iso2709, marcjson, marcxml, mrk
from records.formats.errors import DamageError, DeletedError, NoRecordsError, UnreadableFile
from records.formats.interface import Reader
from records.formats.places import AtByte
from records.formats.results import Entry, Problem, about_record, storable
from records.formats.source import LOOKAHEAD, Piece, Source, allowance_for
from records.formats.twins import Form
from records.limits import MB, Allowance
from records.messages import Message, joined
from records.pica import formats as pica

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


_MARC_READERS = {
    "marc": Reader("MARC (ISO 2709)", iso2709.recognises, iso2709.split, iso2709.parse),
    "marcxml": Reader("MARCXML", marcxml.recognises, marcxml.split, marcxml.parse),
    "json": Reader("MARC-in-JSON", marcjson.recognises, marcjson.split, marcjson.parse),
    "mrk": Reader(Message("MarcEdit text"), mrk.recognises, mrk.split, mrk.parse),
    "aleph": Reader(Message("Aleph sequential"), aleph.recognises, aleph.split, aleph.parse),
}
# Detection goes in this order. PICA+ borrows MARC's element names and separators, but has tags
# that cannot be mistaken, so it is asked first.
READERS = pica.READERS | _MARC_READERS
FORMATS = {name: reader.label for name, reader in (_MARC_READERS | pica.READERS).items()}

# These can carry records inside them, so they are ruled out before any format is tried.
_CONTAINERS = {
    rb"%PDF-": Message("The file is a PDF document."),
    rb"PK\x03\x04|\x1f\x8b": Message(
        "The file is an archive inside a gzip file, which must be unpacked first."
    ),
    rb"7z\xbc\xaf|Rar!\x1a": Message("The file is an archive other than zip, tar or gzip."),
    rb"BZh\d1AY|\xfd7zXZ": Message(
        "The file is compressed with bzip2 or xz, and must be unpacked first."
    ),
    rb".{257}ustar": Message("The file is a tar archive that is damaged, or compressed twice."),
    rb"\xd0\xcf\x11\xe0": Message("The file is a spreadsheet or other Office document."),
}
# Tape, disk and MABxml, and then the MARCXML and sequential files in which Aleph exports MAB2.
_MAB2 = re.compile(
    rb"(?:\A(?:\xef\xbb\xbf)?\s*|(?:\A|\n|\xbf)### |leader>|LDR   L )[\d ^-]{5}[a-z ]M2\.0"
    rb"|<(?:[\w.-]+:)?(?:datei|datensatz)\s[^<>]*(?:mabVersion|mabxml)"
)
_OTHER_FILES = {
    rb"[\s\0\x1a]*\Z": Message("The file is empty."),
    rb"(?i:\s*<(?:!doctype )?html)": Message("The file is a web page."),
    rb"\s*<": Message("The file is XML with no MARC records in it."),
    rb"\s*[\[{]": Message("The file is JSON with no MARC records in it."),
    rb"(?:[^\0\n]*[,;\t][^\0\n]*\n){2}": Message(
        "The file is a spreadsheet saved as text, or other plain text."
    ),
}
# How many pieces a chosen format may fail on, in a file that does not look like it.
_ENTRIES_TRIED = 10
_SAMPLED_BYTES = 4 * MB


def read(
    stream: BinaryIO,
    *,
    format: str | None = None,
    encoding: str | None = None,
    notes: list[str] | None = None,
    every_copy: bool = False,
) -> Iterator[Entry | Problem]:
    """The records from the stream's position onwards. Format and encoding default to detection.

    Raises UnreadableFile at once, before any iteration, if the file holds no records. `notes`
    gains a line for each file in an archive that is passed over. With `every_copy`, a set that is
    packed in two formats is read twice, which spares a search of the whole archive for a sample.
    """
    if format and format not in READERS:
        raise UnreadableFile(
            Message(
                "Unknown format %(format)s. Choose one of %(choices)s.",
                format=repr(format),
                choices=", ".join(FORMATS),
            )
        )
    chosen = standard_name(encoding) if encoding else None
    if encoding and not chosen:
        raise UnreadableFile(
            Message(
                "Unknown encoding %(encoding)s. Choose one of %(choices)s.",
                encoding=repr(encoding),
                choices=", ".join(ENCODINGS),
            )
        )

    if not archives.is_archive(stream):
        return _read_file(Source(stream), format, chosen)[1].results
    opener = partial(_open_member, format, chosen)
    notes = [] if notes is None else notes
    results = archive_reading.read(stream, opener, notes, every_copy=every_copy)
    return chain([next(results)], results)


def encoding_samples(stream: BinaryIO) -> list[Sample]:
    """The same words as each plausible encoding reads them, best first; none if there is no doubt.

    Looks at the first few megabytes only, and leaves the stream where it was.
    """
    start = stream.tell()
    try:
        plain = _is_utf8(stream.read(_SAMPLED_BYTES + LOOKAHEAD))
        stream.seek(start)
        doubts = [] if plain else _doubts(stream)
    finally:
        stream.seek(start)
    if not doubts:
        return []
    ((guessed, _),) = Counter(guess for _, guess in doubts).most_common(1)
    return ranked(b" ".join(data for data, guess in doubts if guess == guessed), guessed)


def _is_utf8(head: bytes) -> bool:
    """No record in such bytes is in doubt. A compressed file is never valid."""
    try:
        codecs.utf_8_decode(head, "strict", len(head) < _SAMPLED_BYTES + LOOKAHEAD)
    except UnicodeDecodeError:
        return False
    return not head.startswith(b"PK")


def _doubts(stream: BinaryIO) -> list[tuple[bytes, str | None]]:
    allowance = allowance_for(stream)
    files: Iterable[archives.Member] = [archives.Member("", stream)]
    doubts = []
    left = _SAMPLED_BYTES
    with suppress(UnreadableFile):
        if archives.is_archive(stream):
            files = archives.members(stream, allowance)
        for member in files:
            with suppress(UnreadableFile):
                source = _source_of(member, allowance)
                guesser, opened = _read_file(source, None, None)
                for _ in opened.results:
                    if source.offset >= left:
                        break
                doubts += guesser.doubts
                left -= source.offset
            if left <= 0:
                break
    return doubts


def _open_member(
    format: str | None,
    chosen: str | None,
    member: archives.Member,
    allowance: Allowance,
    before: int,
) -> archive_reading.Opened:
    return _read_file(_source_of(member, allowance), format, chosen, member.name, before)[1]


def _source_of(member: archives.Member, allowance: Allowance) -> Source:
    if isinstance(member.content, UnreadableFile):
        raise member.content
    return Source(member.content, allowance, member.damage)


def _read_file(
    source: Source,
    format: str | None,
    chosen: str | None,
    member: str = "",
    before: int = 0,
) -> tuple[Guesser, archive_reading.Opened]:
    head = source.data
    if kind := _kind(head, _CONTAINERS):
        raise NoRecordsError(kind, head=head)
    if _MAB2.search(head[:8192]):
        raise UnreadableFile(
            Message(
                "The file is MAB2, which Dovetail does not read. Ask the sender for MARC "
                "21 or PICA+."
            )
        )
    if chosen == "utf-16" and not source.wide_encoding:
        raise UnreadableFile(Message("The file is not UTF-16. Choose another encoding, or none."))
    # The source has already turned UTF-16, which cannot be mistaken, into UTF-8.
    guesser = Guesser(UTF8 if source.wide_encoding else chosen, head)

    detected = next((name for name, reader in READERS.items() if reader.recognises(head)), None)
    if name := format or detected:
        results = _results(source, READERS[name], guesser, member, before)
        first = list(islice(results, 1 if name == detected else _ENTRIES_TRIED))
        if (first and name == detected) or any(isinstance(result, Entry) for result in first):
            return guesser, archive_reading.Opened(_form(name, head), chain(first, results))
    if detected and detected != name:
        raise UnreadableFile(
            Message(
                "The file is %(format)s. Choose that format, or none.", format=FORMATS[detected]
            )
        )
    if source.damage:
        raise _nothing_before(source.damage)
    raise NoRecordsError(
        _kind(head, _OTHER_FILES) or Message("The file is not in a known record format."), head=head
    )


def _nothing_before(damage: DamageError) -> UnreadableFile:
    return UnreadableFile(
        joined([Message("Nothing can be read: %(cause)s.", cause=damage.cause), damage.remedy])
    )


def _form(format: str, head: bytes) -> Form:
    found = stray_bytes.tally(head, whole=False)
    is_transcoded = found.bad > found.good or b"\x1b" in head
    leader = re.search(rb"\d{5}[a-z]{2}[ -~]{2}([ -~])22", head[:1024])
    declared = leader[1] if leader else b"a"
    return Form(is_transcoded, list(READERS).index(format), declared != b"a")


def _results(
    source: Source,
    reader: Reader,
    guesser: Guesser,
    member: str,
    before: int,
) -> Iterator[Entry | Problem]:
    position = before
    pieces = map(source.checked_for_size, reader.split(source))
    for position, piece in enumerate(pieces, before + 1):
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
            distinct = tuple(map(storable, dict.fromkeys(warnings))) if warnings else ()
            yield Entry(position, record, distinct)
    if source.damage:
        yield _problem(position + 1, Piece(b"", AtByte(source.offset)), source.damage, member)


def _problem(position: int, piece: Piece, damage: DamageError, member: str) -> Problem:
    place = joined([member, damage.place or piece.place], ", ")
    message = about_record(position, joined([place, damage.advice], ": "))
    deleted = damage.identifier if isinstance(damage, DeletedError) else ""
    return Problem(position, storable(message), piece.raw, storable(deleted))


def _kind(head: bytes, kinds: dict[bytes, Message]) -> str | None:
    head = head.removeprefix(b"\xef\xbb\xbf")[:8192]
    return next((kind for start, kind in kinds.items() if re.match(start, head, re.DOTALL)), None)
