"""From the parts that any MARC format yields to a sound Record, with a warning per repair."""

import re
from collections.abc import Iterable
from unicodedata import normalize

from records.formats.errors import DamageError, DoesNotFitError
from records.formats.places import in_field
from records.messages import Message
from records.record import (
    DEFAULT_LEADER,
    FIELD_MARK,
    SUBFIELD_MARK,
    Field,
    Flavour,
    Record,
    plain_leader,
)

_TAG = re.compile(r"[ -~]{3}")
_UNPRINTABLE = re.compile(r"[^ -~]")
_TERMINATORS = re.compile(r"[\x1d\x1e]")
_SEPARATORS = re.compile(r"[\x1d-\x1f]")
_SURROGATES = re.compile(r"[\ud800-\udfff]")
_ODD_CODE = re.compile(r"\x1f[^!-~]")
# UNIMARC's 100 opens with the date the record was entered; MARC 21's holds a name.
_CODED_100 = re.compile(r"\x1e100..\x1fa\d{8}")


def flavour_of(text: str) -> Flavour:
    """MARC 21 or UNIMARC, judged by the fields in a record's text."""
    if "\x1e245" in text and text[6:7] not in ("x", "y", "z"):
        return Flavour.MARC21
    if "\x1e200" in text or _CODED_100.search(text):
        return Flavour.UNIMARC
    return Flavour.MARC21


def finish(text: str) -> Record:
    """The record with this text, which is sound but for its leader and its normal form."""
    if not text.isascii():
        lines = text.split(FIELD_MARK)
        text = FIELD_MARK.join([line if line.isascii() else _composed(line) for line in lines])
    flavour = flavour_of(text)
    return Record(plain_leader(text[:24], flavour) + text[24:], flavour)


def assemble(leader: str | None, fields: Iterable[Field], warnings: list[str]) -> Record:
    lines = [_sound_leader(leader, warnings)]
    lines += [_sound_line(field, warnings) for field in fields]
    if len(lines) == 1:
        raise DamageError(Message("it has no fields"))
    return finish(FIELD_MARK.join(lines))


def control_field(tag: str, value: str, warnings: list[str]) -> Field:
    return Field(tag, _without(_SEPARATORS, value, tag, warnings))


def data_field(
    tag: str, indicators: Iterable[str], subfields: Iterable[tuple[str, str]], warnings: list[str]
) -> Field:
    """A field from a format that spells out its parts, any of which may be the wrong size."""
    text = ""
    for indicator in indicators:
        if len(indicator) != 1 or indicator < " ":
            warnings.append(
                Message(
                    "Field %(tag)s: a missing or unusable indicator was read as a blank.", tag=tag
                )
            )
            text += " "
        else:
            text += indicator
    for code, value in subfields:
        # An odd code is kept with a warning, as in ISO 2709, so that an export can be read again.
        if len(code) != 1 or _SEPARATORS.match(code):
            raise DamageError(
                Message("%(code)s is not a subfield code", code=repr(code)), place=in_field(tag)
            )
        text += SUBFIELD_MARK + code + _without(_SEPARATORS, value, tag, warnings)
    return Field(tag, text)


def indicators_of(field: Field) -> str:
    """The two indicators, for a format that has no room for anything else before the subfields."""
    head = field.head
    if len(head) > 2:
        raise DoesNotFitError(
            Message(
                "field %(tag)s has text outside its subfields. Export it as ISO 2709.",
                tag=field.tag,
            )
        )
    return head.ljust(2)


def _composed(line: str) -> str:
    # Value by value, or an accent that opens a value would fuse with the subfield code.
    head, *subfields = line[3:].split(SUBFIELD_MARK)
    parts = [part[:1] + normalize("NFC", part[1:]) for part in subfields]
    return line[:3] + SUBFIELD_MARK.join([normalize("NFC", head), *parts])


def _without(separators: re.Pattern[str], text: str, tag: str, warnings: list[str]) -> str:
    text, count = separators.subn(" ", text)
    if count:
        warnings.append(
            Message("Field %(tag)s: a stray MARC separator was replaced by a space.", tag=tag)
        )
    return text


def _sound_leader(leader: str | None, warnings: list[str]) -> str:
    if not leader or leader.isspace():
        warnings.append(Message("The record has no leader, so it was given that of a book."))
        return DEFAULT_LEADER
    if len(leader) > 24 and len(leader.strip("\r\n\t ")) in (23, 24):
        leader = leader.strip("\r\n\t ").ljust(24)
    if len(leader) != 24:
        warnings.append(
            Message(
                "The leader %(leader)s is not 24 characters long. Check its codes.",
                leader=repr(leader[:40]),
            )
        )
    leader, count = _UNPRINTABLE.subn(" ", leader[:24].ljust(24))
    if count:
        warnings.append(Message("Unprintable characters in the leader were read as blanks."))
    return leader


def _sound_line(field: Field, warnings: list[str]) -> str:
    tag, text = field
    if not _TAG.fullmatch(tag):
        if not (tag.isascii() and tag.isdigit() and len(tag) < 3):
            raise DamageError(
                Message("%(tag)s is not a tag", tag=repr(tag[:20]))
                if tag
                else Message("a field has no tag")
            )
        warnings.append(
            Message("The tag %(tag)s was read as %(other_tag)s.", tag=tag, other_tag=tag.zfill(3))
        )
        tag = tag.zfill(3)
    elif not tag.isalnum():
        warnings.append(
            Message("The tag %(tag)s is not made of letters and digits.", tag=repr(tag))
        )
    if not text.isascii() and _SURROGATES.search(text):
        raise DamageError(Message("half of a Unicode character is missing"), place=in_field(tag))
    text = _without(_TERMINATORS, text, tag, warnings)
    if Field(tag, text).is_control:
        return tag + text
    if _ODD_CODE.search(text) or text.endswith(SUBFIELD_MARK):
        text = _sound_codes(tag, text, warnings)
    return tag + (text if tag.startswith("00") else _sound_head(tag, text, warnings))


def _sound_codes(tag: str, text: str, warnings: list[str]) -> str:
    head, *subfields = text.split(SUBFIELD_MARK)
    if "" in subfields:
        warnings.append(
            Message("Field %(tag)s: a subfield mark with nothing after it was dropped.", tag=tag)
        )
    subfields = [part for part in subfields if part]
    odd = [part[0] for part in subfields if not "!" <= part[0] <= "~"]
    warnings.extend(
        Message("Field %(tag)s: %(code)s is not a valid subfield code.", tag=tag, code=repr(code))
        for code in odd
    )
    return SUBFIELD_MARK.join([head, *subfields])


def _sound_head(tag: str, text: str, warnings: list[str]) -> str:
    head, mark, rest = text.partition(SUBFIELD_MARK)
    if len(head) < 2:
        warnings.append(
            Message("Field %(tag)s: a missing or unusable indicator was read as a blank.", tag=tag)
        )
        head = head.ljust(2)
    indicators, loose = head[:2], head[2:]
    if loose.strip():
        warnings.append(Message("Field %(tag)s: text outside any subfield was put in $a.", tag=tag))
        if not re.fullmatch(r"[0-9 #\\|]{2}", indicators):
            indicators, loose = "  ", head
        return f"{indicators}{SUBFIELD_MARK}a{loose}{mark}{rest}"
    if loose:
        warnings.append(
            Message("Field %(tag)s: blanks after the indicators were dropped.", tag=tag)
        )
    if _UNPRINTABLE.search(indicators):
        warnings.append(
            Message("Field %(tag)s: a missing or unusable indicator was read as a blank.", tag=tag)
        )
        indicators = _UNPRINTABLE.sub(" ", indicators)
    return indicators + mark + rest
