"""An archive's members read as one file, with each record once."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from typing import BinaryIO

from records.formats import archives, twins
from records.formats.errors import NoRecordsError, UnreadableFile
from records.formats.paperwork import is_paperwork
from records.formats.results import Entry, Problem, about_record, storable
from records.formats.source import allowance_for
from records.limits import Allowance
from records.messages import Message, joined

Results = Iterator[Entry | Problem]


@dataclass(frozen=True, slots=True)
class Opened:
    """A file of records. `form` says how it is written."""

    form: twins.Form
    results: Results


# Given a member, and the position before its first record. Raises UnreadableFile.
Opener = Callable[[archives.Member, Allowance, int], Opened]


def read(stream: BinaryIO, opener: Opener, notes: list[str], *, every_copy: bool) -> Results:
    """Every member's records, numbered as one file. A member that cannot be read is one Problem."""
    kind = "zip" if archives.is_zip(stream) else "tar"
    repeats = {} if every_copy else _repeats(stream, opener)
    allowance = allowance_for(stream)
    position = 0
    # Held back until a member proves readable, since otherwise the whole archive is refused.
    refused: list[Problem] = []
    first_reason = first_paperwork = ""
    is_readable = False
    for number, member in enumerate(archives.members(stream, allowance)):
        try:
            results = opener(member, allowance, position).results
        except UnreadableFile as refusal:
            reason = _reason(member, refusal)
            if not member.damage and is_paperwork(member.name, refusal):
                notes.append(
                    storable(
                        Message(
                            "%(name)s is not a file of records, and was not read.", name=member.name
                        )
                    )
                )
                first_paperwork = first_paperwork or reason
                continue
            position += 1
            first_reason = first_reason or reason
            refused.append(Problem(position, about_record(position, reason), b""))
            continue
        is_readable = True
        yield from refused
        refused = []
        if repeat := repeats.get(number):
            notes.append(storable(repeat.note))
            results = _without(repeat.places, results, position)
        for result in results:
            position = result.position
            yield result
    if not is_readable and first_reason:
        raise UnreadableFile(
            joined(
                [Message("Nothing in the %(kind)s archive can be read.", kind=kind), first_reason]
            )
        )
    if not is_readable:
        raise NoRecordsError(
            Message("The file is a %(kind)s archive with no record files in it.", kind=kind),
            first_paperwork,
        )
    yield from refused


def _reason(member: archives.Member, refusal: UnreadableFile) -> str:
    why = member.damage.advice if member.damage else str(refusal)
    return storable(joined([member.name or Message("after the last file"), why], ": "))


def _repeats(stream: BinaryIO, opener: Opener) -> dict[int, twins.Repeat]:
    """By member. Only an archive with files in several forms is read through to find them."""
    start = stream.tell()
    forms = {opened.form for _, _, opened in _readable(stream, opener)}
    stream.seek(start)
    if len(forms) < 2:
        return {}
    numbers = {
        twins.Copy(name, opened.form, opened.results): number
        for number, name, opened in _readable(stream, opener)
    }
    stream.seek(start)
    return {numbers[copy]: repeat for copy, repeat in twins.repeats(list(numbers)).items()}


def _readable(stream: BinaryIO, opener: Opener) -> Iterator[tuple[int, str, Opened]]:
    allowance = allowance_for(stream)
    for number, member in enumerate(archives.members(stream, allowance)):
        with suppress(UnreadableFile):
            yield number, member.name, opener(member, allowance, 0)


def _without(places: frozenset[int], results: Results, before: int) -> Results:
    kept = (result for at, result in enumerate(results) if at not in places)
    for position, result in zip(count(before + 1), kept):
        if isinstance(result, Problem):
            yield result.moved_to(position)
        else:
            yield replace(result, position=position)
