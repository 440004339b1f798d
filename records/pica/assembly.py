"""What every PICA+ serialisation shares: checking fields, and cutting a file into records."""

import re
from collections.abc import Iterable, Sequence
from unicodedata import normalize

from records.formats.errors import DamageError, DoesNotFitError
from records.formats.places import Place, in_field
from records.formats.source import Piece, Source
from records.messages import Message, joined
from records.record import Field, Flavour, Record

TAG = r"[012][0-9]{2}[A-Z@]"
LABEL = rf"{TAG}(?:/[0-9]{{1,3}})?"
CODES = frozenset("0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz")
UNSTORABLE = re.compile(r"[\0\x1d-\x1f\ud800-\udfff]")

_TAG = re.compile(TAG)
_OCCURRENCE = re.compile(r"[0-9]{0,3}")


def head_of(tag: str, occurrence: int) -> str:
    """The occurrence as a record stores it."""
    return f"{occurrence:02d}" if occurrence or tag[0] == "2" else ""


def label_of(field: Field) -> str:
    return f"{field.tag}/{field.head}" if field.head else field.tag


def checked_field(
    tag: str, occurrence: str, subfields: Sequence[tuple[str, str]], warnings: list[str]
) -> Field:
    if not _TAG.fullmatch(tag):
        raise DamageError(Message("“%(tag)s” is not a PICA+ tag such as 021A", tag=tag[:20]))
    occurrence = occurrence.removeprefix("/")
    if not _OCCURRENCE.fullmatch(occurrence):
        raise DamageError(
            Message("“%(occurrence)s” is not an occurrence up to 999", occurrence=occurrence[:20]),
            place=in_field(tag),
        )
    if not subfields:
        raise DamageError(Message("it has no subfields"), place=in_field(tag))
    for code, value in subfields:
        if code not in CODES:
            raise DamageError(
                Message("“%(code)s” is not a subfield code", code=code[:20]), place=in_field(tag)
            )
        if found := UNSTORABLE.search(value):
            cause = Message(
                "$%(code)s holds U+%(character)s, which cannot be stored",
                code=code,
                character=f"{ord(found[0]):04X}",
            )
            raise DamageError(cause, place=in_field(tag))
    if tag[0] == "2" and not occurrence:
        warnings.append(Message("Field %(tag)s has no copy number and was given /01.", tag=tag))
        occurrence = "1"
    # Value by value, or a leading accent would join the subfield code.
    composed = [(code, normalize("NFC", value)) for code, value in subfields]
    return Field.of(tag, head_of(tag, int(occurrence or 0)), composed)


def assemble(fields: Iterable[Field]) -> Record:
    record = Record.of(fields, flavour=Flavour.PICA)
    if not record.text:
        raise DamageError(Message("it holds no PICA+ fields"))
    if len(record.texts("003@")) > 1:
        raise DamageError(
            Message("it has two PPNs (003@), so two records have run together"),
            Message("Separate them, or export the file again."),
        )
    return record


def writable_fields(record: Record, forbidden: re.Pattern[str] | None = None) -> list[Field]:
    """The fields, if a reader would accept them and none has a character the format forbids."""
    fields = record.fields
    try:
        assemble([checked_field(each.tag, each.head, each.subfields, []) for each in fields])
    except DamageError as damage:
        cause = joined([damage.place, damage.cause], ": ")
        raise DoesNotFitError(Message("%(cause)s. Correct the record.", cause=cause)) from damage
    for field in fields if forbidden else ():
        if forbidden and (found := forbidden.search(field.text)):
            raise DoesNotFitError(
                Message(
                    "field %(tag)s has the control character U+%(character)s, which this format "
                    "cannot hold. Export it as PICA JSON.",
                    tag=field.tag,
                    character=f"{ord(found[0]):04X}",
                )
            )
    return fields


def take_through(source: Source, end: re.Pattern[bytes], place: Place) -> Piece:
    """The bytes up to and including the next `end`, or else the rest of the file."""
    while not (found := end.search(source.data, source.at)) and source.widen():
        pass
    if found:
        return Piece(source.take(found.end()), place)
    if source.damage:
        return source.take_unfinished(place)
    return Piece(source.take(len(source.data)), place)
