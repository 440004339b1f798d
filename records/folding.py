"""NACO normalisation: text without the case, accents and punctuation that cataloguers vary."""

import re
import unicodedata

# MARC 21 and UNIMARC each have a pair of control characters to enclose an initial article.
_NON_FILING = re.compile("\x98[^\x98\x9c]*\x9c|\x88[^\x88\x89]*\x89")
_SPELLED_OUT = {"æ": "ae", "œ": "oe", "þ": "th", "đ": "d", "ð": "d", "ø": "o", "ł": "l"}
_DELETED = "[]'\u2018\u2019\u201b"
_DELETED_CATEGORIES = {"Cc", "Cf", "Co", "Cs", "Lm", "Mc", "Me", "Mn"}
_KEPT = "+&@#♭♯"


def fold(text: str) -> str:
    """The form in which text keys are compared: NACO, in lower case, with no comma."""
    if text.isascii():
        return " ".join(text.encode().translate(_ASCII, _ASCII_DELETED).decode().split())
    return " ".join(_NON_FILING.sub("", text).translate(_CHARACTERS).split())


def naco(text: str, keep_comma: bool = False) -> str:
    """NACO's form in lower case, optionally with the comma that ends a surname."""
    if not keep_comma:
        return fold(text)
    if not text.isascii():
        text = unicodedata.normalize("NFKD", _NON_FILING.sub("", text))
    before, _, after = text.partition(",")
    if not fold(after):
        return fold(before)
    return " ".join(f"{before.translate(_CHARACTERS)},{after.translate(_CHARACTERS)}".split())


def _fold_character(character: str) -> str:
    """What becomes of one character that has no further decomposition."""
    # A tab or line break is a control character, but deleting it would join two words.
    if character.isspace():
        return " "
    category = unicodedata.category(character)
    if character in _DELETED or category in _DELETED_CATEGORIES:
        return ""
    if category == "Nd":
        return str(unicodedata.decimal(character))
    if category[0] in "LN":
        # Going through upper case turns a dotless i into an ordinary one.
        return "".join(_SPELLED_OUT.get(letter, letter) for letter in character.upper().casefold())
    return character if character in _KEPT or category == "Sc" else " "


class _Characters(dict[int, str]):
    """A table for `str.translate` that works each character out when it is first met."""

    def __missing__(self, code: int) -> str:
        parts = unicodedata.normalize("NFKD", chr(code))
        folded = self[code] = "".join(map(_fold_character, parts))
        return folded


_CHARACTERS = _Characters()
_ASCII = bytes(ord(_CHARACTERS[code] or " ") for code in range(128)).ljust(256)
_ASCII_DELETED = bytes(code for code in range(128) if not _CHARACTERS[code])
