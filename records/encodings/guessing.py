"""Which encoding a record is really in, whatever it says about itself."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from records.encodings import marc8, stray_bytes
from records.encodings.names import ISO_5426, MARC8, UTF8, WINDOWS_1252, decode, label
from records.encodings.samples import oddness, ranked, snippet, words_in
from records.formats.errors import CHOOSE_ENCODING, IF_MISREAD, DamageError
from records.messages import Message, joined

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
# Some of what looks like MARC-8 is also Western spelling: E1 65 is the "è" of "thèse" in one and
# the "áe" of "Sáenz" in the other. These sequences are not.
_ONLY_MARC8 = re.compile(
    rb"""(?x)
    \xe2[aeio] | \xe8[aou] | \xe1a\b | [aeiou]\xe4n[aeiou] | \xf0c[aou] | \xe5[ou] | \xf2[hst]
    | \xeb[A-Za-z]\xec[A-Za-z] | i\xf1ace | \b[\xe1\xe2\xe8][AEIOU][a-z]
    """
)
# No Western language has this many accented letters in a row, or whole words of them.
_OTHER_SCRIPT = re.compile(
    rb"[\x80-\xff]{5}|(?:(?<=\x1f.)|(?<![\w\x80-\xff]))[\x80-\xff]{3,4}(?![\w\x80-\xff])"
)
# ISO 5426 also puts accents first, in the bytes where Windows-1252 has capitals.
_LIKE_ISO_5426 = re.compile(rb"(?<!\x1f)[a-z][\xc1-\xc8][aeiou]")
_ONLY_ISO_5426 = re.compile(rb"[a-z][\xc1-\xc8][aeiou]|\xc2[Ee]|\xc1a\b|\xd0c|\x88[A-Z]")
# A stray byte or the stump of a UTF-8 character, rather than a letter of some other encoding.
_LIKE_DAMAGE = re.compile(rb"[\xfe\xff]|\xc3(?![A-Z])|\xe2\x80")
_WESTERN = (UTF8, WINDOWS_1252, "iso-8859-1")
_MOST_DOUBTS = 50
# More records than this with a bad byte and no good character point to a mixed file.
_MOST_SLIPS = 3


@dataclass(frozen=True, slots=True)
class Guess:
    encoding: str
    warning: str = ""
    has_stray_bytes: bool = False


@dataclass(frozen=True)
class Guesser:
    """Decides record by record, with the head of the file to settle close calls.

    `doubts` keeps the first few records whose encoding was guessed or not found, with the guess.
    """

    chosen: str | None
    head: bytes
    doubts: list[tuple[bytes, str | None]] = field(default_factory=list, compare=False)
    _slips: list[bytes] = field(default_factory=list, compare=False)

    def for_iso2709(self, data: bytes, declared: str | None) -> Guess:
        """The encoding of a record's fields, given what its leader or coded data declares."""
        if self._has_stray_bytes(data, declared):
            return Guess(UTF8, has_stray_bytes=True)
        if self.chosen:
            return Guess(self.chosen)
        guess = self._for_fields(data, declared)
        self._keep_if_doubtful(data, guess)
        if guess is None:
            raise _unknown(data)
        return guess

    def _has_stray_bytes(self, data: bytes, declared: str | None) -> bool:
        """Whether this is UTF-8 but for a slip, by its own evidence or by that of its file."""
        if self.chosen not in (None, UTF8) or _is_valid(data, UTF8):
            return False
        if stray_bytes.has_half_a_pair(data):
            return False
        found = stray_bytes.tally(data)
        if found.is_plainly_utf8:
            return True
        if not found.is_one_slip or marc8.has_escapes(data):
            return False
        claims_utf8 = bool(self.chosen) or declared in (UTF8, None)
        if found.good:
            return self._file_is_utf8 or (claims_utf8 and found.bad == 1)
        if not claims_utf8 or _OTHER_SCRIPT.search(data):
            return False
        if self._file_is_utf8 and len(self._slips) < _MOST_SLIPS:
            self._slips.append(data)
            return True
        is_no_letter = not _could_be_windows(data, UTF8) and _leaning(data) <= 0
        return is_no_letter and self._file_tally.places <= 1 and not _LIKE_ISO_5426.search(data)

    def _for_fields(self, data: bytes, declared: str | None) -> Guess | None:
        escapes = marc8.has_escapes(data)
        if data.isascii():
            if escapes:
                return _guess(MARC8, declared, data)
            return Guess(MARC8 if declared == MARC8 else UTF8)
        if _is_valid(data, UTF8):
            # UNIMARC exports in UTF-8 commonly keep the old code in field 100.
            return _guess(UTF8, None if declared == ISO_5426 else declared, data)
        if declared == ISO_5426 and _reads_as_iso_5426(data):
            if _ONLY_ISO_5426.search(data) or self._file_is_iso_5426:
                return Guess(ISO_5426)
            if _leaning(data) >= 0:
                return _in_doubt(ISO_5426, data)
        leaning = _leaning(data)
        if _is_mostly_utf8(data) and not (declared == MARC8 and _is_valid(data, MARC8)):
            return Guess(UTF8)
        if escapes:
            return _guess(MARC8, declared, data)
        if _OTHER_SCRIPT.search(data):
            return None
        if _LIKE_ISO_5426.search(data) and leaning <= 0:
            return _guess(ISO_5426, declared, data) if _is_valid(data, ISO_5426) else None
        return self._marc8_or_windows(data, declared, leaning)

    def _marc8_or_windows(self, data: bytes, declared: str | None, leaning: int) -> Guess:
        against_file = leaning * self._file_leaning < 0
        # One odd spelling is too little to overrule both the leader and the rest of the file.
        if declared == MARC8 and against_file and leaning >= -1:
            return _in_doubt(MARC8, data)
        leaning = leaning or self._file_leaning
        if leaning > 0:
            if declared == MARC8 and not self._is_surely_marc8(data):
                return _in_doubt(MARC8, data)
            return _guess(MARC8, declared, data)
        if leaning == 0 and declared == MARC8:
            return _in_doubt(MARC8, data)
        if _could_be_windows(data, declared):
            return _guess(WINDOWS_1252, declared, data)
        return Guess(MARC8 if declared == MARC8 else UTF8)

    def _is_surely_marc8(self, data: bytes) -> bool:
        if not _is_valid(data, WINDOWS_1252):
            return True
        if _ONLY_MARC8.search(data) and not _LIKE_WINDOWS.search(data):
            return True
        if not self._file_is_marc8:
            return False
        words = words_in(data)
        return _leaning(data) > 0 or oddness(words, MARC8) <= oddness(words, WINDOWS_1252)

    def _keep_if_doubtful(self, data: bytes, guess: Guess | None) -> None:
        if len(self.doubts) >= _MOST_DOUBTS or _is_valid(data, UTF8):
            return
        if guess is None or guess.warning or not _is_valid(data, guess.encoding):
            self.doubts.append((data, guess.encoding if guess else None))

    def decode_text(self, data: bytes, declared: str, warnings: list[str]) -> str:
        """A record from a text format, whose file declares or implies an encoding."""
        if (self.chosen or declared in _WESTERN) and self._has_stray_bytes(data, declared):
            warnings.append(Message("Byte %(bytes)s", bytes=stray_bytes.warning(data)))
            return data.decode(UTF8, "replace")
        guess = Guess(self.chosen) if self.chosen else _for_text(data, declared)
        self._keep_if_doubtful(data, guess)
        if guess is None:
            raise _unknown(data)
        try:
            text = decode(data, guess.encoding)
        except UnicodeDecodeError as error:
            raise DamageError(
                Message("not valid %(encoding)s", encoding=label(guess.encoding)), CHOOSE_ENCODING
            ) from error
        if guess.warning:
            warnings.append(guess.warning)
        return text

    @cached_property
    def _file_tally(self) -> stray_bytes.Tally:
        return stray_bytes.tally(self.head.removeprefix(b"\xef\xbb\xbf"), whole=False)

    @property
    def _file_is_utf8(self) -> bool:
        return self._file_tally.vouches_for_utf8

    @cached_property
    def _file_is_iso_5426(self) -> bool:
        return len(_LIKE_ISO_5426.findall(self.head)) > 1

    @cached_property
    def _file_is_marc8(self) -> bool:
        return self._file_leaning > 0 and len(_ONLY_MARC8.findall(self.head)) > 1

    @cached_property
    def _file_leaning(self) -> int:
        records = self.head.split(b"\x1d")
        return sum(_leaning(record) for record in records if not _is_valid(record, UTF8))


def _for_text(data: bytes, declared: str) -> Guess | None:
    if data.isascii():
        return Guess(declared)
    if _is_valid(data, UTF8):
        return _guess(UTF8, declared, data)
    if declared in _WESTERN and _OTHER_SCRIPT.search(data) and not _is_mostly_utf8(data):
        return None
    # Files labelled Latin-1 use Windows' quotation marks where Latin-1 has only control codes.
    if declared == "iso-8859-1" and _is_valid(data, WINDOWS_1252):
        return Guess(WINDOWS_1252)
    if declared != UTF8 or _is_mostly_utf8(data):
        return Guess(declared)
    if _leaning(data) > 0:
        return _guess(MARC8, declared, data)
    return _guess(WINDOWS_1252 if _could_be_windows(data, declared) else UTF8, declared, data)


def _reads_as_iso_5426(data: bytes) -> bool:
    """Whether a record that claims ISO 5426 reads at least as well in it as in its rivals."""
    if not _is_valid(data, ISO_5426):
        return False
    words = words_in(data)
    rivals: tuple[str, ...] = (
        (WINDOWS_1252, "windows-1251") if _OTHER_SCRIPT.search(data) else (WINDOWS_1252,)
    )
    if _leaning(data) > 0:
        rivals += (MARC8,)
    return all(oddness(words, ISO_5426) <= oddness(words, rival) for rival in rivals)


def _unknown(data: bytes) -> DamageError:
    best = ranked(data)[0]
    return DamageError(
        Message(
            "the encoding is in doubt; %(encoding)s would give “%(sample)s”",
            encoding=best.label,
            sample=_sample(data, best.encoding),
        ),
        CHOOSE_ENCODING,
    )


def _could_be_windows(data: bytes, declared: str | None) -> bool:
    return _is_valid(data, WINDOWS_1252) and not (declared == UTF8 and _LIKE_DAMAGE.search(data))


def _guess(encoding: str, declared: str | None, data: bytes) -> Guess:
    if encoding == declared or (encoding == UTF8 and declared is None):
        return Guess(encoding)
    read_as, sample = label(encoding), _sample(data, encoding)
    if declared:
        marked = label(declared)
        finding = Message(
            "The record is marked as %(marked)s but was read as %(read_as)s, giving “%(sample)s”.",
            marked=marked,
            read_as=read_as,
            sample=sample,
        )
    else:
        finding = Message(
            "The record names no encoding but was read as %(read_as)s, giving “%(sample)s”.",
            read_as=read_as,
            sample=sample,
        )
    return Guess(encoding, joined([finding, IF_MISREAD]))


def _in_doubt(encoding: str, data: bytes) -> Guess:
    name = label(encoding)
    return Guess(
        encoding,
        joined(
            [
                Message(
                    "The encoding is in doubt: %(name)s gives “%(sample)s” and Windows-1252 gives "
                    "“%(other_sample)s”. The record was read as %(name)s.",
                    name=name,
                    sample=_sample(data, encoding),
                    other_sample=_sample(data, WINDOWS_1252),
                ),
                IF_MISREAD,
            ]
        ),
    )


def _sample(data: bytes, encoding: str) -> str:
    return snippet(words_in(data)[:3], encoding)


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
