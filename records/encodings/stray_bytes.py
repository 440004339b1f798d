"""Telling UTF-8 with a bad byte in it from text in another encoding, and reading it."""

import codecs
import re
from typing import NamedTuple

from records.messages import Message

# Decoding with surrogateescape turns each bad byte into one of these.
_BAD = re.compile(r"[\udc80-\udcff]+")
_HALF_A_PAIR = re.compile(rb"\xed[\xa0-\xbf][\x80-\xbf]")
_MARKUP = re.compile(r'\x1f.?|[\0-\x1e<>"]')
# One wrong byte can spoil the rest of its character.
_LONGEST_STUMP = 3


class Tally(NamedTuple):
    """Valid characters beyond ASCII, bad bytes, and the runs that those form."""

    good: int
    bad: int
    places: int

    @property
    def is_one_slip(self) -> bool:
        return self.places == 1 and self.bad <= _LONGEST_STUMP

    @property
    def is_plainly_utf8(self) -> bool:
        """Other encodings seldom form a valid sequence, and hardly ever more good than bad."""
        return self.good >= (max(2, self.bad) if self.is_one_slip else 4 * self.bad) > 0

    @property
    def vouches_for_utf8(self) -> bool:
        """Of a file: whether it is UTF-8 so nearly throughout that a bad byte must be a slip."""
        return self.good >= (1 if self.places <= 1 else 20 * self.places) and self.good >= self.bad


def tally(data: bytes, *, whole: bool = True) -> Tally:
    text = codecs.getincrementaldecoder("utf-8")("surrogateescape").decode(data, whole)
    runs = _BAD.findall(text)
    bad = sum(map(len, runs))
    return Tally(len(text) - len(text.encode("ascii", "ignore")) - bad, bad, len(runs))


def has_half_a_pair(data: bytes) -> bool:
    """Broken UTF-16 leaves this, which is no stray byte."""
    return bool(_HALF_A_PAIR.search(data))


def warning(data: bytes) -> str:
    """Says where the first bad byte is."""
    text = data.decode("utf-8", "surrogateescape")
    first, *others = _BAD.finditer(text)
    found = first[0].encode("utf-8", "surrogateescape").hex(" ").upper()
    before = _MARKUP.split(text[max(0, first.start() - 20) : first.start()])[-1]
    if others:
        return Message(
            "%(found)s is not valid UTF-8; “\ufffd” marks the place, in “%(before)s\ufffd”, and "
            "%(count)s more.",
            found=found,
            before=before,
            count=len(others),
        )
    return Message(
        "%(found)s is not valid UTF-8; “\ufffd” marks the place, in “%(before)s\ufffd”.",
        found=found,
        before=before,
    )
