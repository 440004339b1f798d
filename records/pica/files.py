"""Reading and writing files of PICA+ record objects.

`records.reading` and `records.writing` import this package for its formats, so they are imported
here only when needed.
"""

from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from records.pica.model import AuthorityRecord, Record, TitleRecord, from_core

File = str | PathLike[str] | BinaryIO


def read(
    file: File, *, format: str | None = None, encoding: str | None = None
) -> Iterator[TitleRecord | AuthorityRecord]:
    """The records in a path or binary stream. A damaged one raises ValueError."""
    from records import reading

    with Path(file).open("rb") if isinstance(file, str | PathLike) else nullcontext(file) as stream:
        for result in reading.read(stream, format=format, encoding=encoding):
            if isinstance(result, reading.Problem):
                raise ValueError(result.message)
            yield from_core(result.record)


def write(records: Iterable[Record], file: File, format: str = "pica-plain") -> int:
    """Write every record and say how many, or raise ValueError and leave the file as it is."""
    from records import writing

    content = BytesIO()
    written = writing.write((record.to_core() for record in records), format, content)
    if written.problems:
        raise ValueError(written.problems[0])
    if isinstance(file, str | PathLike):
        Path(file).write_bytes(content.getbuffer())
    else:
        file.write(content.getbuffer())
    return written.count
