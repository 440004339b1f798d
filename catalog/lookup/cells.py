"""The identifiers in one cell of a list, after whatever a spreadsheet has done to them."""

import re
from dataclasses import dataclass

from catalog.lookup.schemes import Scheme
from catalog.lookup.scoring import Identifier
from records.lists.numbers import EXPONENT, THOUSANDS, digits, is_rounded
from records.messages import Message

NUMBERED = re.compile(r"\d{3}|\d[Ee]\+|:\d")

_LABEL = re.compile(
    r"(?:e-?|p-?)?(isbn|issn|lccn|oclc|handle)(?:[- ]?1[03](?=[: ]))?(?![a-z])"
    r"\ *(?:number|no\.?)?[\s:=#]*",
    re.IGNORECASE,
)
_SHAPES = (
    (Scheme.OCLC, r"(?:\(?ocolc|oc[mn]\ ?\d|on\d{10}).*"),
    (Scheme.SDR, r"sdr-.+"),
    (Scheme.HANDLE, r".*hdl\.handle\.net/2027/.+|[a-z][a-z0-9]{1,4}\.\S*\d{4}\S*"),
    (Scheme.ISSN, r"\d{4}[-\u2010-\u2015]\d{3}[\dx]|\d{7}x"),
    (Scheme.ISBN, r"97[89](?:\W?\d){10}(?:\ .*)?"),
    (Scheme.LCCN, r".*lccn\.loc\.gov/.+|\(dlc\).+|[a-z]{1,3}\ *\d{8}(?:\d\d)?"),
    (Scheme.LCCN, r"[a-z]{0,3}\ *(?:\d\d|20\d\d)-\d{1,6}"),
)
_TEN_CHARACTERS = re.compile(r"(?:\d\W?){9}[\dx](?:\ .*)?", re.IGNORECASE)
_WIDTHS = {Scheme.ISBN: 10, Scheme.ISSN: 8, Scheme.LCCN: 8}


@dataclass(frozen=True, slots=True)
class Unreadable:
    text: str
    reason: str
    rounded: bool = False


Reading = Identifier | Unreadable


def values_in(cell: str) -> list[str]:
    """One cell may hold several identifiers."""
    if THOUSANDS.fullmatch(cell) or EXPONENT.fullmatch(cell):
        return [cell]
    values: list[str] = []
    for part in re.split(r"[;|\n]|,\s|(?<=[\dXx]{7}),", cell):
        words = part.split()
        several = len(words) > 1 and all(map(is_identifier, words))
        values += words if several else [part.strip()]
    return [value for value in values if value]


def is_identifier(text: str) -> bool:
    """A heading such as "ISBN-13" has a label but no number."""
    return bool(NUMBERED.search(text) and scheme_of(text))


def scheme_of(text: str) -> Scheme | None:
    """What a prefix or the shape says. Most bare numbers could be several things."""
    if label := _label(text):
        return Scheme(label[1].lower())
    text = digits(text)
    if EXPONENT.fullmatch(text):
        return Scheme.ISBN if text.startswith("9") and text.endswith("12") else None
    for scheme, shape in _SHAPES:
        if re.fullmatch(shape, text, re.IGNORECASE):
            return scheme
    if _TEN_CHARACTERS.fullmatch(text) and Identifier.read(Scheme.ISBN, text).key:
        return Scheme.ISBN
    return None


def read(text: str, scheme: Scheme | None) -> Reading:
    """`scheme` is what the column holds, if that is known. A value's own label outranks it."""
    value = text
    if label := _label(text):
        scheme, value = Scheme(label[1].lower()), text[label.end() :]
    value = digits(value)
    if is_rounded(value):
        return Unreadable(
            text, Message("A spreadsheet has rounded “%(text)s”.", text=text), rounded=True
        )
    bare = re.fullmatch(r"\d+[Xx]?", value)
    if scheme:
        padded = value.zfill(_WIDTHS.get(scheme, 0)) if bare else value
        if (identifier := Identifier.read(scheme, padded)).key:
            return identifier
    shape = scheme_of(value)
    if shape and not (scheme and bare) and (identifier := Identifier.read(shape, value)).key:
        return identifier
    if expected := scheme or shape:
        reason = Message(
            "“%(text)s” is not a valid %(kind)s. Check it for a mistyped character.",
            text=text,
            kind=expected.label,
        )
        return Unreadable(text, reason)
    if bare:
        reason = Message(
            "“%(text)s” could be several kinds of number. Choose the kind and ask again.", text=text
        )
        return Unreadable(text, reason)
    return Unreadable(text, Message("“%(text)s” is not a recognised identifier.", text=text))


def _label(text: str) -> re.Match[str] | None:
    return None if text.lower().startswith("lccn.loc") else _LABEL.match(text)
