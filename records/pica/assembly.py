"""What every PICA+ serialisation shares: checking fields, and cutting a file into records."""

import re
from collections.abc import Iterable, Sequence
from unicodedata import normalize

from records.formats.errors import DamageError, DoesNotFitError
from records.formats.source import Piece, Source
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
        raise DamageError(f"“{tag[:20]}” is not a PICA+ tag such as 021A")
    place = f"field {tag}"
    occurrence = occurrence.removeprefix("/")
    if not _OCCURRENCE.fullmatch(occurrence):
        raise DamageError(f"“{occurrence[:20]}” is not an occurrence up to 999", place=place)
    if not subfields:
        raise DamageError("it has no subfields", place=place)
    for code, value in subfields:
        if code not in CODES:
            raise DamageError(f"“{code[:20]}” is not a subfield code", place=place)
        if found := UNSTORABLE.search(value):
            cause = f"${code} holds U+{ord(found[0]):04X}, which cannot be stored"
            raise DamageError(cause, place=place)
    if tag[0] == "2" and not occurrence:
        warnings.append(f"Field {tag} has no copy number and was given /01.")
        occurrence = "1"
    # Value by value, or a leading accent would join the subfield code.
    composed = [(code, normalize("NFC", value)) for code, value in subfields]
    return Field.of(tag, head_of(tag, int(occurrence or 0)), composed)


def assemble(fields: Iterable[Field]) -> Record:
    record = Record.of(fields, flavour=Flavour.PICA)
    if not record.text:
        raise DamageError("it holds no PICA+ fields")
    if len(record.texts("003@")) > 1:
        raise DamageError(
            "it has two PPNs (003@), so two records have run together",
            "Separate them, or export the file again.",
        )
    return record


def writable_fields(record: Record, forbidden: re.Pattern[str] | None = None) -> list[Field]:
    """The fields, if a reader would accept them and none has a character the format forbids."""
    fields = record.fields
    try:
        assemble([checked_field(each.tag, each.head, each.subfields, []) for each in fields])
    except DamageError as damage:
        place = f"{damage.place}: " if damage.place else ""
        raise DoesNotFitError(f"{place}{damage.cause}. Correct the record.") from damage
    for field in fields if forbidden else ():
        if forbidden and (found := forbidden.search(field.text)):
            raise DoesNotFitError(
                f"field {field.tag} has the control character U+{ord(found[0]):04X}, which this "
                "format cannot hold. Export it as PICA JSON."
            )
    return fields


def take_through(source: Source, end: re.Pattern[bytes], place: str) -> Piece:
    """The bytes up to and including the next `end`, or else the rest of the file."""
    while not (found := end.search(source.data, source.at)) and source.widen():
        pass
    if found:
        return Piece(source.take(found.end()), place)
    if source.damage:
        return source.take_unfinished(place)
    return Piece(source.take(len(source.data)), place)
