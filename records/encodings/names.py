"""The encodings a person can choose, and decoding by name."""

import codecs
import re

from records.encodings import accents_first, marc8

UTF8 = "utf-8"
MARC8 = "marc-8"
WINDOWS_1252 = "windows-1252"
ISO_5426 = "iso-5426"
ISO_6937 = "iso-6937"

ENCODINGS = {
    UTF8: "UTF-8",
    MARC8: "MARC-8",
    WINDOWS_1252: "Windows-1252",
    "iso-8859-1": "Latin-1",
    ISO_5426: "ISO 5426",
    ISO_6937: "ISO 6937",
    "iso-8859-15": "Latin-9",
    "iso-8859-2": "Latin-2",
    "windows-1250": "Windows-1250",
    "windows-1251": "Windows-1251",
    "koi8-r": "KOI8-R",
    "cp850": "DOS 850",
    "cp866": "DOS 866",
    "euc-kr": "EUC-KR",
    "gbk": "GBK",
    "big5": "Big5",
    "cp932": "Shift JIS",
    "utf-16": "UTF-16",
}
# Python has no codec for these.
_DECODERS = {
    MARC8: marc8.decode,
    ISO_5426: accents_first.ISO_5426.decode,
    ISO_6937: accents_first.ISO_6937.decode,
}


def standard_name(name: str) -> str | None:
    """The key of ENCODINGS for any usual spelling, such as `UTF8`, `latin1` or `cp1252`."""
    bare = re.sub(r"[^a-z0-9]", "", name.lower())
    for key in ENCODINGS:
        if bare == key.replace("-", "") or (key not in _DECODERS and _codec(name) == _codec(key)):
            return key
    return None


def label(encoding: str) -> str:
    return ENCODINGS.get(standard_name(encoding) or "", encoding)


def decode(data: bytes, encoding: str, errors: str = "strict") -> str:
    if encoding in _DECODERS:
        return _DECODERS[encoding](data, errors)
    return data.decode(encoding, errors)


def _codec(name: str) -> str | None:
    try:
        return codecs.lookup(name.encode("ascii", "replace").decode()).name
    except LookupError, ValueError:
        return None
