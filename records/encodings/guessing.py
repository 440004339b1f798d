"""Which encoding a record is really in, whatever it says about itself."""

import re
from dataclasses import dataclass
from functools import cached_property
from unicodedata import normalize

from records.encodings import marc8
from records.encodings.names import MARC8, UTF8, WINDOWS_1252, decode, label
from records.formats.errors import CHOOSE_ENCODING, DamageError

# MARC-8 puts an accent before its letter, in the bytes where Windows-1252 has accented letters.
# Each pattern is a sequence that is ordinary spelling in one and nonsense in the other.
_LIKE_MARC8 = re.compile(
    rb"""(?x)
    [\xe1\xe2\xe5\xe6\xe8\xea][aeiouAEIOU]  # an accent on a vowel
    | \xe3(?:[aiu]|[eo](?!s?\b)) | \xe4[ao] # likewise, but for Portuguese endings and German
    | [\xe0-\xfa][A-Z][a-z]               # an accent on a capital
    | [aeiou](?:\xe4n|\xe2[cnsz])         # after a vowel, a tilde on n or a Polish acute
    | \xf0[cstCST] | \xf2[dhmnrstz] | \xeb.{1,2}\xec
    | [A-Za-z][\xa7\xb1\xb2\xb5\xb6\xb8][a-z]  # a special letter within a word
    | \xc3\ ?\d{4} | \xb9\d               # a copyright date; a price in pounds
    | \xe7z | [b-df-hj-np-tv-z]\xf1[ae] | i\xf1ac  # Polish again
    """
)
_LIKE_WINDOWS = re.compile(
    rb"""(?x)
    [\x80-\x87\x8a-\x8c\x91-\x9f\xa0\xbb\xbf\xc9-\xdf\xfc\xfd\xff]  # undefined in MARC-8
    | [\xe0-\xea\xec-\xfa][\x1e\x1f\ .,;:)'-]                       # an accent on nothing
    | [\xe0\xe1\xe8-\xea\xed][bfglmpqtvx] | \xe4[bcdfghklmprstuz] | \xe8[cdnrs] | \xf6[a-z]
    | (?i:[b-df-hj-np-tv-z])[\xe0-\xe5\xe9][b-df-hj-np-tv-z][b-df-hj-np-tv-z\ .,\x1e\x1f\xe9]
    | \xe7[aou\xe3\xf5] | [aeiou]\xf1[aeo](?!c) | \xe3o\b | [\xe1\xf3\xfa][ns] | \xed[acnos]
    | [\xc0\xc1\xc4-\xc8][a-z] | \xa9\ ?\d{4} | \xa3\d | \xf3[a-z]
    """
)
# No Western language has this many accented letters in a row; Cyrillic and Greek do.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{5}")
# ISO 5426 also puts accents first, in the bytes where Windows-1252 has capitals.
_LIKE_ISO_5426 = re.compile(rb"(?<!\x1f)[a-z][\xc1-\xc8][aeiou]")
# A stray byte or the stump of a UTF-8 character, rather than a letter of some other encoding.
_LIKE_DAMAGE = re.compile(rb"[\xfe\xff]|\xc3(?![A-Z])|\xe2\x80")
_WORD = re.compile(rb'[^\0- "<>]{0,20}[\x1b\x80-\xff][^\0-\x1a\x1c- "<>]{0,20}')
_SUBFIELD_START = re.compile(rb"\x1f.")


@dataclass(frozen=True, slots=True)
class Guess:
    encoding: str
    warning: str = ""


@dataclass(frozen=True)
class Guesser:
    """Decides record by record, with the head of the file to settle close calls."""

    chosen: str | None
    head: bytes

    def for_iso2709(self, data: bytes, declared: str | None) -> Guess:
        """The encoding of a record's fields, given what its leader or coded data declares."""
        if self.chosen:
            return Guess(self.chosen)
        escapes = marc8.has_escapes(data)
        if data.isascii():
            if escapes:
                return _guess(MARC8, declared, data)
            return Guess(MARC8 if declared == MARC8 else UTF8)
        if _is_valid(data, UTF8):
            return _guess(UTF8, declared, data)
        leaning = _leaning(data)
        if _is_mostly_utf8(data) and not (declared == MARC8 and _is_valid(data, MARC8)):
            return Guess(UTF8)
        if escapes:
            return _guess(MARC8, declared, data)
        if _OTHER_SCRIPT.search(data) or (leaning <= 0 and _LIKE_ISO_5426.search(data)):
            raise DamageError("not UTF-8, MARC-8 or Windows-1252", CHOOSE_ENCODING)
        return self._marc8_or_windows(data, declared, leaning)

    def _marc8_or_windows(self, data: bytes, declared: str | None, leaning: int) -> Guess:
        against_file = leaning * self._file_leaning < 0
        # One odd spelling is too little to overrule both the leader and the rest of the file.
        if declared == MARC8 and against_file and leaning >= -1:
            return _marc8_in_doubt(data)
        leaning = leaning or self._file_leaning
        if leaning > 0:
            return _guess(MARC8, declared, data)
        if leaning == 0 and declared == MARC8:
            return _marc8_in_doubt(data)
        if _could_be_windows(data, declared):
            return _guess(WINDOWS_1252, declared, data)
        return Guess(declared or UTF8)

    def decode_text(self, data: bytes, declared: str, warnings: list[str]) -> str:
        """A record from a text format, whose file declares or implies an encoding."""
        guess = Guess(self.chosen) if self.chosen else _for_text(data, declared)
        try:
            text = decode(data, guess.encoding)
        except UnicodeDecodeError as error:
            raise DamageError(f"not valid {label(guess.encoding)}", CHOOSE_ENCODING) from error
        if guess.warning:
            warnings.append(guess.warning)
        return text

    @cached_property
    def _file_leaning(self) -> int:
        records = self.head.split(b"\x1d")
        return sum(_leaning(record) for record in records if not _is_valid(record, UTF8))


def _for_text(data: bytes, declared: str) -> Guess:
    if data.isascii():
        return Guess(declared)
    if _is_valid(data, UTF8):
        return _guess(UTF8, declared, data)
    # Files labelled Latin-1 use Windows' quotation marks where Latin-1 has only control codes.
    if declared == "iso-8859-1" and _is_valid(data, WINDOWS_1252):
        return Guess(WINDOWS_1252)
    if declared != UTF8 or _is_mostly_utf8(data) or _OTHER_SCRIPT.search(data):
        return Guess(declared)
    if _leaning(data) > 0:
        return _guess(MARC8, declared, data)
    return _guess(WINDOWS_1252 if _could_be_windows(data, declared) else UTF8, declared, data)


def _could_be_windows(data: bytes, declared: str | None) -> bool:
    return _is_valid(data, WINDOWS_1252) and not (declared == UTF8 and _LIKE_DAMAGE.search(data))


def _guess(encoding: str, declared: str | None, data: bytes) -> Guess:
    if encoding == declared or (encoding == UTF8 and declared is None):
        return Guess(encoding)
    claim = f"is marked as {label(declared)}" if declared else "names no encoding"
    return Guess(
        encoding,
        f"The record {claim} but was read as {label(encoding)}, giving "
        f"“{_sample(data, encoding)}”. If that is wrong, choose the encoding and stage again.",
    )


def _marc8_in_doubt(data: bytes) -> Guess:
    return Guess(
        MARC8,
        f"The encoding is in doubt: MARC-8 gives “{_sample(data, MARC8)}” and Windows-1252 gives "
        f"“{_sample(data, WINDOWS_1252)}”. The record was read as MARC-8. If that is wrong, "
        "choose the encoding and stage again.",
    )


def _sample(data: bytes, encoding: str) -> str:
    words = dict.fromkeys(_WORD.findall(_SUBFIELD_START.sub(b" ", data)))
    shown = [decode(word, encoding, "replace").strip("\ufffd,.") for word in list(words)[:3]]
    return normalize("NFC", ", ".join(shown))


def _leaning(data: bytes) -> int:
    """Above zero for MARC-8, below for Windows-1252."""
    return len(_LIKE_MARC8.findall(data)) - len(_LIKE_WINDOWS.findall(data))


def _is_valid(data: bytes, encoding: str) -> bool:
    try:
        decode(data, encoding)
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether this is UTF-8 with some bad bytes: other encodings seldom form a valid sequence."""
    text = data.decode(UTF8, "replace")
    bad = text.count("\ufffd")
    good = len(text) - len(text.encode("ascii", "ignore")) - bad
    return good * 2 >= bad
