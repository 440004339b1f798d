"""Telling a title list from a file of records. A batch is made of one kind or the other.

The readers of lists are loaded only for a file that holds no records.
"""

from collections.abc import Iterator, Mapping
from typing import BinaryIO

from records.messages import Message
from records.reading import Entry, Problem, UnreadableFile, read


def read_records(stream: BinaryIO, format: str, encoding: str) -> Iterator[Entry | Problem]:
    """Records come first, since vendors pack a list of the titles beside them."""
    try:
        return read(stream, format=format or None, encoding=encoding or None, every_copy=True)
    except UnreadableFile as refusal:
        from records.lists.reading import is_list

        if format or not is_list(stream):
            raise
        message = Message(
            "The file is a title list or other text, not records. Use MARC or PICA+ records here. "
            "Stage a list by itself, with “Upload a file” or `dovetail stage`."
        )
        raise UnreadableFile(message) from refusal


def is_title_list(
    stream: BinaryIO, format: str, encoding: str, columns: Mapping[str, str] | None = None
) -> bool:
    """False for records. Anything else raises, as does a list that `columns` do not explain."""
    stream.seek(0)
    try:
        read(stream, format=format or None, encoding=encoding or None, every_copy=True)
    except UnreadableFile as refusal:
        from records.lists.reading import NotAListError, is_list, read_list

        if format:
            raise
        if columns is None and is_list(stream):
            return True
        stream.seek(0)
        try:
            read_list(stream, columns=columns, encoding=encoding or None)
        except NotAListError:
            raise refusal from None
        return True
    finally:
        stream.seek(0)
    return False
