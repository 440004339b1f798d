"""What a format supplies in order to be read, and to be written."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from records.encodings.guessing import Guesser
from records.formats.source import Piece, Source
from records.record import Flavour, Record


@dataclass(frozen=True, slots=True)
class Reader:
    """One format. `parse` appends to the list of warnings, or raises DamageError."""

    label: str
    recognises: Callable[[bytes], bool]
    split: Callable[[Source], Iterator[Piece]]
    parse: Callable[[bytes, Guesser, list[str]], Record]


@dataclass(frozen=True, slots=True)
class Format:
    """A format to write. The extension has no dot."""

    label: str
    extension: str
    media_type: str
    serialise: Callable[[Record], bytes]
    opening: bytes = b""
    closing: bytes = b""
    flavours: tuple[Flavour, ...] = (Flavour.MARC21, Flavour.UNIMARC)

    @property
    def is_xml(self) -> bool:
        return self.media_type.endswith("xml")
