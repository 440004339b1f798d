"""MARC-8 to Unicode, on pymarc's tables.

pymarc's own converter turns what it cannot read into spaces, and drops joiners, non-sorting marks
and trailing accents. This one keeps them, and follows the codec convention for errors.
"""

import re
from functools import cache
from typing import Any

_ASCII, _ANSEL, _EACC = 0x42, 0x45, 0x31
_ESCAPE = re.compile(rb"\x1b(?:(?P<short>[bgps])|(?P<to>\$?[(,)-]|\$)!?(?P<set>[1-4BENQS]))")
# Characters that MARC-8 lacks travel as XML character references.
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{2,6});")


def has_escapes(data: bytes) -> bool:
    return _ESCAPE.search(data) is not None


def decode(data: bytes, errors: str = "strict") -> str:
    """One field's text. With `errors="replace"`, what MARC-8 does not define becomes U+FFFD."""
    if data.isascii() and b"\x1b" not in data:
        return _with_references(data.decode())
    text: list[str] = []
    accents: list[str] = []
    sets = [_ASCII, _ANSEL]
    at = 0
    while at < len(data):
        if data[at] == 0x1F:
            # Every subfield starts in the default sets, so its code is always ASCII.
            text += [*accents, "\x1f"]
            accents, sets = [], [_ASCII, _ANSEL]
            at += 1
        elif data[at] == 0x1B and (escape := _ESCAPE.match(data, at)):
            if escape["short"]:
                sets[0] = _ASCII if escape["short"] == b"s" else escape["short"][0]
            else:
                sets[escape["to"][-1] in b")-"] = escape["set"][0]
            at = escape.end()
        else:
            width, found = _character(data, at, sets[data[at] >> 7])
            if found is None and errors == "strict":
                raise UnicodeDecodeError("marc-8", data, at, at + width, "undefined character")
            point, is_accent = found or (0xFFFD, False)
            at += width
            # An accent precedes its letter in MARC-8 and follows it in Unicode.
            if is_accent:
                accents.append(chr(point))
            elif accents and (reference := _REFERENCE.match(data[at - 1 : at + 9].decode("l1"))):
                text += [reference[0], *accents]
                accents = []
                at += len(reference[0]) - 1
            else:
                text += [chr(point), *accents]
                accents = []
    return _with_references("".join(text + accents))


def _character(data: bytes, at: int, charset: int) -> tuple[int, tuple[int, int] | None]:
    """The width in bytes of the character here, and its table entry."""
    byte = data[at]
    if byte == 0x1B:
        return 1, None
    if byte <= 0x20:
        return 1, (byte, False)
    sets, odd = _tables()
    if 0x80 <= byte <= 0xA0:
        return 1, sets[_ANSEL].get(byte)
    table = sets[charset]
    if charset != _EACC:
        # A set may be called into either half of the byte range; its table lists only one.
        return 1, table.get(byte) or table.get(byte ^ 0x80)
    unit = re.split(rb"[\x1b\x1f]", data[at : at + 3])[0]
    code = int.from_bytes(unit) & 0x7F7F7F
    return len(unit), (odd[code], False) if code in odd else table.get(code)


@cache
def _tables() -> tuple[dict[int, Any], dict[int, int]]:
    """Loaded at first use: most files are in UTF-8."""
    from pymarc.marc8_mapping import CODESETS, ODD_MAP

    return CODESETS, ODD_MAP


def _with_references(text: str) -> str:
    return _REFERENCE.sub(_referenced, text) if "&#x" in text else text


def _referenced(reference: re.Match[str]) -> str:
    point = int(reference[1], 16)
    usable = 0x20 <= point <= 0x10FFFF and not 0xD800 <= point <= 0xDFFF
    return chr(point) if usable else reference[0]
