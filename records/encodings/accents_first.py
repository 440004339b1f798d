"""ISO 5426 and ISO 6937: ASCII, then a second half in which an accent precedes its letter."""

import codecs
import re
from dataclasses import dataclass

# An accent stays within its subfield, even when no letter follows it.
_ACCENTED = re.compile("([\u0300-\u036f\ufe20-\ufe23]+)([^\0-\x1f\u0300-\u036f\ufe20-\ufe23])")
_UNDEFINED = "\ufffe"


@dataclass(frozen=True, slots=True)
class CharacterSet:
    table: str

    @classmethod
    def of(cls, *rows: str) -> CharacterSet:
        """From the six rows A0 to FF, with a space for each byte that is not defined."""
        # UNIMARC brackets words that do not file with 88 and 89, as MARC-8 does.
        controls = " " * 8 + "\x98\x9c" + " " * 22
        upper = controls + "".join(row.ljust(16) for row in rows)
        return cls(bytes(range(128)).decode() + upper.replace(" ", _UNDEFINED))

    def decode(self, data: bytes, errors: str = "strict") -> str:
        text, _ = codecs.charmap_decode(data, errors, self.table)
        return _ACCENTED.sub(r"\2\1", text)


ISO_5426 = CharacterSet.of(
    " ¡„£$¥†§\u2032\u2018“«♭©℗®",
    "\u02bb\u02bc\u201a   ‡·″\u2019”»♯\u02b9\u02ba¿",
    "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307"
    "\u0308\u0308\u030a\u0315\u0313\u030b\u031b\u030c",
    "\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324\u0332\u0333\u0329\u032d \ufe20\ufe21\ufe23",
    " ÆĐ   Ĳ ŁØŒ Þ",
    " æđð \u0131ĳ łøœßþ",
)
ISO_6937 = CharacterSet.of(
    "\xa0¡¢£$¥#§¤\u2018“«←↑→↓",
    "°±²³\xd7µ¶·÷\u2019”»¼½¾¿",
    " \u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u0327\u0332\u030b\u0328\u030c",
    "—¹®©™♪¬¦    ⅛⅜⅝⅞",
    "\u2126ÆĐªĦ ĲĿŁØŒºÞŦŊŉ",
    "ĸæđðħ\u0131ĳŀłøœßþŧŋ\xad",
)
