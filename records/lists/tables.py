"""Opening a file as tables, whether it is text or a workbook."""

import io
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, cast

from records import limits
from records.encodings.names import UTF8
from records.formats.source import Source, allowance_for
from records.lists import delimited, workbook
from records.lists.table import Row, Table, TableError
from records.messages import Message, joined

_BINARY = re.compile(rb"PK\x03\x04|%PDF-|[^\n]{0,200}[\x01-\x08\x0e-\x19]")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


class NoTableError(TableError):
    """The file is some other kind of thing."""


@contextmanager
def opened(
    stream: BinaryIO, encoding: str | None = None, allowance: limits.Allowance | None = None
) -> Iterator[list[Table]]:
    """A workbook's sheets, or the one table of a text file, gzipped or not."""
    allowance = allowance or allowance_for(stream)
    source = Source(stream, allowance)
    head = source.data
    if head.startswith(_OLD_EXCEL):
        raise TableError(
            Message(
                "The file is a spreadsheet or other Office document in an old format, or has a "
                "password. If it is a title list, save it as .xlsx or CSV."
            )
        )
    # Both kinds are read more than once, which a packed stream does not allow cheaply.
    with tempfile.SpooledTemporaryFile(8 * limits.MB) as spooled:
        copy = cast("BinaryIO", spooled)
        binary = _BINARY.match(head)
        while (not binary or head.startswith(b"PK")) and source.fill():
            copy.write(source.take(len(source.data)))
        if binary and not workbook.is_workbook(copy):
            raise NoTableError(
                Message("This is neither text nor an .xlsx file. Save the sheet as CSV.")
            )
        if source.damage:
            raise TableError(
                joined(
                    [
                        Message("The list cannot be read: %(cause)s.", cause=source.damage.cause),
                        source.damage.remedy,
                    ]
                )
            )
        if binary:
            yield workbook.tables(copy, allowance)
        elif encoding == "utf-16" and not source.wide_encoding:
            raise TableError(Message("The file is not UTF-16. Choose another encoding, or none."))
        else:
            yield [delimited.table(copy, UTF8 if source.wide_encoding else encoding)]


def sheets_of(data: bytes | str) -> Iterator[Iterator[Row]]:
    """The rows of each table in a small file, or in pasted text."""
    content = data.encode(errors="replace") if isinstance(data, str) else data
    with opened(io.BytesIO(content)) as found:
        yield from (table.rows for table in found)
