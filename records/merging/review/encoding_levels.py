"""How full a record says that it is."""

from typing import NamedTuple

from records.messages import context_message
from records.record import Flavour, Record, RecordType


class EncodingLevel(NamedTuple):
    """Levels of one rank are not told apart, because agencies recode records among them."""

    rank: int
    label: str


_FULL = EncodingLevel(3, context_message("encoding level", "full"))
_CORE = EncodingLevel(3, context_message("encoding level", "core"))
_LESS = EncodingLevel(2, context_message("encoding level", "less than full"))
_MINIMAL = EncodingLevel(2, context_message("encoding level", "minimal"))
_BATCH = EncodingLevel(2, context_message("encoding level", "batch-loaded"))
_PREPUBLICATION = EncodingLevel(1, context_message("encoding level", "prepublication"))
_PRELIMINARY = EncodingLevel(1, context_message("encoding level", "preliminary"))
_ABBREVIATED = EncodingLevel(1, context_message("encoding level", "abbreviated"))
_INCOMPLETE = EncodingLevel(1, context_message("encoding level", "incomplete"))

_LEVELS = {
    (Flavour.MARC21, RecordType.BIBLIO): {
        **dict.fromkeys(" 1IL", _FULL),
        "4": _CORE,
        "2": _LESS,
        **dict.fromkeys("7K", _MINIMAL),
        "M": _BATCH,
        "8": _PREPUBLICATION,
        "5": _PRELIMINARY,
        "3": _ABBREVIATED,
    },
    (Flavour.MARC21, RecordType.AUTHORITY): {"n": _FULL, "o": _INCOMPLETE},
    (Flavour.UNIMARC, RecordType.BIBLIO): {
        **dict.fromkeys(" 1", _FULL),
        "3": _LESS,
        "2": _PREPUBLICATION,
    },
    (Flavour.UNIMARC, RecordType.AUTHORITY): {" ": _FULL, "3": _INCOMPLETE},
    (Flavour.PICA, RecordType.BIBLIO): {
        **dict.fromkeys("uv", _FULL),
        "c": _PREPUBLICATION,
        **dict.fromkeys("ay", _PRELIMINARY),
    },
    (Flavour.PICA, RecordType.AUTHORITY): {
        **dict.fromkeys("z12", _FULL),
        **dict.fromkeys("34", _LESS),
        **dict.fromkeys("567", _PRELIMINARY),
    },
}


def encoding_level(record: Record) -> EncodingLevel | None:
    """From leader/17, or the third character of 002@. None if the code says nothing of fullness."""
    code = record.first("002@", "0")[2:3] if record.flavour is Flavour.PICA else record.text[17:18]
    return _LEVELS[record.flavour, record.record_type].get(code)
