"""The encoding of a text file that does not name one."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from records.encodings.names import UTF8, WINDOWS_1252, decode, label
from records.encodings.samples import Sample, oddness, snippet, words_in
from records.formats.errors import IF_MISREAD
from records.messages import Message, joined

# What spreadsheets save in, the likelier first. None of them writes MARC-8.
_CODE_PAGES = (
    *(WINDOWS_1252, "windows-1250", "windows-1251", "iso-8859-2", "cp850", "mac-roman"),
    *("koi8-r", "cp866", "cp932", "gbk", "big5", "euc-kr"),
)
_LINES_SAMPLED = 2000
_STUMP = re.compile(rb"[\xc2\xc3\xe2\xfe\xff]")


@dataclass(frozen=True, slots=True)
class Decoder:
    """`samples` are the likeliest readings, if the encoding is a guess."""

    encoding: str
    samples: tuple[Sample, ...] = ()

    @classmethod
    def guessed(cls, lines: Iterable[bytes]) -> Decoder:
        data = b" ".join(islice((line for line in lines if not line.isascii()), _LINES_SAMPLED))
        good, bad = _as_utf8(data)
        # Other encodings seldom form a valid sequence, so this is UTF-8 with some bad bytes.
        if good >= bad:
            return cls(UTF8)
        words = words_in(re.sub(rb"[,;]", b" ", data))
        scores = {name: oddness(words, name) for name in _CODE_PAGES}
        scores[WINDOWS_1252] = scores[WINDOWS_1252] * 0.7 - 1
        order = sorted(scores, key=scores.__getitem__)
        readings: dict[str, Sample] = {}
        for name in order:
            text = snippet(words[:6], name)
            if name == order[0] or "\ufffd" not in text:
                readings.setdefault(text, Sample(name, label(name), text))
        return cls(order[0], tuple(readings.values())[:5])

    def read(self, line: bytes) -> tuple[str, str]:
        """The text, and a warning if it may not be what was written."""
        if line.isascii():
            return line.decode(), ""
        try:
            text = decode(line, self.encoding)
        except UnicodeDecodeError:
            if self.encoding == UTF8 and _is_pasted_from_windows(line):
                return line.decode(WINDOWS_1252), _guess(line, WINDOWS_1252)
            warning = Message(
                "A byte that is not valid %(encoding)s was replaced by “\ufffd”.",
                encoding=label(self.encoding),
            )
            return decode(line, self.encoding, "replace"), warning
        return text, _guess(line, self.encoding) if self.samples else ""


def _as_utf8(data: bytes) -> tuple[int, int]:
    """How many characters outside ASCII are valid, and how many are not."""
    text = data.decode(UTF8, "replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad, bad - data.count(b"\xef\xbf\xbd")


def _is_pasted_from_windows(line: bytes) -> bool:
    if _as_utf8(line)[0] or _STUMP.search(line):
        return False
    return all(oddness([word], WINDOWS_1252) < 1 for word in words_in(line))


def _guess(line: bytes, encoding: str) -> str:
    finding = Message(
        "The row was read as %(encoding)s, giving “%(words)s”.",
        encoding=label(encoding),
        words=snippet(words_in(line)[:3], encoding),
    )
    return joined([finding, IF_MISREAD])
