"""Several files sent at once become one archive, so that their records are compared too."""

import shutil
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import PurePath
from typing import BinaryIO, cast

from imports.intake.title_lists import is_title_list, read_records
from records.messages import Message
from records.reading import UnreadableFile


def require_records(
    files: Sequence[tuple[str, BinaryIO]], format: str = "", encoding: str = ""
) -> None:
    """Refuse the lot, by name, if one of them holds no records."""
    for name, stream in files:
        try:
            read_records(stream, format, encoding)
        except UnreadableFile as error:
            raise UnreadableFile(f"{name}: {error}") from error
        stream.seek(0)


def look_at(files: Sequence[tuple[str, BinaryIO]], format: str = "", encoding: str = "") -> None:
    """Refuse the lot, by name, if one of them is neither records nor a title list, or they mix."""
    kinds = {}
    for name, stream in files:
        try:
            kinds[is_title_list(stream, format, encoding)] = name
        except UnreadableFile as error:
            raise UnreadableFile(f"{name}: {error}") from error
    if len(kinds) > 1:
        raise UnreadableFile(
            Message(
                "%(list)s is a title list, and %(records)s holds records. Send them separately.",
                list=kinds[True],
                records=kinds[False],
            )
        )


@contextmanager
def bundled(
    files: Sequence[tuple[str, BinaryIO]], format: str = "", encoding: str = ""
) -> Iterator[tuple[BinaryIO, str]]:
    """One stream and its name. The same files always give the same bytes."""
    if len(files) == 1:
        yield files[0][1], files[0][0]
        return
    look_at(files, format, encoding)
    names = [PurePath(name).name for name, _stream in files]
    with tempfile.TemporaryFile() as bundle:
        with zipfile.ZipFile(bundle, "w") as archive:
            for number, (name, (_path, stream)) in enumerate(zip(names, files, strict=True), 1):
                unique = name if names.count(name) == 1 else f"{number}-{name}"
                with archive.open(zipfile.ZipInfo(unique), "w", force_zip64=True) as member:
                    shutil.copyfileobj(stream, member)
        yield cast("BinaryIO", bundle), f"{names[0][:200]} and {len(files) - 1} more.zip"
