"""Splitting the formats that have a line for each field."""

import re
from collections.abc import Callable, Iterator

from records.formats.places import AtLine
from records.formats.source import Piece, Source
from records.messages import Message

_BETWEEN = re.compile(rb"(?:[\s\0\x1a]|\xef\xbb\xbf)+")
# Many editors save a whole file without a last line end, so this cannot count as damage.
OPEN_END = Message(
    "The file stops without a line end. Check that its last record is not cut short."
)


def split_records(
    source: Source, record_end: Callable[[bytes, int], int | None]
) -> Iterator[Piece]:
    """`record_end` says where the record that starts at an offset ends, if the data shows it."""
    while source.skip(_BETWEEN):
        place = AtLine(source.line)
        while (end := record_end(source.data, source.at)) is None and source.widen():
            pass
        if end is None and source.damage:
            yield source.take_unfinished(place)
        else:
            raw = source.take(end or len(source.data))
            closed = end or raw.rstrip(b"\0\x1a \t").endswith((b"\r", b"\n"))
            yield Piece(raw, place, () if closed else (OPEN_END,))
